"""The types of values, the signatures of the built-in functions, and BibTeX's limits."""

from __future__ import annotations

from collections.abc import Callable


class Missing(str):
    """A field that an entry lacks. It is empty, and fails the test ``type(value) is str``."""

    field: str

    @classmethod
    def of(cls, field: str) -> Missing:
        missing = cls()
        missing.field = field
        return missing


class Quoted:
    """A function or variable on the stack, as ``'name`` and ``{ ... }`` put it there."""

    def __init__(
        self, name: str, run: Callable[[], None], assign: Callable[[], None] | None = None
    ) -> None:
        self.name = name
        self.run = run
        #: Pops a value into the variable. It is None for a function or a field.
        self.assign = assign


class Nothing:
    """The result of popping an empty stack. Using it causes no second error."""


Value = int | str | Quoted | Nothing

#: The types that a value may have at some point of a style.
Types = frozenset[type]

INTEGER: Types = frozenset({int})
STRING: Types = frozenset({str})
FIELD: Types = frozenset({str, Missing})
FUNCTION: Types = frozenset({Quoted})
ANY: Types = INTEGER | FIELD | FUNCTION | {Nothing}


def wrapped(number: int) -> int:
    """Wrap `number` around, as BibTeX's 32-bit integers do."""
    return (number + 2**31) % 2**32 - 2**31


#: As TeX Live configures BibTeX.
ENTRY_MAX = 500
GLOBAL_MAX = 200_000
#: BibTeX ends a string entry variable with this character, so any text after it is lost.
END_OF_STRING = "\x7f"


class Signature:
    """The types that a built-in function pops and pushes."""

    __slots__ = ("fallback", "gives", "takes")

    def __init__(
        self, *takes: Types, gives: tuple[Types, ...] = (), fallback: int | str | None = None
    ) -> None:
        #: In the order in which they were pushed.
        self.takes = takes
        self.gives = gives
        #: The value that is pushed instead when an operand has the wrong type.
        self.fallback = fallback


def _integer_of(*takes: Types) -> Signature:
    return Signature(*takes, gives=(INTEGER,), fallback=0)


def _string_of(*takes: Types) -> Signature:
    return Signature(*takes, gives=(STRING,), fallback="")


BUILTINS = {
    "+": _integer_of(INTEGER, INTEGER),
    "-": _integer_of(INTEGER, INTEGER),
    "<": _integer_of(INTEGER, INTEGER),
    ">": _integer_of(INTEGER, INTEGER),
    "=": _integer_of(INTEGER | STRING, INTEGER | STRING),
    "*": _string_of(STRING, STRING),
    ":=": Signature(ANY, FUNCTION),
    "add.period$": _string_of(STRING),
    "call.type$": Signature(),
    "change.case$": _string_of(STRING, STRING),
    "chr.to.int$": _integer_of(STRING),
    "cite$": _string_of(),
    "duplicate$": Signature(ANY, gives=(ANY, ANY)),
    "empty$": _integer_of(FIELD),
    "format.name$": _string_of(STRING, INTEGER, STRING),
    "if$": Signature(INTEGER, FUNCTION, FUNCTION),
    "int.to.chr$": _string_of(INTEGER),
    "int.to.str$": _string_of(INTEGER),
    "is.kanji.str$": _integer_of(STRING),
    "missing$": _integer_of(FIELD),
    "newline$": Signature(),
    "num.names$": _integer_of(STRING),
    "pop$": Signature(ANY),
    "preamble$": _string_of(),
    "purify$": _string_of(STRING),
    "quote$": _string_of(),
    "skip$": Signature(),
    "stack$": Signature(),
    "substring$": _string_of(STRING, INTEGER, INTEGER),
    "swap$": Signature(ANY, ANY, gives=(ANY, ANY)),
    # BibTeX does push a string here, where it should have pushed 0.
    "text.length$": Signature(STRING, gives=(INTEGER,), fallback=""),
    "text.prefix$": _string_of(STRING, INTEGER),
    "top$": Signature(ANY),
    "type$": _string_of(),
    "warning$": Signature(STRING),
    "while$": Signature(FUNCTION, FUNCTION),
    "width$": _integer_of(STRING),
    "write$": Signature(STRING),
}
#: The only built-in function that upBibTeX adds to BibTeX's.
UPBIBTEX_BUILTIN = "is.kanji.str$"
#: These built-in functions are errors outside ITERATE and REVERSE.
NEED_AN_ENTRY = ("call.type$", "cite$", "missing$", "type$")
#: The initial values of the predefined integer variables.
PREDEFINED_INTEGERS = {"entry.max$": ENTRY_MAX, "global.max$": GLOBAL_MAX}
