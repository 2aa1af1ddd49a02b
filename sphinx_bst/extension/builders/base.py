"""What all formats share. A builder that is not known here gets just this: standard nodes."""

from __future__ import annotations

from collections.abc import Iterable, Set

from docutils import nodes
from sphinx.builders import Builder
from sphinx.builders.singlehtml import SingleFileHTMLBuilder
from sphinx.errors import NoUri

from sphinx_bst.document import Entry, Inline, Inlines, Link, Reference
from sphinx_bst.extension.resolve.results import (
    LinkTarget,
    ResolvedBibliography,
    ResolvedCitation,
    ResolvedDocument,
    map_references,
)
from sphinx_bst.writers.layout import EntryList, parts_of
from sphinx_bst.writers.nodes import NodeWriter


class BuilderWriter(NodeWriter):
    """Writes parts of `page` into the document `docname`, which joins the pages `present`."""

    def __init__(
        self, builder: Builder, docname: str, document_info: ResolvedDocument, present: Set[str]
    ) -> None:
        super().__init__(anchor=str)
        self._builder = builder
        self._docname = docname
        self._targets = document_info.targets
        self._present = present
        self._is_single_page = isinstance(builder, SingleFileHTMLBuilder)
        self._is_book = self._is_single_page or builder.format in ("latex", "texinfo")

    def citation(self, citation: ResolvedCitation, *, in_link: bool = False) -> nodes.Element:
        children = self.inlines(citation.text, in_link=in_link)
        ids = [citation.anchor] if citation.anchor else []
        return nodes.inline("", "", *children, ids=ids, classes=["bst-citation"])

    def reference_list(self, planned: ResolvedBibliography) -> nodes.Element:
        result = (
            self.write(planned.document) if planned.form == "citation" else self._items(planned)
        )
        result["ids"] += [planned.anchor] if planned.anchor else []
        return result

    def inlines(self, inlines: Iterable[Inline], *, in_link: bool = False) -> list[nodes.Node]:
        return super().inlines(self.without_dead_links(tuple(inlines)), in_link=in_link)

    def link(self, link: Link | Reference) -> nodes.Element:
        return (
            super().link(link) if isinstance(link, Link) else self.link_to(self._targets[link.key])
        )

    def link_to(self, target: LinkTarget) -> nodes.Element:
        result = nodes.reference(internal=True)
        if self._is_single_page or (target.docname == self._docname and not self._is_book):
            result["refid"] = target.anchor
        else:
            result["refuri"] = f"{self._uri(target.docname)}#{target.anchor}"
        if target.tooltip:
            result["reftitle"] = target.tooltip
        return result

    def reaches(self, target: LinkTarget) -> bool:
        # A book cannot link to a page that is not in it.
        if self._is_book and target.docname not in self._present:
            return False
        return self._uri(target.docname) is not None

    def without_dead_links(self, inlines: Inlines) -> Inlines:
        def checked(reference: Reference) -> Inlines:
            target = self._targets.get(reference.key)
            return (reference,) if target and self.reaches(target) else reference.children

        return map_references(inlines, checked)

    def _uri(self, docname: str) -> str | None:
        try:
            return self._builder.get_relative_uri(self._docname, docname)
        except NoUri:
            return None

    def _items(self, planned: ResolvedBibliography) -> nodes.Element:
        """A bulleted or an enumerated list."""
        result = self.division("bst-bibliography")
        number = planned.start
        for part in parts_of(planned.document):
            if not isinstance(part, EntryList):
                result += self.block(part)
                continue
            items = [self._item(entry) for _, entry in part.items]
            if planned.form == "bullet":
                result += nodes.bullet_list("", *items, bullet="*")
            else:
                result += nodes.enumerated_list("", *items, enumtype=planned.enumtype, start=number)
            number += len(items)
        return result

    def _item(self, entry: Entry) -> nodes.Element:
        return self.entry(nodes.list_item(classes=["bst-item"]), entry)
