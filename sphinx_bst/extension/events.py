"""The handlers of Sphinx's events, in the order in which a build calls them."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util.display import progress_message

from sphinx_bst.database.files import release_databases
from sphinx_bst.extension.conditions import ConditionChecker
from sphinx_bst.extension.config import Settings, read_settings
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.hosts import ablog, contents, headings
from sphinx_bst.extension.migration import without_new_warnings
from sphinx_bst.extension.outdated import OutdatedDocs
from sphinx_bst.extension.reporting import report
from sphinx_bst.extension.resolve.cache import resolve_project


def config_inited(app: Sphinx, config: Config) -> None:
    """Read and check the settings."""
    settings, diagnostics = read_settings(app)
    report(without_new_warnings(diagnostics) if settings.only_old_warnings else diagnostics, config)
    # The domain, which keeps the settings, does not exist yet.
    app.connect("builder-inited", partial(builder_inited, settings=settings), priority=100)


def builder_inited(app: Sphinx, settings: Settings) -> None:
    domain = domain_of(app.env)
    domain.builder, domain.settings, domain.conditions = (
        app.builder,
        settings,
        ConditionChecker(app),
    )


def doctree_read(app: Sphinx, doctree: nodes.document) -> None:
    """Record the headings that contain citations."""
    documents, docname = domain_of(app.env).documents, app.env.docname
    document = documents.get(docname)
    if document and any(citation.in_heading for citation in document.citations):
        citing = headings.citing_headings(doctree)
        headings.restore_in_myst_links(doctree, citing)
        documents[docname] = document._replace(headings=citing)


def env_updated(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Resolve the whole project, and return the documents that must be written again."""
    domain = domain_of(env)
    with progress_message("formatting references"), _collector_paused():
        domain.resolved, diagnostics = resolve_project(app)
        # Writing needs no database.
        domain.keys_by_files = {}
        release_databases()
    report(diagnostics, app.config)
    headings.update_copies(env, domain.documents, domain.resolved.heading_citations, app.builder)
    contents.add_to_toctrees(env, domain.resolved.groups)
    ablog.update_excerpts(env, domain.resolved)
    domain.outdated_docs = OutdatedDocs(app, domain.resolved)
    return domain.outdated_docs.docnames


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector. Formatting makes many objects that live long, and few cycles."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def build_finished(app: Sphinx, error: Exception | None) -> None:
    """Record which documents are now up to date."""
    if error is None and (outdated_docs := domain_of(app.env).outdated_docs):
        outdated_docs.finish()
