"""The Sphinx extension: record on reading, plan once, insert late.

1. `roles` and `directives` leave `markers` in a page. `collecting` records their `requests` in
   the `domain`. No database is read yet, so no edit to one makes Sphinx read a page again.
2. When all pages are read, `planning` makes the `plan` of every page, and `freshness` names the
   pages whose plan has changed.
3. `inserting` replaces the markers with nodes, which `formats` makes for each kind of builder.
"""

from __future__ import annotations

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from sphinx_bst.extension import events
from sphinx_bst.extension.collecting import CollectRequests
from sphinx_bst.extension.directives import Bibliography, FootBibliography
from sphinx_bst.extension.domain import CiteDomain, FootciteDomain
from sphinx_bst.extension.formats import html, latex
from sphinx_bst.extension.inserting import InsertReferences
from sphinx_bst.extension.markers import CitationMarker, FootnotesMarker, ListMarker
from sphinx_bst.extension.migration import refuse_old_extension
from sphinx_bst.extension.settings import register_settings
from sphinx_bst.version import __version__

#: Raise this when `requests` or `markers` change, so that older environments are discarded.
_ENVIRONMENT_VERSION = 1


def setup(app: Sphinx) -> ExtensionMetadata:
    app.require_sphinx("7.4")
    refuse_old_extension(app)
    register_settings(app)

    for domain in (CiteDomain, FootciteDomain):
        app.add_domain(domain)
        app.add_role(domain.name, domain.roles["p"])
    app.add_directive("bibliography", Bibliography)
    app.add_directive("footbibliography", FootBibliography)
    for marker in (CitationMarker, ListMarker, FootnotesMarker):
        app.add_node(marker)
    app.add_transform(CollectRequests)
    app.add_post_transform(InsertReferences)
    html.setup(app)
    latex.setup(app)

    app.connect("builder-inited", events.start)
    app.connect("doctree-read", events.note_headings)
    app.connect("env-updated", events.make_plan)
    app.connect("build-finished", events.finish)
    return {
        "version": __version__,
        "env_version": _ENVIRONMENT_VERSION,
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
