"""Resolves the project, unless the result of the previous build is still valid.

Most edits change no citation. Nothing is then parsed or formatted, or even imported. After other
edits, a style runs only for the bibliographies whose entries have changed.

Results are kept in Sphinx's environment, which people publish with their site. So they have only
what the pages show. A build with a message that could quote anything else is not stored.
"""

from __future__ import annotations

import pickle
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from sphinx.application import Sphinx

from sphinx_bst.core.cache import code_fingerprint
from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.extension.document_info import DocumentInfo
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.resolve.inputs import ProjectInputs, Question, digest
from sphinx_bst.extension.resolve.results import ResolvedProject

if TYPE_CHECKING:
    from sphinx_bst.formatting.bibliography import Bibliography


class _StoredResult(NamedTuple):
    project: ResolvedProject
    diagnostics: list[Diagnostic]
    #: The digest of the answer to each look-up that the resolver made.
    answers: Mapping[Question, str]
    #: The lines of the citations in each file that a diagnostic names.
    lines: Mapping[str | None, list[int | None]]


class StyleRuns:
    """The bibliographies that styles have formatted, by a digest of all that went into each."""

    def __init__(self, earlier: Mapping[str, bytes]) -> None:
        self._earlier = earlier
        self._used: dict[str, Bibliography] = {}

    def get(
        self, formatter: Hashable, cite: Sequence[str], run: Callable[[], Bibliography]
    ) -> Bibliography:
        """Return the bibliography for `cite`. `formatter` identifies the style and databases."""
        key = digest(code_fingerprint(), formatter, cite)
        if key not in self._used:
            self._used[key] = pickle.loads(self._earlier[key]) if key in self._earlier else run()
        return self._used[key]

    def to_store(self, shown_keys: Set[str]) -> dict[str, bytes]:
        """Return the runs of this build that print all their entries, without their raw output."""
        if len(self._used) == 1:  # nearly any change would outdate it
            return {}
        return {
            key: self._earlier.get(key)
            or pickle.dumps(replace(run, bbl="", problems=_without_notes(run.problems)))
            for key, run in self._used.items()
            if shown_keys >= {entry.key for entry in run.document.entries} | run.locations.keys()
        }


def resolve_project(app: Sphinx) -> tuple[ResolvedProject, list[Diagnostic]]:
    """Return the resolved project and its diagnostics."""
    domain = domain_of(app.env)
    settings, cache = domain.settings, domain.data["cache"]
    # The order of the toctree, and then the other documents by name.
    docnames = [*app.env.collect_relations(), *sorted(domain.documents)]
    documents = {name: domain.documents[name] for name in docnames if name in domain.documents}
    key = digest(code_fingerprint(), settings, documents)
    lines = _citation_lines(documents.values())
    inputs = ProjectInputs(app, settings, domain.conditions)
    # Notes, which -v shows, are about any field, and so are never stored.
    earlier = {} if app.verbosity else cache
    if key in earlier:
        stored: _StoredResult = pickle.loads(earlier[key])
        has_same_lines = all(lines[file] == old for file, old in stored.lines.items())
        if has_same_lines and inputs.still_gives(stored.answers):
            return stored.project, stored.diagnostics

    from sphinx_bst.extension.resolve.resolver import ProjectResolver

    runs = StyleRuns(earlier)
    resolver = ProjectResolver(settings, documents, inputs, runs)
    project, diagnostics = resolver.resolve()
    shown = _without_notes(diagnostics)
    cache = domain.data["cache"] = {}
    if inputs.may_store and not any(map(resolver.may_be_private, shown)):
        lines = {diagnostic.file: lines[diagnostic.file] for diagnostic in shown}
        # As bytes, because Sphinx copies its environment for each parallel reader.
        cache[key] = pickle.dumps(_StoredResult(project, shown, inputs.digests(), lines))
        cache |= runs.to_store(resolver.shown_keys)
    return project, diagnostics


def _without_notes(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return [diagnostic for diagnostic in diagnostics if diagnostic.severity != "note"]


def _citation_lines(documents: Iterable[DocumentInfo]) -> dict[str | None, list[int | None]]:
    lines = defaultdict(list)
    for document in documents:
        for citation in document.citations:
            lines[citation.location.file].append(citation.location.line)
    return lines
