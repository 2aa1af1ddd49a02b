"""Making records of parsed entries: joining the pieces of each value, and expanding @strings."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Callable, Collection, Mapping, Sequence
from operator import itemgetter

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.items import Item
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.text.alphabet import ascii_lower

_SPACE_RUN = re.compile("[ \t\r\n]+")
#: Other text in the place of an abbreviation, such as a path, may be private.
_QUOTABLE_NAME = re.compile(r"[\w.:+-]{1,60}")


class Expander:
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
        #: The item that is being expanded, and the lines of its pieces once a message needs them.
        self._item: Item
        self._lines: list[int] = []

    def start_again(self) -> None:
        """Forget the diagnostics, and let abbreviations expand to the whole limit again."""
        self.diagnostics, self.room = [], self._limits.size

    def define(self, command: Item, place: int = 0) -> None:
        """Take in a @string or a @preamble. Commands must come in the order of their places."""
        self._item, self._lines = command, []
        name = ascii_lower(command.key)
        text = None
        if pieces := [piece for _, piece in command.pieces]:
            text = self._joined(pieces, 0, place, f"@{command.type}", defining=name)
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
        self._item, self._lines = entry, []
        values: list[tuple[str, int, list[str]]] = []
        pieces: list[str] | None = None
        for number, (name, piece) in enumerate(entry.pieces):
            if name:
                name = name.lower() if name.isascii() else ascii_lower(name)
                pieces = None
                if wanted is None or name in wanted:
                    values.append((name, number, pieces := [piece]))
            elif pieces:
                pieces.append(piece)
        fields: dict[str, str] = {}
        longest = self._limits.string
        for name, number, pieces in values:
            text: str | None = pieces[0]
            if len(pieces) == 1 and pieces[0][0] in '{"' and len(pieces[0]) <= longest:
                text = pieces[0][1:-1]
            else:
                is_quiet = bool(is_printed and not is_printed(entry.type, name))
                text = self._joined(pieces, number, place, name, is_quiet=is_quiet)
            if name not in fields:
                if text is not None:
                    fields[name] = _collapsed(text).strip(" ")
            elif is_printed is None or is_printed(entry.type, name):
                problem = f"the entry {entry.key} has a second '{name}', which is ignored"
                self._report(DatabaseCode.REPEATED_FIELD.diagnostic(problem, subject=name), number)
        return Record(entry.key, entry.type, fields, entry.source.name, entry.line)

    def _joined(
        self,
        pieces: Sequence[str],
        first: int,
        place: int,
        field: str,
        *,
        defining: str = "",
        is_quiet: bool = False,
    ) -> str | None:
        """Return the text of a value, or None if it exceeds a limit.

        :param first: The number of its first piece among those of the item.
        """
        texts = []
        size = expanded = 0
        for number, piece in enumerate(pieces, first):
            if piece[0] in '{"':
                text = piece[1:-1]
            elif "0" <= piece[0] <= "9":
                text = piece
            elif (name := ascii_lower(piece)) != defining and (
                found := self._definition(name, place)
            ) is not None:
                text = found
                expanded += len(text)
            else:
                if not is_quiet:
                    self._report(_undefined(name, field, is_own=name == defining), number)
                continue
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

    def _definition(self, name: str, place: int) -> str | None:
        if not (definitions := self._definitions.get(name)):
            return None
        if definitions[-1][0] <= place:
            return definitions[-1][1]
        earlier = bisect(definitions, place, key=itemgetter(0))
        return definitions[earlier - 1][1] if earlier else None

    def _report(self, diagnostic: Diagnostic, piece_number: int) -> None:
        item = self._item
        self._lines = self._lines or item.piece_lines()
        key = item.key if item.is_entry else None
        line = self._lines[piece_number]
        self.diagnostics.append(diagnostic._replace(file=item.source.name, line=line, key=key))


def _undefined(name: str, field: str, *, is_own: bool) -> Diagnostic:
    if not _QUOTABLE_NAME.fullmatch(name):
        problem = f"the value of {field} lacks its braces, and no @string defines it"
        return DatabaseCode.UNDEFINED_STRING.diagnostic(problem, subject=field)
    state = "used in its own definition" if is_own else "undefined"
    return DatabaseCode.UNDEFINED_STRING.diagnostic(f"the string '{name}' is {state}", subject=name)


def _collapsed(text: str) -> str:
    """Replace each run of white space with one space."""
    if "\n" in text or "  " in text or "\t" in text or "\r" in text:
        # split() is faster, but also splits at other white space. All of that is unprintable.
        if text.replace("\n", " ").isprintable():
            return " ".join(f".{text}.".split())[1:-1]
        return _SPACE_RUN.sub(" ", text)
    return text
