"""Examines what comes before a bibliography in the merged doctree of a PDF.

sphinxcontrib-bibtex moves all entries to a chapter at the end of the book. So many projects hide
their own heading from LaTeX, or put a raw ``thebibliography`` environment around the directive.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from docutils import nodes
from sphinx import addnodes

from sphinx_bst.extension.conditions import CONDITIONAL_NODES
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, ancestors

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
        self, book: nodes.document, is_shown: Callable[[nodes.Element], bool], *, migrated: bool
    ) -> None:
        self._is_shown = is_shown
        self._migrated = migrated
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

        In a migrated project, the title of a section that cites works is not such a heading.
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
            elif self._migrated and node.next_node(PendingCitation) is not None:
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
