"""Which entries a list holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from functools import partial

from sphinx_bst.engine.records import Record
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    CitationRequest,
    DocumentInfo,
    ScopeRange,
)
from sphinx_bst.extension.filters import Filter, FilterError
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter
from sphinx_bst.extension.resolve.sources import ProjectSources
from sphinx_bst.formatting.keys import EVERY_ENTRY, Keys


class EntrySelector:
    """Selects for the lists of a project, whose `pages` are in reading order."""

    def __init__(self, documents: Mapping[str, DocumentInfo], sources: ProjectSources) -> None:
        self._documents = documents
        self._diagnostics = sources.diagnostics
        self._cited: dict[tuple[ScopeRange, str, Keys], dict[str, set[str]]] = {}

    def from_database(
        self,
        request: BibliographyRequest,
        formatter: CachedFormatter,
        as_cited: Set[str] = frozenset(),
    ) -> list[str]:
        """The list's keys. Those of `as_cited` count as cited, though on no page."""
        contents = formatter.contents
        cited = self.cited(request, formatter.keys, contents.every_key)
        cited = {**{key: set() for key in as_cited}, **cited}

        def field(key: str, name: str) -> str:
            return _field(formatter.records.get(key), name)

        keys = self._selected(request, formatter.keys, contents.every_key, cited, field)
        return [key for key in keys if not request.files or contents.files[key] in request.files]

    def from_keys(self, request: BibliographyRequest, every_key: Sequence[str]) -> list[str]:
        """Select from a ready-made list, whose entries have no fields."""
        keys = Keys(every_key)
        cited = self.cited(request, keys, every_key)
        return self._selected(request, keys, every_key, cited, lambda key, name: "")

    def cited(
        self, request: BibliographyRequest, keys: Keys, every_key: Sequence[str]
    ) -> Mapping[str, set[str]]:
        """The keys that are cited in the list's region, in order, with the pages that cite each."""
        scope_range, prefix = request.scope_range, request.keyprefix
        if (scope_range, prefix, keys) not in self._cited:
            found = self._cited[scope_range, prefix, keys] = {}
            for citation in self._citations(scope_range):
                for typed in (one.key for one in citation.cited if one.key.startswith(prefix)):
                    bare = typed.removeprefix(prefix)
                    meant = every_key if bare == EVERY_ENTRY else [keys.find(bare)]
                    for key in filter(None, meant):
                        found.setdefault(key, set()).add(citation.position.docname)
        return self._cited[scope_range, prefix, keys]

    def _citations(self, scope_range: ScopeRange) -> Iterator[CitationRequest]:
        is_folder = scope_range.sections is None
        for document_info in (
            self._documents.values() if is_folder else [self._documents["/".join(scope_range.path)]]
        ):
            yield from (
                c
                for c in document_info.citations
                if c.adds_to_lists and scope_range.holds(c.position)
            )

    def _selected(
        self,
        request: BibliographyRequest,
        keys: Keys,
        every_key: Iterable[str],
        cited: Mapping[str, set[str]],
        field: Callable[[str, str], str],
    ) -> list[str]:
        def value(key: str, name: str) -> object:
            match name:
                case "key":
                    return key.lower()
                case "cited":
                    return key in cited
                case "docname":
                    return request.position.docname
                case "docnames":
                    return cited.get(key, set())
            return field(key, name)

        test = Filter(request.filter)
        candidates = cited if test.needs_citation else dict.fromkeys([*cited, *every_key])
        try:
            passed = [key for key in candidates if test.passes(partial(value, key))]
        except FilterError as error:
            self._diagnostics.append(
                SphinxCode.FILTER_SYNTAX_ERROR.diagnostic(str(error), *request.location)
            )
            passed = list(cited)
        return [*passed, *self._named(request, keys)]

    def _named(self, request: BibliographyRequest, keys: Keys) -> Iterator[str]:
        for typed in request.keys:
            if key := keys.find(typed):
                yield key
            else:
                self._diagnostics.append(keys.not_found(typed, *request.location))


def _field(record: Record | None, name: str) -> str:
    if record is None:
        return ""
    return record.type if name == "type" else record.fields.get(name.lower(), "")
