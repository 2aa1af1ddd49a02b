"""Making the plan: the one step that sees the whole project."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from sphinx.application import Sphinx

from sphinx_bst.citations.citer import Cited
from sphinx_bst.document import Document, Entry, Inlines, Reference, lines_of, plain_text, walk
from sphinx_bst.extension.anchors import Anchors, in_place
from sphinx_bst.extension.conditions import holds
from sphinx_bst.extension.headings import fit_for_heading
from sphinx_bst.extension.plan import PagePlan, Plan, PlannedCitation, PlannedList, Target
from sphinx_bst.extension.planning.citations import Citations
from sphinx_bst.extension.planning.exporting import sources_of
from sphinx_bst.extension.planning.holdings import Holding, Holdings
from sphinx_bst.extension.planning.inventory import display_name
from sphinx_bst.extension.planning.library import Library
from sphinx_bst.extension.planning.lists import make_lists
from sphinx_bst.extension.planning.reference_list import ReferenceList
from sphinx_bst.extension.requests import CitationRequest, Location, Page, Place
from sphinx_bst.formatting.keys import split_keys


class Planner:
    def __init__(self, app: Sphinx, pages: Mapping[str, Page], library: Library) -> None:
        self._app = app
        self._library = library
        self._settings = library.settings
        # Links back and tooltips are for HTML, and must not make other formats write pages again.
        self._is_html = app.builder.format == "html"
        in_toctree = (name for name in app.env.collect_relations() if name in pages)
        self._pages = {name: pages[name] for name in [*in_toctree, *sorted(pages)]}
        self._plans = {docname: PagePlan() for docname in self._pages}
        self._backlinks: defaultdict[str, list[Target]] = defaultdict(list)
        self._tooltips: dict[str, str] = {}

        self._lists = make_lists(self._pages, library)
        reserved = (name for page in pages.values() for name in page.ids)
        self._anchors = Anchors(reserved, library.diagnostics)
        self._holdings = Holdings(self._lists, self._anchors, library, self._is_visible)
        every = (citation for page in self._pages.values() for citation in page.citations)
        self._citations = Citations(app, library, self._holdings, every)

    def plan(self) -> Plan:
        in_headings = {}
        for docname, page in self._pages.items():
            for serial, request in enumerate(page.citations):
                citation = self._plan_citation(request, serial)
                self._plans[docname].citations.append(citation)
                if request.in_heading:
                    in_headings[docname, serial] = plain_text(citation.text)
            for target in page.mentions:
                self._plan_mention(target, Place(docname))
        for one in self._lists:
            if one.document.entries:
                self._plans[one.request.place.docname].lists[one.request.serial] = self._list(one)
        inventory = {
            holding.key: _target(holding, display_name(holding.entry, holding.key))
            for holding in self._holdings.foremost()
            if holding.visible
        }
        return Plan(self._plans, inventory, in_headings)

    def _plan_citation(self, request: CitationRequest, serial: int) -> PlannedCitation:
        docname = request.place.docname
        text, holdings = self._citations.write(request)
        self._note_targets(docname, [text])
        if request.in_heading:
            text = fit_for_heading(text)
        wanted = self._is_html and self._settings.backrefs and request.adds_to_lists and holdings
        if not (wanted and request.linkable and self._is_visible(request.place)):
            return PlannedCitation(text)
        anchor = in_place(f"bst-citation-{serial + 1}", docname)
        for holding in holdings:
            self._backlinks[holding.anchor].append(Target(docname, anchor, f"Cited in {docname}"))
        return PlannedCitation(text, anchor)

    def _plan_mention(self, target: str, place: Place) -> None:
        keys = split_keys(target)
        if keys and all(self._holdings.nearest(key, place) for key in keys):
            cited = tuple(map(Cited, keys))
            request = CitationRequest("citep", cited, Location(None, None), place=place)
            text = self._citations.write(request, quietly=True).text
            self._plans[place.docname].mentions[target] = text
            self._note_targets(place.docname, [text])

    def _list(self, one: ReferenceList) -> PlannedList:
        request, holdings = one.request, self._holdings.by_list[one]
        document = one.document
        if request.highlight:
            document = self._highlighted(one)

        def finished(entry: Entry) -> Entry:
            body = self._citations.resolved(entry, entry.body, one)
            if body is not entry.body:
                self._note_targets(request.place.docname, lines_of(body))
            return replace(entry, key=holdings[entry.key].anchor, body=body)

        offers_sources = request.bibtex and self._is_html
        sources = one.shelf.ask(sources_of, list(holdings)) if one.shelf and offers_sources else {}
        return PlannedList(
            document.map_entries(finished),
            request.form,
            request.enumtype,
            request.start or 1,
            self._anchors.from_template(self._settings.bibliography_id, request),
            {h.anchor: self._backlinks[h.anchor] for h in holdings.values()},
            {holdings[key].anchor: source for key, source in sources.items() if key in holdings},
        )

    def _highlighted(self, one: ReferenceList) -> Document:
        from sphinx_bst.extension.planning import highlighting  # slow to import, and often unused

        wanted = highlighting.wanted_people(one.request.highlight, self._library.options)
        keys = [entry.key for entry in one.document.entries]
        writers = one.shelf.ask(highlighting.people_of, keys) if one.shelf else {}
        return one.document.map_entries(
            lambda entry: highlighting.highlighted(entry, wanted, writers.get(entry.key, wanted))
        )

    def _note_targets(self, docname: str, lines: Iterable[Inlines]) -> None:
        for node in (node for line in lines for node in walk(line)):
            if isinstance(node, Reference) and (holding := self._visible.get(node.key)):
                self._plans[docname].targets[node.key] = _target(holding, self._tooltip(holding))

    def _tooltip(self, holding: Holding) -> str:
        if not (self._is_html and self._settings.tooltips):
            return ""
        if holding.anchor not in self._tooltips:
            entry = self._in_tooltip_style.get(holding.entry.key)
            body = entry.body if entry else holding.whole_body
            body = self._citations.resolved(entry or holding.entry, body, holding.list)
            text = " ".join(map(plain_text, lines_of(body)))
            self._tooltips[holding.anchor] = " ".join(text.split())
        return self._tooltips[holding.anchor]

    @cached_property
    def _in_tooltip_style(self) -> dict[str, Entry]:
        settings = self._settings
        if not settings.tooltips_style:
            return {}
        style = self._library.style(settings.tooltips_style, settings.location("tooltips_style"))
        shelf = self._library.shelf(style)
        keys = filter(None, (shelf.keys.find(h.entry.key) for h in self._visible.values()))
        return {entry.key: entry for entry in shelf.separate_entries(keys).document.entries}

    @cached_property
    def _visible(self) -> dict[str, Holding]:
        """The entries that can be linked to, by their anchors."""
        every = (holding for one in self._holdings.by_list.values() for holding in one.values())
        return {holding.anchor: holding for holding in every if holding.visible}

    def _is_visible(self, place: Place) -> bool:
        return all(holds(condition, self._app) for condition in place.conditions)


def _target(holding: Holding, tooltip: str) -> Target:
    return Target(holding.list.request.place.docname, holding.anchor, tooltip)
