"""Parts of a formula, and the functions that combine them."""

import re
from collections.abc import Iterable, Sequence
from itertools import cycle, islice
from typing import NamedTuple

from sphinx_bst.tex.math.vocabulary import (
    DELIMITERS,
    FUNCTIONS,
    OPERATORS,
    RELATIONS,
    STACKS,
    SYMBOLS,
    ArrayKind,
)
from sphinx_bst.tex.unicode import normalized

_SCRIPTS = {
    "^": dict(zip("0123456789+-−=()ni∘′*∗†", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱ°′**†", strict=True)),
    "_": dict(zip("0123456789+-−=()⊙⊕⋆", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎⊙⊕⋆", strict=True)),
}
_DOUBLE_STRUCK = str.maketrans("CHNPQRZ", "ℂℍℕℙℚℝℤ")
#: Where several commands print one character, the first in the table is taken.
_COMMANDS = {
    **{character: name for name, character in reversed(SYMBOLS.items()) if character not in "[]|:"},
    # TeX has no commands for the Greek letters that look like Latin ones.
    **{g: rf"\mathrm{{{a}}}" for g, a in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)},
    "~": r"\sim",
    "^": r"\wedge",
    "`": "'",
    "−": "-",
    "µ": r"\mu",
    "·": r"\cdot",
    "′": r"{}^\prime",
    "″": r"{}^{\prime\prime}",
    "°": r"{}^\circ",
    "\N{NO-BREAK SPACE}": r"\ ",
}
_SAFE_IN_TEXT = re.compile(r"([^#$%&_{}\\^~`<>]+)|(.)", re.DOTALL)
_BEGINS_OPERAND, _ENDS_OPERAND = frozenset("([{⟨⌊⌈,;:"), frozenset(")]}⟩⌋⌉,;:")
_CONTROL_WORD_AT_END = re.compile(r"\\[A-Za-z]+\Z")
#: amsmath stops at a row with more cells than this. An ``array`` has no such limit.
_MAX_COLUMNS = {"cases": 2, "matrix": 10}


class Piece(NamedTuple):
    """A part of a formula, both as TeX and as plain text."""

    tex: str
    text: str

    @property
    def braced(self) -> str:
        """The TeX in braces, so that it can be the argument of a command."""
        return self.tex if self.tex.startswith("{") and self.is_group else f"{{{self.tex}}}"

    @property
    def is_group(self) -> bool:
        return isinstance(self, Group)


class Group(Piece):
    """A piece whose TeX stands in one pair of braces."""


EMPTY = Piece("", "")


def joined(pieces: Iterable[Piece]) -> Piece:
    """Return a row of pieces. In its text, relations and binary operators get spaces."""
    tex: list[str] = []
    text: list[str] = []
    #: Whether the last visible piece is an operand, and the index of an operator that follows one.
    after_operand, operator = False, None
    for piece in pieces:
        if tex and piece.tex[:1].isalnum() and _CONTROL_WORD_AT_END.search(tex[-1][-30:]):
            tex.append(" ")
        tex += filter(None, [piece.tex])
        text.append(f" {piece.text} " if piece.text in RELATIONS else piece.text)
        if not (sign := piece.text.strip()):
            continue
        # As in TeX, an operator is binary only between two operands.
        if operator is not None and sign not in RELATIONS and sign not in _ENDS_OPERAND:
            text[operator] = f" {text[operator].replace('-', '−')} "
        is_operator = sign in OPERATORS and not piece.tex.startswith(("{", r"\text"))
        operator = len(text) - 1 if is_operator and after_operand else None
        after_operand = not (
            is_operator or sign in RELATIONS or sign in _BEGINS_OPERAND or piece.tex in FUNCTIONS
        )
    return Piece("".join(tex), "".join(text))


def character(char: str) -> Piece:
    if char in _COMMANDS:
        return Piece(_COMMANDS[char], char)
    return Piece(char if char.isascii() else rf"\text{{{char}}}", char)


def words(text: str, command: str = r"\text") -> Piece:
    r"""Return text for a formula. Symbols go outside ``\text``, where MathJax allows none."""
    if len(text) == 1 and text in _COMMANDS:
        return character(text)
    return joined(
        Piece(f"{command}{{{safe}}}", safe) if safe else character(special)
        for safe, special in _SAFE_IN_TEXT.findall(text.replace("\N{NO-BREAK SPACE}", " "))
    )


def script(sign: str, content: Piece) -> Piece:
    """Return a superscript or subscript. Its text uses Unicode's script characters if it can."""
    forms, text = _SCRIPTS[sign], content.text.replace(" ", "")
    if all(char in forms for char in text):
        reading = "".join(forms[char] for char in text)
    else:
        reading = sign + _enclosed(text)
    is_single = content.tex in SYMBOLS or (len(content.tex) == 1 and content.tex != "'")
    return Piece(sign + (content.tex if is_single else content.braced), reading)


def in_alphabet(command: str, content: Piece) -> Piece:
    text = content.text.translate(_DOUBLE_STRUCK) if command == r"\mathbb" else content.text
    return Piece(command + content.braced, text)


def accented(command: str, mark: str, content: Piece) -> Piece:
    text = content.text
    marked = "".join(char + mark for char in text) if len(text) <= 3 else text
    return Piece(command + content.braced, normalized(marked))


def stacked(name: str, upper: Piece, lower: Piece) -> Piece:
    command, reading = STACKS[name]
    text = reading.format(_enclosed(upper.text.strip()), _enclosed(lower.text.strip()))
    return Piece(command + upper.braced + lower.braced, text)


def root(index: Piece, content: Piece) -> Piece:
    option = f"[{index.tex if index.tex.isalnum() else index.braced}]" if index.tex else ""
    degree = script("^", index).text if index.tex else ""
    return Piece(rf"\sqrt{option}{content.braced}", f"{degree}√{_enclosed(content.text)}")


def delimiter(command: str, character: str) -> Piece:
    r"""Return a delimiter with the `command` that sizes it, such as ``\left``. "" is none."""
    return Piece(command + DELIMITERS.get(character, "."), character)


def array(kind: ArrayKind, columns: str, rows: Sequence[Sequence[Piece]]) -> Piece:
    """Return a matrix or a similar table. Its plain text has the form ``(a, b; c, d)``.

    `columns` is the specification that the input gave, such as ``lc|r``.
    """
    width = max(map(len, rows))
    environment = kind.environment
    if width > _MAX_COLUMNS.get(environment, _MAX_COLUMNS["matrix"]):
        environment = "array"
    argument = ""
    if environment == "array":
        missing = max(width - len(columns.replace("|", "")), 0)
        argument = f"{{{columns}{''.join(islice(cycle(kind.alignment or 'c'), missing))}}}"
    body = r" \\ ".join(" & ".join(map(_cell, row)) for row in rows)
    tex = rf"\begin{{{environment}}}{argument}{body}\end{{{environment}}}"
    text = "; ".join(", ".join(filter(None, (cell.text.strip() for cell in row))) for row in rows)
    if kind.left and environment in ("array", "smallmatrix"):  # these print no delimiters
        tex = delimiter(r"\left", kind.left).tex + tex + delimiter(r"\right", kind.right).tex
    return Piece(tex, kind.left + text + kind.right)


def _cell(content: Piece) -> str:
    r"""Return the TeX of a cell. ``\\`` would take a ``[`` or ``*`` after it for its option."""
    tex = content.tex.strip()
    tex += " " * tex.endswith("\\")  # the space belongs to the command
    return tex if tex[:1] not in "[*" else "{}" + tex


def _enclosed(text: str) -> str:
    return text if len(text) <= 1 or text.isalnum() else f"({text})"
