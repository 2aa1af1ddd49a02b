"""Brace groups, and the special characters among them.

A special character is an outermost group that starts with a backslash, such as ``{\\"O}``.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.text.alphabet import LETTER

#: How a string function reports a fault. It still gives a result.
Complain = Callable[[EngineCode, str], None]

#: How a special character starts.
SPECIAL = "{\\"
#: The commands that stand for a letter, and the ASCII letters that they are filed under.
LETTER_COMMANDS = {
    **{name: name for name in ("i", "j", "l", "L", "o", "O", "ae", "AE", "oe", "OE", "ss")},
    "aa": "a",
    "AA": "A",
}

#: A pattern for a group with braces at most this deep, as nearly all are.
SHALLOW_DEPTH = 4
SHALLOW_GROUP = (
    r"\{[^{}]*(?:" * (SHALLOW_DEPTH - 1) + r"\{[^{}]*\}" + r"[^{}]*)*\}" * (SHALLOW_DEPTH - 1)
)

_RUN_OR_GROUP = re.compile(f"[^{{}}]+|{SHALLOW_GROUP}|}}|(?s:.+)")
_BRACE = re.compile("[{}]")
#: A backslash, the letters of its name, and the text up to the next backslash.
COMMAND = re.compile(rf"\\({LETTER}*)([^\\]*)")


def group_end(text: str, start: int, depth: int = 0) -> int:
    """The index after the group that opens at `start`, and `depth` more; 0 if there is none."""
    close = text.find("}", start)
    if not depth and text.find("{", start + 1, close) < 0:
        return close + 1
    for brace in _BRACE.finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if not depth:
            return brace.end()
    return 0


def outer_parts(text: str, depth: int = 0) -> list[str]:
    """Cut `text` into whole groups, stray closing braces, and the runs between them.

    The first group must close `depth` more braces than it opens.
    """
    parts: list[str] = [] if depth else _RUN_OR_GROUP.findall(text)
    # The pattern leaves all from the first deep or unclosed group on as its last part.
    if parts and parts[-1].count("{") < 2:
        return parts
    position = len(text) - len(parts.pop()) if parts else 0
    while brace := _BRACE.search(text, position):
        start = brace.start()
        if start > position:
            parts.append(text[position:start])
        if brace[0] == "}":
            position = start + 1
        else:
            position, depth = group_end(text, start, depth) or len(text), 0
        parts.append(text[start:position])
    return [*parts, text[position:]] if position < len(text) else parts


def checked_parts(text: str, complain: Complain) -> list[str]:
    """The `outer_parts`, with a complaint for each that is unbalanced."""
    parts = outer_parts(text)
    for _ in range(count_faults(parts)):
        complain_of_braces(text, complain)
    return parts


def count_faults(parts: list[str]) -> int:
    """Stray braces, and the last group if it never closes."""
    last = parts[-1] if parts else ""
    return parts.count("}") + (last.startswith("{") and is_unbalanced(last))


def is_unbalanced(part: str) -> bool:
    """Whether one of the `outer_parts` is a stray brace, or a group that never closes."""
    return part.count("{") != part.count("}")


def unclosed_braces(text: str) -> int:
    if "{" not in text:
        return 0
    last = outer_parts(text)[-1]
    return max(last.count("{") - last.count("}"), 0)


def complain_of_braces(text: str, complain: Complain) -> None:
    complain(EngineCode.UNBALANCED_BRACES, f"the braces in {quoted(text)} are unbalanced")


def quoted(text: str) -> str:
    """A string as a message shows it."""
    return f'"{text}"' if len(text) <= 200 else f'"{text[:200]}..."'
