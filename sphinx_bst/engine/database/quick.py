"""Reading regular entries with one pattern, and each line that repeats only once.

Nearly all entries are regular: they have plain field names, and braces a few deep. For any other,
and for one that calls for a message, `QuickReader` gives up, and the reader goes on by hand.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from itertools import chain

from sphinx_bst.engine.text.braces import SHALLOW_DEPTH, SHALLOW_GROUP
from sphinx_bst.limits import Limits

#: The reach of one attempt. It bounds what a failed one costs.
_LONGEST_ENTRY = 20_000
#: A longer expansion is left to the reader, which holds it against the limits.
_LONGEST_EXPANSION = 2_000
_MOST_LINES = 30_000


_S = r"[ \t\r\n]*"
_NAME = r"[A-Za-z][-\w.:+/]*"
_PIECE = rf'"[^"{{}}]*(?:{SHALLOW_GROUP}[^"{{}}]*)*"|{SHALLOW_GROUP}|{_NAME}|[0-9]+'
_VALUE = rf"(?:(?:{_PIECE}){_S}(?:#{_S}(?![,}}])|(?=[,}}])))+"

#: The type and key of an entry, after its @.
ENTRY_HEAD = re.compile(
    rf"(?a)(?!(?i:comment|string|preamble))([A-Za-z]+){_S}\{{{_S}([^ \t\r\n,}}]+)"
)
# A field; or the end of the entry, with all that follows; or else the rest. So nothing is skipped.
_FIELD_OR_END = re.compile(rf"(?as),{_S}({_NAME}){_S}={_S}({_VALUE})|(?:,{_S})?(\}}.*)|.+")
_SPACE_RUN = re.compile("[ \t\r\n]+")

_Fields = list[tuple[str, str]]


def squeezed(text: str) -> str:
    """Each run of white space as one space."""
    if "\n" in text or "  " in text or "\t" in text or "\r" in text:
        return _SPACE_RUN.sub(" ", text)
    return text


class _IrregularError(Exception):
    pass


class QuickReader(dict[str, _Fields]):
    """As a dictionary, it gives the fields in a line. Clear it when a macro changes."""

    def __init__(
        self, macros: Mapping[str, str], wanted: Collection[str] | None, limits: Limits
    ) -> None:
        self._macros = macros
        self._wanted = wanted
        self._is_allowed = limits.nesting > SHALLOW_DEPTH and limits.string >= _LONGEST_ENTRY

    def read(self, text: str, start: int) -> tuple[dict[str, str], int] | None:
        """The wanted fields of the entry whose key ends at `start`, and where it ends."""
        stop = text.find("\n@", start, start + _LONGEST_ENTRY)
        if stop < 0:
            stop = min(start + _LONGEST_ENTRY, len(text))
        body = text[start:stop]
        try:
            found, rest = self._by_lines(body) or self._parse(body)
        except _IrregularError:
            return None
        fields = dict(found)
        return (fields, stop - rest) if len(fields) == len(found) and self._is_allowed else None

    def _by_lines(self, body: str) -> tuple[_Fields, int] | None:
        """None unless each line that ends in a comma ends a field."""
        if not body.startswith(",\n"):
            return None
        *lines, last = body[2:].split(",\n")
        try:
            found = list(chain.from_iterable(map(self.__getitem__, lines)))
            more, rest = ([], len(last) - 1) if last.startswith("}") else self._parse(f",{last}")
        except _IrregularError:
            return None
        return found + more, rest

    def __missing__(self, line: str) -> _Fields:
        found, rest = self._parse(f",{line},}}")
        if rest:
            raise _IrregularError
        if len(self) >= _MOST_LINES:
            self.clear()
        self[line] = found
        return found

    def _parse(self, text: str) -> tuple[_Fields, int]:
        """The wanted fields before the closing brace, and the length of what follows that."""
        matches = _FIELD_OR_END.findall(text)
        if not matches or not (end := matches.pop()[2]):
            raise _IrregularError
        found = []
        for name, pieces, _ in matches:
            name = name.lower()
            if self._wanted is None or name in self._wanted:
                is_one_text = pieces[0] in '{"' and "#" not in pieces
                value = pieces.rstrip()[1:-1] if is_one_text else self._joined(pieces)
                found.append((name, squeezed(value).strip(" ")))
        return found, len(end) - 1

    def _joined(self, pieces: str) -> str:
        value = ""
        for piece in re.findall(_PIECE, pieces, re.ASCII):
            if piece[0] in '{"':
                value += piece[1:-1]
            elif piece[0] <= "9":
                value += piece
            else:
                text = self._macros.get(piece.lower())
                if text is None or len(value) + len(text) > _LONGEST_EXPANSION:
                    raise _IrregularError
                value += text
        return value
