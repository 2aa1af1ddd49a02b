"""Braces as BibTeX counts them: a backslash before one makes no difference."""

from __future__ import annotations

import re
from collections.abc import Callable

_BRACE = re.compile(r"[{}]")


def group_pattern(depth: int) -> str:
    """A pattern for a group that nests at most `depth` deep.

    It has one way to match any text, so it fails in linear time. The bound keeps a run of
    unclosed groups from each being followed to the end of the file.
    """
    inner = rf"(?:{group_pattern(depth - 1)}[^{{}}]*)*" if depth > 1 else ""
    return rf"\{{[^{{}}]*{inner}\}}"


def depth_change(text: str) -> int:
    return text.count("{") - text.count("}")


def partners(text: str) -> dict[int, int]:
    """For the position of each opening brace that is closed, that of its closing one."""
    pairs = {}
    opened = []
    for brace in _BRACE.finditer(text):
        if brace[0] == "{":
            opened.append(brace.start())
        elif opened:
            pairs[opened.pop()] = brace.start()
    return pairs


def is_balanced(text: str) -> bool:
    return text.count("{") == text.count("}") == len(partners(text))


def balanced(text: str) -> str:
    """`text` without the closing braces that it has too many, and with those that it lacks."""
    pairs = partners(text)
    paired = {*pairs, *pairs.values()}

    def settle(brace: re.Match[str]) -> str:
        if brace.end() - 1 in paired or brace[0] == "{":
            return brace[0]
        return {r"\{": r"\textbraceleft{}", r"\}": r"\textbraceright{}", "}": ""}[brace[0]]

    text = re.sub(r"\\?[{}]", settle, text)
    return text + "}" * depth_change(text)


def ungrouped(text: str) -> str:
    """`text` without any braces, for values that are read and not printed."""
    return _BRACE.sub("", text).strip()


def sub_outside_braces(
    pattern: re.Pattern[str], replace: Callable[[re.Match[str]], str], text: str
) -> str:
    """Like ``pattern.sub``, for the matches that begin outside all groups."""
    depth = position = 0

    def at_top(found: re.Match[str]) -> str:
        nonlocal depth, position
        depth += depth_change(text[position : found.start()])
        position = found.start()
        return found[0] if depth else replace(found)

    return pattern.sub(at_top, text)


def caseless(command: str, *arguments: str) -> str:
    """A call of `command` within two pairs of braces, where no change of case reaches it."""
    return f"{{{{\\{command}{''.join(f'{{{argument}}}' for argument in arguments)}}}}}"
