"""Recording what a page asks for, once its text is final."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

from sphinx_bst.extension.conditions import conditions_of
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    CitationRequest,
    DocPosition,
    DocumentInfo,
    SourceLocation,
)
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.footnotes import FootnoteInserter
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, ancestors, is_inside

#: Sphinx may remove these nodes, or copy them to other pages.
_UNSURE_NODES = frozenset({"todo_node", "system_message"})
_HEADINGS = (nodes.title, nodes.caption, nodes.rubric, nodes.term)


class CollectRequests(SphinxTransform):
    # After translations, substitutions and the numbering of footnotes, and before the contents
    # directive copies titles.
    default_priority = 690

    def apply(self, **kwargs: Any) -> None:
        domain = domain_of(self.env)
        self._section_names: dict[nodes.Element, str] = {}
        mentions = dict.fromkeys(self._unwrap_citations())
        FootnoteInserter(self.document, self.env.docname, domain.settings).insert()
        shown = filter(_is_shown, self.document.findall(PendingCitation))
        citations = tuple(self._citation(marker, serial) for serial, marker in enumerate(shown))
        lists = tuple(
            self._list(marker, serial)
            for serial, marker in enumerate(self.document.findall(PendingBibliography))
        )
        ids = frozenset(name for name in self.document.ids if name.startswith("cite-"))
        domain.documents[self.env.docname] = DocumentInfo(
            citations, lists, tuple(mentions), {}, ids
        )

    def _unwrap_citations(self) -> Iterator[str]:
        """Leave the markers bare. Yields the targets of other references that could be keys."""
        searched: dict[nodes.Element, int] = {}
        for reference in list(self.document.findall(addnodes.pending_xref)):
            if reference.get("reftype") in ("any", "myst"):
                yield reference["reftarget"]
            elif reference.children and isinstance(marker := reference[0], PendingCitation):
                reference.replace_self(marker)
                request = marker["request"]._replace(location=_exact_location(marker, searched))
                if "intersphinx" in reference:
                    request = request._replace(inventory=reference["inventory"] or "")
                marker["request"] = request

    def _citation(self, marker: nodes.Element, serial: int) -> CitationRequest:
        request: CitationRequest = self._take_request(marker, serial)
        return request._replace(
            position=self._place(marker),
            in_heading=is_inside(marker, *_HEADINGS),
            linkable=not any(node.tagname in _UNSURE_NODES for node in ancestors(marker)),
        )

    def _list(self, marker: PendingBibliography, serial: int) -> BibliographyRequest:
        request: BibliographyRequest = self._take_request(marker, serial)
        return request._replace(position=self._place(marker), serial=serial)

    def _take_request(self, marker: nodes.Element, serial: int) -> Any:
        marker.attributes.update(docname=self.env.docname, serial=serial)
        return marker.attributes.pop("request")

    def _place(self, marker: nodes.Element) -> DocPosition:
        around = list(ancestors(marker))[::-1]
        sections = (node for node in around if isinstance(node, nodes.section | addnodes.desc))
        return DocPosition(
            self.env.docname, tuple(map(self._name, sections)), conditions_of(around)
        )

    def _name(self, section: nodes.Element) -> str:
        """A section's or object's id. An object that is not indexed has none, and gets a number."""
        if section not in self._section_names:
            named = section.next_node(addnodes.desc_signature) if not section["ids"] else section
            ids = named["ids"] if named is not None else []
            self._section_names[section] = ids[0] if ids else str(len(self._section_names))
        return self._section_names[section]


def _is_shown(marker: PendingCitation) -> bool:
    return not is_inside(marker, nodes.substitution_definition)


def _exact_location(marker: PendingCitation, searched: dict[nodes.Element, int]) -> SourceLocation:
    """A role knows only the first line of its paragraph. `searched` holds how far each is read."""
    location: SourceLocation = marker["request"].location
    paragraph = next((n for n in ancestors(marker) if isinstance(n, nodes.paragraph)), None)
    if paragraph is None or location.line is None:
        return location
    start = paragraph.rawsource.find(f"`{marker.rawsource}`", searched.get(paragraph, 0))
    if start < 0:
        return location
    searched[paragraph] = start + 1
    return location._replace(line=location.line + paragraph.rawsource.count("\n", 0, start))
