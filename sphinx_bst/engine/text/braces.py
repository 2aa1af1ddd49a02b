"""Brace groups, and the special characters among them.

A special character is an outermost group that starts with a backslash, such as ``{\\"O}``.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.text.alphabet import LETTER

#: The callback through which a string function reports a problem. It still returns a result.
Report = Callable[[EngineCode, str], None]

#: How a special character starts.
SPECIAL = "{\\"
#: The commands that stand for a letter, and the ASCII letters that they sort as.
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

_RUN_OR_GROUP = re.compile(f"([^{{}}]+|{SHALLOW_GROUP}|}})|(?s:.+)")
_BRACE = re.compile("[{}]")
#: A backslash, the letters of its name, and the text up to the next backslash.
COMMAND = re.compile(rf"\\({LETTER}*)([^\\]*)")


def group_end(text: str, start: int, depth: int = 0) -> int:
    """Return the index after the group that opens at `start`, or 0 if it is never closed.

    With `depth`, that many enclosing groups must close as well.
    """
    close = text.find("}", start)
    if not depth and text.find("{", start + 1, close) < 0:
        return close + 1
    for brace in _BRACE.finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if not depth:
            return brace.end()
    return 0


def outer_parts(text: str, depth: int = 0) -> list[str]:
    """Split `text` into whole groups, unmatched closing braces, and the text between them.

    The first group must close `depth` more braces than it opens.
    """
    parts: list[str] = [""] if depth else _RUN_OR_GROUP.findall(text)
    # At a deep or unclosed group the pattern gives up, and returns an empty part.
    if not parts or parts[-1]:
        return parts
    parts.pop()
    position = sum(map(len, parts))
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


def checked_parts(text: str, report: Report) -> list[str]:
    """Return the `outer_parts` of `text`, and report each unbalanced one."""
    parts = outer_parts(text)
    if "}" in parts or text.count("{") != text.count("}"):
        for _ in range(count_unbalanced(parts)):
            report_unbalanced(text, report)
    return parts


def count_unbalanced(parts: list[str]) -> int:
    """Count the unmatched closing braces, and the last group if it is never closed."""
    last = parts[-1] if parts else ""
    return parts.count("}") + (last.startswith("{") and is_unbalanced(last))


def is_unbalanced(part: str) -> bool:
    """Return whether one of the `outer_parts` is an unmatched brace or an unclosed group."""
    return part.count("{") != part.count("}")


def unclosed_braces(text: str) -> int:
    if "{" not in text:
        return 0
    last = outer_parts(text)[-1]
    return max(last.count("{") - last.count("}"), 0)


def report_unbalanced(text: str, report: Report) -> None:
    report(EngineCode.UNBALANCED_BRACES, f"the braces in {quoted(text)} are unbalanced")


def quoted(text: str) -> str:
    """Quote and shorten a string for a message."""
    return f'"{text}"' if len(text) <= 200 else f'"{text[:200]}..."'
