"""Selects the entries of a bibliography by its scope, its filter and the keys in its body."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence, Set
from functools import cache, partial
from typing import TypeAlias

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.database.keys import EVERY_ENTRY, Keys
from sphinx_bst.engine.records import Record
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    DocumentInfo,
    PlacedCitation,
    Scope,
    ScopeRange,
)
from sphinx_bst.extension.filters import Filter, FilterError
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter
from sphinx_bst.styles.suggestions import did_you_mean

#: The names in a filter that are not fields.
_VARIABLES = frozenset({"type", "key", "cited", "docname", "docnames"})

#: Keys in citation order, each with the names of the documents that cite it.
CitedKeys: TypeAlias = Mapping[str, Set[str]]


class EntrySelector:
    """Selects entries for the bibliographies of `documents`, which are in reading order."""

    def __init__(
        self, documents: Mapping[str, DocumentInfo], diagnostics: list[Diagnostic]
    ) -> None:
        self._documents = documents
        self._diagnostics = diagnostics
        self._cited: dict[tuple[ScopeRange, str, Keys], CitedKeys] = {}

    def from_database(
        self,
        request: BibliographyRequest,
        formatter: CachedFormatter,
        also_cited: Set[str] = frozenset(),
    ) -> list[str]:
        """Return the selected keys. `also_cited` count as cited, though by no document."""
        contents = formatter.contents
        cited = self.cited(request, formatter.keys, contents.every_key)
        cited = {**dict.fromkeys(also_cited, frozenset()), **cited}
        keys = self._select(
            request, formatter.keys, contents.every_key, cited, lambda: formatter.records
        )
        return [key for key in keys if not request.files or contents.files[key] in request.files]

    def from_keys(self, request: BibliographyRequest, every_key: Sequence[str]) -> list[str]:
        """Return the selected keys of a ``.bbl`` file, whose entries have no fields."""
        keys = Keys(every_key)
        return self._select(request, keys, every_key, self.cited(request, keys, every_key), dict)

    def cited(
        self, request: BibliographyRequest, keys: Keys, every_key: Sequence[str]
    ) -> CitedKeys:
        """Return those of `keys` that are cited in the scope of `request`."""
        scope_range, prefix = request.scope_range, request.keyprefix
        if (scope_range, prefix, keys) not in self._cited:
            docnames: dict[str, set[str]] = {}
            for citation in self._citations_in(scope_range):
                for cited in citation.cited:
                    if cited.key.startswith(prefix):
                        typed = cited.key.removeprefix(prefix)
                        meant = every_key if typed == EVERY_ENTRY else [keys.find(typed)]
                        for key in filter(None, meant):
                            docnames.setdefault(key, set()).add(citation.position.docname)
            self._cited[scope_range, prefix, keys] = docnames
        return self._cited[scope_range, prefix, keys]

    def _citations_in(self, scope_range: ScopeRange) -> Iterator[PlacedCitation]:
        is_directory = scope_range.sections is None
        for docname in self._documents if is_directory else ["/".join(scope_range.path)]:
            for citation in self._documents[docname].citations:
                if citation.adds_to_bibliographies and scope_range.contains(citation.position):
                    yield citation

    def _select(
        self,
        request: BibliographyRequest,
        keys: Keys,
        every_key: Sequence[str],
        cited: CitedKeys,
        records: Callable[[], Mapping[str, Record]],
    ) -> list[str]:
        """Apply the filter. `records` is a function because most filters need no fields."""

        @cache
        def cited_anywhere() -> CitedKeys:
            return self.cited(request._replace(scope=Scope.PROJECT), keys, every_key)

        def look_up(key: str, name: str) -> object:
            match name:
                case "key":
                    return key.lower()
                case "cited":
                    return key in cited
                case "docname":
                    return request.position.docname
                case "docnames":
                    return cited_anywhere().get(key, frozenset())
            return _field(records().get(key), name)

        condition = Filter(request.filter)
        candidates = cited if condition.needs_citation else dict.fromkeys([*cited, *every_key])
        try:
            passed = [key for key in candidates if condition.passes(partial(look_up, key))]
        except FilterError as error:
            self._diagnostics.append(
                SphinxCode.FILTER_SYNTAX_ERROR.diagnostic(str(error), *request.location)
            )
            passed = list(cited)
        if field_names := sorted(condition.names - _VARIABLES):
            self._report_unknown_fields(field_names, records().values(), request)
        return [*passed, *self._keys_in_body(request, keys)]

    def _report_unknown_fields(
        self, names: Sequence[str], records: Collection[Record], request: BibliographyRequest
    ) -> None:
        known = {name for record in records for name in record.fields}
        for name in names:
            if name.lower() not in known and (records or request.bbl):
                message = f"the :filter: tests the field '{name}', which no entry has"
                message += did_you_mean(name, sorted(known | _VARIABLES))
                self._diagnostics.append(
                    SphinxCode.UNKNOWN_FILTER_FIELD.diagnostic(message, *request.location)
                )

    def _keys_in_body(self, request: BibliographyRequest, keys: Keys) -> Iterator[str]:
        for typed in request.keys:
            if key := keys.find(typed):
                yield key
            else:
                self._diagnostics.append(keys.not_found(typed, *request.location))


def _field(record: Record | None, name: str) -> str:
    if record is None:
        return ""
    return record.type if name == "type" else record.fields.get(name.lower(), "")
