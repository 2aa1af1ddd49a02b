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
from sphinx_bst.extension.document_info import FULL, NOCITE, CitationRequest, SourceLocation
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.intersphinx import external_entry, external_keys
from sphinx_bst.extension.resolve.missing_keys import MissingKeys
from sphinx_bst.extension.resolve.results import map_references
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.listing import citations_in

#: The key of an entry that no list shows. No anchor is empty, so its references lead nowhere.
_NOWHERE = ""


class WrittenCitation(NamedTuple):
    text: Inlines
    #: The entries that it cites, shown or hidden in a range.
    listed_entries: Sequence[ListedEntry] = ()


class CitationResolver:
    def __init__(
        self,
        app: Sphinx,
        sources: ProjectSources,
        listed_entries: EntryIndex,
        every: Iterable[CitationRequest],
    ) -> None:
        self._app = app
        self._sources = sources
        self._index = listed_entries
        self._external = external_keys(app)
        self._missing = MissingKeys(sources, listed_entries, self._external)
        #: By key in lower case.
        self._separate: dict[str, Entry] = {}
        self._format_separately(every)

    def write(self, request: CitationRequest, *, quietly: bool = False) -> WrittenCitation:
        if request.command == NOCITE:
            self._missing.check_nocite(request)
            return WrittenCitation(())
        if request.command == FULL:
            parts = [self._in_full(one, request) for one in request.cited]
            listed = (self._nearest(one.key, request) for one in request.cited)
            return WrittenCitation(joined("; ", parts), list(filter(None, listed)))
        return self._in_short(request, quietly)

    def resolved(
        self, entry: Entry, body: Blocks, home: FormattedBibliography | CitationRequest
    ) -> Blocks:
        """`body`, with the citations written out that `entry` has in a list or a full citation."""
        keys = [key for citation in citations_in(entry) for key in citation.keys]
        if not keys:
            return body
        entries: dict[str, Entry] = {}
        held = []
        for key in keys:
            if listed := self._nested(key, home):
                entries[key] = replace(listed.entry, key=listed.anchor)
                held.append(listed)
            elif separate := self._separate.get(key.lower()):
                entries[key] = replace(separate, key=_NOWHERE, label=None)
            elif isinstance(home, FormattedBibliography):
                location = home.listing.locations.get(entry.key, home.request.location)
                self._missing.report_nested(key, entry.key, SourceLocation(*location))
            else:
                self._missing.report_nested(key, entry.key, home.location)
        return map_lines(body, self._citer(entries, held, bool(entries)).resolve)

    def _in_short(self, request: CitationRequest, quietly: bool) -> WrittenCitation:
        entries: dict[str, Entry] = {}
        held: list[ListedEntry] = []
        urls = set()
        for key in dict.fromkeys(one.key for one in request.cited):
            if request.in_footnote and (separate := self._separate.get(key.lower())):
                entries[key] = replace(separate, key=_NOWHERE)
            elif listed := self._nearest(key, request, quietly):
                entries[key] = replace(listed.entry, key=listed.anchor)
                held.append(listed)
                self._missing.check_names(listed, request)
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
        return WrittenCitation(text, held)

    def _citer(self, entries: dict[str, Entry], held: list[ListedEntry], unlisted: bool) -> Citer:
        """The first list that is cited sets the kind. Without a label, authors and year must do."""
        style = (
            held[0].list.listing.citation_style if held else self._sources.options.citation_style
        )
        if not held[0].entry.label if held else unlisted:
            style = CitationStyle.of(kind=CitationKind.AUTHOR_YEAR).over(style)
        return Citer(entries.get, style)

    def _nearest(
        self, key: str, request: CitationRequest, quietly: bool = True
    ) -> ListedEntry | None:
        if request.inventory is not None:
            return None
        return self._index.nearest(key, request.position, None if quietly else request.location)

    def _nested(
        self, key: str, home: FormattedBibliography | CitationRequest
    ) -> ListedEntry | None:
        if isinstance(home, CitationRequest):
            return self._index.nearest(key, home.position)
        beside = self._index.by_list[home].get(key)
        return beside or self._index.nearest(home.request.keyprefix + key, home.request.position)

    def _in_full(self, cited: Cited, request: CitationRequest) -> Inlines:
        listed = self._nearest(cited.key, request)
        separate = self._separate.get(cited.key.lower())
        if separate and (request.in_footnote or not listed):
            body = self.resolved(separate, separate.body, request)
        elif listed:
            body = self.resolved(listed.entry, listed.standalone_body, listed.list)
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
        formatter = self._sources.formatter(self._sources.default_style)
        typed = (one.key for r in every for one in r.cited if self._stands_apart(one.key, r))
        if not (keys := set(filter(None, map(formatter.keys.find, typed)))):
            return
        shown = formatter.separate_entries(keys)
        self._sources.diagnostics += shown.diagnostics
        entries = shown.document.entries
        nested = (key for entry in entries for c in citations_in(entry) for key in c.keys)
        if only_named := set(filter(None, map(formatter.keys.find, nested))) - keys:
            entries += formatter.separate_entries(only_named).document.entries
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
