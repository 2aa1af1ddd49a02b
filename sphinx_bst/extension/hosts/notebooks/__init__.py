"""Citations in the notebooks that nbsphinx and myst-nb read.

Neither of them knows all forms of citation, and each parses Markdown in its own way. So:

1. `reading` gets the source of a notebook before they do. `cells` replaces each citation, typed or
   resolved, and the bibliography by `placeholders`, which any parser takes for plain text.
2. `transform` replaces the placeholders in the doctree by the nodes that the roles and the
   ``bibliography`` directive make. From there on, a notebook is a document like any other.
3. `reading` removes the placeholders from the copy of the notebook that readers can download.

A bare ``@word`` is a citation only if it is a key. `key_lookups` records each such decision, so
that a notebook is read, and perhaps executed, again only if an edit of a database changes one.
"""

from sphinx.application import Sphinx

from sphinx_bst.extension.hosts.notebooks import key_lookups, reading
from sphinx_bst.extension.hosts.notebooks.transform import ReplacePlaceholders


def setup(app: Sphinx) -> None:
    app.connect("env-get-outdated", key_lookups.outdated_notebooks)
    app.connect("env-purge-doc", key_lookups.purge)
    app.connect("env-merge-info", key_lookups.merge)
    app.connect("source-read", reading.insert_placeholders)
    app.add_transform(ReplacePlaceholders)
    app.connect("doctree-read", reading.restore_download)
