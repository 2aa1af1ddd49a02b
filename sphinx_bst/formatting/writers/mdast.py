"""Writes mystmd's document tree, as JSON values, with only the nodes that all its exports know."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from sphinx_bst.core.document import (
    Block,
    Citation,
    Document,
    Font,
    Heading,
    Inline,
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
from sphinx_bst.formatting.writers import html
from sphinx_bst.formatting.writers.layout import EntryList, parts_of, split_lead, unresolved

Node: TypeAlias = dict[str, Any]

_FONT_TYPES = {
    Font.ITALIC: "emphasis",
    Font.BOLD: "strong",
    Font.SMALL_CAPS: "smallcaps",
    Font.UNDERLINE: "underline",
    Font.SUBSCRIPT: "subscript",
    Font.SUPERSCRIPT: "superscript",
}
#: mystmd's LaTeX export does not escape the text of a cross-reference.
_SPECIAL_IN_TEX = re.compile(r"([\\{}$&#^_%~]+)")


def write(document: Document, *, with_anchors: bool = True) -> list[Node]:
    """Return a paragraph for each entry. Only one list on a page can have the anchors."""
    nodes = []
    for part in parts_of(document):
        if not isinstance(part, EntryList):
            nodes.append(_block(part))
            continue
        for label, entry in part.items:
            lead, rest = split_lead(entry.body)
            line = _block(Paragraph((*label, " ", *lead) if label else lead))
            nodes += [line | (_target(entry.key) if with_anchors else {}), *map(_block, rest)]
    return nodes


def write_inlines(nodes: Iterable[Inline], *, in_link: bool = False) -> list[Node]:
    return [item for node in nodes for item in _inline(node, in_link)]


def _target(key: str) -> Node:
    return dict.fromkeys(("label", "identifier", "html_id"), anchor_for(key))


def _block(block: Block) -> Node:
    match block:
        case Paragraph():
            return {"type": "paragraph", "children": write_inlines(block.children)}
        case Heading():
            return _block(Paragraph((Styled(Font.BOLD, block.children),)))
        case Quotation():
            return {"type": "blockquote", "children": [*map(_block, block.blocks)]}
        case ItemList():
            items = [{"type": "listItem", "children": [*map(_block, i)]} for i in block.items]
            return {"type": "list", "ordered": block.numbered, "children": items}
        case Verbatim():
            return {"type": "code", "lang": "text", "value": block.text}


def _inline(node: Inline, in_link: bool) -> Iterator[Node]:
    match node:
        case str():
            yield {"type": "text", "value": node}
        case Styled() if node.font in _FONT_TYPES:
            children = write_inlines(node.children, in_link=in_link)
            yield {"type": _FONT_TYPES[node.font], "children": children}
        case Styled(font=Font.MONOSPACE, children=(str(text),)) if not in_link:
            yield {"type": "inlineCode", "value": text}
        case Link() if not in_link:
            children = write_inlines(node.children, in_link=True)
            yield {"type": "link", "url": node.url, "children": children}
        case Reference() if not in_link:
            yield from _cross_references(node)
        case Styled() | Link() | Reference():
            yield from write_inlines(node.children, in_link=in_link)
        case Math():
            # The theme shows `html`, which mystmd has made before any plug-in runs.
            yield {"type": "inlineMath", "value": node.tex, "html": html.write_inlines([node])}
        case Citation():
            yield {"type": "text", "value": unresolved(node)}
        case LineBreak():
            yield {"type": "break"}


def _cross_references(reference: Reference) -> Iterator[Node]:
    """Yield links for which the theme previews the entry, with special characters between them."""
    link = {"type": "crossReference", "kind": "paragraph", "resolved": True}
    link |= _target(reference.key)
    parts = _SPECIAL_IN_TEX.split(plain_text(reference.children))
    if len(parts) == 1:
        yield link | {"children": write_inlines(reference.children, in_link=True)}
        return
    for position, part in enumerate(parts):
        if part:
            text = {"type": "text", "value": part}
            yield text if position % 2 else link | {"children": [text]}
