"""Plain text: one line for each entry, so that the terminal wraps it and grep finds it."""

from collections.abc import Iterable
from textwrap import indent

from sphinx_bst.core.document import (
    Block,
    Blocks,
    Citation,
    Document,
    Font,
    Heading,
    Inline,
    Inlines,
    ItemList,
    LineBreak,
    Math,
    Paragraph,
    Quotation,
    Styled,
    Verbatim,
)
from sphinx_bst.core.links import anchor_for
from sphinx_bst.formatting.writers.layout import Anchor, EntryList, parts_of, unresolved

_INDENT = "    "
_RAISED = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")


def write(document: Document, anchor: Anchor = anchor_for) -> str:
    parts = [
        "\n".join(_entry(label, entry.body) for label, entry in part.items)
        if isinstance(part, EntryList)
        else _block(part)
        for part in parts_of(document)
    ]
    return "\n".join(f"{part}\n" for part in parts)


def write_blocks(blocks: Blocks, anchor: Anchor = anchor_for) -> str:
    return "\n".join(map(_block, blocks))


def write_inlines(nodes: Iterable[Inline], anchor: Anchor = anchor_for) -> str:
    line = ""
    for node in nodes:
        line += _after_digit(node) if line[-1:].isdecimal() else _inline(node)
    # A tie means nothing where no line is broken, and would defeat a search for the words.
    return line.replace("\N{NO-BREAK SPACE}", " ")


def hang(marker: str, text: str, margin: str | None = None) -> str:
    """Return `marker` and `text`, with later lines indented by `margin` or the marker's width."""
    first, newline, rest = text.partition("\n")
    return marker + first + newline + indent(rest, margin or " " * len(marker))


def _entry(label: Inlines, body: Blocks) -> str:
    marker = f"{write_inlines(label)} " if label else ""
    return hang(marker, write_blocks(body), _INDENT)


def _block(block: Block) -> str:
    match block:
        case Paragraph() | Heading():
            return write_inlines(block.children)
        case Quotation():
            return indent(write_blocks(block.blocks), _INDENT)
        case ItemList():
            return "\n".join(
                hang(f"{number}. " if block.numbered else "- ", write_blocks(item))
                for number, item in enumerate(block.items, 1)
            )
        case Verbatim():
            return block.text.rstrip("\n")


def _inline(node: Inline) -> str:
    match node:
        case str():
            return node
        case Math():
            return node.text
        case Citation():
            return unresolved(node)
        case LineBreak():
            return "\n"
        case _:
            return write_inlines(node.children)


def _after_digit(node: Inline) -> str:
    """Return the text of a node that follows a digit, where 10³ must not become 103."""
    text = _inline(node)
    is_raised = isinstance(node, Styled) and node.font is Font.SUPERSCRIPT
    return text.translate(_RAISED) if is_raised and set(map(ord, text)) <= _RAISED.keys() else text
