"""What the tools for styles show: a stack, a trace, a function, and an entry in pieces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from sphinx_bst.core.text import printable
from sphinx_bst.engine import StackValue
from sphinx_bst.formatting.writers import html
from sphinx_bst.formatting.writers.layout import Anchor
from sphinx_bst.style_tools import explaining, steps
from sphinx_bst.style_tools.explaining import ExplainedEntry, ExplainedPiece
from sphinx_bst.style_tools.functions import FunctionListing
from sphinx_bst.style_tools.style_text import StyleText

from . import views
from .views import View

_CODE = "margin:0;padding:0;border:0;background:none;white-space:pre;font-family:monospace"
_PIECES = "font-family:monospace;white-space:pre-wrap;line-height:1.9;margin:0.6em 0"
_SCROLLED = "max-height:24em;overflow:auto"
#: Translucent colours suit light and dark themes. Literals are amber, and computed text is green.
_COLOURS = {"field": "rgba(40,130,255,0.28)", "literal": "rgba(255,170,0,0.28)"}
_COMPUTED = "rgba(0,180,110,0.28)"
# A notebook that is not trusted loses this element, and the browser then shows each `title` as a
# tooltip. With it, the pointer reaches only the outer span, and the title appears in a panel.
_PANEL = """<style>
.bst-pieces { position: relative }
.bst-piece > span { pointer-events: none }
.bst-piece:hover > span { outline: 1px solid }
.bst-piece:hover > span::after {
  content: attr(title); position: absolute; z-index: 9; left: 0; top: 100%; max-width: 100%;
  box-sizing: border-box; overflow: hidden; padding: 0.5em 0.8em; border: 1px solid #888;
  border-radius: 4px; background: #23272e; color: #f2f2f2; white-space: pre; line-height: 1.35;
}
</style>"""


def stack(values: Sequence[StackValue]) -> View:
    """Return the table of a style's stack, with the top first."""
    if not values:
        return views.remark("The stack is empty.")
    top_first = [(printable(value.type), printable(value.text)) for value in reversed(values)]
    rows = [("" if depth else "top", *value) for depth, value in enumerate(top_first)]
    width = max(len(kind) for kind, _ in top_first)
    lines = "".join(f"{place:<3}  {kind:<{width}}  {value}\n" for place, kind, value in rows)
    return replace(views.verbatim(lines), html=views.html_table(("stack", "type", "value"), rows))


def trace(recorded: steps.StepTrace, text: StyleText) -> View:
    """Return the table of a trace. If it was cut, a notice follows."""
    if not recorded.steps:
        return views.NOTHING
    table = views.html_table(steps.HEADINGS, recorded.rows(text))
    notice = views.remark(recorded.cut_notice).html if recorded.is_cut else ""
    return replace(views.verbatim(recorded.as_text(text)), html=table + notice)


def listing(code: FunctionListing) -> View:
    """Return a function with its relations. In HTML, it can be copied without its line numbers."""
    markup = ""
    if code.lines:
        numbers, lines = (
            "\n".join(map(html.escape, part)) for part in zip(*code.lines, strict=True)
        )
        markup = (
            '<div class="bst-function" style="display:flex;margin-bottom:0.6em">'
            f'<div style="{_CODE};opacity:0.6;text-align:right;padding-right:1em">{numbers}</div>'
            f'<div style="{_CODE};overflow-x:auto">{lines}</div></div>\n'
        )
    for heading, names in code.relations:
        markup += f"<div><b>{html.escape(heading)}:</b> {html.escape(names)}</div>\n"
    return replace(
        views.verbatim(code.as_text()), html=f'<div style="margin-bottom:0.8em">{markup}</div>\n'
    )


def explanation(explained: ExplainedEntry, anchor: Anchor) -> View:
    """Return an entry, the pieces that the style wrote for it, and their table."""
    if not explained.pieces:
        return views.remark("The style writes nothing for this entry.")
    typeset = html.write(explained.typeset, anchor) if explained.typeset.content else ""
    pieces = "".join(map(_piece, explained.pieces)).strip("\n")
    legend = views.remark(
        "The style wrote this. Point at a piece to see its code: fields are blue, the style's own"
        " text is amber, and computed text is green."
    )
    markup = (
        f'{_PANEL}{typeset}{legend.html}<div class="bst-pieces" style="{_PIECES}">{pieces}</div>\n'
        f'<div style="{_SCROLLED}">{views.html_table(explaining.HEADINGS, explained.rows)}</div>\n'
    )
    return replace(views.verbatim(explained.as_text()), html=markup)


def _piece(piece: ExplainedPiece) -> str:
    if piece.text == "\n":
        return "\n"
    colour = _COLOURS.get(piece.source.partition(" ")[0], _COMPUTED)
    title = escape(piece.code).replace("\n", "&#10;")
    style = f"background-color:{colour};margin-right:2px;padding:2px 0"
    text = html.escape(printable(piece.text))
    return f'<span class="bst-piece"><span title="{title}" style="{style}">{text}</span></span>'
