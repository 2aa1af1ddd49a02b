"""LaTeX. The text comes from `writers.latex`, and bypasses Sphinx's translator.

That translator would move the entries to the end of the book, drop small capitals, and write
characters on which pdfLaTeX fails.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders.latex import LaTeXBuilder
from sphinx.writers.latex import LaTeXTranslator

from sphinx_bst.document import Document, Inline, Inlines, map_lines, plain_text
from sphinx_bst.extension.builders.base import BuilderWriter
from sphinx_bst.extension.resolve.results import ResolvedCitation, map_references
from sphinx_bst.writers import latex
from sphinx_bst.writers.latex_text import CHARACTER_DEFINITION

_LINK = re.compile(r"\\hyperlink\{([\w-]+)\}")
# A citation in a heading also goes to the table of contents and to the PDF's bookmarks.
_PREAMBLE = rf"""
{CHARACTER_DEFINITION}
\MakeRobust\bstchar
\pdfstringdefDisableCommands{{\def\bstchar#1#2{{#1}}\def\textsuperscript#1{{#1}}}}
"""


class RawLatex(nodes.inline):
    """LaTeX code, in the attribute ``latex``. Its child is the same content as plain text."""


class LatexNodeWriter(BuilderWriter):
    """Writes nodes for the LaTeX builder."""

    def citation(self, citation: ResolvedCitation, *, in_link: bool = False) -> nodes.Element:
        return nodes.inline("", "", *self.inlines(citation.text, in_link=in_link))

    def write(self, document: Document) -> nodes.Element:
        document = document.map_entries(
            lambda entry: replace(entry, body=map_lines(entry.body, self._without_dead_links))
        )
        return nodes.container("", RawLatex(latex=f"\n\n{latex.write(document, self.anchor)}\n"))

    def inlines(self, inlines: Iterable[Inline], *, in_link: bool = False) -> list[nodes.Node]:
        text = self._without_dead_links(tuple(inlines))
        if in_link:
            text = map_references(text, lambda reference: reference.children)
        # The braces keep a bracket from being read as the argument of a command before it.
        markup = f"{{{latex.write_inlines(text, self.anchor)}}}"
        # A caption is written to a file, and a parsed-literal block changes what a hyphen means.
        markup = _LINK.sub(r"\\protect\\hyperlink{\\detokenize{\1}}", markup)
        return [RawLatex("", plain_text(text), latex=markup)]

    def add_anchor(self, container: nodes.Element, first_line: nodes.Element, anchor: str) -> None:
        target = rf"\raisebox{{\baselineskip}}[0pt][0pt]{{\hypertarget{{{anchor}}}{{}}}}"
        first_line.insert(0, RawLatex(latex=target))

    def division(self, class_name: str) -> nodes.Element:
        return nodes.container()

    def span(self, class_name: str, children: Iterable[Inline]) -> nodes.Element:
        return nodes.inline("", "", *self.inlines(children))

    def _without_dead_links(self, inlines: Inlines) -> Inlines:
        return map_references(
            inlines, lambda node: (node,) if self.can_resolve(node) else node.children
        )


def setup(app: Sphinx) -> None:
    app.add_node(RawLatex, latex=(_write_raw_latex, None))
    app.connect("builder-inited", _add_preamble)


def _add_preamble(app: Sphinx) -> None:
    if isinstance(app.builder, LaTeXBuilder):
        app.builder.context["preamble"] += _PREAMBLE


def _write_raw_latex(translator: LaTeXTranslator, node: RawLatex) -> None:
    translator.body.append(node["latex"])
    raise nodes.SkipNode
