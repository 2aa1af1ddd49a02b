"""The transform that records the citations and bibliographies of a document in the domain."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.domains.std import StandardDomain
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxTransform

from sphinx_bst.extension.conditions import conditions_of
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    DocPosition,
    DocumentInfo,
    PlacedCitation,
    SourceLocation,
)
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.headings import titles_around
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, ancestors, is_inside
from sphinx_bst.extension.read.footnotes import FootnoteInserter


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


#: Sphinx may remove these nodes or copy them to other documents, so nothing may link into them.
_MOVABLE_NODES = frozenset({"todo_node", "system_message"})
_HEADINGS = (nodes.title, nodes.caption, nodes.rubric, nodes.term)


class CollectRequests(SphinxTransform):
    """Turns footcites into footnotes, and stores the document's `DocumentInfo`."""

    # After translations, substitutions and the numbering of footnotes, so that the text is final.
    # Before the contents directive copies titles.
    default_priority = 690

    def apply(self, **kwargs: Any) -> None:
        domain = domain_of(self.env)
        self._section_ids: dict[nodes.Element, str] = {}
        any_targets = tuple(dict.fromkeys(self._unwrap_citations()))
        FootnoteInserter(self.document, self.env.docname, domain.settings).insert()
        shown = (
            node
            for node in self.document.findall(PendingCitation)
            if not is_inside(node, nodes.substitution_definition)
        )
        citations = tuple(self._citation(node, serial) for serial, node in enumerate(shown))
        bibliographies = tuple(
            self._bibliography(node, serial)
            for serial, node in enumerate(self.document.findall(PendingBibliography))
        )
        ids = frozenset(name for name in self.document.ids if name.startswith("cite-"))
        document = DocumentInfo(citations, bibliographies, any_targets, {}, ids)
        domain.documents[self.env.docname] = document

    def _unwrap_citations(self) -> Iterator[str]:
        """Remove the ``pending_xref`` around each citation, and yield the targets of ``:any:``."""
        search_starts: dict[nodes.Element, int] = {}
        for reference in list(self.document.findall(addnodes.pending_xref)):
            if reference.get("reftype") in ("any", "myst"):
                yield reference["reftarget"]
            elif reference.children and isinstance(node := reference[0], PendingCitation):
                reference.replace_self(node)
                request = replace(node["request"], location=_exact_location(node, search_starts))
                if "intersphinx" in reference:
                    request = replace(request, inventory=reference["inventory"] or "")
                node["request"] = request

    def _citation(self, node: nodes.Element, serial: int) -> PlacedCitation:
        request: PlacedCitation = self._take_request(node, serial)
        enclosing = list(ancestors(node))
        for term in (ancestor for ancestor in enclosing if isinstance(ancestor, nodes.term)):
            rename_term(term, self.env)
        return replace(
            request,
            position=self._position(enclosing),
            in_heading=any(isinstance(ancestor, _HEADINGS) for ancestor in enclosing),
            linkable=not any(ancestor.tagname in _MOVABLE_NODES for ancestor in enclosing),
            titles=titles_around(enclosing),
        )

    def _bibliography(self, node: PendingBibliography, serial: int) -> BibliographyRequest:
        request: BibliographyRequest = self._take_request(node, serial)
        return request._replace(position=self._position(list(ancestors(node))), serial=serial)

    def _take_request(self, node: nodes.Element, serial: int) -> Any:
        node.attributes.update(docname=self.env.docname, serial=serial)
        return node.attributes.pop("request")

    def _position(self, enclosing: list[nodes.Element]) -> DocPosition:
        outermost_first = enclosing[::-1]
        sections = tuple(
            self._section_id(node)
            for node in outermost_first
            if isinstance(node, nodes.section | addnodes.desc)
        )
        return DocPosition(self.env.docname, sections, conditions_of(outermost_first))

    def _section_id(self, section: nodes.Element) -> str:
        """Return the id of a section or object. An object with ``:no-index:`` gets a number."""
        if section not in self._section_ids:
            named = section if section["ids"] else section.next_node(addnodes.desc_signature)
            ids = named["ids"] if named is not None else []
            self._section_ids[section] = ids[0] if ids else str(len(self._section_ids))
        return self._section_ids[section]


def _exact_location(
    citation: PendingCitation, search_starts: dict[nodes.Element, int]
) -> SourceLocation:
    """Return the line of `citation` itself, since docutils gives only that of its paragraph.

    `search_starts` records how far the source of each paragraph has been searched.
    """
    location: SourceLocation = citation["request"].location
    paragraphs = (node for node in ancestors(citation) if isinstance(node, nodes.paragraph))
    paragraph = next(paragraphs, None)
    if paragraph is None or location.line is None:
        return location
    start = paragraph.rawsource.find(f"`{citation.rawsource}`", search_starts.get(paragraph, 0))
    if start < 0:
        return location
    search_starts[paragraph] = start + 1
    return location._replace(line=location.line + paragraph.rawsource.count("\n", 0, start))
