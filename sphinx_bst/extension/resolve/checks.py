"""Warns about keys that cannot be found, and labels that could lead to the wrong entry."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.text import Source
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.keys import EVERY_ENTRY, Keys
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import (
    DocPosition,
    PlacedCitation,
    PlacedMention,
    Scope,
    ScopeRange,
    SourceLocation,
)
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.citations import FULL
from sphinx_bst.formatting.codes import FormattingCode


class LabelChecker:
    """Checks the citations of a project, which it must be given in reading order."""

    def __init__(self, index: EntryIndex, diagnostics: list[Diagnostic]) -> None:
        self._diagnostics = diagnostics
        self._can_clash = len(index.by_bibliography) > 1
        #: The first entry that was cited with each label, in each context.
        self._first_cited: dict[tuple[Hashable, str], ListedEntry] = {}
        self._by_label: defaultdict[tuple[ScopeRange, str], list[ListedEntry]] = defaultdict(list)
        for listed in index.visible_entries() if self._can_clash else ():
            if listed.bibliography.lists_only_cited and listed.bibliography.has_labels:
                self._by_label[listed.bibliography.scope_range, listed.label].append(listed)

    def check(self, best_ranked: Sequence[ListedEntry], citation: PlacedCitation) -> None:
        """Check a citation that links to the first of the equally ranked `best_ranked`."""
        chosen, *rivals = best_ranked
        if not (self._can_clash and chosen.label and chosen.bibliography.has_labels):
            return
        # Publication lists that repeat a work are numbered apart on purpose.
        rivals = [
            listed
            for listed in rivals
            if listed.bibliography.listing is not chosen.bibliography.listing
            or not listed.bibliography.is_publication_list
        ]
        if rival := next((listed for listed in rivals if listed.label != chosen.label), None):
            message = (
                f"'{chosen.key}' is [{chosen.label}] in the bibliography at {_location(chosen)}, "
                f"which is used, and [{rival.label}] in the one at {_location(rival)}"
            )
            self._diagnostics.append(
                SphinxCode.DUPLICATE_CITATION.diagnostic(
                    message, *citation.location, chosen.key, _location(rival)
                )
            )
        for other in self._with_same_label(chosen, citation.position):
            if (
                other.bibliography is not chosen.bibliography
                and other.entry.key != chosen.entry.key
            ):
                message = (
                    f"[{chosen.label}] is the label of '{chosen.key}', "
                    f"and of '{other.key}' in the bibliography at {_location(other)}"
                )
                location = chosen.bibliography.request.location
                self._diagnostics.append(
                    SphinxCode.DUPLICATE_LABEL.diagnostic(
                        message, *location, chosen.key, _location(other)
                    )
                )
                return

    def _with_same_label(self, chosen: ListedEntry, position: DocPosition) -> Iterator[ListedEntry]:
        """Yield the entries that a reader at `position` could take the label of `chosen` for."""
        scope_range = chosen.bibliography.scope_range
        # Two cited entries must not share a label in the same section, nor in the same scope.
        # A :keyprefix: counts as a scope, since that is how sphinxcontrib-bibtex makes local lists.
        contexts = [(scope_range, chosen.bibliography.request.keyprefix), position]
        yield from [
            self._first_cited.setdefault((context, chosen.label), chosen) for context in contexts
        ]
        # A reader also looks in any bibliography that is nearer than the one that is linked to.
        depth = scope_range.depth if scope_range.contains(position) else -1
        innermost = ScopeRange.around(position, Scope.SECTION)
        for other_range in (innermost, *innermost.outer_ranges()):
            if other_range.depth > depth:
                yield from self._by_label.get((other_range, chosen.label), ())


def _location(listed: ListedEntry) -> str:
    request = listed.bibliography.request
    return f"{request.position.docname}:{request.location.line}"


class MissingKeyReporter:
    """Explains why a key was not found. `external` has the keys of other projects."""

    def __init__(
        self,
        sources: ProjectSources,
        index: EntryIndex,
        external: Keys,
        diagnostics: list[Diagnostic],
    ) -> None:
        self._sources = sources
        self._index = index
        self._external = external
        self._near: dict[tuple[str, tuple[str, ...]], Sequence[str]] = {}
        self._diagnostics = diagnostics

    def report(self, key: str, request: PlacedCitation) -> None:
        if request.inventory is None and self._is_known(key):
            message = f"no bibliography lists '{key}'; add one, or widen its :filter: or :scope:"
            problem = DatabaseCode.KEY_NOT_FOUND.diagnostic(message, *request.location, key)
        elif request.command == FULL and self._external.find(key):
            message = f"'{key}' is another project's entry; to print it whole, add it to a database"
            problem = DatabaseCode.KEY_NOT_FOUND.diagnostic(message, *request.location, key)
        else:
            known = self._known if request.inventory is None else self._external
            problem = known.not_found(key, *request.location)
        if not self._sources.bibfiles and not self._index.by_bibliography:
            problem = problem._replace(message=f"{problem.message}; bst_bibfiles names no database")
        self._diagnostics += [*self._database_problems(key), problem]

    def check_mention(self, mention: PlacedMention) -> None:
        """Report a bare ``@word`` that is close to a key."""
        from sphinx_bst.notebook.markdown.syntax import Mention  # needs markdown-it-py

        sources, typed = self._sources, Mention(0, 0, mention.word)
        for files in dict.fromkeys([(), mention.files]):
            if (mention.word, files) not in self._near:
                keys = sources.formatter(sources.styles.default, files).catalog.keys
                self._near[mention.word, files] = typed.near_keys(keys.near)
            if near := self._near[mention.word, files]:
                problem = typed.diagnostic(Source("", ""), near)
                self._diagnostics.append(mention.location.attach_to(problem))
                return

    def report_nested(self, key: str, citing_key: str, location: SourceLocation) -> None:
        """Report a key that the entry `citing_key` cites."""
        message = f"the entry '{citing_key}' cites '{key}', which cannot be found"
        self._diagnostics.append(
            FormattingCode.NESTED_KEY_NOT_FOUND.diagnostic(message, *location, citing_key)
        )

    def check_author_year(self, listed: ListedEntry, request: PlacedCitation) -> None:
        """Report a role that shows only authors or a year, if the entry has neither."""
        if listed.entry.author_year is not None:
            return
        command = listed.bibliography.listing.citation_style.meaning_of(request.command)
        if command.lower().startswith(("citeauthor", "citeyear")):
            message = f"the bibliography gives no author or year for '{listed.key}'"
            self._diagnostics.append(
                SphinxCode.NO_AUTHOR_OR_YEAR.diagnostic(
                    message, *request.location, listed.key, _location(listed)
                )
            )

    def check_nocite(self, request: PlacedCitation) -> None:
        """Report the unknown keys of ``:cite:empty:``.

        A known key need not be listed: a control entry, such as IEEEtran's, never is.
        """
        for cited in request.cited:
            if not cited.key.endswith(EVERY_ENTRY) and not self._is_known(cited.key):
                self.report(cited.key, request)

    def _database_problems(self, key: str) -> Iterator[Diagnostic]:
        """Yield the errors in the entry `key`, which may be the reason why it is missing."""
        for formatter in self._sources.formatters.values():
            yield from formatter.catalog.diagnostics_for([key])

    def _is_known(self, key: str) -> bool:
        formatters = self._sources.formatters.values()
        in_database = any(formatter.catalog.keys.find(key) for formatter in formatters)
        return in_database or bool(self._index.nearest(key, DocPosition()))

    @cached_property
    def _known(self) -> Keys:
        listed_keys = (listed.key for listed in self._index.primary_entries())
        formatters = self._sources.formatters.values()
        return Keys(
            [*listed_keys, *(key for formatter in formatters for key in formatter.catalog.keys)]
        )
