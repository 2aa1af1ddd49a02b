"""Runs the styles, and divides their output among the ``bibliography`` directives.

Bibliographies with the same scope and style share one run, so that no two of their entries get
the same label.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.document import Document, Entry
from sphinx_bst.core.reading import Input
from sphinx_bst.database.keys import Keys
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import BibliographyRequest, DocumentInfo
from sphinx_bst.extension.resolve import numbering
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.publications import grouping
from sphinx_bst.extension.resolve.selection import EntrySelector
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.citations import citations_in


class StyleRunner:
    """Formats the bibliographies of `documents`, which are in reading order."""

    def __init__(
        self,
        documents: Mapping[str, DocumentInfo],
        sources: ProjectSources,
        diagnostics: list[Diagnostic],
    ) -> None:
        self._selector = EntrySelector(documents, diagnostics)
        self._sources = sources
        self._diagnostics = diagnostics

    def format(self, requests: Sequence[BibliographyRequest]) -> list[FormattedBibliography]:
        """Return the ordered and labelled bibliographies. Empty ones may be omitted."""
        bibliographies = []
        for group in self._groups_that_share_a_run(requests):
            first = group[0]
            members = self._from_bbl(first, first.bbl) if first.bbl else self._from_style(group)
            for member in members:
                if member.request.group_by:
                    options = member.request.style_options.over(self._sources.options.style_options)
                    member.document = grouping.grouped(member, options)
            numbering.assign_labels(members)
            bibliographies += members
        for bibliography in bibliographies:
            if bibliography.request.reversed:
                bibliography.document = grouping.in_reverse(bibliography.document)
            bibliography.document = numbering.restore_after_reordering(bibliography)
        order = {request: index for index, request in enumerate(requests)}
        bibliographies.sort(key=lambda bibliography: order[bibliography.request])
        numbering.number_enumerated_lists(bibliographies)
        return bibliographies

    def _groups_that_share_a_run(
        self, requests: Iterable[BibliographyRequest]
    ) -> Iterable[list[BibliographyRequest]]:
        groups: defaultdict[Hashable, list[BibliographyRequest]] = defaultdict(list)
        for request in requests:
            has_prefix = request.labelprefix or request.keyprefix
            if request.bbl or has_prefix or request.list_type != "citation":
                groups[request].append(request)
            else:
                groups[request.scope_range, self._sources.styles.for_request(request)].append(
                    request
                )
        return groups.values()

    def _from_style(self, requests: Sequence[BibliographyRequest]) -> list[FormattedBibliography]:
        style = self._sources.styles.for_request(requests[0])
        formatter = self._formatter_for(requests, style)
        selections = [set(self._selector.from_database(request, formatter)) for request in requests]
        if not (selected := set().union(*selections)):
            return []
        listing = self._run(requests[0], formatter, selected)
        if listing.document.content and not listing.document.entries:
            message = f"the style '{formatter.style_name}' wrote no entry for this bibliography"
            self._diagnostics.append(
                SphinxCode.NO_LIST_WRITTEN.diagnostic(message, *requests[0].location)
            )
        entries = listing.document.entries
        # The run also lists crossref parents, and the works that entries cite.
        if added := {entry.key for entry in entries} - selected:
            for request, keys in zip(requests, selections, strict=True):
                keys |= added.intersection(self._selector.from_database(request, formatter, added))
            _assign_leftovers(entries, selections, formatter.keys)
        spelled_out = numbering.spell_out(entries, formatter)
        return [
            FormattedBibliography(
                request, _subset(listing.document, keys), listing, formatter, spelled_out
            )
            for request, keys in zip(requests, selections, strict=True)
        ]

    def _formatter_for(
        self, requests: Sequence[BibliographyRequest], style: Input
    ) -> CachedFormatter:
        files: list[str] = []
        for request in requests:
            for path in request.files:
                self._sources.read(path, request.location)
            files += request.files or self._sources.bibfiles
        return self._sources.formatter(style, files)

    def _run(
        self, request: BibliographyRequest, formatter: CachedFormatter, selected: Set[str]
    ) -> Bibliography:
        """Run the style on `selected`: cited keys in citation order, the rest in database order."""
        cited = self._selector.cited(request, formatter.keys, formatter.contents.every_key)
        order = cited if selected <= cited.keys() else dict.fromkeys([*cited, *formatter.keys])
        listing = formatter.listing(key for key in order if key in selected)
        self._sources.report(listing, formatter)
        return listing

    def _from_bbl(self, request: BibliographyRequest, path: str) -> list[FormattedBibliography]:
        try:
            listing = self._sources.bbl(path, request)
        except BstError as error:
            self._diagnostics.append(error.diagnostic)
            return []
        every_key = [entry.key for entry in listing.document.entries]
        keys = set(self._selector.from_keys(request, every_key))
        self._diagnostics += [
            problem for problem in listing.problems if problem.key is None or problem.key in keys
        ]
        return [FormattedBibliography(request, _subset(listing.document, keys), listing)]


def _assign_leftovers(entries: Sequence[Entry], selections: list[set[str]], known: Keys) -> None:
    """Add each entry that is in no selection to one that has an entry which cites it.

    If there is no such selection, the entry goes to the first one that is not empty.
    """
    leftovers = {entry.key for entry in entries}.difference(*selections)
    if not leftovers:
        return
    for keys in selections:
        selected = (entry for entry in entries if entry.key in keys)
        nested = (key for entry in selected for cite in citations_in(entry) for key in cite.keys)
        taken = leftovers.intersection(map(known.find, nested))
        keys |= taken
        leftovers -= taken
    next(keys for keys in selections if keys).update(leftovers)


def _subset(document: Document, keys: Set[str]) -> Document:
    """Return the entries of `keys`. Text around the entries is kept only if all are selected."""
    entries = tuple(entry for entry in document.entries if entry.key in keys)
    is_complete = len(entries) == len(document.entries)
    return document if is_complete else replace(document, content=entries)
