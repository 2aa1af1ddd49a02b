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
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    DocumentInfo,
    Origin,
    Scope,
    ScopeRange,
)
from sphinx_bst.extension.resolve import numbering
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.publications import grouping
from sphinx_bst.extension.resolve.selection import CitedKeys, EntrySelector
from sphinx_bst.extension.resolve.sources import ProjectFormatter, ProjectSources
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.journal.paper import is_paper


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
        for scope_range, group in self._groups_that_share_a_run(requests):
            first = group[0]
            members = (
                self._from_bbl(first, first.bbl)
                if first.bbl
                else self._from_style(group, scope_range)
            )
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
        self, requests: Sequence[BibliographyRequest]
    ) -> Iterable[tuple[ScopeRange, list[BibliographyRequest]]]:
        """Yield each group, with the range whose citations decide the order of its run."""
        groups: defaultdict[tuple[ScopeRange, Hashable], list[BibliographyRequest]]
        groups = defaultdict(list)
        for request in sorted(requests, key=_is_for_object):
            scope_range, has_prefix = request.scope_range, request.labelprefix or request.keyprefix
            if request.bbl or has_prefix or request.list_type != "citation":
                groups[scope_range, request].append(request)
                continue
            kind = (
                self._sources.styles.for_request(request),
                tuple(filter(is_paper, request.files)),
                # A list that a tag leaves out must not leave gaps in the numbers of the others.
                self._sources.inputs.are_met_by_any_builder(request.position.conditions),
            )
            if _is_for_object(request):
                # A summary repeats a docstring's citations elsewhere on the page. So a docstring
                # takes the labels of the nearest list around it, or shares them with its page.
                around = (
                    outer
                    for outer in scope_range.outer_ranges()
                    if any(map(_lists_all_cited, groups.get((outer, kind), ())))
                )
                scope_range = next(around, ScopeRange(scope_range.path, ()))
            groups[scope_range, kind].append(request)
        return ((scope_range, group) for (scope_range, _), group in groups.items())

    def _from_style(
        self, requests: Sequence[BibliographyRequest], scope_range: ScopeRange
    ) -> list[FormattedBibliography]:
        style = self._sources.styles.for_request(requests[0])
        formatter = self._formatter_for(requests, style)
        selections = [self._select(request, formatter) for request in requests]
        for request, keys in zip(requests, selections, strict=True):
            if not keys and next(iter(formatter.catalog.keys), None):
                self._selector.report_if_mistaken(request)
        if not (selected := set().union(*selections)):
            return []
        listing = self._run(scope_range, requests[0].keyprefix, formatter, selected)
        if listing.document.content and not listing.document.entries:
            message = f"the style '{formatter.style_name}' wrote no entry for this bibliography"
            self._diagnostics.append(
                SphinxCode.NO_LIST_WRITTEN.diagnostic(message, *requests[0].location)
            )
        entries = listing.document.entries
        # The run also lists crossref parents, and the works that entries cite.
        if added := {entry.key for entry in entries} - selected:
            others = added - formatter.paper_keys
            for request, keys in zip(requests, selections, strict=True):
                keys |= others & self._select(request, formatter, others) if others else set()
            # Of a paper's own entries, only its notes are in no database, and so in no selection.
            known = formatter.catalog.keys
            notes = {key for key in added if not known.find(key)}
            needed = others | notes if any(map(_lists_paper, requests)) else others
            _assign_leftovers(entries, selections, known, needed)
        spelled_out = numbering.spell_out(entries, formatter)
        cited = self._cited(ScopeRange(), requests[0].keyprefix, formatter)
        return [
            FormattedBibliography(
                request,
                _subset(listing.document, keys),
                listing,
                formatter,
                spelled_out,
                any(map(cited.__contains__, keys)),
            )
            for request, keys in zip(requests, selections, strict=True)
        ]

    def _select(
        self, request: BibliographyRequest, formatter: ProjectFormatter, added: Iterable[str] = ()
    ) -> set[str]:
        also_cited = [*added, *(formatter.paper_keys if _lists_paper(request) else ())]
        files = self._sources.databases_of(request.files)
        return set(self._selector.from_database(request, formatter, files, also_cited))

    def _formatter_for(
        self, requests: Sequence[BibliographyRequest], style: Input
    ) -> ProjectFormatter:
        files: list[str] = []
        for request in requests:
            if request.files:
                self._sources.check(request.files, request.location)
            files += request.files or self._sources.bibfiles
        return self._sources.formatter(style, files)

    def _run(
        self, scope_range: ScopeRange, prefix: str, formatter: ProjectFormatter, selected: Set[str]
    ) -> Bibliography:
        """Run the style on `selected`: cited keys in citation order, the rest in database order."""
        keys, cited = formatter.catalog.keys, self._cited(scope_range, prefix, formatter)
        order = cited if selected <= cited.keys() else dict.fromkeys([*cited, *keys])
        listing = formatter.bibliography([key for key in order if key in selected])
        self._sources.report(listing, formatter)
        return listing

    def _cited(
        self, scope_range: ScopeRange, prefix: str, formatter: ProjectFormatter
    ) -> CitedKeys:
        keys = formatter.catalog.keys
        return self._selector.cited(scope_range, prefix, keys, lambda: formatter.every_key)

    def _from_bbl(self, request: BibliographyRequest, path: str) -> list[FormattedBibliography]:
        try:
            listing = self._sources.bbl(path, request)
        except BstError as error:
            self._diagnostics.append(error.diagnostic)
            return []
        if listing is None:
            return []
        keys = set(self._selector.from_bbl(request, listing))
        self._diagnostics += [
            problem for problem in listing.problems if problem.key is None or problem.key in keys
        ]
        return [FormattedBibliography(request, _subset(listing.document, keys), listing)]


def _is_for_object(request: BibliographyRequest) -> bool:
    return request.in_object and request.scope is Scope.SECTION


def _lists_paper(request: BibliographyRequest) -> bool:
    """Return whether the works that a paper cites count as cited for `request`."""
    names_paper = any(map(is_paper, request.files))
    return request.origin is Origin.DIRECTIVE and (names_paper or request.scope is Scope.PROJECT)


def _lists_all_cited(request: BibliographyRequest) -> bool:
    return request.filter in ("cited", "True") and not (request.files or _is_for_object(request))


def _assign_leftovers(
    entries: Sequence[Entry], selections: list[set[str]], known: Keys, needed: Set[str]
) -> None:
    """Add each entry that is in no selection to one that has an entry which cites it.

    If there is none, an entry that is `needed` goes to the first one that is not empty.
    """
    leftovers = {entry.key for entry in entries}.difference(*selections)
    if not leftovers:
        return
    for keys in selections:
        selected = (entry for entry in entries if entry.key in keys)
        nested = (key for entry in selected for cite in entry.citations for key in cite.keys)
        taken = leftovers.intersection(map(known.find, nested))
        keys |= taken
        leftovers -= taken
    next(keys for keys in selections if keys).update(leftovers & needed)


def _subset(document: Document, keys: Set[str]) -> Document:
    """Return the entries of `keys`. Text around the entries is kept only if all are selected."""
    entries = tuple(entry for entry in document.entries if entry.key in keys)
    is_complete = len(entries) == len(document.entries)
    return document if is_complete else replace(document, content=entries)
