"""Reading a regular entry with one pattern.

Nearly all entries are regular: they have plain field names, and braces a few deep. For any other,
and for one that calls for a message, `QuickReader` gives up, and the reader goes on by hand.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from sphinx_bst.engine.text.braces import SHALLOW_DEPTH, SHALLOW_GROUP
from sphinx_bst.limits import Limits

#: The reach of one attempt. It bounds what a failed one costs.
_LONGEST_ENTRY = 20_000

_S = r"[ \t\r\n]*"
_NAME = r"[A-Za-z][-\w.:+/]*"
_PIECE = rf'"[^"{{}}]*(?:{SHALLOW_GROUP}[^"{{}}]*)*"|{SHALLOW_GROUP}|{_NAME}|[0-9]+'
_VALUE = rf"(?:(?:{_PIECE}){_S}(?:#{_S}(?![,}}])|(?=[,}}])))+"

#: The type and key of an entry, after its @.
ENTRY_HEAD = re.compile(
    rf"(?a)(?!(?i:comment|string|preamble))([A-Za-z]+){_S}\{{{_S}([^ \t\r\n,}}]+)"
)
# One of: a field, whose value is plain text in quotes or anything else; the end of the entry with
# all that follows; whatever else stands there. So no match skips anything.
_FIELD_OR_END = re.compile(
    rf'(?as),{_S}({_NAME}){_S}={_S}(?:"([^"{{}}]*)"(?=,)|({_VALUE}))|(?:,{_S})?(\}}.*)|.+'
)
_SPACE_RUN = re.compile("[ \t\r\n]+")


def squeezed(text: str) -> str:
    """Each run of white space as one space."""
    if "\n" in text or "  " in text or "\t" in text or "\r" in text:
        return _SPACE_RUN.sub(" ", text)
    return text


class QuickReader:
    def __init__(self, macros: Mapping[str, str], limits: Limits) -> None:
        #: The characters that abbreviations may still expand to. The reader draws on it too.
        self.room = limits.size
        self._macros = macros
        self._is_allowed = limits.nesting > SHALLOW_DEPTH and limits.string >= _LONGEST_ENTRY

    def read(
        self, text: str, start: int, wanted: Collection[str] | None
    ) -> tuple[dict[str, str], int] | None:
        """The `wanted` fields, or all, of the entry whose key ends at `start`; and its end."""
        stop = text.find("\n@", start, start + _LONGEST_ENTRY)
        if stop < 0:
            stop = min(start + _LONGEST_ENTRY, len(text))
        found = _FIELD_OR_END.findall(text, start, stop)
        if not (self._is_allowed and found and (rest := found.pop()[3])):
            return None
        fields: dict[str, str] = {}
        end = stop - len(rest) + 1
        if wanted == ():
            return fields, end
        for name, value, pieces, _ in found:
            name = name.lower()
            if wanted is None or name in wanted:
                if name in fields or (pieces and (value := self._joined(pieces)) is None):
                    return None
                if " " in value or not value.isprintable():
                    value = squeezed(value).strip(" ")
                fields[name] = value
        return fields, end

    def _joined(self, pieces: str) -> str | None:
        """None if a string is undefined, or too long to take on trust."""
        value = ""
        for piece in [pieces.rstrip()] if "#" not in pieces else re.findall(_PIECE, pieces, re.A):
            if piece[0] in '{"':
                value += piece[1:-1]
            elif piece[0] <= "9":
                value += piece
            else:
                text = self._macros.get(piece.lower())
                if text is None or len(value) + len(text) > min(self.room, _LONGEST_ENTRY):
                    return None
                self.room -= len(text)
                value += text
        return value
