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
from sphinx_bst.extension.builders import html, latex
from sphinx_bst.extension.config import register_settings
from sphinx_bst.extension.directives import BibliographyDirective, FootBibliographyDirective
from sphinx_bst.extension.domain import CiteDomain, FootciteDomain
from sphinx_bst.extension.migration import refuse_old_extension
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, PendingFootnotes
from sphinx_bst.extension.post_transforms import ReplacePendingNodes
from sphinx_bst.extension.transforms import CollectRequests
from sphinx_bst.version import __version__

#: Raise this when `requests` or `markers` change, so that older environments are discarded.
_ENVIRONMENT_VERSION = 2


def setup(app: Sphinx) -> ExtensionMetadata:
    app.require_sphinx("7.4")
    refuse_old_extension(app)
    register_settings(app)

    for domain in (CiteDomain, FootciteDomain):
        app.add_domain(domain)
        app.add_role(domain.name, domain.roles["p"])
    app.add_directive("bibliography", BibliographyDirective)
    app.add_directive("footbibliography", FootBibliographyDirective)
    for marker in (PendingCitation, PendingBibliography, PendingFootnotes):
        app.add_node(marker)
    app.add_transform(CollectRequests)
    app.add_post_transform(ReplacePendingNodes)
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
