"""Registers for numbers, lengths and tokens, category codes, and printing numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import add, mul
from typing import Literal, TypeAlias, cast

from sphinx_bst.tex.meanings import Command, Commands, Meaning, final_expansion
from sphinx_bst.tex.quantities import (
    POINT,
    bounded,
    next_significant,
    read_character,
    read_glue,
    read_keyword,
    read_number,
)
from sphinx_bst.tex.tokenizer import Category
from sphinx_bst.tex.tokens import Token, ordinary
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()

# These do not change the output, but styles set and test them.
_COUNTS = """
    clubpenalty widowpenalty interlinepenalty hyphenpenalty exhyphenpenalty binoppenalty relpenalty
    tolerance pretolerance hbadness vbadness looseness language hangafter count@ fam
    lastpenalty escapechar endlinechar newlinechar uchyph lefthyphenmin righthyphenmin
    @tempcnta @tempcntb c@enumiv
"""
_LENGTHS = """
    parindent parskip baselineskip lineskip leftskip rightskip parfillskip spaceskip xspaceskip
    hsize vsize hfuzz vfuzz hangindent emergencystretch mathsurround lastskip lastkern textwidth
    textheight linewidth columnwidth leftmargin rightmargin labelsep labelwidth itemsep parsep
    topsep partopsep itemindent listparindent bibsep bibhang bibindent dimen@ skip@ @tempdima
    @tempdimb @tempskipa unitlength fboxsep fboxrule Urlmuskip smallskipamount medskipamount
    bigskipamount
"""
_SPACE_FACTORS = {".": 3000, "?": 3000, "!": 3000, ":": 2000, ";": 1500, ",": 1250}
_COST_OF_NEW_SYNTAX = 10
_ROMAN_DIGITS = {
    "m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40,
    "x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1,
}  # fmt: skip


Reader: TypeAlias = Callable[[Typesetter], int]
RegisterKind: TypeAlias = Literal["number", "length", "tokens"]


@dataclass(frozen=True)
class Register:
    """A variable of TeX. Calling it reads and carries out an assignment."""

    name: str
    kind: RegisterKind
    #: The value before any assignment.
    initial: int = 0
    #: Reads what selects one register of an array, such as the 255 of \count255.
    index: Callable[[Typesetter], object] | None = None

    def key(self, tex: Typesetter) -> str:
        return f"{self.name}{self.index(tex)}" if self.index else self.name

    def value(self, tex: Typesetter) -> int:
        return tex.numbers.current.get(self.key(tex), self.initial)

    def tokens(self, tex: Typesetter) -> list[Token]:
        """Return the content of a token register."""
        return list(tex.token_lists.current.get(self.key(tex), ()))

    def read(self, tex: Typesetter) -> int:
        """Read a value of this register's kind from the input."""
        return read_glue(tex) if self.kind == "length" else read_number(tex)

    def __call__(self, tex: Typesetter) -> None:
        key = self.key(tex)
        read_keyword(tex, "=")
        if self.kind != "tokens":
            tex.set_number(key, self.read(tex))
        elif source := _next_register(tex):
            tex.set_tokens(key, source.tokens(tex))
        else:
            tex.set_tokens(key, tex.argument())

    def command(self) -> Command:
        return Command(self, value=self.value)


def register_of(meaning: Meaning | None) -> Register | None:
    """Return the register that `meaning` stands for, if it is one."""
    is_register = isinstance(meaning, Command) and isinstance(meaning.run, Register)
    return cast("Register", meaning.run) if meaning and is_register else None


def _font_parameter(tex: Typesetter) -> object:
    return read_number(tex), next_significant(tex)


_REGISTERS = [
    *(Register(name, "number") for name in _COUNTS.split()),
    *(Register(name, "length") for name in _LENGTHS.split()),
    *(Register(name, "tokens") for name in ("toks@", "@temptokena", "everypar")),
    *(
        Register(name, "number", index=read_number)
        for name in ("count", "sfcode", "lccode", "uccode", "mathcode")
    ),
    *(Register(name, "length", index=read_number) for name in ("dimen", "skip", "wd", "ht", "dp")),
    *(Register(name, "length") for name in ("z@", "z@skip")),
    Register("p@", "length", POINT),
    Register("toks", "tokens", index=read_number),
    Register("hyphenchar", "number", index=next_significant),
    Register("fontdimen", "length", index=_font_parameter),
]
COMMANDS.update({f"\\{register.name}": register.command() for register in _REGISTERS})


def _space_factor(tex: Typesetter) -> int:
    r"""Return the ``\sfcode`` of the last character. Styles use it to test what was printed."""
    last = tex.page.last_character() or " "
    return tex.numbers.current.get(f"sfcode{ord(last)}", _SPACE_FACTORS.get(last, 1000))


COMMANDS[r"\spacefactor"] = Command(Register("spacefactor", "number"), value=_space_factor)


