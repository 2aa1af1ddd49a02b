"""The post-transform that replaces the pending nodes with citations and bibliographies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.builders.singlehtml import SingleFileHTMLBuilder
from sphinx.transforms.post_transforms import SphinxPostTransform

from sphinx_bst.extension.conditions import conditions_of
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.hosts import contents
from sphinx_bst.extension.nodes import (
    FOOTCITE_CLASS,
    PendingBibliography,
    PendingCitation,
    ancestors,
    is_inside,
)
from sphinx_bst.extension.read.footnotes import make_ids_unique
from sphinx_bst.extension.resolve.results import ResolvedBibliography, ResolvedCitation
from sphinx_bst.extension.write import latex
from sphinx_bst.extension.write.base import BuilderWriter
from sphinx_bst.extension.write.latex import LatexContext
from sphinx_bst.formatting.citer import is_raised

_PENDING = (PendingCitation, PendingBibliography)
_RELEVANT = (*_PENDING, addnodes.start_of_file, nodes.footnote_reference)


class ReplacePendingNodes(SphinxPostTransform):
    """Writes the resolved citations and bibliographies into a doctree.

    For singlehtml, LaTeX, man and Texinfo, that doctree is many documents merged into one.
    """

    # Before Sphinx resolves cross-references.
    default_priority = 5

    def run(self, **kwargs: Any) -> None:
        domain = domain_of(self.env)
        self._is_latex = domain.builder.format == "latex"
        relevant = [node for node in self.document.findall() if isinstance(node, _RELEVANT)]
        pending = [node for node in relevant if isinstance(node, _PENDING)]
        domain.docnames_in_doctree = {node.get("docname") for node in pending}
        if domain.outdated_docs:
            starts = (node for node in relevant if isinstance(node, addnodes.start_of_file))
            merged = (start["docname"] for start in starts)
            domain.outdated_docs.note_written([self.env.docname, *merged])

        for node in pending:
            if node.get("is_automatic"):
                _move_before_other_documents(node)
        if self._is_latex:
            self._prepare_latex_bibliographies(pending)
        for node in pending:
            # A node that no document shows, as in a substitution definition, has no docname.
            resolved = domain.resolved.documents.get(node.get("docname", ""))
            if resolved is None:
                if isinstance(node, PendingBibliography):
                    node.parent.remove(node)
            elif isinstance(node, PendingCitation):
                citation = resolved.citations[node["serial"]]
                self._replace_citation(node, citation, domain.writer(resolved))
            else:
                bibliography = resolved.bibliographies.get(node["serial"])
                _replace_bibliography(node, bibliography, domain.writer(resolved))
        if any(isinstance(node, PendingBibliography) for node in pending):
            contents.fill_placeholders(self.document, domain.resolved.groups)
        if isinstance(domain.builder, SingleFileHTMLBuilder):
            make_ids_unique(self.document)
        if self._is_latex:
            for mark in relevant:
                if FOOTCITE_CLASS in mark["classes"]:
                    _separate_from_previous_mark(mark)

    def _prepare_latex_bibliographies(self, pending: Sequence[nodes.Element]) -> None:
        after_citations = domain_of(self.env).settings.heading_after_citations
        context = LatexContext(self.document, self._is_shown, after_citations=after_citations)
        for node in pending:
            if isinstance(node, PendingBibliography) and self._is_shown(node):
                node += latex.before_bibliography(node, context)

    def _is_shown(self, node: nodes.Element) -> bool:
        domain = domain_of(self.env)
        if isinstance(node, PendingBibliography):
            resolved = domain.resolved.documents.get(node.get("docname", ""))
            if resolved is None or node["serial"] not in resolved.bibliographies:
                return False
        return domain.conditions.are_met(conditions_of([node, *ancestors(node)]))

    def _replace_citation(
        self, node: PendingCitation, citation: ResolvedCitation, writer: BuilderWriter
    ) -> None:
        in_link = is_inside(node, nodes.reference, addnodes.pending_xref)
        if _is_copy(node):
            citation = citation._replace(anchor=None)
        for ancestor in ancestors(node):
            if isinstance(ancestor, nodes.title) and isinstance(ancestor.parent, nodes.section):
                # Links cannot nest, so the title loses its link to the table of contents.
                ancestor.attributes.pop("refid", None)
                # LaTeX may set a title in capitals, which would also change the link's anchor.
                in_link = in_link or self._is_latex
        # As in natbib, a superscript citation removes the space before it.
        if is_raised(citation.text) and isinstance(before := _previous(node), nodes.Text):
            node.parent[node.parent.index(node) - 1] = nodes.Text(str(before).rstrip())
        replacement = [writer.citation(citation, in_link=in_link)] if citation.text else []
        node.parent.replace(node, replacement)
        if self._is_latex and replacement:
            latex.protect_from_parsed_literal(replacement[0])


def _move_before_other_documents(bibliography: nodes.Element) -> None:
    """In a merged doctree, keep a document's list from following the chapters of its toctree."""
    siblings = bibliography.parent
    for place, node in enumerate(siblings):
        if isinstance(node, nodes.compound) and node.next_node(addnodes.start_of_file) is not None:
            siblings.remove(bibliography)
            siblings.insert(place, bibliography)
            return


def _replace_bibliography(
    node: PendingBibliography, bibliography: ResolvedBibliography | None, writer: BuilderWriter
) -> None:
    # The ids belong to labels before the directive. They must exist even if it lists nothing.
    replacement: list[nodes.Node] = [nodes.container(ids=node["ids"])] if node["ids"] else []
    if bibliography:
        written = writer.bibliography(bibliography)
        written.source, written.line = node.source, node.line
        written["classes"] += node["classes"]
        replacement += [*node.children, written]
    node.parent.replace(node, replacement)


def _separate_from_previous_mark(mark: nodes.Element) -> None:
    """Put a comma between adjacent footnote marks, so that 1 and 2 do not read as 12."""
    if isinstance(_previous(mark), nodes.footnote_reference):
        comma = nodes.raw("", r"\textsuperscript{,}", format="latex")
        mark.parent.insert(mark.parent.index(mark), comma)


def _is_copy(citation: PendingCitation) -> bool:
    """Return whether `citation` is a copy in a link or a table of contents, and needs no id."""
    topics = (node for node in ancestors(citation) if isinstance(node, nodes.topic))
    return "is_copy" in citation or any("contents" in topic["classes"] for topic in topics)


def _previous(node: nodes.Element) -> nodes.Node | None:
    index = node.parent.index(node)
    return node.parent[index - 1] if index else None
