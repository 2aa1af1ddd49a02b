"""Databases as BibTeX could read them: sound, and with one entry for each key."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.repair.codes import SyntaxCode
from sphinx_bst.repair.scanner import Item, scan
from sphinx_bst.source import Source


class Place(NamedTuple):
    """An item and where it stands. Places sort in the order of the databases."""

    file_number: int
    item_number: int
    file: str
    item: Item


class MendedText:
    """The items of some sources that are to reach the reader, and what was mended in them."""

    def __init__(self, sources: Sequence[Source]) -> None:
        #: By key in lower case.
        self.entries: dict[str, Place] = {}
        self.diagnostics: list[Diagnostic] = []
        self._commands: list[Place] = []
        self._files = [source.name for source in sources]
        places = [
            Place(file_number, item_number, self._files[file_number], item)
            for file_number, items in enumerate(scan(sources))
            for item_number, item in enumerate(items)
        ]
        self._taken = {_name(place.item) for place in places if not place.item.commented}
        for place in places:
            if place.item.commented and place.item.text:
                self._add_commented(place)
            else:
                self._add(place)

    def excerpt(self, keys: Iterable[str]) -> list[Source]:
        """The sources with their commands and these entries alone, each still on its line."""
        items: list[list[Item]] = [[] for _ in self._files]
        for place in sorted([*self._commands, *(self.entries[key] for key in keys)]):
            items[place.file_number].append(place.item)
        return list(map(Source, self._files, map(_joined, items)))

    def _add(self, place: Place) -> None:
        item = place.item
        for finding in item.findings:
            self._report(finding.code, finding.message, place, finding.line)
        if not item.text:
            return
        if item.is_command:
            self._commands.append(place)
        elif (first := self.entries.setdefault(item.key.lower(), place)) is not place:
            self._report_repetition(first, place)

    def _add_commented(self, place: Place) -> None:
        """What is behind a % stands by, in case it is asked for and nothing else has its name."""
        item = place.item
        if item.type == "preamble" or _name(item) in self._taken:
            return
        self._taken.add(_name(item))
        if item.is_command:
            self._commands.append(place)
        else:
            self.entries[item.key.lower()] = place
            self._report(SyntaxCode.COMMENTED_OUT, f"{item.key} is commented out", place)

    def _report_repetition(self, first: Place, second: Place) -> None:
        key, where = second.item.key, f"{first.file}:{first.item.line}"
        if _is_copy(first.item.text, second.item.text):
            self._report(SyntaxCode.COPIED_ENTRY, f"{key} is repeated from {where}", second)
        else:
            message = f"the key {key} is repeated; the entry at {where} is used, not this one"
            self._report(SyntaxCode.KEY_CLASH, message, second)

    def _report(self, code: SyntaxCode, message: str, place: Place, offset: int = 0) -> None:
        item = place.item
        key = None if item.is_command else item.key or None
        self.diagnostics.append(code.diagnostic(message, place.file, item.line + offset, key))


def _name(item: Item) -> tuple[bool, str]:
    return item.is_command, item.key.lower()


def _is_copy(one: str, other: str) -> bool:
    """Whether two entries differ only in their layout."""
    # Without this, each of many short entries with one key would pay for a long first one.
    if len(one) > 4 * len(other):
        return False
    return len({"".join(text.split()).replace(",}", "}") for text in (one, other)}) == 1


def _joined(items: Sequence[Item]) -> str:
    parts = []
    line = 1
    for item in items:
        parts += ["\n" * (item.line - line), item.text]
        line = item.line + item.text.count("\n")
    # BibTeX stops after the first entry on a file's last line.
    return "".join([*parts, "\n\n"])