def _allocator(kind: RegisterKind) -> Command:
    def run(tex: Typesetter) -> None:
        for name in tex.argument()[:1]:
            tex.meanings.assign(name, Register(name, kind).command(), 0)

    return Command(run)


COMMANDS[r"\newcount"] = _allocator("number")
COMMANDS[r"\newdimen"] = COMMANDS[r"\newskip"] = COMMANDS[r"\newlength"] = _allocator("length")
COMMANDS[r"\newtoks"] = _allocator("tokens")


def _alias(array: str, kind: RegisterKind) -> Command:
    r"""Return a command such as ``\countdef``, which names one register of an array."""

    def run(tex: Typesetter) -> None:
        name = tex.next_nonblank()
        read_keyword(tex, "=")
        tex.define(name, Register(f"{array}{read_number(tex)}", kind).command())

    return Command(run)


COMMANDS[r"\countdef"] = _alias("count", "number")
COMMANDS[r"\dimendef"] = _alias("dimen", "length")
COMMANDS[r"\skipdef"] = _alias("skip", "length")
COMMANDS[r"\toksdef"] = _alias("toks", "tokens")


def _next_register(tex: Typesetter) -> Register | None:
    token = next_significant(tex)
    if not (register := register_of(tex.meaning(token))):
        tex.put_back(token)
    return register


def _quotient(dividend: int, divisor: int) -> int:
    return int(dividend / divisor) if divisor else 0


def _arithmetic(operation: Callable[[int, int], int]) -> Command:
    def run(tex: Typesetter) -> None:
        if not (register := _next_register(tex)):
            tex.prefixes.clear()
        else:
            key = register.key(tex)
            read_keyword(tex, "by")
            operand = register.read(tex) if operation is add else read_number(tex)
            value = tex.numbers.current.get(key, register.initial)
            tex.set_number(key, bounded(operation(value, operand)))

    return Command(run)


COMMANDS[r"\advance"] = _arithmetic(add)
COMMANDS[r"\multiply"] = _arithmetic(mul)
COMMANDS[r"\divide"] = _arithmetic(_quotient)


def _sum(read: Reader, tex: Typesetter) -> int:
    """Evaluate an expression of e-TeX. `read` reads a number, or a length."""
    total = _product(read, tex)
    while (token := next_significant(tex)) in ("+", "-"):
        total += _product(read, tex) * (1 if token == "+" else -1)
    if token not in (r"\relax", ")"):
        tex.put_back(token)
    return bounded(total)


def _product(read: Reader, tex: Typesetter) -> int:
    result = _factor(read, tex)
    while (token := next_significant(tex)) in ("*", "/"):
        factor = _factor(read_number, tex)
        if token == "*":
            result = bounded(result * factor)
        else:  # halves round away from zero
            doubled = _quotient(2 * result, factor)
            result = _quotient(doubled + (1 if doubled > 0 else -1), 2)
    tex.put_back(token)
    return result


def _factor(read: Reader, tex: Typesetter) -> int:
    return _sum(read, tex) if read_keyword(tex, "(") else read(tex)


COMMANDS[r"\numexpr"] = Command(lambda tex: None, value=partial(_sum, read_number))
_LENGTH_EXPRESSION = Command(lambda tex: None, value=partial(_sum, read_glue))
COMMANDS[r"\dimexpr"] = COMMANDS[r"\glueexpr"] = _LENGTH_EXPRESSION


def _the(tex: Typesetter) -> list[Token]:
    register = _next_register(tex)
    if register is None:
        is_length = bool(tex.stack) and tex.meaning(tex.stack[-1]) is _LENGTH_EXPRESSION
        value = read_number(tex)
    elif register.kind == "tokens":
        return register.tokens(tex)
    else:
        value, is_length = register.value(tex), register.kind == "length"
    return [f"{round(value / POINT, 5)}pt" if is_length else str(value)]


COMMANDS[r"\the"] = final_expansion(_the)


@COMMANDS.expandable(r"\number")
def number(tex: Typesetter) -> None:
    tex.push([str(read_number(tex))])


@COMMANDS.expandable(r"\romannumeral")
def romannumeral(tex: Typesetter) -> None:
    rest, numeral = max(read_number(tex), 0), ""
    for letters, value in _ROMAN_DIGITS.items():
        count, rest = divmod(rest, value)
        tex.budget.spend(count)
        numeral += letters * count
    tex.push(ordinary(numeral))


def _set_category(tex: Typesetter) -> None:
    character = read_character(tex)
    read_keyword(tex, "=")
    category = Category(read_number(tex) % len(Category))
    tex.prefixes.clear()
    tex.budget.spend(_COST_OF_NEW_SYNTAX)
    # The rest of the number's run may contain the character whose category has changed.
    tex.reread_run()
    tex.tokenizer.switch_to(tex.tokenizer.syntax.changed(character, category))


COMMANDS[r"\catcode"] = Command(
    _set_category, value=lambda tex: tex.tokenizer.syntax.category(read_character(tex)).value
)
