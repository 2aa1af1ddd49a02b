"""The fast path of the database reader: an entry is split into fields, and each is parsed once.

Nearly all entries have ordinary field names and only a few levels of braces, and many of their
fields are spelled exactly as in an earlier entry. For any other entry, and for one that needs a
diagnostic, `QuickReader` gives up and `DatabaseReader` parses it.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from sphinx_bst.core.limits import Limits
from sphinx_bst.engine.text.braces import SHALLOW_DEPTH, SHALLOW_GROUP

#: Only this many characters are tried, so that a failed attempt is cheap.
_LONGEST_ENTRY = 20_000
#: The number of parsed fields to remember, which bounds the memory that they take.
_MAX_REMEMBERED = 50_000

_S = r"[ \t\r\n]*"
_NAME = r"[A-Za-z][-\w.:+/]*"
_TEXT = rf'"[^"{{}}]*(?:{SHALLOW_GROUP}[^"{{}}]*)*"|{SHALLOW_GROUP}'
_PIECE = rf"{_TEXT}|{_NAME}|[0-9]+"
_VALUE = rf"(?:(?:{_PIECE}){_S}(?:#{_S}(?![,}}])|(?=[,}}])))+"

#: The type and key of an entry, after its @.
ENTRY_HEAD = re.compile(
    rf"(?a)(?!(?i:comment|string|preamble))([A-Za-z]+){_S}\{{{_S}([^ \t\r\n,}}]+)"
)
# The alternatives are a field, the closing brace with the text after it, and anything else. The
# last one keeps `findall` from skipping text.
_FIELD_OR_END = re.compile(rf"(?as),({_S}{_NAME}{_S}={_S}{_VALUE})|(?:,{_S})?(\}}.*)|.+")
#: A whole field, whose value is one text in quotes or braces, or else pieces to be joined.
_FIELD = re.compile(
    rf"(?a){_S}({_NAME}){_S}={_S}(?:({_TEXT})|((?:{_PIECE})(?:{_S}#{_S}(?:{_PIECE}))*)){_S}"
)
_SPACE_RUN = re.compile("[ \t\r\n]+")


def collapse_spaces(text: str) -> str:
    """Replace each run of white space with one space."""
    if "\n" in text or "  " in text or "\t" in text or "\r" in text:
        return _SPACE_RUN.sub(" ", text)
    return text


def expansion_size(length: int, value: str) -> int:
    """Return the bytes that `length` characters of abbreviations may take as a part of `value`."""
    return length if value.isascii() else 4 * length


class QuickReader:
    """Reads the `wanted` fields of regular entries, with the abbreviations in `macros`.

    If `wanted` is None, all fields are read.
    """

    def __init__(
        self, macros: Mapping[str, str], limits: Limits, wanted: Collection[str] | None
    ) -> None:
        #: How much text abbreviations may still expand to. `DatabaseReader` shares this count.
        self.room = limits.size
        self._fields = _ParsedFields(macros, wanted)
        self._is_allowed = limits.nesting > SHALLOW_DEPTH and limits.string >= _LONGEST_ENTRY

    def forget_fields(self) -> None:
        """Parse each field anew. This is necessary after an abbreviation has changed."""
        self._fields.clear()
        self._fields.expansions.clear()

    def read(self, text: str, start: int, *, skip: bool) -> tuple[dict[str, str], int] | None:
        """Return the fields and the end of the entry whose key ends at `start`, or None to give up.

        With `skip`, only the end is found.
        """
        if not self._is_allowed:
            return None
        stop = text.find("\n@", start, start + _LONGEST_ENTRY)
        body = text[start : start + _LONGEST_ENTRY if stop < 0 else stop]
        # Usually each field ends its line. If that guess is wrong, some part is not a field.
        end = body.rfind("}")
        before, *sources = body[:end].rstrip(" \t\r\n").removesuffix(",").split(",\n")
        if not (skip or before or end < 0) and (fields := self._parsed(sources)) is not None:
            return fields, start + end + 1
        matches = _FIELD_OR_END.findall(body)
        if not (matches and (rest := matches.pop()[1])):
            return None
        fields = {} if skip else self._parsed([source for source, _ in matches])
        return None if fields is None else (fields, start + len(body) - len(rest) + 1)

    def _parsed(self, sources: list[str]) -> dict[str, str] | None:
        """Return the wanted fields, or None if one is irregular, repeated or too long."""
        if len(self._fields) > _MAX_REMEMBERED:
            self.forget_fields()
        try:
            items = list(filter(None, map(self._fields.__getitem__, sources)))
        except KeyError:
            return None
        fields = dict(items)
        expansions = self._fields.expansions
        size = sum(filter(None, map(expansions.get, sources))) if expansions else 0
        if len(fields) < len(items) or size > self.room:
            return None
        self.room -= size
        return fields


class _ParsedFields(dict[str, "tuple[str, str] | None"]):
    """The name and value for the source of a field, or None if the field is not wanted.

    Looking up anything but a regular field raises KeyError.
    """

    def __init__(self, macros: Mapping[str, str], wanted: Collection[str] | None) -> None:
        #: For each source that uses abbreviations, the length of the text that they stand for.
        self.expansions: dict[str, int] = {}
        self._macros = macros
        self._wanted = wanted

    def __missing__(self, source: str) -> tuple[str, str] | None:
        if not (match := _FIELD.fullmatch(source)):
            raise KeyError(source)
        name, text, pieces = match.groups()
        name = name.lower()
        field = None
        if self._wanted is None or name in self._wanted:
            value = text[1:-1] if text else self._joined(pieces, source)
            # split() also splits at other white space, but all of that is unprintable.
            if value.replace("\n", " ").isprintable():
                field = name, " ".join(value.split())
            else:
                field = name, collapse_spaces(value).strip(" ")
        self[source] = field
        return field

    def _joined(self, pieces: str, source: str) -> str:
        """Join the pieces of a value. Raise KeyError for an undefined or too long abbreviation."""
        value = ""
        expansion = 0
        for piece in [pieces] if "#" not in pieces else re.findall(_PIECE, pieces, re.ASCII):
            if piece[0] in '{"':
                value += piece[1:-1]
            elif piece[0] <= "9":
                value += piece
            else:
                text = self._macros[piece.lower()]
                if (expansion := expansion + len(text)) + len(source) > _LONGEST_ENTRY:
                    raise KeyError(source)
                value += text
        if expansion:
            self.expansions[source] = expansion_size(expansion, value)
        return value
