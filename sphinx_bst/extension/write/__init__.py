"""Turns resolved citations and bibliographies into nodes that suit the output format.

`base` writes standard docutils nodes, which is what an unknown builder gets. `html`, `latex` and
`text` each override what their formats need. `post_transform` puts their nodes into a doctree.
`html_nodes` has the nodes for the HTML that docutils cannot write, and adds the files in
``static/`` to the pages that need them.
"""

from __future__ import annotations

from sphinx.builders import Builder

from sphinx_bst.extension.write.base import BuilderWriter
from sphinx_bst.extension.write.html import HtmlNodeWriter
from sphinx_bst.extension.write.latex import LatexNodeWriter
from sphinx_bst.extension.write.text import ManNodeWriter, TextNodeWriter

_WRITERS: dict[str, type[BuilderWriter]] = {
    "html": HtmlNodeWriter,
    "latex": LatexNodeWriter,
    "man": ManNodeWriter,
    "texinfo": TextNodeWriter,
    "text": TextNodeWriter,
}


def writer_class(builder: Builder) -> type[BuilderWriter]:
    return _WRITERS.get(builder.format, BuilderWriter)
