"""Removes citation keys from the name under which Sphinx's standard domain indexes a term."""

from __future__ import annotations

from docutils import nodes
from sphinx import addnodes
from sphinx.domains.std import StandardDomain
from sphinx.environment import BuildEnvironment

from sphinx_bst.extension.nodes import PendingCitation


def rename_term(term: nodes.term, env: BuildEnvironment) -> None:
    """Index `term` without its citations, and let ``:term:`` find it under that name too."""
    index = term.next_node(addnodes.index)
    name = " ".join(_text_without_citations(term).split())
    domain = env.get_domain("std")
    assert isinstance(domain, StandardDomain)
    if index is None or not name or not term["ids"]:
        return
    for position, (kind, old_name, anchor, *rest) in enumerate(index["entries"]):
        if anchor in term["ids"] and old_name != name and ("term", name) not in domain.objects:
            index["entries"][position] = (kind, name, anchor, *rest)
            # Sphinx has a second table of terms, in which the old name still resolves.
            domain.objects.pop(("term", old_name), None)
            domain.note_object("term", name, anchor, term)
            domain.data["terms"][name.lower()] = (env.docname, anchor)


def _text_without_citations(node: nodes.Node) -> str:
    if isinstance(node, nodes.Text):
        return node.astext()
    if isinstance(node, PendingCitation | nodes.footnote_reference):
        return ""
    return "".join(map(_text_without_citations, node.children))
