"""Reports keys that cannot be found, and entries that lack the authors which a role needs."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.keys import EVERY_ENTRY, Keys
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import PlacedCitation, SourceLocation
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.citations import FULL
from sphinx_bst.formatting.codes import FormattingCode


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
        self._diagnostics = diagnostics

    def report(self, key: str, request: PlacedCitation) -> None:
        if request.inventory is None and self._known.find(key):
            message = f"no bibliography lists '{key}'; add one, or widen its :filter: or :scope:"
            if ".ipynb" in (request.location.file or ""):
                message += ", or put <!-- bibliography --> in a Markdown cell"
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
        if request.command.lower().startswith(("citeauthor", "citeyear")):
            message = f"the bibliography gives no author or year for '{listed.key}'"
            self._diagnostics.append(
                SphinxCode.NO_AUTHOR_OR_YEAR.diagnostic(message, *request.location, listed.key)
            )

    def check_nocite(self, request: PlacedCitation) -> None:
        """Report the unknown keys of ``:cite:empty:``.

        A known key need not be listed: a control entry, such as IEEEtran's, never is.
        """
        for cited in request.cited:
            if not cited.key.endswith(EVERY_ENTRY) and not self._known.find(cited.key):
                self.report(cited.key, request)

    def _database_problems(self, key: str) -> Iterator[Diagnostic]:
        """Yield the errors in the entry `key`, which may be the reason why it is missing."""
        for formatter in self._sources.formatters.values():
            for problem in formatter.contents.diagnostics:
                if (problem.key or "").lower() == key.lower():
                    yield problem

    @cached_property
    def _known(self) -> Keys:
        listed_keys = (listed.key for listed in self._index.primary_entries())
        formatters = self._sources.formatters.values()
        return Keys([*listed_keys, *(key for formatter in formatters for key in formatter.keys)])
