"""Reading a regular entry with one pattern.

Nearly all entries are regular: each value is one piece, with braces a few deep. For any other, and
for one that calls for a message, these methods give up, and the reader goes through it by hand.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from sphinx_bst.limits import Limits

_DEEPEST = 5
#: The reach of one attempt. It bounds what a failed one costs.
_LONGEST_ENTRY = 20_000
#: A longer @string is left to the reader, which counts what it expands to.
_LONGEST_MACRO = 2_000

_S = r"[ \t\r\n]*"
_NAME = r"[A-Za-z][-\w.:+/]*"
_EXTRA_SPACE = re.compile("[ \t\r\n]{2,}|[\t\r\n]")
_HEAD = rf"(?a)(?!(?i:comment|string|preamble))([A-Za-z]+){_S}\{{{_S}([^ \t\r\n,}}]+)"


def _balanced(depth: int) -> str:
    return rf"[^{{}}]*(?:\{{{_balanced(depth - 1)}\}}[^{{}}]*)*" if depth else "[^{}]*"


_BRACED = rf"\{{{_balanced(_DEEPEST)}\}}"
_VALUE = rf'(?:"[^"{{}}]*(?:{_BRACED}[^"{{}}]*)*"|{_BRACED}|{_NAME}|[0-9]+)(?={_S}[,}}])'


def squeezed(text: str) -> str:
    """Each run of white space as one space."""
    if "\n" in text or "  " in text or "\t" in text or "\r" in text:
        return _EXTRA_SPACE.sub(" ", text)
    return text


class QuickReader:
    def __init__(
        self, macros: Mapping[str, str], fields: Collection[str] | None, limits: Limits
    ) -> None:
        self.entry_head = re.compile(_HEAD).match
        self._macros = macros
        self._fields = fields
        self._is_allowed = limits.nesting > _DEEPEST + 1 and limits.string >= _LONGEST_ENTRY
        # A field, the end of the entry with all that follows, or whatever else stands there.
        pattern = rf"(?as){_S},{_S}({_NAME}){_S}={_S}({_VALUE})|{_S}(?:,{_S})?(\}}.*)|.+"
        self._find_all = re.compile(pattern).findall

    def read(self, text: str, start: int, fields: dict[str, str]) -> int:
        """Fill in the `fields` that follow the key, and give the entry's end, or 0."""
        stop = _stop(text, start)
        found = self._find_all(text, start, stop)
        if not (self._is_allowed and found and (rest := found.pop()[2])):
            return 0
        wanted = self._fields
        for name, value, _ in found:
            name = name.lower()
            if wanted is None or name in wanted:
                if name in fields:
                    return 0
                if value[0] in '"{':
                    value = value[1:-1]
                elif value[0] > "9":
                    value = self._macros.get(value.lower())
                    if value is None or len(value) > _LONGEST_MACRO:
                        return 0
                fields[name] = squeezed(value).strip(" ")
        return stop - len(rest) + 1

    def skip(self, text: str, start: int, fields: dict[str, str]) -> int:
        stop = _stop(text, start)
        found = self._find_all(text, start, stop)
        if not (self._is_allowed and found and (rest := found.pop()[2])):
            return 0
        return stop - len(rest) + 1


def _stop(text: str, start: int) -> int:
    stop = text.find("\n@", start, start + _LONGEST_ENTRY)
    return stop if stop >= 0 else min(start + _LONGEST_ENTRY, len(text))
