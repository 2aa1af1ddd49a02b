"""Database entries in cells: separating them from the text around them, and keeping them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from sphinx_bst.core.reading import Input
from sphinx_bst.core.source import Source
from sphinx_bst.repair.braces import group_pattern, partners

#: How an entry begins. The form with parentheses needs a field, unlike "@smith (2020, p. 3)".
ENTRY_START = r"@[a-z]+\s*(?:\{|\((?=\s*(?:[^\s,=()]+\s*,\s*)?[\w-]+\s*=))"
FENCED_CODE = re.compile(r"^ {0,3}(```+|~~~+)[^`\n]*\n.*?^ {0,3}\1", re.MULTILINE | re.DOTALL)

_ENTRY = re.compile(rf"(?:^|(?<=\}})),?[ \t]*(?P<opening>{ENTRY_START})", re.MULTILINE | re.I)
_REST_IN_PARENTHESES = re.compile(rf'(?:[^{{}}")]|"[^"]*"|{group_pattern(8)})*\)')
_NAME = re.compile(r"@(?P<type>\w+)\s*.\s*(?P<name>[^\s,=]*)")
_NOT_NEWLINE = re.compile(r"[^\n]+")


class EntrySpan(NamedTuple):
    """An entry, ``@string`` or ``@preamble`` in a cell, from the offset `start` to `end`."""

    start: int
    end: int


def find_entries(text: str) -> list[EntrySpan]:
    """Return the entries that begin a line and are outside fenced code."""
    text = FENCED_CODE.sub(lambda code: re.sub(r"[^\n]", " ", code[0]), text)
    closing_brace = partners(text)
    spans = []
    position = 0
    while match := _ENTRY.search(text, position):
        start, inside = match.span("opening")
        if inside - 1 in closing_brace:
            position = closing_brace[inside - 1] + 1
        elif text[inside - 1] == "(" and (rest := _REST_IN_PARENTHESES.match(text, inside)):
            position = rest.end()
        else:  # an entry that is not closed ends at the next one, or with its paragraph
            following = _ENTRY.search(text, inside)
            blank_line = text.find("\n\n", inside) % (len(text) + 1)
            position = min(following.start() if following else len(text), blank_line)
        spans.append(EntrySpan(start, position))
    return spans


def only(source: Source, spans: Iterable[EntrySpan]) -> Source:
    """Return `source` with nothing but `spans`. Every line keeps its number."""
    return _filtered(source, spans, keep_spans=True)


def without(source: Source, spans: Iterable[EntrySpan]) -> Source:
    """Return `source` without `spans`. Every line keeps its number."""
    return _filtered(source, spans, keep_spans=False)


class PastedEntries:
    """The entries of earlier cells. A later entry replaces an earlier one that has its key."""

    def __init__(self) -> None:
        #: By the key in lower case. Abbreviations and preambles have names that start with ``@``.
        self._entries: dict[str, tuple[Source, EntrySpan]] = {}

    def __contains__(self, key: str) -> bool:
        return key.lower() in self._entries

    def add(self, cell: Source) -> None:
        """Keep the entries of `cell`."""
        for span in find_entries(cell.text):
            self._entries[_name_of(cell.text[span.start : span.end])] = cell, span

    def databases(self, is_hidden: Callable[[str], object] = lambda key: False) -> list[Input]:
        """Return one database for each cell, without the entries whose key `is_hidden`."""
        by_cell: dict[Source, list[EntrySpan]] = {}
        # Abbreviations must be read before the entries that use them, even if they were redefined.
        for name, (cell, span) in sorted(self._entries.items(), key=lambda item: item[0][0] != "@"):
            if not is_hidden(name):
                by_cell.setdefault(cell, []).append(span)
        return [Input(only(cell, sorted(spans))) for cell, spans in by_cell.items()]


def _name_of(entry: str) -> str:
    match = _NAME.match(entry.lower())
    if match is None or match["type"] in ("preamble", "comment") or not match["name"]:
        return entry
    return f"@{match['name']}" if match["type"] == "string" else match["name"]


def _filtered(source: Source, spans: Iterable[EntrySpan], *, keep_spans: bool) -> Source:
    def pieces() -> Iterator[str]:
        cuts = [0, *(offset for span in spans for offset in span), len(source.text)]
        for number in range(len(cuts) - 1):
            piece = source.text[cuts[number] : cuts[number + 1]]
            is_span = number % 2 == 1
            yield piece if is_span == keep_spans else _NOT_NEWLINE.sub("", piece)

    return Source(source.name, "".join(pieces()))
