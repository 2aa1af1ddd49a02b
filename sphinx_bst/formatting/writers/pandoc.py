"""Writes pandoc's document tree, as JSON values.

The list has the identifiers and classes of pandoc's own, so that Word's Bibliography style,
pandoc's style sheets and Quarto's previews apply to it.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from sphinx_bst.core.document import (
    Block,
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
from sphinx_bst.formatting.writers.layout import EntryList, parts_of, split_lead, unresolved

Element: TypeAlias = dict[str, Any]

_FONT_ELEMENTS = {
    Font.ITALIC: "Emph",
    Font.BOLD: "Strong",
    Font.SMALL_CAPS: "SmallCaps",
    Font.UNDERLINE: "Underline",
    Font.SUBSCRIPT: "Subscript",
    Font.SUPERSCRIPT: "Superscript",
}
_WORD_OR_SPACE = re.compile("[^ ]+| +")


class PandocInline(Math):
    """An element of the author's note, which passes through a citation unchanged.

    Like a formula, it is a leaf whose content only its writer reads: `tex` has its JSON.
    """


def element(kind: str, *content: Any) -> Element:
    """Return an element. pandoc puts several arguments in a list, but not a single one."""
    return {"t": kind, "c": content[0] if len(content) == 1 else list(content)}


def attributes(*classes: str, identifier: str = "", **pairs: str) -> list[Any]:
    return [identifier, list(classes), [[k.replace("_", "-"), v] for k, v in pairs.items()]]


def short_anchor(key: str) -> str:
    """Return the identifier of an entry, without the ``ref-`` at its start."""
    return anchor_for(key).removeprefix("cite-")


def write(document: Document, *, for_latex: bool = False) -> list[Element]:
    """Return the blocks inside the ``refs`` div."""
    blocks: list[Element] = []
    for part in parts_of(document):
        if isinstance(part, EntryList):
            in_column = bool(part.column_label())
            blocks += (_entry(entry, label, in_column, for_latex) for label, entry in part.items)
        else:
            blocks.append(_block(part))
    return blocks


def write_inlines(nodes: Iterable[Inline], *, in_link: bool = False) -> list[Element]:
    return [item for node in nodes for item in _inline(node, in_link)]


def _entry(entry: Entry, label: Inlines, in_column: bool, for_latex: bool) -> Element:
    lead, rest = split_lead(entry.body)
    if label and in_column:
        line = [
            element("Span", attributes("csl-left-margin"), write_inlines((*label, " "))),
            element("Span", attributes("csl-right-inline"), write_inlines(lead)),
        ]
    else:
        line = write_inlines((*label, " ", *lead) if label else lead)
    anchor = f"ref-{short_anchor(entry.key)}"
    if for_latex:  # pandoc writes an entry as a \bibitem, to which an ordinary link cannot lead
        line.insert(0, element("Span", attributes(identifier=anchor), []))
    identity = attributes("csl-entry", identifier=anchor)
    return element("Div", identity, [element("Para", line), *map(_block, rest)])


def _block(block: Block) -> Element:
    match block:
        case Paragraph():
            return element("Para", write_inlines(block.children))
        case Heading():
            return element("Para", [element("Strong", write_inlines(block.children))])
        case Quotation():
            return element("BlockQuote", [*map(_block, block.blocks)])
        case ItemList():
            items = [[*map(_block, item)] for item in block.items]
            if block.numbered:
                return element("OrderedList", [1, {"t": "Decimal"}, {"t": "Period"}], items)
            return element("BulletList", items)
        case Verbatim():
            return element("CodeBlock", attributes(), block.text)


def _inline(node: Inline, in_link: bool) -> Iterator[Element]:
    match node:
        case str():
            for part in _WORD_OR_SPACE.findall(node):
                yield {"t": "Space"} if part[0] == " " else element("Str", part)
        case Styled(font=Font.MONOSPACE) if all(isinstance(part, str) for part in node.children):
            # A line cannot break inside code in a PDF, and a link's text is usually a long URL.
            text = plain_text(node.children)
            yield element("Str", text) if in_link else element("Code", attributes(), text)
        case Styled():
            children = write_inlines(node.children, in_link=in_link)
            if node.font in _FONT_ELEMENTS:
                yield element(_FONT_ELEMENTS[node.font], children)
            else:
                family = "monospace" if node.font is Font.MONOSPACE else "sans-serif"
                yield element("Span", attributes(style=f"font-family:{family}"), children)
        case Link() | Reference():
            children = write_inlines(node.children, in_link=True)
            if in_link:
                yield from children
            elif isinstance(node, Link):
                yield element("Link", attributes(), children, [node.url, ""])
            else:
                target = [f"#ref-{short_anchor(node.key)}", ""]
                yield element("Link", attributes(role="doc-biblioref"), children, target)
        case PandocInline():
            yield json.loads(node.tex)
        case Math():
            yield element("Math", {"t": "InlineMath"}, node.tex)
        case Citation():
            yield element("Str", unresolved(node))
        case LineBreak():
            yield {"t": "LineBreak"}
