"""TeX beside what the typesetter makes of it as the manual is built."""

from __future__ import annotations

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from sphinx_bst import read_bbl

logger = logging.getLogger(__name__)


class TexExample(SphinxDirective):
    """The content is a ``.bbl``, or a part of one. A diagnostic fails the build."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        source = "\n".join(self.content)
        result = read_bbl(text=source)
        for diagnostic in result.diagnostics:
            logger.warning(diagnostic.message, location=self.get_location())
        shown = nodes.literal_block(source, source, language="latex", force=True)
        html = f'<div style="padding:0 0.75em">{result.render("html")}</div>'
        printed = nodes.raw("", html, format="html")
        return [nodes.container("", shown, printed, classes=["example"])]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("tex-example", TexExample)
    return {"parallel_read_safe": True}
