"""Making records of parsed entries: joining the pieces of each value, and expanding @strings."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache
from operator import itemgetter

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.items import Item, Piece
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.text.alphabet import ascii_lower

_MAX_NAMES = 1_000
_PLACE = itemgetter(0)
_SPACE_RUN = re.compile("[ \t\r\n]+")
#: Other text in the place of an abbreviation, such as a path, may be private.
_QUOTABLE_NAME = re.compile(r"[\w.:+-]{1,60}")


class StringExpander:
    """The abbreviations of a style and of some databases.

    A @string holds from its definition on. So each item comes with its `place`, a number that grows
    through the databases, and entries can be expanded later and in any order. A caller that reads
    everything in order needs no places.
    """

    def __init__(self, macros: Mapping[str, str], limits: Limits) -> None:
        self.preambles: list[str] = []
        self.diagnostics: list[Diagnostic] = []
        #: The bytes that abbreviations may still expand to. It is negative once that is reported.
        self.room = limits.size
        self._limits = limits
        #: The place and the text of each definition of a name.
        self._definitions = {name: [(-1, text)] for name, text in macros.items()}
        # These describe the item that is being expanded. Only a message needs its lines.
        self._item: Item
        self._place = 0
        self._is_printed: Callable[[str, str], bool] | None = None
        self._lines: list[int] | None = None

    def start_again(self) -> None:
        """Forget the diagnostics, and let abbreviations expand to the whole limit again."""
        self.diagnostics, self.room = [], self._limits.size

    def define(self, command: Item, place: int = 0) -> None:
        """Take in a @string or a @preamble. Commands must come in the order of their places."""
        self._item, self._place, self._is_printed, self._lines = command, place, None, None
        name = ascii_lower(command.key)
        text = self._joined(command.pieces, 0, f"@{command.type}") if command.pieces else None
        if command.type == "string":
            # After an error in its value, BibTeX lets the name stand for itself.
            text = name if text is None else _collapsed(text)
            self._definitions.setdefault(name, []).append((place, text))
        elif text is not None:
            self.preambles.append(_collapsed(text))

    def record(
        self,
        entry: Item,
        place: int = 0,
        wanted: Collection[str] | None = None,
        is_printed: Callable[[str, str], bool] | None = None,
    ) -> Record:
        """Return `entry` with its `wanted` fields, or with all.

        :param is_printed: Whether a field of a type of entry deserves warnings. By default all do.
        """
        self._item, self._place, self._is_printed, self._lines = entry, place, is_printed, None
        pieces, longest = entry.pieces, self._limits.string
        names = _field_names(None if wanted is None else frozenset(wanted))
        last = len(pieces) - 1
        fields: dict[str, str] = {}
        for number, (written, piece) in enumerate(pieces):
            if not (name := names[written]):
                continue
            is_whole = number == last or pieces[number + 1][0]
            if is_whole and piece[0] in '{"' and len(piece) <= longest:
                text: str | None = piece[1:-1]
            elif not is_whole or (text := self._sole_abbreviation(piece)) is None:
                text = self._joined(pieces, number, name)
            if name in fields:
                problem = f"the entry {entry.key} has a second '{name}', which is ignored"
                self._warn(
                    DatabaseCode.REPEATED_FIELD.diagnostic(problem, subject=name), number, name
                )
            elif text is not None:
                # Only a space is both printable and white, and most values are on one line.
                if "  " in text or not text.isprintable():
                    text = _collapsed(text)
                fields[name] = text.strip(" ")
        return Record(entry.key, entry.type, fields, entry.source.name, entry.line)

    def _sole_abbreviation(self, name: str) -> str | None:
        """Return the text for a value that is one abbreviation, unless `_joined` has to decide.

        Most entries have such values, as journals and months, and `_joined` is four times slower.
        """
        if definitions := self._definitions.get(ascii_lower(name)):
            place, text = definitions[-1]
            size = len(text)
            if place <= self._place and text.isascii() and self.room >= size <= self._limits.string:
                self.room -= size
                return text
        return None

    def _joined(self, pieces: Sequence[Piece], first: int, field: str) -> str | None:
        """Return the value that starts with the piece `first`, or None if it exceeds a limit."""
        texts = []
        size = expanded = 0
        for number in range(first, len(pieces)):
            next_field, piece = pieces[number]
            if next_field and number > first:
                break
            if piece[0] in '{"':
                text = piece[1:-1]
            elif "0" <= piece[0] <= "9":
                text = piece
            else:
                text = self._abbreviation(ascii_lower(piece), number, field)
                expanded += len(text)
            texts.append(text)
            if (size := size + len(text)) > self._limits.string:
                self._report(self._limits.exceeded("string", "a value is too long"), number)
                return None
        # One character outside ASCII can make Python store four bytes for each.
        cost = expanded if all(map(str.isascii, texts)) else 4 * expanded
        if cost and cost > self.room:
            if self.room >= 0:
                cause = "@string abbreviations expand to too much text"
                self._report(self._limits.exceeded("size", cause), first)
            self.room = -1
            return None
        self.room -= cost
        return "".join(texts)

    def _abbreviation(self, name: str, piece_number: int, field: str) -> str:
        """Return the text of the last definition of `name` before the item."""
        is_own = self._item.type == "string" and name == ascii_lower(self._item.key)
        definitions = () if is_own else self._definitions.get(name, ())
        if earlier := bisect(definitions, self._place, key=_PLACE):
            return definitions[earlier - 1][1]
        self._warn(_undefined(name, field, is_own=is_own), piece_number, field)
        return ""

    def _warn(self, diagnostic: Diagnostic, piece_number: int, field: str) -> None:
        if self._is_printed is None or self._is_printed(self._item.type, field):
            self._report(diagnostic, piece_number)

    def _report(self, diagnostic: Diagnostic, piece_number: int) -> None:
        item = self._item
        self._lines = self._lines or item.piece_lines()
        key = item.key if item.is_entry else None
        line = self._lines[piece_number]
        self.diagnostics.append(diagnostic._replace(file=item.source.name, line=line, key=key))


class _FieldNames(dict[str, str]):
    """For the name of a field as it is written: that in lower case, or "" if it is not wanted."""

    def __init__(self, wanted: frozenset[str] | None) -> None:
        self._wanted = wanted

    def __missing__(self, written: str) -> str:
        name = ascii_lower(written)
        if self._wanted is not None and name not in self._wanted:
            name = ""
        if len(self) < _MAX_NAMES:
            self[written] = name
        return name


_field_names = lru_cache(maxsize=16)(_FieldNames)


def _undefined(name: str, field: str, *, is_own: bool) -> Diagnostic:
    if not _QUOTABLE_NAME.fullmatch(name):
        problem = f"the value of {field} lacks its braces, and no @string defines it"
        return DatabaseCode.UNDEFINED_STRING.diagnostic(problem, subject=field)
    state = "used in its own definition" if is_own else "undefined"
    return DatabaseCode.UNDEFINED_STRING.diagnostic(f"the string '{name}' is {state}", subject=name)


def _collapsed(text: str) -> str:
    """Replace each run of white space with one space."""
    # split() is faster, but also splits at other white space. All of that is unprintable.
    if text.replace("\n", " ").isprintable():
        return " ".join(f".{text}.".split())[1:-1]
    return _SPACE_RUN.sub(" ", text)
