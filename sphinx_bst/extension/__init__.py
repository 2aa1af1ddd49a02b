"""The Sphinx extension. It works in three phases, which `events` connects to Sphinx.

1. Reading (`read`). Roles and directives leave pending `nodes` in a document, and a transform
   records them in the `domain`, as the values of `document_info`. Nothing is formatted, so editing
   a database or a style does not make Sphinx read a document again.
2. Resolving (`resolve`). When all documents have been read, every citation and bibliography is
   computed. `outdated` tells Sphinx which documents have changed as a result.
3. Writing (`write`). A post-transform replaces the pending nodes with those that suit the output
   format. `hosts` updates the copies that Sphinx has made of titles with citations.

`config` has the settings. `hosts` has all that depends on another extension, or on the data of one
of Sphinx's own. `migration` spares projects that come from sphinxcontrib-bibtex new warnings.
"""

from __future__ import annotations

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from sphinx_bst.extension import events
from sphinx_bst.extension.config import register_settings
from sphinx_bst.extension.domain import CiteDomain, FootciteDomain
from sphinx_bst.extension.hosts import contents, epub, notebooks, sphinxcontrib_bibtex
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, PendingFootnotes
from sphinx_bst.extension.read import assumptions
from sphinx_bst.extension.read.directives import BibliographyDirective, FootBibliographyDirective
from sphinx_bst.extension.read.transform import CollectRequests
from sphinx_bst.extension.write import html_nodes, latex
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

    # After other extensions have changed the settings.
    app.connect("config-inited", events.config_inited, priority=799)
    app.connect("env-get-outdated", assumptions.documents_to_read)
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
