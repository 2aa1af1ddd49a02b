"""Counters, lengths and category codes, and printing numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import add, mul

from sphinx_bst.tex.meanings import Command, Commands
from sphinx_bst.tex.quantities import (
    POINT,
    bounded,
    next_significant,
    read_character,
    read_glue,
    read_keyword,
    read_number,
)
from sphinx_bst.tex.syntax import Category
from sphinx_bst.tex.tokens import ordinary
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()

# None of these changes what a reader sees, but styles set and test them.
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


@dataclass(frozen=True)
class _Register:
    """A place for a number. Calling it carries out an assignment."""

    name: str
    read: Callable[[Typesetter], int]
    #: Reads what picks one register of a family, as the 255 of \count255.
    index: Callable[[Typesetter], object] = lambda tex: ""

    def key(self, tex: Typesetter) -> str:
        return f"{self.name}{self.index(tex)}"

    def value(self, tex: Typesetter) -> int:
        return tex.numbers.current.get(self.key(tex), 0)

    def __call__(self, tex: Typesetter) -> None:
        key = self.key(tex)
        read_keyword(tex, "=")
        tex.set_number(key, self.read(tex))

    def command(self) -> Command:
        return Command(self, value=self.value)


def _font_parameter(tex: Typesetter) -> object:
    return read_number(tex), next_significant(tex)


_REGISTERS = [
    *(_Register(name, read_number) for name in _COUNTS.split()),
    *(_Register(name, read_glue) for name in _LENGTHS.split()),
    *(
        _Register(name, read_number, read_number)
        for name in ("count", "sfcode", "lccode", "uccode")
    ),
    *(_Register(name, read_glue, read_number) for name in ("dimen", "skip", "wd", "ht", "dp")),
    _Register("mathcode", read_number, read_number),
    _Register("hyphenchar", read_number, next_significant),
    _Register("fontdimen", read_glue, _font_parameter),
]
COMMANDS.update({f"\\{register.name}": register.command() for register in _REGISTERS})


def _space_factor(tex: Typesetter) -> int:
    r"""Styles read it to tell what was printed last, after setting that character's ``\sfcode``."""
    last = tex.page.last_character() or " "
    return tex.numbers.current.get(f"sfcode{ord(last)}", _SPACE_FACTORS.get(last, 1000))


COMMANDS[r"\spacefactor"] = Command(_Register("spacefactor", read_number), value=_space_factor)


def _allocator(read: Callable[[Typesetter], int]) -> Command:
    def run(tex: Typesetter) -> None:
        for name in tex.argument()[:1]:
            tex.meanings.assign(name, _Register(name, read).command(), 0)

    return Command(run)


COMMANDS[r"\newcount"] = _allocator(read_number)
COMMANDS[r"\newdimen"] = COMMANDS[r"\newskip"] = COMMANDS[r"\newlength"] = _allocator(read_glue)


def _next_register(tex: Typesetter) -> _Register | None:
    token = next_significant(tex)
    meaning = tex.meaning(token)
    if isinstance(meaning, Command) and isinstance(meaning.run, _Register):
        return meaning.run
    tex.put_back(token)
    return None


def _quotient(dividend: int, divisor: int) -> int:
    return int(dividend / divisor) if divisor else 0


def _arithmetic(operation: Callable[[int, int], int]) -> Command:
    def run(tex: Typesetter) -> None:
        if register := _next_register(tex):
            key = register.key(tex)
            read_keyword(tex, "by")
            operand = register.read(tex) if operation is add else read_number(tex)
            tex.set_number(key, bounded(operation(tex.numbers.current.get(key, 0), operand)))

    return Command(run)


COMMANDS[r"\advance"] = _arithmetic(add)
COMMANDS[r"\multiply"] = _arithmetic(mul)
COMMANDS[r"\divide"] = _arithmetic(_quotient)


def _sum(tex: Typesetter) -> int:
    total = _product(tex)
    while (token := next_significant(tex)) in ("+", "-"):
        total += _product(tex) * (1 if token == "+" else -1)
    if token not in (r"\relax", ")"):
        tex.put_back(token)
    return bounded(total)


def _product(tex: Typesetter) -> int:
    result = _factor(tex)
    while (token := next_significant(tex)) in ("*", "/"):
        factor = _factor(tex)
        if token == "*":
            result = bounded(result * factor)
        else:  # halves round away from zero
            doubled = _quotient(2 * result, factor)
            result = _quotient(doubled + (1 if doubled > 0 else -1), 2)
    tex.put_back(token)
    return result


def _factor(tex: Typesetter) -> int:
    return _sum(tex) if read_keyword(tex, "(") else read_number(tex)


COMMANDS[r"\numexpr"] = Command(lambda tex: None, value=_sum)


@COMMANDS.expandable(r"\the")
def the(tex: Typesetter) -> None:
    register = _next_register(tex)
    if register is None:
        number(tex)
    elif register.read is read_glue:
        tex.push([f"{round(register.value(tex) / POINT, 5)}pt"])
    else:
        tex.push([str(register.value(tex))])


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
    # The run that held the number may go on with the very character that now means something else.
    tex.reread_run()
    tex.tokenizer.syntax = tex.tokenizer.syntax.changed(character, category)


COMMANDS[r"\catcode"] = Command(
    _set_category, value=lambda tex: tex.tokenizer.syntax.category(read_character(tex)).value
)
