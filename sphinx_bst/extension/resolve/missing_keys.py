"""What to say of a key, or an author, that a citation could not find."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import FULL, CitationRequest, SourceLocation
from sphinx_bst.extension.resolve.entry_index import EntryIndex, ListedEntry
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.keys import EVERY_ENTRY, Keys


class MissingKeys:
    def __init__(self, sources: ProjectSources, listed_entries: EntryIndex, external: Keys) -> None:
        self._sources = sources
        self._index = listed_entries
        self._external = external

    def report(self, key: str, request: CitationRequest) -> None:
        if request.inventory is None and self._known.find(key):
            problem = f"no bibliography lists '{key}'; add one, or widen its :filter: or :scope:"
            found = FormattingCode.KEY_NOT_FOUND.diagnostic(problem, *request.location, key)
        elif request.command == FULL and self._external.find(key):
            problem = f"'{key}' is another project's entry; to print it whole, add it to a database"
            found = FormattingCode.KEY_NOT_FOUND.diagnostic(problem, *request.location, key)
        else:
            known = self._known if request.inventory is None else self._external
            found = known.not_found(key, *request.location)
        if not self._sources.bibfiles and not self._index.by_list:
            found = found._replace(message=f"{found.message}; bst_bibfiles names no database")
        self._sources.diagnostics += [*self._faults_of(key), found]

    def report_nested(self, key: str, citing_key: str, location: SourceLocation) -> None:
        problem = f"the entry '{citing_key}' cites '{key}', which cannot be found"
        found = FormattingCode.NESTED_KEY_NOT_FOUND.diagnostic(problem, *location, citing_key)
        self._sources.diagnostics.append(found)

    def check_names(self, listed: ListedEntry, request: CitationRequest) -> None:
        shows_no_label = request.command.lower().startswith(("citeauthor", "citeyear"))
        if shows_no_label and listed.entry.author_year is None:
            problem = f"the list gives no author or year for '{listed.key}'"
            found = SphinxCode.NO_AUTHOR_OR_YEAR.diagnostic(problem, *request.location, listed.key)
            self._sources.diagnostics.append(found)

    def check_nocite(self, request: CitationRequest) -> None:
        # An entry that only steers the style, such as IEEEtran's control entry, is in no list.
        for key in (one.key for one in request.cited if not one.key.endswith(EVERY_ENTRY)):
            if not self._known.find(key):
                self.report(key, request)

    def _faults_of(self, key: str) -> Iterator[Diagnostic]:
        """The entry may be missing because it could not be read."""
        for formatter in self._sources.formatters.values():
            faults = formatter.contents.diagnostics
            yield from (found for found in faults if (found.key or "").lower() == key.lower())

    @cached_property
    def _known(self) -> Keys:
        listed = (listed.key for listed in self._index.primary_entries())
        shelved = (key for formatter in self._sources.formatters.values() for key in formatter.keys)
        return Keys([*listed, *shelved])
