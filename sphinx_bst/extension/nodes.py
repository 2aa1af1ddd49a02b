"""The placeholder nodes that roles and directives leave in a doctree.

A role or directive stores its request in the attribute ``request``. `read.transform` moves the
request to the environment and sets the attributes ``docname`` and ``serial``. With those, `write`
finds the final text for the node, and for every copy that Sphinx has made of it.
"""

from collections.abc import Iterator

from docutils import nodes

#: The class of the footnote references that come from footcites.
FOOTCITE_CLASS = "bst-footcite"


class PendingCitation(nodes.inline):
    """A citation. It is an inline, because copies in tables of contents reach the translators."""


class PendingBibliography(nodes.General, nodes.Element):
    """A ``bibliography`` directive. Its children are the ``bibtex_bibliography_header``."""


class PendingFootnotes(nodes.General, nodes.Element):
    """A ``footbibliography`` directive. Its children are the ``bibtex_footbibliography_header``."""


def ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    """Yield the nodes that enclose `node`, the innermost first."""
    parent = node.parent
    while parent is not None:
        yield parent
        parent = parent.parent


def is_inside(node: nodes.Node, *kinds: type[nodes.Element]) -> bool:
    return any(isinstance(ancestor, kinds) for ancestor in ancestors(node))
