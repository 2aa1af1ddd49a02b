"""LaTeX. The text comes from `writers.latex`, and bypasses Sphinx's translator.

That translator would move the entries to the end of the book, drop small capitals, and write
characters on which pdfLaTeX fails.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from string import ascii_lowercase

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.latex import LaTeXBuilder
from sphinx.writers.latex import LaTeXTranslator

from sphinx_bst.core.document import Document, Inline, Inlines, map_lines, plain_text
from sphinx_bst.extension.conditions import CONDITIONAL_NODES
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, ancestors
from sphinx_bst.extension.resolve.results import ResolvedCitation, map_references
from sphinx_bst.extension.write.base import BuilderWriter
from sphinx_bst.formatting.writers import latex
from sphinx_bst.formatting.writers.latex import CHARACTER_MACROS

_ENVIRONMENT = re.compile(r"(?m)^[^%\n]*\\(begin|end)\s*\{(?:sphinx)?thebibliography\}")
_SECTIONING = re.compile(r"(?m)^[^%\n]*\\(?:chapter|(?:sub)*section|paragraph)\b")
_HEADINGS = (nodes.title, nodes.rubric)
#: A sectioning command is not allowed inside these.
_FRAMED = (nodes.Admonition, nodes.table, nodes.topic, nodes.sidebar, nodes.footnote, nodes.figure)


class LatexContext:
    """Answers questions about the bibliographies in `book`.

    `is_shown` returns False for a node that is hidden in the PDF, and for an empty bibliography.
    """

    def __init__(
        self,
        book: nodes.document,
        is_shown: Callable[[nodes.Element], bool],
        *,
        after_citations: bool,
    ) -> None:
        self._is_shown = is_shown
        self._after_citations = after_citations
        # LaTeX puts the first title on the title page.
        self._title_of_book = book.next_node(nodes.title)
        #: The bibliographies that are inside a ``thebibliography`` which raw LaTeX has begun.
        self.in_raw_environment: set[nodes.Element] = set()
        is_open = False
        for node in book.findall(nodes.Element):
            if isinstance(node, PendingBibliography) and is_open:
                self.in_raw_environment.add(node)
            elif (commands := _ENVIRONMENT.findall(_latex(node))) and is_shown(node):
                is_open = commands[-1] == "begin"

    def has_heading(self, bibliography: PendingBibliography) -> bool:
        """Return whether the PDF shows a heading that belongs to `bibliography`.

        With `after_citations`, the title of a section that cites works is not such a heading.
        """
        if bibliography.children:  # bibtex_bibliography_header
            return True
        if any(isinstance(ancestor, _FRAMED) for ancestor in ancestors(bibliography)):
            return True
        for node in _preceding(bibliography):
            if not self._is_shown(node):
                if any(isinstance(inner, _HEADINGS) for inner in node.findall()):
                    return False
            elif node.next_node(addnodes.start_of_file, include_self=True) is not None:
                return False
            elif isinstance(node, nodes.title):
                return node is not self._title_of_book
            elif _serves_as_heading(node):
                return True
            elif self._after_citations and node.next_node(PendingCitation) is not None:
                return False
        return False


def _serves_as_heading(node: nodes.Element) -> bool:
    if isinstance(node, nodes.paragraph):
        is_bold = len(node.children) == 1 and isinstance(node[0], nodes.strong)
        return is_bold or node.astext().endswith(":")
    if isinstance(node, nodes.raw):
        return bool(_SECTIONING.search(_latex(node)))
    if isinstance(node, CONDITIONAL_NODES):
        inner = (child for child in node.findall(nodes.Element) if child is not node)
        return any(isinstance(child, nodes.title) or _serves_as_heading(child) for child in inner)
    # Consecutive bibliographies share one heading.
    labels = (nodes.rubric, nodes.term, nodes.field_name, addnodes.desc_signature)
    return isinstance(node, (*labels, PendingBibliography))


def _preceding(node: nodes.Element) -> Iterator[nodes.Element]:
    """Yield the earlier siblings of `node` and of its ancestors, the nearest first."""
    for parent in ancestors(node):
        earlier = reversed(parent.children[: parent.index(node)])
        yield from (sibling for sibling in earlier if isinstance(sibling, nodes.Element))
        if isinstance(parent, addnodes.start_of_file):
            return
        node = parent


def _latex(node: nodes.Element) -> str:
    is_latex = isinstance(node, nodes.raw) and "latex" in node.get("format", "").split()
    return node.astext() if is_latex else ""


_LINK = re.compile(r"\\hyperlink\{([\w-]+)\}")
# A citation in a heading also goes to the table of contents and to the PDF's bookmarks.
_PREAMBLE = "\n".join(
    [
        "",
        *(rf"{definition}\MakeRobust{name}" for name, definition in CHARACTER_MACROS.items()),
        r"\pdfstringdefDisableCommands{\def\bstchar#1#2{#1}\def\bstletter#1#2#3{#2}"
        r"\def\bstwide#1#2{#1}\def\textsuperscript#1{#1}}",
        "",
    ]
)
# A list cannot start before the first item of the list around it. Ours sets its own margins.
_FIRST_ITEM = r"\item[]\csname @totalleftmargin\endcsname=0pt \linewidth=\hsize"


class RawLatex(nodes.inline):
    """LaTeX code, in the attribute ``latex``. Its child is the same content as plain text."""


class LatexHeading(nodes.General, nodes.Element):
    """The heading "Bibliography" or "References", one level below the section that it is in."""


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
        # A caption is written to a file, and babel may give the hyphen another meaning.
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


def before_bibliography(node: PendingBibliography, context: LatexContext) -> list[nodes.Node]:
    """Return the nodes that must come before a bibliography that is written at `node`."""
    if node in context.in_raw_environment:
        return [RawLatex(latex=f"\n{_FIRST_ITEM}\n")]
    return [] if context.has_heading(node) else [LatexHeading()]


def protect_from_parsed_literal(citation: nodes.Element) -> None:
    """Define the LaTeX of `citation` as a macro before the parsed literal that it is in, if any.

    Inside that environment, characters such as ``~``, ``-`` and ``.`` have other meanings.
    """
    literals = [node for node in ancestors(citation) if isinstance(node, nodes.literal_block)]
    for literal in literals[-1:]:
        for raw in citation.findall(RawLatex):
            literal["bst_macros"] = number = literal.get("bst_macros", 0) + 1
            # The name of a macro can contain only letters.
            name = r"\bstliteral" + "".join(ascii_lowercase[int(digit)] for digit in str(number))
            definition = RawLatex(latex=rf"\gdef{name}{{{raw['latex']}}}")
            literal.parent.insert(literal.parent.index(literal), definition)
            raw["latex"] = f"{{{name}}}"


def setup(app: Sphinx) -> None:
    app.add_node(RawLatex, latex=(_write_raw_latex, None))
    app.add_node(LatexHeading, latex=(_write_heading, None))
    app.connect("builder-inited", _add_preamble)


def _add_preamble(app: Sphinx) -> None:
    if isinstance(app.builder, LaTeXBuilder):
        app.builder.context["preamble"] += _PREAMBLE


def _write_raw_latex(translator: LaTeXTranslator, node: RawLatex) -> None:
    translator.body.append(node["latex"])
    raise nodes.SkipNode


def _write_heading(translator: LaTeXTranslator, node: LatexHeading) -> None:
    names = [name for name in translator.sectionnames if name != "part"]
    level = translator.sectionlevel + 1 - (len(translator.sectionnames) - len(names))
    command = names[max(0, min(level, len(names) - 1))]
    # LaTeX's classes and babel define these words. Only a class with chapters has the first.
    title = r"\bibname" if command == "chapter" else r"\ifdefined\refname\refname\else\bibname\fi"
    latex = rf"\{command}*{{{title}}}"
    if translator.sectionlevel < translator.top_sectionlevel or command == "chapter":
        latex = rf"{latex}\phantomsection\addcontentsline{{toc}}{{{command}}}{{{title}}}"
        latex += rf"\markboth{{{title}}}{{{title}}}"
    translator.body.append(f"\n\n{latex}\n")
    raise nodes.SkipNode
