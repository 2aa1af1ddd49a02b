"""The Sphinx extension. It works in three phases, which `events` connects to Sphinx.

1. Reading. `roles` and `directives` leave pending `nodes` in a document. `transforms` records them
   in the `domain`, as the values of `document_info`. No database is opened in this phase, so
   editing a database never makes Sphinx read a document again.
2. Resolving. When all documents have been read, the package `resolve` computes every citation and
   bibliography. `outdated` tells Sphinx which documents have changed as a result.
3. Writing. `post_transforms` replaces the pending nodes with those that the package `builders`
   makes for the output format. `headings`, `glossary` and `ablog` update the copies that Sphinx
   and other extensions have made of text with citations.

`config` defines the settings, and `mathjax` adds the macros of MathJax to them. The package
`migration` keeps projects working that were written for sphinxcontrib-bibtex. The package
`notebooks` finds the citations in notebooks, for the first phase.
"""

from __future__ import annotations

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from sphinx_bst.extension import events, garbage_collection
from sphinx_bst.extension.config import register_settings
from sphinx_bst.extension.domain import CiteDomain, FootciteDomain
from sphinx_bst.extension.hosts import epub, notebooks, sphinxcontrib_bibtex
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, PendingFootnotes
from sphinx_bst.extension.read.directives import BibliographyDirective, FootBibliographyDirective
from sphinx_bst.extension.read.transform import CollectRequests
from sphinx_bst.extension.write import contents, html_nodes, latex
from sphinx_bst.extension.write.post_transform import ReplacePendingNodes
from sphinx_bst.version import __version__

#: Increase this when `document_info` or `nodes` change, so that Sphinx discards old environments.
_ENVIRONMENT_VERSION = 7


def setup(app: Sphinx) -> ExtensionMetadata:
    app.require_sphinx("7.4")
    sphinxcontrib_bibtex.setup(app)
    register_settings(app)

    for domain in (CiteDomain, FootciteDomain):
        app.add_domain(domain)
        app.add_role(domain.name, domain.roles["p"])
    app.add_directive("bibliography", BibliographyDirective)
    app.add_directive("footbibliography", FootBibliographyDirective)
    for node_class in (PendingCitation, PendingBibliography, PendingFootnotes):
        app.add_node(node_class)
    app.add_transform(CollectRequests)
    app.add_post_transform(ReplacePendingNodes)
    contents.setup(app)
    html_nodes.setup(app)
    latex.setup(app)
    notebooks.setup(app)

    # After other extensions have changed the settings, and before Sphinx checks their types.
    app.connect("config-inited", events.config_inited, priority=799)
    app.connect("env-get-outdated", garbage_collection.relax_during_build)
    app.connect("env-get-outdated", events.env_get_outdated)
    app.connect("doctree-read", events.doctree_read)
    app.connect("env-updated", events.env_updated)
    app.connect("build-finished", epub.declare_mathml)
    app.connect("build-finished", events.build_finished)
    return {
        "version": __version__,
        "env_version": _ENVIRONMENT_VERSION,
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
