"""Resolves the project, unless nothing has changed on which the previous result depends.

Most edits change no citation. The steps of `resolver` then need not even be imported.
"""

from __future__ import annotations

import pickle
from collections import defaultdict
from collections.abc import Iterable, Mapping, MutableMapping
from dataclasses import replace
from typing import Any, NamedTuple

from sphinx.application import Sphinx

from sphinx_bst.core.cache import code_fingerprint
from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.extension.cache import BuildCache, digest, pickled
from sphinx_bst.extension.conditions import are_met
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import DocumentInfo, SourceLocation
from sphinx_bst.extension.migration.warnings import without_new_warnings
from sphinx_bst.extension.resolve.results import ResolvedProject
from sphinx_bst.extension.resolve.sources import ProjectSources


class _StoredResult(NamedTuple):
    """The result of the previous build. Sphinx's environment keeps it as a plain tuple."""

    #: The digest of all inputs, except for the lines of citations.
    inputs: str
    #: The lines of the citations in each file that a diagnostic names.
    lines: Mapping[str | None, list[int | None]]
    #: The pickled project and diagnostics.
    data: bytes


def resolve_project(
    app: Sphinx, settings: Settings, data: MutableMapping[str, Any]
) -> tuple[ResolvedProject, list[Diagnostic]]:
    """Return the resolved project and its diagnostics. `data` is that of the domain."""
    documents = _in_reading_order(app, data["documents"])
    cache = BuildCache(data["cache"])
    diagnostics: list[Diagnostic] = []
    sources = ProjectSources(settings, documents.values(), cache, diagnostics)
    inputs = _digest_of_inputs(app, settings, documents, sources, diagnostics)
    lines = _citation_lines(documents.values())
    stored = data["last_result"] and _StoredResult(*data["last_result"])
    if (
        stored
        and stored.inputs == inputs
        and all(lines[f] == stored.lines[f] for f in stored.lines)
    ):
        project, diagnostics = pickle.loads(stored.data)
        return project, diagnostics

    from sphinx_bst.extension.resolve.resolver import ProjectResolver

    resolver = ProjectResolver(app, settings, documents, sources, diagnostics)
    project = resolver.resolve()
    if settings.migrated:
        diagnostics = without_new_warnings(diagnostics)
    lines = {diagnostic.file: lines[diagnostic.file] for diagnostic in diagnostics}
    result = _StoredResult(inputs, lines, pickled((project, diagnostics)))
    data["cache"] = cache.used
    data["last_result"] = tuple(result) if resolver.is_reusable else None
    return project, diagnostics


def _in_reading_order(
    app: Sphinx, documents: Mapping[str, DocumentInfo]
) -> dict[str, DocumentInfo]:
    """Return `documents` in the order of the toctree, and then the orphans by name."""
    in_toctree = (name for name in app.env.collect_relations() if name in documents)
    return {name: documents[name] for name in [*in_toctree, *sorted(documents)]}


def _digest_of_inputs(
    app: Sphinx,
    settings: Settings,
    documents: Mapping[str, DocumentInfo],
    sources: ProjectSources,
    diagnostics: list[Diagnostic],
) -> str:
    citations = [citation for document in documents.values() for citation in document.citations]
    bibliographies = [item for document in documents.values() for item in document.bibliographies]
    positions = [item.position for item in citations] + [item.position for item in bibliographies]
    conditions = dict.fromkeys(position.conditions for position in positions)
    return digest(
        code_fingerprint(),
        app.builder.format,
        settings,
        sources.fingerprint(bibliographies),
        # Loading the files has reported those that are missing, with suggestions.
        diagnostics,
        [
            (name, document.any_targets, sorted(document.ids))
            for name, document in documents.items()
        ],
        [replace(item, location=SourceLocation(item.location.file, None)) for item in citations],
        bibliographies,
        [are_met(condition, app) for condition in conditions],
        # A warning about a missing key may mention the keys of other projects.
        list(getattr(app.env, "intersphinx_inventory", {}).get("cite:entry", ())),
    )


def _citation_lines(documents: Iterable[DocumentInfo]) -> dict[str | None, list[int | None]]:
    lines = defaultdict(list)
    for document in documents:
        for citation in document.citations:
            lines[citation.location.file].append(citation.location.line)
    return lines
