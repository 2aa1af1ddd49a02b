"""Measuring and cutting: text.length$, text.prefix$, width$ and add.period$."""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.engine.text.alphabet import LETTER, WHITE, Alphabet
from sphinx_bst.engine.text.braces import (
    LETTER_COMMANDS,
    SPECIAL,
    Report,
    group_end,
    outer_parts,
    report_unbalanced,
)

_LIGATURE_WIDTHS = {"ss": 500, "ae": 722, "oe": 778, "AE": 903, "OE": 1014}
# Unlike the other built-ins, width$ takes any one character as a command's name, even a brace.
_TOKEN_IN_SPECIAL = rf"(?s)\\(?:({LETTER}+)|.?)[{WHITE}]*|[{{}}]|[^\\{{}}]+"
_BRACE_OR_RUN = "[{}]|[^{}]+"


def text_length(alphabet: Alphabet, text: str) -> int:
    """Count the characters. Braces do not count, and a special character counts as one."""
    return sum(
        1 if part.startswith(SPECIAL) else alphabet.length(part) - part.count("{") - part.count("}")
        for part in (outer_parts(text) if SPECIAL in text else [text])
    )


def text_prefix(alphabet: Alphabet, text: str, count: int) -> str:
    """Return the first `count` characters as `text_length` counts them, and close open groups."""
    kept: list[str] = []
    depth = 0
    for part in outer_parts(text):
        for piece in [part] if part.startswith(SPECIAL) else re.findall(_BRACE_OR_RUN, part):
            if count <= 0:
                return "".join(kept) + "}" * depth
            if piece[0] in "{}":
                depth = max(depth + piece.count("{") - piece.count("}"), 0)
                count -= piece.startswith(SPECIAL)
                kept.append(piece)
            else:
                kept.append(piece[: alphabet.whole_head(piece, count)])
                count -= alphabet.length(kept[-1])
    return "".join(kept) + "}" * depth


def width(alphabet: Alphabet, text: str, report: Report) -> int:
    """Return the width in thousandths of an em. Braces count, except in a special character."""
    if "{" not in text and "}" not in text:
        return alphabet.width(text)
    total = position = 0
    while (start := text.find("{", position)) >= 0:
        total += _width_outside(alphabet, text[position:start], text, report)
        if text.startswith(SPECIAL, start):
            own, end = _width_of_special(alphabet, text, start)
        else:
            end = group_end(text, start)
            own = alphabet.width(text[start : end or None])
        total += own
        if not end:
            report_unbalanced(text, report)
            return total
        position = end
    return total + _width_outside(alphabet, text[position:], text, report)


def _width_outside(alphabet: Alphabet, run: str, text: str, report: Report) -> int:
    for _ in range(run.count("}")):
        report_unbalanced(text, report)
    return alphabet.width(run)


def _width_of_special(alphabet: Alphabet, text: str, start: int) -> tuple[int, int]:
    """Return the width of the special character at `start`, and its end (0 if it is unclosed)."""
    total = depth = 0
    for token in re.compile(_TOKEN_IN_SPECIAL).finditer(text, start):
        if (name := token[1]) in LETTER_COMMANDS:
            total += _LIGATURE_WIDTHS.get(name) or alphabet.width(name[0])
        elif token[0] in ("{", "}"):
            depth += 1 if token[0] == "{" else -1
            if not depth:
                return total, token.end()
        elif token[0][0] != "\\":
            total += alphabet.width(token[0])
    return total, 0


def period_adder(alphabet: Alphabet) -> Callable[[str], str]:
    """Return add.period$, which adds nothing to an empty string or to the end of a sentence."""
    ends = alphabet.sentence_ends

    def add_period(text: str) -> str:
        return text + "." if text and not text.rstrip("}").endswith(ends) else text

    return add_period
