"""Selects the entries of a bibliography by its scope, its filter and the keys in its body."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from functools import partial
from typing import NamedTuple, TypeAlias

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.database.codes import SyntaxCode
from sphinx_bst.database.keys import EVERY_ENTRY, Keys
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    DocumentInfo,
    Origin,
    PlacedCitation,
    Scope,
    ScopeRange,
)
from sphinx_bst.extension.filters import Filter, FilterError
from sphinx_bst.extension.resolve.sources import ProjectFormatter
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.styles.suggestions import did_you_mean

#: The names in a filter that are not fields.
_VARIABLES = frozenset({"type", "key", "cited", "docname", "docnames"})

#: Keys in citation order, each with the names of the documents that cite it.
CitedKeys: TypeAlias = Mapping[str, Set[str]]


class _Entries(NamedTuple):
    """What a filter selects from. Most need neither all keys nor any field."""

    keys: Keys
    every_key: Callable[[], Sequence[str]]
    #: Returns the type or a field of the entry with a key.
    field: Callable[[str, str], str]


class EntrySelector:
    """Selects entries for the bibliographies of `documents`, which are in reading order."""

    def __init__(
        self, documents: Mapping[str, DocumentInfo], diagnostics: list[Diagnostic]
    ) -> None:
        self._documents = documents
        self._diagnostics = diagnostics
        self._with_faulty_filter: set[BibliographyRequest] = set()
        self._cited: dict[tuple[ScopeRange, str, Keys], CitedKeys] = {}

    def from_database(
        self,
        request: BibliographyRequest,
        formatter: ProjectFormatter,
        files: Collection[str],
        also_cited: Iterable[str] = (),
    ) -> list[str]:
        """Return the selected keys, only from `files` if there are any.

        `also_cited` count as cited, though by no document.
        """
        catalog = formatter.catalog

        def every_key() -> list[str]:
            # An entry that has lost its @ is left out, so a list of all entries must say so.
            problems = catalog.diagnostics_for([EVERY_ENTRY])
            self._diagnostics += [p for p in problems if p.code == SyntaxCode.MISSING_AT.code]
            return formatter.every_key

        def field(key: str, name: str) -> str:
            return catalog.entry_type(key) if name == "type" else catalog.field(key, name)

        entries = _Entries(catalog.keys, every_key, field)
        keys = self._select(request, entries, [*filter(catalog.keys.find, also_cited)])
        for name in _field_names(request):
            if not catalog.has_field(name) and next(iter(catalog.keys), None):
                self._report_unknown_field(name, catalog.field_names(), request)
        if not files:
            return keys
        return [key for key in keys if (at := catalog.location(key)) and at[0] in files]

    def from_bbl(self, request: BibliographyRequest, listing: Bibliography) -> list[str]:
        """Return the selected keys of a ``.bbl`` file, whose entries have no fields."""
        for name in _field_names(request):
            self._report_unknown_field(name, set(), request)
        every_key = [entry.key for entry in listing.document.entries]
        keys = Keys(every_key, lambda: listing.aliases)
        return self._select(request, _Entries(keys, lambda: every_key, lambda *_: ""))

    def cited(
        self,
        scope_range: ScopeRange,
        prefix: str,
        keys: Keys,
        every_key: Callable[[], Sequence[str]],
    ) -> CitedKeys:
        """Return those of `keys` that are cited in `scope_range`, after `prefix`."""
        if (scope_range, prefix, keys) not in self._cited:
            docnames: dict[str, set[str]] = {}
            for citation in self._citations_in(scope_range):
                for prefixed in citation.keys:
                    if prefixed.startswith(prefix):
                        typed = prefixed.removeprefix(prefix)
                        meant = every_key() if typed == EVERY_ENTRY else [keys.find(typed)]
                        for key in filter(None, meant):
                            docnames.setdefault(key, set()).add(citation.position.docname)
            self._cited[scope_range, prefix, keys] = docnames
        return self._cited[scope_range, prefix, keys]

    def report_if_mistaken(self, request: BibliographyRequest) -> None:
        """Report a bibliography that is empty, unless that is what its author may expect."""
        document = self._documents[request.position.docname]
        is_explained = document.omits_citations or request in self._with_faulty_filter
        if request.origin is not Origin.DIRECTIVE or request.keys or is_explained:
            return
        condition, scope = Filter(request.filter), request.scope
        if condition.names and condition.names.isdisjoint({"cited", "docname", "docnames"}):
            reason = "no entry passes its :filter:"
        elif not condition.needs_citation or any(self._citations_in(request.scope_range)):
            return
        elif scope is Scope.PROJECT:
            problem = "this bibliography is empty, as nothing is cited; :all: lists every entry"
            if not any(document.citations for document in self._documents.values()):
                diagnostic = SphinxCode.EMPTY_BIBLIOGRAPHY.diagnostic(problem, *request.location)
                self._diagnostics.append(diagnostic._replace(severity="information"))
            return
        elif condition.names - {"cited", "docname", "docnames"}:
            reason = f"nothing is cited in its {scope.value}; remove :scope: to list uncited works"
        elif request.follows_heading or (scope is Scope.SECTION and document.citations):
            reason = f"nothing is cited in its {scope.value}; remove it, or widen its :scope:"
        else:
            return
        problem = f"this bibliography is empty, as {reason}"
        self._diagnostics.append(
            SphinxCode.EMPTY_BIBLIOGRAPHY.diagnostic(problem, *request.location, subject=reason)
        )

    def _citations_in(self, scope_range: ScopeRange) -> Iterator[PlacedCitation]:
        is_directory = scope_range.sections is None
        for docname in self._documents if is_directory else ["/".join(scope_range.path)]:
            for citation in self._documents[docname].citations:
                if citation.adds_to_bibliographies and scope_range.contains(citation.position):
                    yield citation

    def _select(
        self, request: BibliographyRequest, entries: _Entries, also_cited: Collection[str] = ()
    ) -> list[str]:
        def cited_in(scope_range: ScopeRange) -> CitedKeys:
            return self.cited(scope_range, request.keyprefix, entries.keys, entries.every_key)

        def look_up(key: str, name: str) -> object:
            match name:
                case "key":
                    return key.lower()
                case "cited":
                    return key in cited
                case "docname":
                    return request.position.docname
                case "docnames":
                    return cited_in(ScopeRange()).get(key, frozenset())
            return entries.field(key, name)

        cited = dict.fromkeys([*also_cited, *cited_in(request.scope_range)])
        condition = Filter(request.filter)
        uncited = () if condition.needs_citation else entries.every_key()
        candidates = dict.fromkeys([*cited, *uncited])
        try:
            passed = [key for key in candidates if condition.passes(partial(look_up, key))]
        except FilterError as error:
            self._diagnostics.append(
                SphinxCode.FILTER_SYNTAX_ERROR.diagnostic(str(error), *request.location)
            )
            passed = list(cited)
            self._with_faulty_filter.add(request)
        return [*passed, *self._keys_in_body(request, entries.keys)]

    def _report_unknown_field(
        self, name: str, known: Set[str], request: BibliographyRequest
    ) -> None:
        message = f"the :filter: tests the field '{name}', which no entry has"
        message += did_you_mean(name, sorted({*known, *_VARIABLES}))
        self._diagnostics.append(
            SphinxCode.UNKNOWN_FILTER_FIELD.diagnostic(message, *request.location, subject=name)
        )

    def _keys_in_body(self, request: BibliographyRequest, keys: Keys) -> Iterator[str]:
        for typed in request.keys:
            if key := keys.find(typed):
                yield key
            else:
                self._diagnostics.append(keys.not_found(typed, *request.location))


def _field_names(request: BibliographyRequest) -> list[str]:
    return sorted(Filter(request.filter).names - _VARIABLES)
