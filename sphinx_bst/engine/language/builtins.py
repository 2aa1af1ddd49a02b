"""The signatures of the built-in functions, and BibTeX's limits on variables."""

from __future__ import annotations

from sphinx_bst.engine.language.values import (
    ANY,
    FIELD,
    FUNCTION,
    INTEGER,
    STRING,
    Types,
)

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
