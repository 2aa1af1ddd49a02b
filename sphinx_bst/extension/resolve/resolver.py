"""Runs the steps that resolve a project, and adds tooltips and links back to citations."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from operator import attrgetter

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import (
    Document,
    Entry,
    Inlines,
    Reference,
    lines_of,
    nodes_in,
    plain_text,
    walk,
)
from sphinx_bst.database.codes import DatabaseCode, SyntaxCode
from sphinx_bst.database.keys import split_keys
from sphinx_bst.extension.anchors import AnchorAllocator, qualified
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    DocPosition,
    DocumentInfo,
    Origin,
    PlacedCitation,
    SourceLocation,
)
from sphinx_bst.extension.hosts.headings import safe_for_heading
from sphinx_bst.extension.hosts.intersphinx import display_names
from sphinx_bst.extension.migration import without_new_warnings
from sphinx_bst.extension.resolve.cache import StyleRuns
from sphinx_bst.extension.resolve.citations import CitationResolver
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.inputs import ProjectInputs
from sphinx_bst.extension.resolve.publications.details import abstracts_of, sources_of
from sphinx_bst.extension.resolve.publications.grouping import with_anchors
from sphinx_bst.extension.resolve.results import (
    GroupedBibliography,
    LinkTarget,
    ResolvedBibliography,
    ResolvedCitation,
    ResolvedDocument,
    ResolvedDocuments,
    ResolvedProject,
)
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.extension.resolve.style_runs import StyleRunner
from sphinx_bst.formatting.citations import FULL
from sphinx_bst.formatting.citer import Cited

#: The parser's messages quote the text of a database, whichever field it belongs to.
_PARSER_CODES = frozenset(code.code for code in (*DatabaseCode, *SyntaxCode))
_AROUND_KEY = re.compile(r"""[\s'",;]+|[.?:)]+(?!\S)""")


class ProjectResolver:
    """Computes what each document shows, from the citations and bibliographies of all documents.

    `documents` are in reading order. The result depends on nothing but the arguments.
    """

    def __init__(
        self,
        settings: Settings,
        documents: Mapping[str, DocumentInfo],
        inputs: ProjectInputs,
        runs: StyleRuns,
    ) -> None:
        self._settings = settings
        self._documents = documents
        self._inputs = inputs
        self._diagnostics: list[Diagnostic] = []
        # Only HTML has links back and tooltips. A change to them must not outdate other formats.
        self._is_html = inputs.is_html()
        self._has_cards = self._is_html and settings.tooltips
        self._results = {docname: ResolvedDocument() for docname in self._documents}
        self._backlinks: defaultdict[str, list[LinkTarget]] = defaultdict(list)
        self._groups: dict[str, list[GroupedBibliography]] = {}
        self._link_targets: dict[str, LinkTarget] = {}

        in_order, diagnostics = self._documents.values(), self._diagnostics
        citations = [citation for document in in_order for citation in document.citations]
        cited_keys = [cited.key for citation in citations for cited in citation.cited]
        self._sources = ProjectSources(settings, inputs, runs, cited_keys, diagnostics)
        runner = StyleRunner(self._documents, self._sources, diagnostics)
        self._bibliographies = runner.format(self._requests())
        reserved = (name for document in in_order for name in document.ids)
        self._anchors = AnchorAllocator(settings.cite_id, reserved, diagnostics)
        self._index = EntryIndex(self._bibliographies, self._anchors, self._is_visible)
        self._citations = CitationResolver(
            settings, self._sources, self._index, citations, diagnostics
        )

    def resolve(self) -> tuple[ResolvedProject, list[Diagnostic]]:
        heading_citations = {}
        for docname, document in self._documents.items():
            for serial, request in enumerate(document.citations):
                citation = self._resolve_citation(request, serial)
                self._results[docname].citations.append(citation)
                if request.in_heading:
                    heading_citations[docname, serial] = plain_text(citation.text)
            for mention in document.mentions:
                self._citations.missing.check_mention(mention)
            for target in document.any_targets:
                self._resolve_any_target(target, DocPosition(docname))
        # The bibliographies come last, because they link back to the citations.
        for bibliography in self._bibliographies:
            if bibliography.document.entries and self._is_visible(bibliography.request.position):
                result = self._results[bibliography.request.position.docname]
                resolved = self._resolve_bibliography(bibliography)
                result.bibliographies[bibliography.request.serial] = resolved
        self._sources.styles.report_unused_options()
        documents = ResolvedDocuments(self._results)
        project = ResolvedProject(documents, self._inventory(), heading_citations, self._groups)
        diagnostics = list(dict.fromkeys(self._diagnostics))
        only_old = self._settings.only_old_warnings
        return project, without_new_warnings(diagnostics) if only_old else diagnostics

    def may_be_private(self, diagnostic: Diagnostic) -> bool:
        """Return whether `diagnostic` could reveal something of a database that no page shows."""
        formatters = self._sources.formatters.values()
        in_database = any(diagnostic.file in formatter.files for formatter in formatters)
        if in_database and (diagnostic.code in _PARSER_CODES or not diagnostic.key):
            return True
        words = {diagnostic.key or "", *_AROUND_KEY.split(diagnostic.message)}
        keys = {formatter.catalog.keys.find(word) for formatter in formatters for word in words}
        return not self.shown_keys.issuperset(filter(None, keys))

    @cached_property
    def shown_keys(self) -> set[str]:
        """The keys of the entries that this build prints."""
        listed_keys = (listed.entry.key for listed in self._linkable.values())
        return {*listed_keys, *self._citations.separate_keys}

    def _requests(self) -> list[BibliographyRequest]:
        """Return the bibliographies of the project, with the automatic ones if it wants them."""
        requests = [
            item for document in self._documents.values() for item in document.bibliographies
        ]
        are_wanted = self._settings.page_bibliographies
        if are_wanted is None:
            are_wanted = all(request.origin is not Origin.DIRECTIVE for request in requests)
        return [item for item in requests if are_wanted or item.origin is not Origin.AUTOMATIC]

    def _inventory(self) -> dict[str, LinkTarget]:
        exported = {item.key: item for item in self._index.primary_entries() if item.visible}
        names = display_names({key: listed.entry for key, listed in exported.items()})
        return {
            key: LinkTarget(listed.bibliography.request.position.docname, listed.anchor, names[key])
            for key, listed in exported.items()
        }

    def _resolve_citation(self, request: PlacedCitation, serial: int) -> ResolvedCitation:
        docname = request.position.docname
        is_visible = self._is_visible(request.position)
        text, listed_entries = self._citations.write(request, is_visible=is_visible)
        self._record_link_targets(docname, [text])
        if request.in_heading:
            text = safe_for_heading(text)
        entries = []
        if self._has_cards and request.command != FULL:
            entries = [listed.anchor for listed in sorted(listed_entries, key=attrgetter("order"))]
            self._record_link_targets(docname, [tuple(Reference(key, ()) for key in entries)])
        if not (listed_entries and is_visible and self._gets_backlink(request)):
            return ResolvedCitation(text, None, entries)
        anchor = qualified(f"bst-citation-{serial + 1}", docname)
        for listed in listed_entries:
            backlink = _backlink(request, anchor, listed.bibliography.request.position)
            self._backlinks[listed.anchor].append(backlink)
        return ResolvedCitation(text, anchor, entries)

    def _gets_backlink(self, request: PlacedCitation) -> bool:
        return (
            self._is_html
            and self._settings.backrefs
            and request.adds_to_bibliographies
            and request.linkable
        )

    def _resolve_any_target(self, target: str, position: DocPosition) -> None:
        keys = split_keys(target)
        if keys and all(self._index.nearest(key, position) for key in keys):
            cited = tuple(map(Cited, keys))
            request = PlacedCitation(
                "citep", cited, location=SourceLocation(None, None), position=position
            )
            text = self._citations.write_unchecked(request)
            self._results[position.docname].any_targets[target] = text
            self._record_link_targets(position.docname, [text])

    def _resolve_bibliography(self, bibliography: FormattedBibliography) -> ResolvedBibliography:
        request = bibliography.request
        listed_entries = self._index.by_bibliography[bibliography]
        anchors = {key: listed.anchor for key, listed in listed_entries.items()}

        def with_links(entry: Entry) -> Entry:
            body = self._citations.resolve_nested(entry, entry.body, bibliography)
            if body is not entry.body:
                self._record_link_targets(request.position.docname, lines_of(body))
            return replace(entry, key=anchors[entry.key], body=body)

        document = self._highlighted(bibliography) if request.highlight else bibliography.document
        if request.group_by and self._is_html:
            earlier = self._groups.setdefault(request.position.docname, [])
            document, grouped = with_anchors(document, request, earlier)
            earlier += [grouped] * self._is_visible(request.position)
        options = request.style_options.over(self._sources.options.style_options)
        sources, abstracts, aliases = {}, {}, self._anchors.aliases
        if self._is_html and (formatter := bibliography.formatter):
            if request.bibtex:
                added, hidden = self._settings.bibtex_fields, options.hide or ()
                sources = sources_of(formatter, list(anchors), added, hidden)
            if request.abstract:
                abstracts = abstracts_of(formatter, list(anchors))
        return ResolvedBibliography(
            document.map_entries(with_links),
            request.list_type,
            request.enumtype,
            request.start or 1,
            self._anchors.from_template(self._settings.bibliography_id, request),
            {anchor: self._backlinks[anchor] for anchor in anchors.values()},
            {anchors[key]: source for key, source in sources.items() if key in anchors},
            {anchor: aliases[anchor] for anchor in anchors.values() if anchor in aliases},
            {anchors[key]: abstract for key, abstract in abstracts.items() if key in anchors},
            options.links or (),
            request.filter_box,
            request.reversed,
        )

    def _highlighted(self, bibliography: FormattedBibliography) -> Document:
        from sphinx_bst.extension.resolve.publications import highlighting  # slow to import

        return highlighting.highlight_names(bibliography, self._sources.options, self._diagnostics)

    def _record_link_targets(self, docname: str, lines: Iterable[Inlines]) -> None:
        """Record the destination of each reference in `lines`, which `docname` shows."""
        targets = self._results[docname].targets
        for line in lines:
            for node in walk(line):
                if isinstance(node, Reference) and node.key in self._linkable:
                    targets[node.key] = target = self._link_target(node.key)
                    for nested in nodes_in(target.card, Reference):
                        if nested.key in self._linkable:
                            targets[nested.key] = self._link_target(nested.key)

    def _link_target(self, anchor: str) -> LinkTarget:
        if anchor not in self._link_targets:
            listed = self._linkable[anchor]
            target = LinkTarget(listed.bibliography.request.position.docname, anchor)
            if self._has_cards:
                entry = self._in_tooltip_style.get(listed.entry.key)
                body = entry.body if entry else listed.standalone_body
                card = self._citations.resolve_nested(
                    entry or listed.entry, body, listed.bibliography
                )
                tooltip = " ".join(" ".join(map(plain_text, lines_of(card))).split())
                label = plain_text(listed.entry.label or ())
                name = label and label.join(listed.bibliography.document.label_brackets)
                target = target._replace(tooltip=tooltip, card=card, name=name)
            self._link_targets[anchor] = target
        return self._link_targets[anchor]

    @cached_property
    def _in_tooltip_style(self) -> dict[str, Entry]:
        """The entries as ``bibtex_tooltips_style`` formats them, or none if that is unset."""
        settings = self._settings
        if not settings.tooltips_style:
            return {}
        location = settings.location("tooltips_style")
        style = self._sources.styles.named(settings.tooltips_style, location)
        formatter = self._sources.formatter(style)
        keys = (formatter.catalog.keys.find(listed.entry.key) for listed in self._linkable.values())
        entries = formatter.separate_entries(sorted(set(filter(None, keys)))).document.entries
        return {entry.key: entry for entry in entries}

    @cached_property
    def _linkable(self) -> dict[str, ListedEntry]:
        """The entries that this build shows, by their anchors."""
        return {listed.anchor: listed for listed in self._index.visible_entries()}

    def _is_visible(self, position: DocPosition) -> bool:
        return self._inputs.are_met(position.conditions)


def _backlink(citation: PlacedCitation, anchor: str, bibliography: DocPosition) -> LinkTarget:
    """Return the link back to a citation. In the section around the list, it needs no name."""
    docname, sections = citation.position.docname, citation.position.sections
    titles = citation.titles or (docname,)
    name = titles[0]
    if docname == bibliography.docname:
        name = "" if bibliography.sections[: len(sections)] == sections else titles[-1]
    return LinkTarget(docname, anchor, " › ".join(titles), name=name)
