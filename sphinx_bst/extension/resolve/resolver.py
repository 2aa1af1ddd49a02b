"""Making the plan: the one step that sees the whole project."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from sphinx.application import Sphinx

from sphinx_bst.citations.citer import Cited
from sphinx_bst.document import Document, Entry, Inlines, Reference, lines_of, plain_text, walk
from sphinx_bst.extension.anchors import AnchorAllocator, in_place
from sphinx_bst.extension.conditions import holds
from sphinx_bst.extension.document_info import (
    CitationRequest,
    DocPosition,
    DocumentInfo,
    SourceLocation,
)
from sphinx_bst.extension.headings import fit_for_heading
from sphinx_bst.extension.resolve.bibtex_source import sources_of
from sphinx_bst.extension.resolve.citations import CitationResolver
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.intersphinx import display_name
from sphinx_bst.extension.resolve.results import (
    LinkTarget,
    ResolvedBibliography,
    ResolvedCitation,
    ResolvedDocument,
    ResolvedProject,
)
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.extension.resolve.style_runs import make_lists
from sphinx_bst.formatting.keys import split_keys


class ProjectResolver:
    def __init__(
        self, app: Sphinx, documents: Mapping[str, DocumentInfo], sources: ProjectSources
    ) -> None:
        self._app = app
        self._sources = sources
        self._settings = sources.settings
        # Links back and tooltips are for HTML, and must not make other formats write pages again.
        self._is_html = app.builder.format == "html"
        in_toctree = (name for name in app.env.collect_relations() if name in documents)
        self._documents = {name: documents[name] for name in [*in_toctree, *sorted(documents)]}
        self._plans = {docname: ResolvedDocument() for docname in self._documents}
        self._backlinks: defaultdict[str, list[LinkTarget]] = defaultdict(list)
        self._tooltips: dict[str, str] = {}

        self._lists = make_lists(self._documents, sources)
        reserved = (name for document_info in documents.values() for name in document_info.ids)
        self._anchors = AnchorAllocator(reserved, sources.diagnostics)
        self._index = EntryIndex(self._lists, self._anchors, sources, self._is_visible)
        every = (
            citation
            for document_info in self._documents.values()
            for citation in document_info.citations
        )
        self._citations = CitationResolver(app, sources, self._index, every)

    def plan(self) -> ResolvedProject:
        in_headings = {}
        for docname, document_info in self._documents.items():
            for serial, request in enumerate(document_info.citations):
                citation = self._plan_citation(request, serial)
                self._plans[docname].citations.append(citation)
                if request.in_heading:
                    in_headings[docname, serial] = plain_text(citation.text)
            for target in document_info.mentions:
                self._plan_mention(target, DocPosition(docname))
        for one in self._lists:
            if one.document.entries:
                self._plans[one.request.position.docname].lists[one.request.serial] = self._list(
                    one
                )
        inventory = {
            listed.key: _target(listed, display_name(listed.entry, listed.key))
            for listed in self._index.primary_entries()
            if listed.visible
        }
        return ResolvedProject(self._plans, inventory, in_headings)

    def _plan_citation(self, request: CitationRequest, serial: int) -> ResolvedCitation:
        docname = request.position.docname
        text, listed_entries = self._citations.write(request)
        self._note_targets(docname, [text])
        if request.in_heading:
            text = fit_for_heading(text)
        wanted = (
            self._is_html and self._settings.backrefs and request.adds_to_lists and listed_entries
        )
        if not (wanted and request.linkable and self._is_visible(request.position)):
            return ResolvedCitation(text)
        anchor = in_place(f"bst-citation-{serial + 1}", docname)
        for listed in listed_entries:
            self._backlinks[listed.anchor].append(
                LinkTarget(docname, anchor, f"Cited in {docname}")
            )
        return ResolvedCitation(text, anchor)

    def _plan_mention(self, target: str, position: DocPosition) -> None:
        keys = split_keys(target)
        if keys and all(self._index.nearest(key, position) for key in keys):
            cited = tuple(map(Cited, keys))
            request = CitationRequest("citep", cited, SourceLocation(None, None), position=position)
            text = self._citations.write(request, quietly=True).text
            self._plans[position.docname].mentions[target] = text
            self._note_targets(position.docname, [text])

    def _list(self, one: FormattedBibliography) -> ResolvedBibliography:
        request, listed_entries = one.request, self._index.by_list[one]
        document = one.document
        if request.highlight:
            document = self._highlighted(one)

        def finished(entry: Entry) -> Entry:
            body = self._citations.resolved(entry, entry.body, one)
            if body is not entry.body:
                self._note_targets(request.position.docname, lines_of(body))
            return replace(entry, key=listed_entries[entry.key].anchor, body=body)

        offers_sources = request.bibtex and self._is_html
        sources = (
            one.formatter.cached(sources_of, list(listed_entries))
            if one.formatter and offers_sources
            else {}
        )
        return ResolvedBibliography(
            document.map_entries(finished),
            request.form,
            request.enumtype,
            request.start or 1,
            self._anchors.from_template(self._settings.bibliography_id, request),
            {h.anchor: self._backlinks[h.anchor] for h in listed_entries.values()},
            {
                listed_entries[key].anchor: source
                for key, source in sources.items()
                if key in listed_entries
            },
        )

    def _highlighted(self, one: FormattedBibliography) -> Document:
        from sphinx_bst.extension.resolve import highlighting  # slow to import, and often unused

        wanted = highlighting.wanted_people(one.request.highlight, self._sources.options)
        keys = [entry.key for entry in one.document.entries]
        writers = one.formatter.cached(highlighting.people_of, keys) if one.formatter else {}
        return one.document.map_entries(
            lambda entry: highlighting.highlighted(entry, wanted, writers.get(entry.key, wanted))
        )

    def _note_targets(self, docname: str, lines: Iterable[Inlines]) -> None:
        for node in (node for line in lines for node in walk(line)):
            if isinstance(node, Reference) and (listed := self._visible.get(node.key)):
                self._plans[docname].targets[node.key] = _target(listed, self._tooltip(listed))

    def _tooltip(self, listed: ListedEntry) -> str:
        if not (self._is_html and self._settings.tooltips):
            return ""
        if listed.anchor not in self._tooltips:
            entry = self._in_tooltip_style.get(listed.entry.key)
            body = entry.body if entry else listed.standalone_body
            body = self._citations.resolved(entry or listed.entry, body, listed.list)
            text = " ".join(map(plain_text, lines_of(body)))
            self._tooltips[listed.anchor] = " ".join(text.split())
        return self._tooltips[listed.anchor]

    @cached_property
    def _in_tooltip_style(self) -> dict[str, Entry]:
        settings = self._settings
        if not settings.tooltips_style:
            return {}
        style = self._sources.style(settings.tooltips_style, settings.location("tooltips_style"))
        formatter = self._sources.formatter(style)
        keys = filter(None, (formatter.keys.find(h.entry.key) for h in self._visible.values()))
        return {entry.key: entry for entry in formatter.separate_entries(keys).document.entries}

    @cached_property
    def _visible(self) -> dict[str, ListedEntry]:
        """The entries that can be linked to, by their anchors."""
        every = (listed for one in self._index.by_list.values() for listed in one.values())
        return {listed.anchor: listed for listed in every if listed.visible}

    def _is_visible(self, position: DocPosition) -> bool:
        return all(holds(condition, self._app) for condition in position.conditions)


def _target(listed: ListedEntry, tooltip: str) -> LinkTarget:
    return LinkTarget(listed.list.request.position.docname, listed.anchor, tooltip)
