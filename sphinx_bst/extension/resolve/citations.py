"""Writes the text of each citation, from a bibliography, a database or another project."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sphinx.application import Sphinx

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import (
    Blocks,
    Entry,
    Inlines,
    Link,
    Reference,
    lines_of,
    map_lines,
    walk,
)
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import CitationRequest, SourceLocation
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.intersphinx import external_entry, external_keys
from sphinx_bst.extension.resolve.label_checks import LabelChecker
from sphinx_bst.extension.resolve.missing_keys import MissingKeyReporter
from sphinx_bst.extension.resolve.results import map_references
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.citer import Cited, Citer, joined
from sphinx_bst.formatting.journal import journal_settings
from sphinx_bst.formatting.listing import citations_in
from sphinx_bst.formatting.roles import FULL, NOCITE, keys_with_nested, without_full_stop
from sphinx_bst.journal.citation_style import CitationKind, CitationStyle

#: The anchor of an entry that is in no bibliography. References to it are written without a link.
_NO_ANCHOR = ""


class WrittenCitation(NamedTuple):
    """The text of a citation, and the listed entries that it cites."""

    text: Inlines
    #: This includes the entries that a range such as 1–3 does not show.
    listed_entries: Sequence[ListedEntry] = ()


class CitationResolver:
    """Writes the citations of a project. `citations` must be all of them."""

    def __init__(
        self,
        app: Sphinx,
        settings: Settings,
        sources: ProjectSources,
        index: EntryIndex,
        citations: Iterable[CitationRequest],
        diagnostics: list[Diagnostic],
    ) -> None:
        self._app = app
        #: Whether to sort keys as sphinxcontrib-bibtex does. A template decides that by itself.
        self._sorts_keys = settings.migrated and sources.options.template is None
        self._sources = sources
        self._index = index
        self._diagnostics = diagnostics
        self._external = external_keys(app)
        self.used_other_projects = False
        self._missing = MissingKeyReporter(sources, index, self._external, diagnostics)
        self._labels = LabelChecker(index, diagnostics)
        #: The anchors of the entries that have been cited so far, or their keys if they have none.
        self._seen: set[str] = set()
        #: The citation style for entries that are in no bibliography.
        self._unlisted_style = journal_settings(sources.options).citation_style
        #: The entries that are printed outside any bibliography, by their keys in lower case.
        self._separate = self._format_separately(citations)

    def write(self, request: CitationRequest, *, is_visible: bool) -> WrittenCitation:
        """Return the text of a citation. Call this for all citations, in reading order."""
        if request.command == NOCITE:
            self._missing.check_nocite(request)
            return WrittenCitation(())
        if request.command == FULL:
            parts = [self._full_citation(cited, request) for cited in request.cited]
            listed = (self._nearest(cited.key, request) for cited in request.cited)
            return WrittenCitation(joined("; ", parts), list(filter(None, listed)))
        # A citation that this build omits is not the reader's first citation of a work.
        seen = self._seen if is_visible else set(self._seen)
        return self._short_citation(request, seen, check_labels=True)

    def write_unchecked(self, request: CitationRequest) -> Inlines:
        """Return the text for the target of an ``:any:`` role, which may turn out to be no key."""
        return self._short_citation(request, None, check_labels=False).text

    def resolve_nested(
        self, entry: Entry, body: Blocks, context: FormattedBibliography | CitationRequest
    ) -> Blocks:
        """Return `body`, with the citations inside it written out.

        `body` is the text of `entry`, and `context` is the bibliography or the full citation in
        which it is printed.
        """
        keys = [key for citation in citations_in(entry) for key in citation.keys]
        if not keys:
            return body
        entries: dict[str, Entry] = {}
        listed_entries = []
        for key in keys:
            if listed := self._nearest_to_context(key, context):
                entries[key] = replace(listed.entry, key=listed.anchor)
                listed_entries.append(listed)
            elif separate := self._separate.get(key.lower()):
                entries[key] = replace(separate, key=_NO_ANCHOR, label=None)
            elif isinstance(context, FormattedBibliography):
                location = context.listing.locations.get(entry.key, context.request.location)
                self._missing.report_nested(key, entry.key, SourceLocation(*location))
            else:
                self._missing.report_nested(key, entry.key, context.location)
        style = self._style_for(listed_entries, cites_unlisted=bool(entries))
        return map_lines(body, Citer(entries.get, style).resolve)

    def _short_citation(
        self, request: CitationRequest, seen: set[str] | None, *, check_labels: bool
    ) -> WrittenCitation:
        entries: dict[str, Entry] = {}
        listed_entries: list[ListedEntry] = []
        urls = set()
        for key in dict.fromkeys(keys_with_nested(request.cited)):
            if request.in_footnote and (separate := self._separate.get(key.lower())):
                entries[key] = replace(separate, key=_NO_ANCHOR)
            elif listed := self._nearest(key, request, check_labels):
                entries[key] = replace(listed.entry, key=listed.anchor)
                listed_entries.append(listed)
                self._missing.check_author_year(listed, request)
            elif external := self._external_entry(key, request):
                entries[key] = external
                urls.add(external.key)
            else:
                self._missing.report(key, request)
        style = self._style_for(listed_entries, cites_unlisted=bool(urls))
        works: Sequence[Cited] = request.cited
        if self._sorts_keys and len(works) > 1 and not style.sets("sort"):
            works = _in_bibliography_order(works, entries, listed_entries)
        if style.all_authors_first and seen is not None:
            works = _with_first_marked(works, entries, seen)
        citer = Citer(entries.get, style)
        text = citer.resolve(citer.cite(request.command, works))
        if title := request.explicit_title:
            first = next((node for node in walk(text) if isinstance(node, Reference)), None)
            text = (Reference(first.key, (title,)) if first else title,)
        if urls:
            text = map_references(
                text, lambda node: (Link(node.key, node.children) if node.key in urls else node,)
            )
        return WrittenCitation(text, listed_entries)

    def _external_entry(self, key: str, request: CitationRequest) -> Entry | None:
        self.used_other_projects = True
        return external_entry(self._app, self._external.find(key) or key, request)

    def _style_for(self, listed: Sequence[ListedEntry], *, cites_unlisted: bool) -> CitationStyle:
        """Return the citation style of the first entry's bibliography, or else the project's.

        An entry without a label can only be cited by its authors and year.
        """
        if listed:
            style = listed[0].bibliography.listing.citation_style
            lacks_label = not listed[0].entry.label
        else:
            style, lacks_label = self._unlisted_style, cites_unlisted
        if lacks_label and style.kind is not CitationKind.AUTHOR_YEAR:
            return CitationStyle.of(kind=CitationKind.AUTHOR_YEAR).over(style)
        return style

    def _nearest(
        self, key: str, request: CitationRequest, check_labels: bool = False
    ) -> ListedEntry | None:
        if request.inventory is not None:
            return None
        if not (best_ranked := self._index.best_ranked(key, request.position)):
            return None
        if check_labels:
            self._labels.check(best_ranked, request)
        return best_ranked[0]

    def _nearest_to_context(
        self, key: str, context: FormattedBibliography | CitationRequest
    ) -> ListedEntry | None:
        if isinstance(context, CitationRequest):
            return self._index.nearest(key, context.position)
        if listed := self._index.by_bibliography[context].get(key):
            return listed
        return self._index.nearest(context.request.keyprefix + key, context.request.position)

    def _full_citation(self, cited: Cited, request: CitationRequest) -> Inlines:
        listed = self._nearest(cited.key, request)
        separate = self._separate.get(cited.key.lower())
        if separate and (request.in_footnote or not listed):
            body = self.resolve_nested(separate, separate.body, request)
        elif listed:
            body = self.resolve_nested(listed.entry, listed.standalone_body, listed.bibliography)
        else:
            self._missing.report(cited.key, request)
            return (f"{cited.key}?",)
        text = joined(" ", lines_of(body))
        # As with LaTeX's bibentry package, the surrounding sentence supplies the full stop.
        if cited.after or not request.in_footnote:
            text = without_full_stop(text)
        text = joined(", ", [joined(" ", [cited.before, text]), cited.after])
        return (*text, ".") if cited.after and request.in_footnote else text

    def _format_separately(self, citations: Iterable[CitationRequest]) -> dict[str, Entry]:
        """Format the entries of footcites and unlisted full citations, and those that they cite."""
        formatter = self._sources.formatter(self._sources.styles.default)
        typed = (
            cited.key
            for request in citations
            for cited in request.cited
            if request.in_footnote
            or (request.command == FULL and not self._nearest(cited.key, request))
        )
        if not (keys := set(filter(None, map(formatter.keys.find, typed)))):
            return {}
        listing = formatter.separate_entries(keys)
        self._sources.report(listing, formatter)
        self._unlisted_style = listing.citation_style
        entries = listing.document.entries
        nested = (key for entry in entries for cite in citations_in(entry) for key in cite.keys)
        if nested_keys := set(filter(None, map(formatter.keys.find, nested))) - keys:
            entries += formatter.separate_entries(nested_keys).document.entries
        return {entry.key.lower(): entry for entry in entries}


def _in_bibliography_order(
    works: Iterable[Cited], entries: Mapping[str, Entry], listed_entries: Iterable[ListedEntry]
) -> list[Cited]:
    """Sort as sphinxcontrib-bibtex does: a note stays with its key, and a key is shown once."""
    order = {listed.anchor: listed.order for listed in listed_entries}
    last = (sys.maxsize, 0)
    return sorted(
        dict.fromkeys(works),
        key=lambda work: order.get(entries[work.key].key, last) if work.key in entries else last,
    )


def _with_first_marked(
    works: Iterable[Cited], entries: Mapping[str, Entry], seen: set[str]
) -> list[Cited]:
    """Mark the first citation of each entry. Each local bibliography has its own first citation."""
    marked = []
    for work in works:
        identity = (entries[work.key].key if work.key in entries else "") or work.key.lower()
        marked.append(work._replace(is_first=identity not in seen))
        seen.add(identity)
    return marked
