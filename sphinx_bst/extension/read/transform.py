"""The transform that records the citations and bibliographies of a document in the domain."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

from sphinx_bst.extension.conditions import BuildCondition, conditions_of
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    DocPosition,
    DocumentInfo,
    Origin,
    PlacedCitation,
    Scope,
    SourceLocation,
)
from sphinx_bst.extension.domain import CiteDomain, domain_of
from sphinx_bst.extension.hosts.glossary import rename_term
from sphinx_bst.extension.hosts.headings import titles_around
from sphinx_bst.extension.nodes import PendingBibliography, PendingCitation, ancestors, is_inside
from sphinx_bst.extension.read.assumptions import assume, setting
from sphinx_bst.extension.read.footnotes import FootnoteInserter
from sphinx_bst.formatting.citations import FULL
from sphinx_bst.styles.languages import translation

#: Sphinx may remove these nodes or copy them to other documents, so nothing may link into them.
_MOVABLE_NODES = frozenset({"todo_node", "system_message"})
_HEADINGS = (nodes.title, nodes.caption, nodes.rubric, nodes.term)
#: A section that has only these is a heading for its bibliographies.
_AROUND_LISTS = (nodes.title, nodes.rubric, nodes.Invisible, PendingBibliography)
#: What ``:scope: section`` can stand for.
_OWNERS = (nodes.section, addnodes.desc)
_REFERENCES = "References"


class CollectRequests(SphinxTransform):
    """Turns footcites into footnotes, and stores the document's `DocumentInfo`."""

    # After translations, substitutions and the numbering of footnotes, so that the text is final.
    # Before the contents directive copies titles.
    default_priority = 690

    def apply(self, **kwargs: Any) -> None:
        domain = domain_of(self.env)
        self._section_ids: dict[nodes.Element, str] = {}
        any_targets = tuple(dict.fromkeys(self._unwrap_citations()))
        omits_citations = self._remove_omitted_citations()
        FootnoteInserter(self.document, self.env).insert()
        shown = (
            node
            for node in self.document.findall(PendingCitation)
            if not is_inside(node, nodes.substitution_definition)
        )
        citations = tuple(self._citation(node, serial) for serial, node in enumerate(shown))
        self._citing = {name for citation in citations for name in citation.position.sections}
        if any(c.adds_to_bibliographies and c.command != FULL for c in citations):
            self._add_page_bibliography()
        bibliographies = tuple(
            self._bibliography(node, serial)
            for serial, node in enumerate(self.document.findall(PendingBibliography))
        )
        ids = tuple(name for name in self.document.ids if name.startswith("cite-"))
        document = DocumentInfo(citations, bibliographies, any_targets, {}, ids, omits_citations)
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

    def _remove_omitted_citations(self) -> bool:
        """Remove the citations that no output format shows, and return whether there were any."""
        omitted = [
            node
            for node in self.document.findall(PendingCitation)
            if (conditions := conditions_of(ancestors(node)))
            and not assume(self.env, _can_be_shown, conditions)
        ]
        for node in omitted:
            node.parent.remove(node)
        return bool(omitted)

    def _add_page_bibliography(self) -> None:
        """End the document with a bibliography. The resolver decides whether it is shown."""
        has_own = self.document.next_node(PendingBibliography) is not None
        if has_own or setting(self.env, "page_bibliographies") is False:
            return
        title = assume(self.env, _references_title)
        heading = nodes.rubric(title, title, translatable=False, classes=["bst-references"])
        heading["heading-level"] = 2
        location = SourceLocation(self.document["source"], None)
        request = BibliographyRequest(location, scope=Scope.PAGE, origin=Origin.AUTOMATIC)
        sections = [node for node in self.document if isinstance(node, nodes.section)]
        parent = sections[0] if len(sections) == 1 else self.document
        # The author's own heading is used if nothing is under it.
        last: nodes.Element = parent
        while last.children and isinstance(child := last[-1], nodes.section):
            last = child
        empty = [
            section
            for section in parent.findall(nodes.section)
            if (section.parent is parent or section is last)
            and all(isinstance(child, _AROUND_LISTS) for child in section)
            and self._is_named_references(section)
        ]
        if empty:
            empty[-1].append(PendingBibliography(request=request))
        else:
            parent.append(PendingBibliography("", heading, request=request, is_automatic=True))

    def _is_named_references(self, section: nodes.Element) -> bool:
        title = section[0].astext().strip(" .:0123456789").lower()
        usual = ("references", "bibliography", assume(self.env, _references_title).lower())
        return isinstance(section, nodes.section) and title in usual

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
        enclosing = list(ancestors(node))
        position = self._position(enclosing)
        owners = [parent for parent in enclosing if isinstance(parent, _OWNERS)]
        if request.scope is Scope.SECTION and owners and self._only_heads_lists(owners[0]):
            position = position._replace(sections=position.sections[:-1])
            del owners[0]
        earlier = node.parent.children[: node.parent.index(node)]
        previous = next((n for n in earlier[::-1] if not isinstance(n, nodes.Invisible)), None)
        return request._replace(
            position=position,
            serial=serial,
            in_object=bool(owners) and isinstance(owners[0], addnodes.desc),
            follows_heading=isinstance(previous, nodes.title | nodes.rubric),
        )

    def _only_heads_lists(self, section: nodes.Element) -> bool:
        """Return whether `section` cites nothing, and is there for its parent's references."""
        if not isinstance(section, nodes.section) or self._section_id(section) in self._citing:
            return False
        has_no_text = all(isinstance(child, _AROUND_LISTS) for child in section)
        return has_no_text or self._is_named_references(section)

    def _take_request(self, node: nodes.Element, serial: int) -> Any:
        node.attributes.update(docname=self.env.docname, serial=serial)
        return node.attributes.pop("request")

    def _position(self, enclosing: list[nodes.Element]) -> DocPosition:
        outermost_first = enclosing[::-1]
        sections = tuple(
            self._section_id(node) for node in outermost_first if isinstance(node, _OWNERS)
        )
        return DocPosition(self.env.docname, sections, conditions_of(outermost_first))

    def _section_id(self, section: nodes.Element) -> str:
        """Return the id of a section or object. An object with ``:no-index:`` gets a number."""
        if section not in self._section_ids:
            named = section if section["ids"] else section.next_node(addnodes.desc_signature)
            ids = named["ids"] if named is not None else []
            self._section_ids[section] = ids[0] if ids else str(len(self._section_ids))
        return self._section_ids[section]


def _can_be_shown(domain: CiteDomain, conditions: tuple[BuildCondition, ...]) -> bool:
    return domain.conditions.are_met_by_any_builder(conditions)


def _references_title(domain: CiteDomain) -> str:
    language = domain.settings.options.style_options.effective_language
    return translation(language).headings.get(_REFERENCES, _REFERENCES)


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
