"""Writes a document as standard docutils nodes, which every docutils writer supports.

A label is the first inline of its entry's first paragraph. A style sheet can move it to a column
of its own, and every other output reads ``[1] Text``.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

from docutils import nodes

from sphinx_bst.core.document import (
    Block,
    Blocks,
    Citation,
    Document,
    Entry,
    Font,
    Heading,
    Inline,
    Inlines,
    ItemList,
    LineBreak,
    Link,
    Math,
    Paragraph,
    Quotation,
    Reference,
    Styled,
    Verbatim,
    plain_text,
)
from sphinx_bst.core.links import anchor_for
from sphinx_bst.formatting.writers.layout import Anchor, EntryList, parts_of, split_lead, unresolved

_FONT_NODES: dict[Font, type[nodes.TextElement]] = {
    Font.ITALIC: nodes.emphasis,
    Font.BOLD: nodes.strong,
    Font.SUBSCRIPT: nodes.subscript,
    Font.SUPERSCRIPT: nodes.superscript,
}


class NodeWriter:
    """Writes a document as docutils nodes. Subclasses adapt them to one of Sphinx's builders."""

    def __init__(self, anchor: Anchor = anchor_for) -> None:
        self.anchor = anchor

    def write(self, document: Document) -> nodes.Element:
        result = self.division("bst-bibliography")
        for part in parts_of(document):
            result += self.entry_list(part) if isinstance(part, EntryList) else self.block(part)
        return result

    def entry_list(self, entries: EntryList) -> nodes.Element:
        result = self.division("bst-entries")
        result["classes"].append("bst-columns" if entries.column_label() else "bst-hanging")
        if entries.is_numbered():
            result["classes"].append("bst-numbers")
        for label, entry in entries.items:
            result += self.entry(self.division("bst-entry"), entry, label)
        return result

    def entry(self, container: nodes.Element, entry: Entry, label: Inlines = ()) -> nodes.Element:
        """Fill `container` with `entry`, make it the target of links, and return it."""
        lead, rest = split_lead(entry.body)
        line = nodes.paragraph()
        if label:
            line += [self.span("bst-label", label), nodes.Text(" ")]
        line += self.span("bst-text", lead)
        container += [line, *self.blocks(rest)]
        self.add_anchor(container, line, self.anchor(entry.key))
        return container

    def add_anchor(self, container: nodes.Element, first_line: nodes.Element, anchor: str) -> None:
        container["ids"].append(anchor)

    def division(self, class_name: str) -> nodes.Element:
        return nodes.container(classes=[class_name])

    def span(self, class_name: str, children: Inlines) -> nodes.Element:
        return nodes.inline("", "", *self.inlines(children), classes=[class_name])

    def blocks(self, blocks: Blocks) -> list[nodes.Element]:
        return [self.block(block) for block in blocks]

    def block(self, block: Block) -> nodes.Element:
        match block:
            case Paragraph():
                return nodes.paragraph("", "", *self.inlines(block.children))
            case Heading():
                return nodes.rubric("", "", *self.inlines(block.children))
            case Quotation():
                return nodes.block_quote("", *self.blocks(block.blocks))
            case ItemList():
                items = [nodes.list_item("", *self.blocks(item)) for item in block.items]
                if block.numbered:
                    return nodes.enumerated_list("", *items, enumtype="arabic", suffix=".")
                return nodes.bullet_list("", *items, bullet="*")
            case Verbatim():
                return nodes.literal_block("", "", *self.text(block.text), language="none")

    def inlines(self, inlines: Iterable[Inline], *, in_link: bool = False) -> list[nodes.Node]:
        result: list[nodes.Node] = []
        # Each node costs time in every later pass over the doctree, so strings are joined.
        for is_text, run in groupby(inlines, key=lambda inline: isinstance(inline, str)):
            for inline in [plain_text(run)] if is_text else run:
                result += self._inline(inline, in_link)
        return result

    def text(self, text: str) -> list[nodes.Node]:
        return [nodes.Text(text)]

    def formula(self, math: Math) -> list[nodes.Node]:
        return [nodes.math("", math.tex)]

    def line_break(self) -> list[nodes.Node]:
        return self.text(" ")

    def link(self, link: Link | Reference) -> nodes.Element | None:
        """Return an empty node for the text of `link`, or None to write the text without a link."""
        if isinstance(link, Link):
            return nodes.reference(refuri=link.url)
        return nodes.reference(refid=self.anchor(link.key))

    def _inline(self, inline: Inline, in_link: bool) -> list[nodes.Node]:
        match inline:
            case str():
                return self.text(inline)
            case Styled():
                children = self.inlines(inline.children, in_link=in_link)
                if inline.font in _FONT_NODES:
                    return [_FONT_NODES[inline.font]("", "", *children)]
                return [nodes.inline("", "", *children, classes=[f"bst-{inline.font.value}"])]
            case Link() | Reference():
                children = self.inlines(inline.children, in_link=True)
                link = None if in_link else self.link(inline)
                if link is None:
                    return children
                link.extend(children)
                return [link]
            case Math():
                return self.formula(inline)
            case Citation():
                return self.text(unresolved(inline))
            case LineBreak():
                return self.line_break()
