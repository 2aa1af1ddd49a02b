"""Writes the text of each citation, from a bibliography, a database or another project."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import (
    Blocks,
    Entry,
    Inline,
    Inlines,
    Link,
    Math,
    replace_inlines,
)
from sphinx_bst.database.keys import Keys
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import PlacedCitation, SourceLocation
from sphinx_bst.extension.resolve.checks import LabelChecker, MissingKeyReporter
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.publications.local_files import LocalFiles
from sphinx_bst.extension.resolve.results import map_references
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.citations import (
    FULL,
    NOCITE,
    CitedWork,
    resolve,
    resolve_in_entry,
)
from sphinx_bst.formatting.roles import tex_note, with_macros
from sphinx_bst.journal.precedence import journal_settings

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
        settings: Settings,
        sources: ProjectSources,
        index: EntryIndex,
        citations: Iterable[PlacedCitation],
        diagnostics: list[Diagnostic],
    ) -> None:
        #: Whether to sort keys as sphinxcontrib-bibtex does. A template or the user may decide.
        is_decided = sources.options.template or sources.options.citation_style.sets("sort")
        self._sorts_keys = settings.sorts_keys and not is_decided
        self._sources = sources
        self._index = index
        self._diagnostics = diagnostics
        self._external = Keys(sources.inputs.external_keys())
        self._files = LocalFiles(sources.inputs, diagnostics)
        self.missing = MissingKeyReporter(sources, index, self._external, diagnostics)
        self._labels = LabelChecker(index, diagnostics)
        #: The anchors of the entries that have been cited so far, or their keys if they have none.
        self._seen: set[str] = set()
        #: The citation style for entries that are in no bibliography.
        self._unlisted_style = journal_settings(sources.options).citation_style
        #: The entries that are printed outside any bibliography, by their keys in lower case.
        self._separate = self._format_separately(citations)

    @property
    def separate_keys(self) -> list[str]:
        """The keys of the entries that are printed outside any bibliography."""
        return [entry.key for entry in self._separate.values()]

    def write(self, request: PlacedCitation, *, is_visible: bool) -> WrittenCitation:
        """Return the text of a citation. Call this for all citations, in reading order."""
        if request.command == NOCITE:
            self.missing.check_nocite(request)
            return WrittenCitation(())
        # A citation that this build omits is not the reader's first citation of a work.
        seen = self._seen if is_visible else set(self._seen)
        return self._write(request, seen, check_labels=request.command != FULL)

    def write_unchecked(self, request: PlacedCitation) -> Inlines:
        """Return the text for the target of an ``:any:`` role, which may turn out to be no key."""
        return self._write(request, None, check_labels=False).text

    def resolve_nested(
        self, entry: Entry, body: Blocks, context: FormattedBibliography | PlacedCitation
    ) -> Blocks:
        """Return `body`, with the citations inside it written out.

        `body` is the text of `entry`, and `context` is the bibliography or the full citation in
        which it is printed.
        """

        def look_up(key: str) -> CitedWork | None:
            if listed := self._nearest_to_context(key, context):
                return self._listed_work(listed)
            if separate := self._separate.get(key.lower()):
                return self._separate_work(replace(separate, label=None), context)
            if isinstance(context, FormattedBibliography):
                location = context.listing.locations.get(entry.key, context.request.location)
                self.missing.report_nested(key, entry.key, SourceLocation(*location))
            else:
                self.missing.report_nested(key, entry.key, context.location)
            return None

        body = self._with_downloads(entry.key, body, context)
        if not entry.citations:
            return body
        return resolve_in_entry(body, look_up, self._unlisted_style)

    def _with_downloads(
        self, key: str, body: Blocks, context: FormattedBibliography | PlacedCitation
    ) -> Blocks:
        sources = self._sources
        if isinstance(context, PlacedCitation):
            options, position = sources.options.style_options, context.position
            formatter = sources.formatter(sources.styles.default) if options.links else None
        else:
            options = context.request.style_options.over(sources.options.style_options)
            position, formatter = context.request.position, context.formatter
        if not (options.links and formatter and formatter.style_name.endswith("-web")):
            return body
        return self._files.with_downloads(body, key, formatter, options.links, position.docname)

    def _write(
        self, request: PlacedCitation, seen: set[str] | None, *, check_labels: bool
    ) -> WrittenCitation:
        request = self._with_typeset_notes(request)
        listed_entries: dict[str, ListedEntry] = {}
        urls = set()
        is_full = request.command == FULL

        def look_up(key: str) -> CitedWork | None:
            separate = self._separate.get(key.lower())
            if separate and request.in_footnote:
                return self._separate_work(separate, request)
            if listed := self._nearest(key, request, check_labels):
                listed_entries[key] = listed
                self.missing.check_author_year(listed, request)
                return self._listed_work(listed)
            if is_full:
                return self._separate_work(separate, request) if separate else None
            if external := self._external_entry(key, request):
                urls.add(external.key)
                # Without a label, it is cited by author and year.
                label = None if external.author_year else external.label
                return CitedWork(replace(external, label=label), self._unlisted_style)
            return None

        works = {key: look_up(key) for key in dict.fromkeys(request.keys)}
        if self._sorts_keys and len(request.cited) > 1 and listed_entries and not is_full:
            request = _in_bibliography_order(request, listed_entries)
        text, missing, _ = resolve(request, works.get, self._unlisted_style, seen)
        for key in missing:
            self.missing.report(key, request)
        if urls:
            text = map_references(
                text, lambda node: (Link(node.key, node.children) if node.key in urls else node,)
            )
        return WrittenCitation(text, list(listed_entries.values()))

    def _with_typeset_notes(self, request: PlacedCitation) -> PlacedCitation:
        """Typeset the TeX in the notes, now that the macros of the template are known."""
        if not (any(request.tex_notes) or any(work.before or work.after for work in request.cited)):
            return request
        listed = self._nearest(request.cited[0].key, request)
        options = ((listed and listed.bibliography.formatter) or self._sources).options
        typeset, problems = with_macros(request, options)

        def formula(node: Inline) -> Inlines | None:
            if not isinstance(node, Math):
                return None
            nodes, own_problems = tex_note(f"${node.tex}$", options)
            problems.extend(own_problems)
            return nodes

        cited = tuple(
            work._replace(
                before=replace_inlines(work.before, formula),
                after=replace_inlines(work.after, formula),
            )
            for work in typeset.cited
        )
        self._diagnostics += map(request.location.attach_to, problems)
        return replace(request, cited=cited)

    def _listed_work(self, listed: ListedEntry) -> CitedWork:
        entry, bibliography = listed.entry, listed.bibliography
        return CitedWork(
            replace(entry, key=listed.anchor),
            bibliography.listing.citation_style,
            lambda: self.resolve_nested(entry, listed.standalone_body, bibliography),
            listed.order,
        )

    def _separate_work(
        self, entry: Entry, context: FormattedBibliography | PlacedCitation
    ) -> CitedWork:
        return CitedWork(
            replace(entry, key=_NO_ANCHOR),
            self._unlisted_style,
            lambda: self.resolve_nested(entry, entry.body, context),
        )

    def _external_entry(self, key: str, request: PlacedCitation) -> Entry | None:
        key, docname = self._external.find(key) or key, request.position.docname
        return self._sources.inputs.external_entry(key, request.inventory, docname)

    def _nearest(
        self, key: str, request: PlacedCitation, check_labels: bool = False
    ) -> ListedEntry | None:
        if request.inventory is not None:
            return None
        if not (best_ranked := self._index.best_ranked(key, request.position)):
            return None
        if check_labels:
            self._labels.check(best_ranked, request)
        return best_ranked[0]

    def _nearest_to_context(
        self, key: str, context: FormattedBibliography | PlacedCitation
    ) -> ListedEntry | None:
        if isinstance(context, PlacedCitation):
            return self._index.nearest(key, context.position)
        if listed := self._index.by_bibliography[context].get(key):
            return listed
        return self._index.nearest(context.request.keyprefix + key, context.request.position)

    def _format_separately(self, citations: Iterable[PlacedCitation]) -> dict[str, Entry]:
        """Format the entries of footcites and unlisted full citations, and those that they cite."""
        formatter = self._sources.formatter(self._sources.styles.default)
        typed = [
            cited.key
            for request in citations
            for cited in request.cited
            if request.in_footnote
            or (request.command == FULL and not self._nearest(cited.key, request))
        ]
        if not (keys := set(filter(None, map(formatter.catalog.keys.find, typed)))):
            return {}
        listing = formatter.separate_entries(sorted(keys))
        self._sources.report(listing, formatter)
        self._unlisted_style = listing.citation_style
        entries = listing.document.entries
        nested = [key for entry in entries for cite in entry.citations for key in cite.keys]
        if nested_keys := set(filter(None, map(formatter.catalog.keys.find, nested))) - keys:
            entries += formatter.separate_entries(sorted(nested_keys)).document.entries
        by_key = {entry.key: entry for entry in entries}
        # An entry is also found under each alias by which it is cited.
        names = {name.lower(): formatter.catalog.keys.find(name) for name in [*typed, *nested]}
        return {name: by_key[key] for name, key in names.items() if key in by_key}


def _in_bibliography_order(
    request: PlacedCitation, listed: Mapping[str, ListedEntry]
) -> PlacedCitation:
    """Sort as sphinxcontrib-bibtex does: a note stays with its key, and a key is shown once."""
    last = (sys.maxsize, 0)
    works = sorted(
        dict.fromkeys(request.cited),
        key=lambda work: listed[work.key].order if work.key in listed else last,
    )
    return replace(request, cited=tuple(works))
