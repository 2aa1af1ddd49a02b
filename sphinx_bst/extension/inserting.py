"""Putting the planned citations and lists in the place of their markers."""

from __future__ import annotations

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform

from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.footnotes import FOOTCITE
from sphinx_bst.extension.formats import writer_for
from sphinx_bst.extension.formats.base import PageWriter
from sphinx_bst.extension.markers import CitationMarker, ListMarker, ancestors, is_inside
from sphinx_bst.extension.plan import PagePlan


class InsertReferences(SphinxPostTransform):
    """For singlehtml, LaTeX, man and Texinfo, the document is many pages in one."""

    # Before Sphinx resolves references.
    default_priority = 5

    def run(self, **kwargs: Any) -> None:
        domain = domain_of(self.env)
        found = list(self.document.findall(_is_of_interest))
        markers = [node for node in found if isinstance(node, CitationMarker | ListMarker)]
        domain.present = {marker["docname"] for marker in markers if "docname" in marker}
        if domain.freshness:
            inlined = (n["docname"] for n in found if isinstance(n, addnodes.start_of_file))
            domain.freshness.note_written([self.env.docname, *inlined])

        builder = domain.builder
        for marker in markers:
            page = domain.plan.pages.get(marker.get("docname", ""))
            if page is None:
                # It stands in the definition of a substitution, which no writer shows.
                marker.parent.replace(marker, [])
                continue
            writer = writer_for(builder, self.env.docname, page, domain.present)
            if isinstance(marker, CitationMarker):
                _insert_citation(marker, page, writer, builder.format)
            else:
                _insert_list(marker, page, writer)
        if builder.format == "latex":
            _separate_marks([node for node in found if isinstance(node, nodes.footnote_reference)])


def _is_of_interest(node: nodes.Node) -> bool:
    kinds = (CitationMarker, ListMarker, addnodes.start_of_file, nodes.footnote_reference)
    return isinstance(node, kinds)


def _insert_citation(
    marker: CitationMarker, page: PagePlan, writer: PageWriter, format: str
) -> None:
    citation = page.citations[marker["serial"]]
    in_link = is_inside(marker, nodes.reference, addnodes.pending_xref)
    for around in ancestors(marker):
        if isinstance(around, nodes.topic) and "contents" in around["classes"]:
            citation = citation._replace(anchor=None)
        elif isinstance(around, nodes.title) and isinstance(around.parent, nodes.section):
            # A link cannot hold another, and the one to the table of contents is the lesser loss.
            around.attributes.pop("refid", None)
            # LaTeX makes a title a link in the contents, and may set it in capitals, anchor and all.
            in_link = in_link or format == "latex"
    written = [writer.citation(citation, in_link=in_link)] if citation.text else []
    marker.parent.replace(marker, written)


def _insert_list(marker: ListMarker, page: PagePlan, writer: PageWriter) -> None:
    # The ids are those of labels before the directive. In LaTeX, only a target keeps them.
    written: list[nodes.Node] = [nodes.target(ids=marker["ids"])] if marker["ids"] else []
    if planned := page.lists.get(marker["serial"]):
        reference_list = writer.reference_list(planned)
        reference_list.source, reference_list.line = marker.source, marker.line
        written += [*marker.children, reference_list]
    marker.parent.replace(marker, written)


def _separate_marks(marks: list[nodes.footnote_reference]) -> None:
    """In print, the footnotes 1 and 2 side by side would read as 12."""
    for mark in marks:
        position = mark.parent.index(mark)
        follows_mark = position and isinstance(mark.parent[position - 1], nodes.footnote_reference)
        if follows_mark and FOOTCITE in mark["classes"]:
            mark.parent.insert(position, nodes.raw("", r"\textsuperscript{,}", format="latex"))
