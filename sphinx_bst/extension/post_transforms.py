"""Putting the planned citations and lists in the place of their markers."""

from __future__ import annotations

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform

from sphinx_bst.document import Font, Inlines, Styled
from sphinx_bst.extension.builders.base import BuilderWriter
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.footnotes import FOOTCITE
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, ancestors, is_inside
from sphinx_bst.extension.resolve.results import ResolvedBibliography, ResolvedCitation

_OF_INTEREST = (
    PendingCitation,
    PendingBibliography,
    addnodes.start_of_file,
    nodes.footnote_reference,
)


class ReplacePendingNodes(SphinxPostTransform):
    """For singlehtml, LaTeX, man and Texinfo, the document is many pages in one."""

    # Before Sphinx resolves references.
    default_priority = 5

    def run(self, **kwargs: Any) -> None:
        domain = domain_of(self.env)
        self._is_latex = domain.builder.format == "latex"
        found = [node for node in self.document.findall() if isinstance(node, _OF_INTEREST)]
        markers = (
            node for node in found if isinstance(node, PendingCitation | PendingBibliography)
        )
        domain.present = {marker.get("docname") for marker in markers}
        if domain.outdated_docs:
            joined = (node["docname"] for node in found if isinstance(node, addnodes.start_of_file))
            domain.outdated_docs.note_written([self.env.docname, *joined])

        for node in found:
            # A marker has no plan if no page shows it, as in the definition of a substitution.
            document_info = domain.plan.documents.get(node.get("docname", ""))
            if isinstance(node, PendingCitation) and document_info:
                self._insert_citation(
                    node, document_info.citations[node["serial"]], domain.writer(document_info)
                )
            elif isinstance(node, PendingBibliography) and document_info:
                _insert_list(
                    node, document_info.lists.get(node["serial"]), domain.writer(document_info)
                )
            elif isinstance(node, PendingBibliography):
                node.parent.remove(node)
            elif self._is_latex and FOOTCITE in node["classes"]:
                _separate_from_mark_before(node)

    def _insert_citation(
        self, marker: PendingCitation, citation: ResolvedCitation, writer: BuilderWriter
    ) -> None:
        in_link = is_inside(marker, nodes.reference, addnodes.pending_xref)
        if _is_copy(marker):
            citation = citation._replace(anchor=None)
        for around in ancestors(marker):
            if isinstance(around, nodes.title) and isinstance(around.parent, nodes.section):
                # A link cannot hold another, and the one to the contents is the lesser loss.
                around.attributes.pop("refid", None)
                # LaTeX may set a title in capitals, and would include the anchor of a link.
                in_link = in_link or self._is_latex
        # As with natbib, a superscript clings to the word before it.
        if _is_raised(citation.text) and isinstance(before := _node_before(marker), nodes.Text):
            marker.parent[marker.parent.index(marker) - 1] = nodes.Text(str(before).rstrip())
        written = [writer.citation(citation, in_link=in_link)] if citation.text else []
        marker.parent.replace(marker, written)


def _insert_list(
    marker: PendingBibliography, planned: ResolvedBibliography | None, writer: BuilderWriter
) -> None:
    # The ids are those of labels before the directive, which must outlast an empty list.
    written: list[nodes.Node] = [nodes.container(ids=marker["ids"])] if marker["ids"] else []
    if planned:
        reference_list = writer.reference_list(planned)
        reference_list.source, reference_list.line = marker.source, marker.line
        reference_list["classes"] += marker["classes"]
        written += [*marker.children, reference_list]
    marker.parent.replace(marker, written)


def _separate_from_mark_before(mark: nodes.Element) -> None:
    """In print, the footnotes 1 and 2 side by side would read as 12."""
    if isinstance(_node_before(mark), nodes.footnote_reference):
        comma = nodes.raw("", r"\textsuperscript{,}", format="latex")
        mark.parent.insert(mark.parent.index(mark), comma)


def _is_copy(marker: PendingCitation) -> bool:
    topics = (node for node in ancestors(marker) if isinstance(node, nodes.topic))
    return "is_copy" in marker or any("contents" in topic["classes"] for topic in topics)


def _is_raised(text: Inlines) -> bool:
    return bool(text) and isinstance(text[0], Styled) and text[0].font is Font.SUPERSCRIPT


def _node_before(node: nodes.Element) -> nodes.Node | None:
    position = node.parent.index(node)
    return node.parent[position - 1] if position else None
