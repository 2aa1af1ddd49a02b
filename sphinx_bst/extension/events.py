"""What happens at each stage of a build, in the order of the stages."""

from __future__ import annotations

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.display import progress_message

from sphinx_bst.extension import headings
from sphinx_bst.extension.cache import Cache
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.freshness import Freshness
from sphinx_bst.extension.planning.library import Library
from sphinx_bst.extension.planning.planner import Planner
from sphinx_bst.extension.reporting import report
from sphinx_bst.extension.settings import read_settings


def start(app: Sphinx) -> None:
    domain = domain_of(app.env)
    domain.builder = app.builder
    domain.settings, diagnostics = read_settings(app.config, Path(app.confdir))
    report(diagnostics, app.config)


def note_headings(app: Sphinx, document: nodes.document) -> None:
    pages, docname = domain_of(app.env).pages, app.env.docname
    if docname in pages and any(citation.in_heading for citation in pages[docname].citations):
        found = headings.citing_headings(document)
        headings.restore_in_links(document, found)
        pages[docname] = pages[docname]._replace(headings=found)


def make_plan(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Plan every page anew. Returns those whose plan is not the one that they were written from."""
    domain = domain_of(env)
    cache = Cache(domain.data["cache"])
    with progress_message("formatting references"):
        library = Library(domain.settings, cache, domain.pages.values())
        domain.plan = Planner(app, domain.pages, library).plan()
    domain.data["cache"] = cache.used
    report(library.diagnostics, app.config)
    for_pdflatex = app.builder.format == "latex" and app.config.latex_engine == "pdflatex"
    headings.fill_in_copies(env, domain.pages, domain.plan.in_headings, for_pdflatex=for_pdflatex)
    domain.freshness = Freshness(app, domain.plan)
    return domain.freshness.outdated


def finish(app: Sphinx, error: Exception | None) -> None:
    if error is None and (freshness := domain_of(app.env).freshness):
        freshness.finish()
