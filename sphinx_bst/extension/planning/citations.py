"""The text of each citation, wherever its entries are found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from sphinx.application import Sphinx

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
from sphinx_bst.extension.planning.inventory import external_entry
from sphinx_bst.extension.planning.library import Library
from sphinx_bst.extension.planning.reference_list import ReferenceList
from sphinx_bst.extension.requests import FULL, NOCITE, STAR, CitationRequest, Place
from sphinx_bst.references.citing import Cited, Citer, joined
from sphinx_bst.references.codes import ReferenceCode
from sphinx_bst.references.keys import Keys
from sphinx_bst.references.listing import citations_in
from sphinx_bst.references.options import CitationKind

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
        self._separate = self._separate_entries(every)

    def write(self, request: CitationRequest, *, quietly: bool = False) -> Written:
        if request.command == NOCITE:
            self._check_nocite(request)
            return Written(())
        if request.command == FULL:
            parts = [self._in_full(one, request) for one in request.cited]
            return Written(joined("; ", parts))

        entries: dict[str, Entry] = {}
        held: list[Holding] = []
        urls = set()
        for key in dict.fromkeys(one.key for one in request.cited):
            if request.in_footnote and (separate := self._separate.get(key.lower())):
                entries[key] = replace(separate, key=_NOWHERE)
            elif holding := self._nearest(key, request, quietly):
                entries[key] = replace(holding.entry, key=holding.anchor)
                held.append(holding)
            elif external := external_entry(
                self._app, key, request.inventory, request.place.docname
            ):
                entries[key] = external
                urls.add(external.key)
            else:
                self._report_missing(key, request)
        text = self._citer(entries, held, bool(urls)).cite(request.command, request.cited)
        if request.words:
            first = next((node for node in walk(text) if isinstance(node, Reference)), None)
            text = (Reference(first.key, (request.words,)) if first else request.words,)
        text = map_references(text, lambda r: (Link(r.key, r.children) if r.key in urls else r,))
        return Written(text, held if request.adds_to_lists else ())

    def resolved(self, entry: Entry, body: Blocks, home: ReferenceList | Place) -> Blocks:
        """`body`, with the citations written out that `entry` has in a list or at a place."""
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
                problem = f"the entry '{entry.key}' cites '{key}', which is in no list"
                file, line = home.listing.locations.get(entry.key, home.request.location)
                found = ReferenceCode.NESTED_KEY_NOT_FOUND.report(problem, file, line, entry.key)
                self._library.diagnostics.append(found)
        return map_lines(body, self._citer(entries, held, bool(entries)).resolve)

    def _citer(self, entries: dict[str, Entry], held: list[Holding], unlisted: bool) -> Citer:
        """The first list that is cited sets the kind. An entry of no list has no label to show."""
        options = self._library.options
        kind = options.kind or CitationKind.NUMERIC
        if held or unlisted:
            kind = held[0].list.listing.kind if held else CitationKind.AUTHOR_YEAR
        return Citer(entries.get, kind, options)

    def _nearest(self, key: str, request: CitationRequest, quietly: bool = True) -> Holding | None:
        if request.inventory is not None:
            return None
        return self._holdings.nearest(key, request.place, None if quietly else request.location)

    def _nested(self, key: str, home: ReferenceList | Place) -> Holding | None:
        if isinstance(home, Place):
            return self._holdings.nearest(key, home)
        beside = self._holdings.by_list[home].get(key)
        return beside or self._holdings.nearest(home.request.keyprefix + key, home.request.place)

    def _in_full(self, cited: Cited, request: CitationRequest) -> Inlines:
        holding = self._nearest(cited.key, request)
        separate = self._separate.get(cited.key.lower())
        if separate and (request.in_footnote or not holding):
            body = self.resolved(separate, separate.body, request.place)
        elif holding:
            body = self.resolved(holding.entry, holding.whole_body, holding.list)
        else:
            self._report_missing(cited.key, request)
            return (f"{cited.key}?",)
        text = joined(" ", lines_of(body))
        # As with bibentry, the sentence around the entry brings its own full stop.
        if cited.after or not request.in_footnote:
            text = _without_full_stop(text)
        text = joined(", ", [joined(" ", [cited.before, text]), cited.after])
        return (*text, ".") if cited.after and request.in_footnote else text

    def _separate_entries(self, every: Iterable[CitationRequest]) -> dict[str, Entry]:
        """The entries that are printed outside any list, and those that they cite."""
        typed = [
            one.key
            for request in every
            for one in request.cited
            if request.in_footnote
            or (request.command == FULL and not self._nearest(one.key, request))
        ]
        shelf = self._library.shelf(self._library.default_style)
        entries: dict[str, Entry] = {}
        for is_shown in (True, False):
            if keys := [k for k in map(shelf.keys.find, typed) if k and k.lower() not in entries]:
                listing = shelf.separate_entries(keys)
                self._library.diagnostics += listing.diagnostics if is_shown else ()
                entries.update((entry.key.lower(), entry) for entry in listing.document.entries)
                typed = [key for e in entries.values() for c in citations_in(e) for key in c.keys]
        return entries

    def _check_nocite(self, request: CitationRequest) -> None:
        # An entry that only steers the style, such as IEEEtran's control entry, is in no list.
        for key in (one.key for one in request.cited if not one.key.endswith(STAR)):
            if not self._known_keys.find(key):
                self._report_missing(key, request)

    def _report_missing(self, key: str, request: CitationRequest) -> None:
        if request.inventory is None and self._known_keys.find(key):
            problem = f"no bibliography lists '{key}'; add one, or widen its :filter: or :scope:"
            found = ReferenceCode.KEY_NOT_FOUND.report(problem, *request.location, key)
        else:
            found = self._known_keys.not_found(key, *request.location)
        if not self._library.bibfiles and not self._holdings.by_list:
            found = found._replace(message=f"{found.message}; bst_bibfiles names no database")
        # The entry may be missing because it could not be read.
        for shelf in self._library.shelves.values():
            causes = shelf.contents.diagnostics
            self._library.diagnostics += [
                d for d in causes if d.key and d.key.lower() == key.lower()
            ]
        self._library.diagnostics.append(found)

    @cached_property
    def _known_keys(self) -> Keys:
        listed = (holding.key for holding in self._holdings.foremost())
        shelved = (key for shelf in self._library.shelves.values() for key in shelf.keys)
        return Keys([*listed, *shelved])


def _without_full_stop(nodes: Inlines) -> Inlines:
    match nodes:
        case (*rest, str(text)):
            return (*rest, text.removesuffix("."))
        case (*rest, Styled() as styled):
            return (*rest, replace(styled, children=_without_full_stop(styled.children)))
    return nodes
