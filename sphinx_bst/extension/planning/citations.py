"""The text of each citation, wherever its entries are found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from sphinx.application import Sphinx

from sphinx_bst.citations.citer import Cited, Citer, joined
from sphinx_bst.citations.style import (
    CitationKind,
    CitationStyle,
)
from sphinx_bst.document import (
    Blocks,
    Entry,
    Inlines,
    Link,
    Reference,
    Styled,
    lines_of,
    map_lines,
    walk,
)
from sphinx_bst.extension.plan import map_references
from sphinx_bst.extension.planning.holdings import Holding, Holdings
from sphinx_bst.extension.planning.inventory import external_entry, external_keys
from sphinx_bst.extension.planning.library import Library
from sphinx_bst.extension.planning.missing import MissingKeys
from sphinx_bst.extension.planning.reference_list import ReferenceList
from sphinx_bst.extension.requests import FULL, NOCITE, CitationRequest, Location
from sphinx_bst.formatting.listing import citations_in

#: The key of an entry that no list shows. No anchor is empty, so its references lead nowhere.
_NOWHERE = ""


class Written(NamedTuple):
    text: Inlines
    #: The entries that it cites, shown or hidden in a range.
    holdings: Sequence[Holding] = ()


class Citations:
    def __init__(
        self, app: Sphinx, library: Library, holdings: Holdings, every: Iterable[CitationRequest]
    ) -> None:
        self._app = app
        self._library = library
        self._holdings = holdings
        self._external = external_keys(app)
        self._missing = MissingKeys(library, holdings, self._external)
        #: By key in lower case.
        self._separate: dict[str, Entry] = {}
        self._format_separately(every)

    def write(self, request: CitationRequest, *, quietly: bool = False) -> Written:
        if request.command == NOCITE:
            self._missing.check_nocite(request)
            return Written(())
        if request.command == FULL:
            parts = [self._in_full(one, request) for one in request.cited]
            listed = (self._nearest(one.key, request) for one in request.cited)
            return Written(joined("; ", parts), list(filter(None, listed)))
        return self._in_short(request, quietly)

    def resolved(self, entry: Entry, body: Blocks, home: ReferenceList | CitationRequest) -> Blocks:
        """`body`, with the citations written out that `entry` has in a list or a full citation."""
        keys = [key for citation in citations_in(entry) for key in citation.keys]
        if not keys:
            return body
        entries: dict[str, Entry] = {}
        held = []
        for key in keys:
            if holding := self._nested(key, home):
                entries[key] = replace(holding.entry, key=holding.anchor)
                held.append(holding)
            elif separate := self._separate.get(key.lower()):
                entries[key] = replace(separate, key=_NOWHERE, label=None)
            elif isinstance(home, ReferenceList):
                location = home.listing.locations.get(entry.key, home.request.location)
                self._missing.report_nested(key, entry.key, Location(*location))
            else:
                self._missing.report_nested(key, entry.key, home.location)
        return map_lines(body, self._citer(entries, held, bool(entries)).resolve)

    def _in_short(self, request: CitationRequest, quietly: bool) -> Written:
        entries: dict[str, Entry] = {}
        held: list[Holding] = []
        urls = set()
        for key in dict.fromkeys(one.key for one in request.cited):
            if request.in_footnote and (separate := self._separate.get(key.lower())):
                entries[key] = replace(separate, key=_NOWHERE)
            elif holding := self._nearest(key, request, quietly):
                entries[key] = replace(holding.entry, key=holding.anchor)
                held.append(holding)
                self._missing.check_names(holding, request)
            elif external := external_entry(self._app, self._external.find(key) or key, request):
                entries[key] = external
                urls.add(external.key)
            else:
                self._missing.report(key, request)
        text = self._citer(entries, held, bool(urls)).cite(request.command, request.cited)
        if request.words:
            first = next((node for node in walk(text) if isinstance(node, Reference)), None)
            text = (Reference(first.key, (request.words,)) if first else request.words,)
        text = map_references(text, lambda r: (Link(r.key, r.children) if r.key in urls else r,))
        return Written(text, held)

    def _citer(self, entries: dict[str, Entry], held: list[Holding], unlisted: bool) -> Citer:
        """The first list that is cited sets the kind. Without a label, authors and year must do."""
        style = (
            held[0].list.listing.citation_style if held else self._library.options.citation_style
        )
        if not held[0].entry.label if held else unlisted:
            style = CitationStyle.of(kind=CitationKind.AUTHOR_YEAR).over(style)
        return Citer(entries.get, style)

    def _nearest(self, key: str, request: CitationRequest, quietly: bool = True) -> Holding | None:
        if request.inventory is not None:
            return None
        return self._holdings.nearest(key, request.place, None if quietly else request.location)

    def _nested(self, key: str, home: ReferenceList | CitationRequest) -> Holding | None:
        if isinstance(home, CitationRequest):
            return self._holdings.nearest(key, home.place)
        beside = self._holdings.by_list[home].get(key)
        return beside or self._holdings.nearest(home.request.keyprefix + key, home.request.place)

    def _in_full(self, cited: Cited, request: CitationRequest) -> Inlines:
        holding = self._nearest(cited.key, request)
        separate = self._separate.get(cited.key.lower())
        if separate and (request.in_footnote or not holding):
            body = self.resolved(separate, separate.body, request)
        elif holding:
            body = self.resolved(holding.entry, holding.whole_body, holding.list)
        else:
            self._missing.report(cited.key, request)
            return (f"{cited.key}?",)
        text = joined(" ", lines_of(body))
        # As with bibentry, the sentence around the entry brings its own full stop.
        if cited.after or not request.in_footnote:
            text = _without_full_stop(text)
        text = joined(", ", [joined(" ", [cited.before, text]), cited.after])
        return (*text, ".") if cited.after and request.in_footnote else text

    def _format_separately(self, every: Iterable[CitationRequest]) -> None:
        """Format the entries that are printed outside any list, and those that they cite."""
        shelf = self._library.shelf(self._library.default_style)
        typed = (one.key for r in every for one in r.cited if self._stands_apart(one.key, r))
        if not (keys := set(filter(None, map(shelf.keys.find, typed)))):
            return
        shown = shelf.separate_entries(keys)
        self._library.diagnostics += shown.diagnostics
        entries = shown.document.entries
        nested = (key for entry in entries for c in citations_in(entry) for key in c.keys)
        if only_named := set(filter(None, map(shelf.keys.find, nested))) - keys:
            entries += shelf.separate_entries(only_named).document.entries
        self._separate.update((entry.key.lower(), entry) for entry in entries)

    def _stands_apart(self, key: str, request: CitationRequest) -> bool:
        return request.in_footnote or (request.command == FULL and not self._nearest(key, request))


def _without_full_stop(nodes: Inlines) -> Inlines:
    match nodes:
        case (*rest, str(text)):
            return (*rest, text.removesuffix("."))
        case (*rest, Styled() as styled):
            return (*rest, replace(styled, children=_without_full_stop(styled.children)))
    return nodes
