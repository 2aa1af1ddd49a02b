"""Citations such as ``[@key]``, in the Markdown that nbsphinx, myst-nb and MyST read.

None of them knows all forms of citation, and each parses Markdown in its own way. So:

1. `reading` gets the source of a document before they do. `cells` replaces each citation, typed or
   resolved, and the bibliography by `placeholders`, which any parser takes for plain text.
2. `transform` replaces the placeholders in the doctree by the nodes that the roles and the
   ``bibliography`` directive make. From there on, a notebook is a document like any other.
3. `reading` removes the placeholders from the copy of the notebook that readers can download.
"""

from sphinx.application import Sphinx

from sphinx_bst.extension.hosts.notebooks import reading
from sphinx_bst.extension.hosts.notebooks.transform import ReplacePlaceholders


def setup(app: Sphinx) -> None:
    app.connect("config-inited", reading.setup)
    app.add_transform(ReplacePlaceholders)
