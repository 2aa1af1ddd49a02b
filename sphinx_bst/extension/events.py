"""What happens at each stage of a build, in the order of the stages."""

from __future__ import annotations

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.display import progress_message

from sphinx_bst.extension import headings
from sphinx_bst.extension.cache import BuildCache
from sphinx_bst.extension.config import read_settings
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.outdated import OutdatedDocs
from sphinx_bst.extension.reporting import report
from sphinx_bst.extension.resolve.resolver import ProjectResolver
from sphinx_bst.extension.resolve.sources import ProjectSources


def start(app: Sphinx) -> None:
    domain = domain_of(app.env)
    domain.builder = app.builder
    domain.settings, diagnostics = read_settings(app.config, Path(app.confdir))
    report(diagnostics, app.config)


def note_headings(app: Sphinx, document: nodes.document) -> None:
    documents, docname = domain_of(app.env).documents, app.env.docname
    if docname in documents and any(
        citation.in_heading for citation in documents[docname].citations
    ):
        found = headings.citing_headings(document)
        headings.restore_in_links(document, found)
        documents[docname] = documents[docname]._replace(headings=found)


def make_plan(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Plan every page anew. Returns those whose plan is not the one that they were written from."""
    domain = domain_of(env)
    cache = BuildCache(domain.data["cache"])
    with progress_message("formatting references"):
        sources = ProjectSources(domain.settings, cache, domain.documents.values())
        domain.plan = ProjectResolver(app, domain.documents, sources).plan()
    domain.data["cache"] = cache.used
    report(sources.diagnostics, app.config)
    for_pdflatex = app.builder.format == "latex" and app.config.latex_engine == "pdflatex"
    headings.fill_in_copies(
        env, domain.documents, domain.plan.in_headings, for_pdflatex=for_pdflatex
    )
    domain.outdated_docs = OutdatedDocs(app, domain.plan)
    return domain.outdated_docs.outdated


def finish(app: Sphinx, error: Exception | None) -> None:
    if error is None and (outdated_docs := domain_of(app.env).outdated_docs):
        outdated_docs.finish()
