"""A plug-in for myst-nb, which shows the magic's output correctly in Sphinx.

myst-nb loads this module in every project, through an entry point, so it imports little.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from docutils import nodes

if TYPE_CHECKING:
    from myst_nb.core.render import MimeData, NbElementRenderer  # type: ignore[import-untyped]

#: The magic puts the user's formulas in this element. Sphinx's MathJax looks inside class "math".
FORMULA_TAG = '<span class="math bst-formula">'


class LatexIsNoFormula:
    """Keeps myst-nb from setting our LaTeX as a formula, and loads MathJax for our HTML."""

    @staticmethod
    def handle_mime(
        renderer: NbElementRenderer, data: MimeData, inline: bool
    ) -> list[nodes.Element] | None:
        """Return the nodes for an output of the magic, or None for any other output."""
        if inline:
            return None
        if data.mime_type == "text/html" and FORMULA_TAG in data.string:
            return [*renderer.render_text_html(data), _hidden_formula()]
        if data.mime_type != "text/latex":
            return None
        from sphinx_bst.formatting.writers.latex import OPENING

        if not data.string.startswith(OPENING):
            return None
        # The text builder prefers this type too. Each builder skips the other's raw node.
        return [
            nodes.raw(text=data.string, format="latex"),
            nodes.raw(text=_plain_text(renderer, data), format="text"),
        ]


def _hidden_formula() -> nodes.Element:
    """Return an empty formula, because Sphinx loads MathJax only for documents with a math node."""
    opening, closing = (nodes.raw(text=tag, format="html") for tag in ("<span hidden>", "</span>"))
    return nodes.container("", nodes.inline("", "", opening, nodes.math(text="{}"), closing))


def _plain_text(renderer: NbElementRenderer, data: MimeData) -> str:
    """Return the ``text/plain`` of the same output. An output from ``glue`` has none."""
    if data.cell_index is None or data.output_index is None:
        return ""
    _, outputs = renderer.renderer.nb_client.code_cell_outputs(data.cell_index)
    return "".join(
        output["data"].get("text/plain", "")
        for output in outputs
        if output.get("data", {}).get("text/latex") == data.string
    )
