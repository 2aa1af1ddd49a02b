"""The nodes that stand in a page until all pages are read.

A role or directive puts its request in the attribute ``request``. `collecting` moves that to the
environment, and leaves ``docname`` and ``serial``, by which every copy of the node finds its text.
"""

from collections.abc import Iterator

from docutils import nodes


class PendingCitation(nodes.inline):
    """A citation. Its copies in tables of contents reach the writers, as any inline would."""


class PendingBibliography(nodes.General, nodes.Element):
    """A ``bibliography``. Its children are its header."""


class PendingFootnotes(nodes.General, nodes.Element):
    """A ``footbibliography``. Its children are its header."""


def ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    """The nodes around `node`, the innermost first."""
    parent = node.parent
    while parent is not None:
        yield parent
        parent = parent.parent


def is_inside(node: nodes.Node, *kinds: type[nodes.Element]) -> bool:
    return any(isinstance(ancestor, kinds) for ancestor in ancestors(node))
