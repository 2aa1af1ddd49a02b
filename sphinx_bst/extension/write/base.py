"""The node writer that all output formats share. It resolves links and makes standard nodes."""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import replace
from itertools import pairwise
from typing import Any

from docutils import nodes
from sphinx.builders import Builder
from sphinx.builders.singlehtml import SingleFileHTMLBuilder
from sphinx.errors import NoUri

from sphinx_bst.core.document import Block, Document, Entry, Heading, Inlines, Link, Reference
from sphinx_bst.extension.resolve.results import (
    GroupHeading,
    LinkTarget,
    ResolvedBibliography,
    ResolvedCitation,
)
from sphinx_bst.formatting.writers.layout import EntryList, parts_of
from sphinx_bst.formatting.writers.nodes import NodeWriter


class BuilderWriter(NodeWriter):
    """Writes citations and bibliographies into the doctree of `docname`.

    `targets` has the destination of each reference. `docnames_in_doctree` matters for the builders
    that merge many documents into one doctree, because they can link only within it.
    """

    def __init__(
        self,
        builder: Builder,
        docname: str,
        targets: Mapping[str, LinkTarget],
        docnames_in_doctree: Set[str],
    ) -> None:
        # The keys of resolved entries are anchors already.
        super().__init__(anchor=str)
        self._builder = builder
        self._docname = docname
        self._targets = targets
        self._docnames_in_doctree = docnames_in_doctree
        self._is_single_page = isinstance(builder, SingleFileHTMLBuilder)
        self._is_merged = self._is_single_page or builder.format in ("latex", "texinfo")
        self._uris: dict[str, str | None] = {}

    def citation(self, citation: ResolvedCitation, *, in_link: bool = False) -> nodes.Element:
        children = self.inlines(citation.text, in_link=in_link)
        ids = [citation.anchor] if citation.anchor else []
        return nodes.inline("", "", *children, ids=ids, classes=["bst-citation"])

    def bibliography(self, bibliography: ResolvedBibliography) -> nodes.Element:
        bibliography = bibliography._replace(document=self.with_headings(bibliography.document))
        if bibliography.list_type == "citation":
            result = self.write(bibliography.document)
        else:
            result = self._item_list(bibliography)
        result["ids"] += [bibliography.anchor] if bibliography.anchor else []
        return result

    def with_headings(self, document: Document) -> Document:
        """Join the headings of two levels, as in "2021: Articles". A rubric has no levels."""
        content: list[Entry | Block] = []
        outer: Inlines = ()
        for part, following in pairwise([*document.content, None]):
            if isinstance(part, GroupHeading) and isinstance(following, GroupHeading):
                outer = (*part.children, ": ")
            elif isinstance(part, GroupHeading):
                content.append(Heading((*outer, *part.children)))
            elif part is not None:
                content.append(part)
        return replace(document, content=tuple(content))

    def link(self, link: Link | Reference) -> nodes.Element | None:
        if isinstance(link, Link):
            return super().link(link)
        return self.link_to(self._targets[link.key]) if self.can_resolve(link) else None

    def link_to(self, target: LinkTarget) -> nodes.Element:
        return nodes.reference(internal=True, **self.destination(target))

    def destination(self, target: LinkTarget) -> dict[str, Any]:
        """Return the attribute ``refid`` or ``refuri`` of a link to `target`."""
        if self._is_single_page or (target.docname == self._docname and not self._is_merged):
            return {"refid": target.anchor}
        return {"refuri": f"{self._uri(target.docname)}#{target.anchor}"}

    def can_resolve(self, reference: Reference) -> bool:
        target = self._targets.get(reference.key)
        return target is not None and self.can_link_to(target)

    def can_link_to(self, target: LinkTarget) -> bool:
        if self._is_merged and target.docname not in self._docnames_in_doctree:
            return False
        return self._uri(target.docname) is not None

    def _uri(self, docname: str) -> str | None:
        if docname not in self._uris:
            try:
                self._uris[docname] = self._builder.get_relative_uri(self._docname, docname)
            except NoUri:
                self._uris[docname] = None
        return self._uris[docname]

    def _item_list(self, bibliography: ResolvedBibliography) -> nodes.Element:
        """Return a bulleted or an enumerated list."""
        result = self.division("bst-bibliography")
        number, enumtype = bibliography.start, bibliography.enumtype
        last = number + len(bibliography.document.entries) - 1
        for part in parts_of(bibliography.document):
            if not isinstance(part, EntryList):
                result += self.block(part)
                continue
            items = [self._item(entry) for _, entry in part.items]
            if bibliography.list_type == "bullet":
                result += nodes.bullet_list("", *items, bullet="*")
            elif bibliography.counts_down:
                # A list of docutils can only count up, so each item is a list.
                for place, item in enumerate(items, number - bibliography.start):
                    result += nodes.enumerated_list("", item, enumtype=enumtype, start=last - place)
            else:
                result += nodes.enumerated_list("", *items, enumtype=enumtype, start=number)
            number += len(items)
        return result

    def _item(self, entry: Entry) -> nodes.Element:
        return self.entry(nodes.list_item(classes=["bst-item"]), entry)
