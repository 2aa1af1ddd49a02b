"""The fast path of the database reader: a whole entry is parsed by one regular expression.

Nearly all entries have ordinary field names and only a few levels of braces. For any other entry,
and for one that needs a diagnostic, `QuickReader` gives up and `DatabaseReader` parses it.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from sphinx_bst.engine.text.braces import SHALLOW_DEPTH, SHALLOW_GROUP
from sphinx_bst.limits import Limits

#: Only this many characters are tried, so that a failed attempt is cheap.
_LONGEST_ENTRY = 20_000

_S = r"[ \t\r\n]*"
_NAME = r"[A-Za-z][-\w.:+/]*"
_PIECE = rf'"[^"{{}}]*(?:{SHALLOW_GROUP}[^"{{}}]*)*"|{SHALLOW_GROUP}|{_NAME}|[0-9]+'
_VALUE = rf"(?:(?:{_PIECE}){_S}(?:#{_S}(?![,}}])|(?=[,}}])))+"

#: The type and key of an entry, after its @.
ENTRY_HEAD = re.compile(
    rf"(?a)(?!(?i:comment|string|preamble))([A-Za-z]+){_S}\{{{_S}([^ \t\r\n,}}]+)"
)
# The alternatives are a field (with plain text in quotes, or with any other value), the closing
# brace with the text after it, and anything else. The last one keeps `findall` from skipping text.
_FIELD_OR_END = re.compile(
    rf'(?as),{_S}({_NAME}){_S}={_S}(?:"([^"{{}}]*)"(?=,)|({_VALUE}))|(?:,{_S})?(\}}.*)|.+'
)
_SPACE_RUN = re.compile("[ \t\r\n]+")


def collapse_spaces(text: str) -> str:
    """Replace each run of white space with one space."""
    if "\n" in text or "  " in text or "\t" in text or "\r" in text:
        return _SPACE_RUN.sub(" ", text)
    return text


class QuickReader:
    """Reads the fields of a regular entry, with the abbreviations in `macros`."""

    def __init__(self, macros: Mapping[str, str], limits: Limits) -> None:
        #: How much text abbreviations may still expand to. `DatabaseReader` shares this count.
        self.room = limits.size
        self._macros = macros
        self._is_allowed = limits.nesting > SHALLOW_DEPTH and limits.string >= _LONGEST_ENTRY

    def read(
        self, text: str, start: int, wanted: Collection[str] | None
    ) -> tuple[dict[str, str], int] | None:
        """Return the fields and the end of the entry whose key ends at `start`, or None to give up.

        Only the `wanted` fields are returned. None stands for all fields.
        """
        stop = text.find("\n@", start, start + _LONGEST_ENTRY)
        if stop < 0:
            stop = min(start + _LONGEST_ENTRY, len(text))
        matches = _FIELD_OR_END.findall(text, start, stop)
        if not (self._is_allowed and matches and (rest := matches.pop()[3])):
            return None
        fields: dict[str, str] = {}
        end = stop - len(rest) + 1
        if wanted == ():
            return fields, end
        for name, value, pieces, _ in matches:
            name = name.lower()
            if wanted is None or name in wanted:
                if name in fields or (pieces and (value := self._joined(pieces)) is None):
                    return None
                if " " in value or not value.isprintable():
                    value = collapse_spaces(value).strip(" ")
                fields[name] = value
        return fields, end

    def _joined(self, pieces: str) -> str | None:
        """Join the pieces of a value. Return None if an abbreviation is undefined or too long."""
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
