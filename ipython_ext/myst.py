"""A plugin for myst-nb, which would set our ``text/latex`` output as a formula.

myst-nb loads this module in every project, through an entry point, so it imports little.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from docutils import nodes

if TYPE_CHECKING:
    from myst_nb.core.render import MimeData, NbElementRenderer  # type: ignore[import-untyped]


class LatexIsNoFormula:
    @staticmethod
    def handle_mime(
        renderer: NbElementRenderer, data: MimeData, inline: bool
    ) -> list[nodes.Element] | None:
        if data.mime_type != "text/latex" or inline:
            return None
        from sphinx_bst.writers.latex import OPENING

        if not data.string.startswith(OPENING):
            return None
        # The text builder prefers this type too. Each builder skips the other's raw node.
        return [
            nodes.raw(text=data.string, format="latex"),
            nodes.raw(text=_plain_text(renderer, data), format="text"),
        ]


def _plain_text(renderer: NbElementRenderer, data: MimeData) -> str:
    """The ``text/plain`` of the same output. One that was glued in has no cell to look in."""
    if data.cell_index is None or data.output_index is None:
        return ""
    _, outputs = renderer.renderer.nb_client.code_cell_outputs(data.cell_index)
    return "".join(
        output["data"].get("text/plain", "")
        for output in outputs
        if output.get("data", {}).get("text/latex") == data.string
    )
