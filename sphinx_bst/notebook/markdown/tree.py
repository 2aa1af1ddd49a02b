"""Converting Markdown to the document tree, for the writers of LaTeX and plain text.

The tree has no tables, images or raw HTML. A table becomes lines, and the others become text.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from markdown_it.tree import SyntaxTreeNode

from sphinx_bst.core.document import (
    Block,
    Blocks,
    Font,
    Heading,
    Inline,
    Inlines,
    ItemList,
    LineBreak,
    Link,
    Paragraph,
    Quotation,
    Styled,
    Verbatim,
)
from sphinx_bst.core.links import trusted_url
from sphinx_bst.notebook.markdown.scanning import parser

_FONTS = {"em": Font.ITALIC, "strong": Font.BOLD, "th": Font.BOLD}
_MARKUP = re.compile(r"<!--.*?-->|<(script|style)\b.*?</\1>|<[^<>]*>", re.DOTALL)


def read_blocks(source: str) -> Blocks:
    """Return the blocks of a Markdown text."""
    return _blocks(SyntaxTreeNode(parser().parse(source)))


@lru_cache(maxsize=2048)  # the notes of citations repeat
def read_inlines(source: str) -> Inlines:
    """Return the inline nodes of one line of Markdown."""
    return _inlines(SyntaxTreeNode(parser().parseInline(source.strip())))


def _blocks(parent: SyntaxTreeNode) -> Blocks:
    return tuple(filter(None, map(_block, parent.children)))


def _block(node: SyntaxTreeNode) -> Block | None:
    match node.type:
        case "paragraph":
            return Paragraph(_inlines(node))
        case "heading":
            return Heading(_inlines(node))
        case "blockquote":
            return Quotation(_blocks(node))
        case "bullet_list" | "ordered_list":
            return ItemList(tuple(map(_blocks, node.children)), node.type == "ordered_list")
        case "fence" | "code_block":
            return Verbatim(node.content)
        case "table":
            rows = (row for part in node.children for row in part.children)
            lines = (_joined(" | ", map(_inline, row.children)) for row in rows)
            return Paragraph(tuple(_joined(LineBreak(), lines)))
        case "html_block" if words := html.unescape(_MARKUP.sub("", node.content)).split():
            return Paragraph((" ".join(words),))
    return None


def _inlines(parent: SyntaxTreeNode) -> Inlines:
    return tuple(inline for node in parent.children for inline in _inline(node) if inline)


def _inline(node: SyntaxTreeNode) -> Inlines:
    match node.type:
        case "text":
            return (node.content,)
        case "softbreak":
            return (" ",)
        case "hardbreak":
            return (LineBreak(),)
        case "code_inline":
            return (Styled(Font.MONOSPACE, (node.content,)),)
        case "link" if url := trusted_url(str(node.attrs["href"])):
            return (Link(url, _inlines(node)),)
        case kind if kind in _FONTS:
            return (Styled(_FONTS[kind], _inlines(node)),)
    return _inlines(node)


def _joined(separator: Inline, parts: Iterable[Iterable[Inline]]) -> Iterator[Inline]:
    for place, part in enumerate(parts):
        if place:
            yield separator
        yield from part
