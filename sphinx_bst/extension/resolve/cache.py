"""Resolves the project, unless the result of the previous build is still valid.

Most edits change no citation. Nothing is then parsed or formatted, or even imported.

The result is kept in Sphinx's environment, which people publish with their site. So it has only
what the pages show. A build with a message that could quote anything else is not stored.
"""

from __future__ import annotations

import pickle
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sphinx.application import Sphinx

from sphinx_bst.core.cache import code_fingerprint
from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.extension.document_info import DocumentInfo
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.resolve.inputs import ProjectInputs, Question, digest
from sphinx_bst.extension.resolve.results import ResolvedProject


class _StoredResult(NamedTuple):
    project: ResolvedProject
    diagnostics: list[Diagnostic]
    #: The digest of the answer to each look-up that the resolver made.
    answers: Mapping[Question, str]
    #: The lines of the citations in each file that a diagnostic names.
    lines: Mapping[str | None, list[int | None]]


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
    if key in cache and not app.verbosity:
        stored: _StoredResult = pickle.loads(cache[key])
        has_same_lines = all(lines[file] == old for file, old in stored.lines.items())
        if has_same_lines and inputs.still_gives(stored.answers):
            return stored.project, stored.diagnostics

    from sphinx_bst.extension.resolve.resolver import ProjectResolver

    resolver = ProjectResolver(settings, documents, inputs)
    project, diagnostics = resolver.resolve()
    shown = [diagnostic for diagnostic in diagnostics if diagnostic.severity != "note"]
    cache.clear()
    if inputs.may_store and not any(map(resolver.may_be_private, shown)):
        lines = {diagnostic.file: lines[diagnostic.file] for diagnostic in shown}
        # As bytes, because Sphinx copies its environment for each parallel reader.
        cache[key] = pickle.dumps(_StoredResult(project, shown, inputs.digests(), lines))
    return project, diagnostics


def _citation_lines(documents: Iterable[DocumentInfo]) -> dict[str | None, list[int | None]]:
    lines = defaultdict(list)
    for document in documents:
        for citation in document.citations:
            lines[citation.location.file].append(citation.location.line)
    return lines
