"""A cell of Markdown, shown with its citations written out.

The Markdown parser knows neither citations nor formulas, and would damage both. So each is replaced
by a numbered placeholder before parsing, and is put back in each format afterwards. The user's
formulas are not converted: MathJax and LaTeX get them as they were typed.
"""

import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from sphinx_bst.core.document import (
    Document,
    Inline,
    Inlines,
    LineBreak,
    Math,
    map_lines,
    replace_inlines,
)
from sphinx_bst.formatting.writers import html, latex, markdown, text
from sphinx_bst.formatting.writers.layout import Anchor
from sphinx_bst.notebook.markdown.bibliography import MarkdownBibliography
from sphinx_bst.notebook.markdown.scanning import Edit, edited, parser
from sphinx_bst.notebook.markdown.syntax import ScannedMarkdown, TypedFormula
from sphinx_bst.notebook.markdown.tree import read_blocks

from ..myst import FORMULA_TAG
from .views import View

# The brackets are punctuation, as the ends of a citation are, so emphasis next to them still works.
_NONCHARACTER = "\ufdd0"
_PLACEHOLDER = re.compile(f"⸢{_NONCHARACTER}(\\d+)⸣")
#: A placeholder that has passed through the LaTeX writer, with the line breaks around a display.
_LINE_BREAK = re.escape(latex.write_inlines([LineBreak()]))
_FORMULA_IN_LATEX = re.compile(
    rf"(?:{_LINE_BREAK})?\\\(\\bstdisplay(\d+)\\\)(?:{_LINE_BREAK})?|\\\(\\bstinline(\d+)\\\)"
)
#: The environments that begin a display themselves, and so cannot stand inside ``\[ \]``.
_DISPLAY_ENVIRONMENT = re.compile(
    r"\\begin\{(?:equation|(?:fl|x{0,2})align(?:at)?|eqnarray|gather|multline|displaymath)\*?\}"
)
_BLANK_LINES = re.compile(r"\n\s*\n")


class _Replacement(NamedTuple):
    """What a placeholder stands for."""

    start: int
    end: int
    nodes: Inlines
    html: str
    markdown: str


def prose(scanned: ScannedMarkdown, bibliography: MarkdownBibliography, anchor: Anchor) -> View:
    """Return the view of a Markdown text."""
    source = scanned.source.text.replace(_NONCHARACTER, "\N{REPLACEMENT CHARACTER}")
    parts = [_formula(number, formula, source) for number, formula in enumerate(scanned.formulas)]
    # Jupyter would take all between two prices for a formula.
    dollar = html.write_inlines(("$",)), markdown.write_inlines(("$",))
    parts += (_Replacement(start, start + 1, ("$",), *dollar) for start, _ in scanned.prices)
    for citation in scanned.citations:
        nodes = bibliography.text_of(citation)
        if nodes is None:
            nodes = (" ".join(source[citation.start : citation.end].split()),)
        in_html = html.write_inlines(nodes, anchor)
        in_markdown = in_html if citation.block.is_html else markdown.write_inlines(nodes, anchor)
        parts.append(_Replacement(citation.start, citation.end, nodes, in_html, in_markdown))

    placeholders = (Edit(p.start, p.end, f"⸢{_NONCHARACTER}{n}⸣") for n, p in enumerate(parts))
    masked = edited(source, placeholders)
    document = Document(map_lines(read_blocks(masked), lambda line: _trimmed(_filled(line, parts))))
    return View(
        html=_PLACEHOLDER.sub(lambda match: parts[int(match[1])].html, parser().render(masked)),
        markdown=edited(source, (Edit(p.start, p.end, p.markdown) for p in parts)).strip("\n")
        + "\n",
        latex=_FORMULA_IN_LATEX.sub(
            lambda match: _delimited(scanned.formulas[int(match[1] or match[2])]),
            latex.write(document, anchor),
        ),
        text=text.write(document, anchor),
    )


def _formula(number: int, formula: TypedFormula, source: str) -> _Replacement:
    typed = source[formula.start : formula.end]
    one_line = " ".join(typed.split())
    nodes: Inlines = (Math(rf"\bstinline{number}", one_line),)
    if formula.is_display:
        nodes = (LineBreak(), Math(rf"\bstdisplay{number}", one_line), LineBreak())
    # Every configuration of MathJax knows "$$", but Sphinx's does not know a single "$".
    tex = typed if typed.startswith("$$") else _delimited(formula)
    in_html = f"{FORMULA_TAG}{escape(tex, quote=False)}</span>"
    return _Replacement(formula.start, formula.end, nodes, in_html, typed)


def _delimited(formula: TypedFormula) -> str:
    """Return the formula between LaTeX's delimiters."""
    tex = _BLANK_LINES.sub("\n", formula.tex)
    if _DISPLAY_ENVIRONMENT.match(tex):
        return tex
    if "%" in tex.rpartition("\n")[2]:  # a comment would hide the closing delimiter
        tex += "\n"
    return rf"\[{tex}\]" if formula.is_display else rf"\({tex}\)"


def _trimmed(line: Inlines) -> Inlines:
    """Remove the line break between a display and the start or the end of its paragraph."""
    line = line[1:] if line[:1] == (LineBreak(),) else line
    return line[:-1] if line[-1:] == (LineBreak(),) else line


def _filled(line: Inlines, parts: Sequence[_Replacement]) -> Inlines:
    def fill(words: str) -> Iterator[Inline]:
        for index, piece in enumerate(_PLACEHOLDER.split(words)):
            yield from parts[int(piece)].nodes if index % 2 else filter(None, [piece])

    return replace_inlines(line, lambda node: fill(node) if isinstance(node, str) else None)
