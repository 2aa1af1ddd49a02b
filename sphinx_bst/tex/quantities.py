"""Reading numbers, dimensions and glue. Dimensions are in scaled points, 65536 to the point."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from sphinx_bst.tex.meanings import Command, Symbol
from sphinx_bst.tex.stream import EXPANSION_COST
from sphinx_bst.tex.tokens import DEFINABLE, Token, spelling
from sphinx_bst.tex.unicode import without_controls

if TYPE_CHECKING:
    from sphinx_bst.tex.typesetter import Typesetter

POINT = 65536
_LARGEST = 2**31 - 1
_MOST_DIGITS = 20
_DECIMAL = "0123456789"
_RADIXES = {"'": "01234567", '"': "0123456789ABCDEF"}
#: In points, with a font of 10 points.
_UNITS = {
    "em": 10, "pt": 1, "ex": 4.3, "mm": 2.845, "cm": 28.45, "in": 72.27, "bp": 1.004, "pc": 12,
    "mu": 0.556, "dd": 1.07, "cc": 12.84, "sp": 1 / POINT, "filll": 10, "fill": 10, "fil": 10,
}  # fmt: skip


def bounded(value: float) -> int:
    return int(value) if -_LARGEST < value < _LARGEST else _LARGEST if value > 0 else -_LARGEST


def read_number(tex: Typesetter) -> int:
    """A number. Where there is none it is 0, as in TeX."""
    token = tex.next_unexpandable()
    if token and token[0] in _DECIMAL:
        return min(int(_read_digits(tex, _DECIMAL, token)), _LARGEST)
    sign, token = _read_sign(tex, token)
    return sign * _read_unsigned(tex, token and tex.first_of(token))


def read_character(tex: Typesetter) -> str:
    """The character with the code that follows. Empty if there is none that may be printed."""
    return character_of(read_number(tex))


def character_of(code: int) -> str:
    """Return the character with this code, or "" if it may not be printed."""
    return without_controls(chr(code)) if ord(" ") <= code <= sys.maxunicode else ""


def read_dimension(tex: Typesetter) -> int:
    """A length. Where it has no unit it is in points."""
    sign, token = _read_sign(tex, tex.next_unexpandable())
    if (value := _value_of(tex, token)) is not None:
        return sign * value
    whole, fraction = _read_digits(tex, _DECIMAL, token), ""
    if (token := _next_run(tex)) and token[0] in ".,":
        fraction = _read_digits(tex, _DECIMAL, token[1:] or tex.next_unexpandable())
        token = _next_run(tex)
    return bounded(sign * float(f"0{whole}.{fraction}") * _read_unit(tex, token))


def read_glue(tex: Typesetter) -> int:
    """The natural width of glue."""
    width = read_dimension(tex)
    for keyword in ("plus", "minus"):
        if read_keyword(tex, keyword):
            read_dimension(tex)
    return width


def read_keyword(tex: Typesetter, keyword: str) -> bool:
    """Take `keyword` if it comes next, after any spaces."""
    tex.budget.spend(EXPANSION_COST)
    read = ""  # the start of the keyword, which may be spread over several runs
    while (token := tex.next_unexpandable()) == " ":
        pass
    while token and keyword.startswith(token[: len(keyword) - len(read)].lower(), len(read)):
        read += token
        if len(read) >= len(keyword):
            tex.put_back_run(read[len(keyword) :])
            return True
        token = tex.next_unexpandable()
    if token:
        tex.stack.append(token)
    if read:
        tex.put_back_run(read)
    return False


def _next_run(tex: Typesetter) -> Token | None:
    """Like `next_significant`, but it returns a run whole."""
    while (token := tex.next_unexpandable()) == " ":
        pass
    return token


def next_significant(tex: Typesetter) -> Token | None:
    """The next token that is neither expandable nor a space."""
    token = _next_run(tex)
    return token and tex.first_of(token)


def _read_sign(tex: Typesetter, token: Token | None) -> tuple[int, Token | None]:
    """Read the signs and spaces that start with `token`. Return the token after them too."""
    sign = 1
    while token and token[0] in "+- ":
        sign = -sign if token[0] == "-" else sign
        token = token[1:] or tex.next_unexpandable()
    return sign, token


def _read_unsigned(tex: Typesetter, token: Token | None) -> int:
    if (value := _value_of(tex, token)) is not None:
        return value
    if token == "`":
        code = ord(spelling(tex.next_single() or " ")[-1])
        if code == ord("^") and tex.follows(("^",)):  # a control character, such as ^^M
            code = ord(spelling(tex.next_single() or " ")[-1]) ^ 64
        _skip_space(tex)
        return code
    digits = _RADIXES.get(token or "", _DECIMAL)
    if digits is not _DECIMAL:
        token = tex.next_unexpandable()
    return bounded(int(_read_digits(tex, digits, token) or "0", len(digits)))


def _read_digits(tex: Typesetter, digits: str, token: Token | None) -> str:
    """Read the digits that start with `token`, which may be a run, and one space after them."""
    number = ""
    while token is not None:
        rest = token.lstrip(digits)
        number = (number + token[: len(token) - len(rest)])[:_MOST_DIGITS]
        if rest:
            if rest := rest.removeprefix(" "):
                tex.stack.append(rest)
            break
        token = tex.next_unexpandable()
    return number


def _read_unit(tex: Typesetter, token: Token | None) -> float:
    if (value := _value_of(tex, token)) is not None:
        return value
    tex.put_back(token)
    if token and token[0] in "tT" and read_keyword(tex, "true"):
        tex.put_back(token := _next_run(tex))
    initial = (token or " ")[0].lower()
    for unit, points in _UNITS.items():
        if unit[0] == initial and read_keyword(tex, unit):
            _skip_space(tex)
            return points * POINT
    return POINT


def _value_of(tex: Typesetter, token: Token | None) -> int | None:
    """The value of a register or the like, if `token` begins one."""
    if not token or token[0] not in DEFINABLE:
        return None
    meaning = tex.usable_meaning(token)
    if isinstance(meaning, Command) and meaning.value:
        return meaning.value(tex)
    if isinstance(meaning, Symbol):
        is_character = meaning.code is None and len(meaning.text) == 1
        return ord(meaning.text) if is_character else meaning.code
    return tex.value_of_unknown(token) if meaning is None else None


def _skip_space(tex: Typesetter) -> None:
    if (token := tex.next_expanded()) != " ":
        tex.put_back(token)
