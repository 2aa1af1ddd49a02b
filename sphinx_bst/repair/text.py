"""Searching the text of a field: braces as BibTeX counts them, and patterns for stretches of TeX.

A backslash before a brace makes no difference to BibTeX.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import cast


class _LazyPattern:
    """Repair has over a hundred patterns, and most databases need few of them."""

    def __init__(self, pattern: str, flags: int) -> None:
        self.pattern = pattern
        self._flags = flags

    def __getattr__(self, name: str) -> object:
        attribute = getattr(re.compile(self.pattern, self._flags), name)
        # Later look-ups find the attribute without this method.
        setattr(self, name, attribute)
        return attribute


def lazy_pattern(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Return an object like ``re.compile(pattern, flags)``, which compiles it on first use."""
    return cast("re.Pattern[str]", _LazyPattern(pattern, flags))


_BRACE = lazy_pattern(r"[{}]")


def group_pattern(depth: int) -> str:
    """Return a pattern for a brace group that nests at most `depth` deep.

    The pattern is unambiguous, so a failed match takes linear time. The bound on the depth stops
    each of many unclosed groups from being followed to the end of the file.
    """
    inner = rf"(?:{group_pattern(depth - 1)}[^{{}}]*)*" if depth > 1 else ""
    return rf"\{{[^{{}}]*{inner}\}}"


GROUP = group_pattern(6)
# A stretch that is never closed extends to the end, so that no search scans the text twice.
VERBATIM = (
    r"\\(?:url|href|path|doi|nolinkurl|burl) ?\{[^{}]*\}"
    r"|\\(?:verb\*?|path|url)(?P<fence>[^A-Za-z{ ]).*?(?:(?P=fence)|$)"
)
FORMULA = rf"\$\$[^$]+\$\$|\$(?:[^${{}}\\]|\\.|{GROUP})+\$|\$.*|\\\(.*?(?:\\\)|$)"


def depth_change(text: str) -> int:
    """Return the number of opening braces minus the number of closing braces."""
    return text.count("{") - text.count("}")


def partners(text: str) -> dict[int, int]:
    """Map the position of each opening brace to the position of its closing brace."""
    pairs = {}
    opened = []
    for brace in _BRACE.finditer(text):
        if brace[0] == "{":
            opened.append(brace.start())
        elif opened:
            pairs[opened.pop()] = brace.start()
    return pairs


def is_balanced(text: str) -> bool:
    """Return whether every brace in `text` has a partner."""
    return text.count("{") == text.count("}") == len(partners(text))


def balanced(text: str) -> str:
    """Remove the surplus closing braces from `text`, and append the missing ones."""
    pairs = partners(text)
    paired = {*pairs, *pairs.values()}

    def replacement(brace: re.Match[str]) -> str:
        if brace.end() - 1 in paired or brace[0] == "{":
            return brace[0]
        return {r"\{": r"\textbraceleft{}", r"\}": r"\textbraceright{}", "}": ""}[brace[0]]

    text = re.sub(r"\\?[{}]", replacement, text)
    return text + "}" * depth_change(text)


def ungrouped(text: str) -> str:
    """Remove all braces, for a value that is examined and not printed."""
    return _BRACE.sub("", text).strip()


def sub_outside_braces(
    pattern: re.Pattern[str], replace: Callable[[re.Match[str]], str], text: str
) -> str:
    """Like ``pattern.sub``, but replace only the matches that begin outside all groups."""
    if "{" not in text:
        return pattern.sub(replace, text)
    depth = position = 0

    def replace_at_top_level(match: re.Match[str]) -> str:
        nonlocal depth, position
        depth += depth_change(text[position : match.start()])
        position = match.start()
        return match[0] if depth else replace(match)

    return pattern.sub(replace_at_top_level, text)


def split_outside_braces(separator: re.Pattern[str], text: str) -> list[str]:
    """Split `text` at each `separator` outside all groups. Return the parts that are not blank."""
    parts = sub_outside_braces(separator, lambda _: "\n", text).split("\n")
    return [part.strip() for part in parts if part.strip()]


def caseless(command: str, *arguments: str) -> str:
    """Return a call of `command` in two pairs of braces, which protect it from change.case$."""
    return f"{{{{\\{command}{''.join(f'{{{argument}}}' for argument in arguments)}}}}}"
