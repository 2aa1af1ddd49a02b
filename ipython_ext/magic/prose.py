"""A cell of Markdown, shown with its citations written out.

The Markdown parser knows neither citations nor formulas, and would mangle both. So each is
swapped for a numbered placeholder before parsing, and put back in each format afterwards.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape

from ipython_ext.magic.views import View, of_document
from sphinx_bst.document import (
    Document,
    Inline,
    Inlines,
    LineBreak,
    Math,
    map_lines,
    replace_inlines,
)
from sphinx_bst.notebook.edits import Edit, edited
from sphinx_bst.notebook.markdown.citations import Citations
from sphinx_bst.notebook.markdown.mentions import Formula, Mention, scan
from sphinx_bst.notebook.markdown.scanning import parser
from sphinx_bst.notebook.markdown.tree import read_blocks
from sphinx_bst.writers import html, markdown
from sphinx_bst.writers.layout import Anchor

# The brackets are punctuation, as the ends of a citation are, so emphasis beside them still works.
_NO_CHARACTER = "\ufdd0"
_PLACEHOLDER = re.compile(f"⸢{_NO_CHARACTER}(\\d+)⸣")
_DISPLAY_ENVIRONMENT = re.compile(r"\\(begin|end)\{(equation|align|eqnarray|gather|multline)\*?\}")


def prose(source: str, citations: Citations, anchor: Anchor) -> View:
    source = source.replace(_NO_CHARACTER, "\N{REPLACEMENT CHARACTER}")
    placeholders: list[Edit] = []
    in_tree: list[Inlines] = []
    in_html: list[str] = []
    in_markdown: list[Edit] = []
    for number, part in enumerate(scan(source)):
        placeholders.append(Edit(part.start, part.end, f"⸢{_NO_CHARACTER}{number}⸣"))
        nodes = _nodes(part, source, citations)
        in_tree.append(nodes)
        if isinstance(part, Formula):
            in_html.append(_formula_in_html(part))
        else:
            in_html.append(html.write_inlines(nodes, anchor))
            writer = html if part.in_html else markdown
            in_markdown.append(Edit(part.start, part.end, writer.write_inlines(nodes, anchor)))

    masked = edited(source, placeholders)
    blocks = map_lines(read_blocks(masked), lambda line: _trimmed(_filled(line, in_tree)))
    return replace(
        of_document(Document(blocks), anchor),
        html=_PLACEHOLDER.sub(lambda match: in_html[int(match[1])], parser().render(masked)),
        markdown=edited(source, in_markdown).strip("\n") + "\n",
    )


def _nodes(part: Mention | Formula, source: str, citations: Citations) -> Inlines:
    typed = " ".join(source[part.start : part.end].split())
    if isinstance(part, Mention):
        text = citations.text_of(part)
        return (typed,) if text is None else text
    if not part.is_display:
        return (Math(part.tex, typed),)
    return (LineBreak(), Math(rf"\displaystyle {_inner_form(part.tex)}", typed), LineBreak())


def _inner_form(tex: str) -> str:
    """A displayed formula, with its environment changed for one that can stand inside a line."""

    def inner(match: re.Match[str]) -> str:
        name = "aligned" if match[2] in ("align", "eqnarray") else "gathered"
        return rf"\{match[1]}{{{name}}}"

    return _DISPLAY_ENVIRONMENT.sub(inner, tex)


def _formula_in_html(formula: Formula) -> str:
    """The user's own formula. What MathML cannot be made of is left to the viewer's MathJax."""
    from sphinx_bst.writers.mathml import write_formula  # slow to import, and often unused

    opening, closing = (r"\[", r"\]") if formula.is_display else (r"\(", r"\)")
    return write_formula(formula.tex, formula.is_display) or opening + escape(formula.tex) + closing


def _trimmed(line: Inlines) -> Inlines:
    """A formula that opens or closes its paragraph needs no break on that side."""
    line = line[1:] if line[:1] == (LineBreak(),) else line
    return line[:-1] if line[-1:] == (LineBreak(),) else line


def _filled(line: Inlines, nodes: Sequence[Inlines]) -> Inlines:
    def fill(text: str) -> Iterator[Inline]:
        for place, piece in enumerate(_PLACEHOLDER.split(text)):
            yield from nodes[int(piece)] if place % 2 else filter(None, [piece])

    return replace_inlines(line, lambda node: fill(node) if isinstance(node, str) else None)
