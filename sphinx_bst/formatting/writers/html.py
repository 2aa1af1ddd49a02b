"""An HTML fragment that needs no style sheet.

Its layout is in ``style`` attributes, because notebook viewers drop ``<style>``, and it names no
colour, so it suits light and dark pages. The ``bst-`` classes are for the host's own rules.
"""

import re
from collections.abc import Iterable
from html import escape as escape_attribute

from sphinx_bst.core.document import (
    Block,
    Blocks,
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
)
from sphinx_bst.core.links import anchor_for
from sphinx_bst.formatting.writers.layout import Anchor, EntryList, parts_of, split_lead, unresolved

FONT_TAGS = {
    Font.ITALIC: ("<i>", "</i>"),
    Font.BOLD: ("<b>", "</b>"),
    Font.SMALL_CAPS: ('<span style="font-variant:small-caps">', "</span>"),
    Font.MONOSPACE: ('<span style="font-family:monospace">', "</span>"),
    Font.SANS: ('<span style="font-family:sans-serif">', "</span>"),
    Font.UNDERLINE: ("<u>", "</u>"),
    Font.SUBSCRIPT: ("<sub>", "</sub>"),
    Font.SUPERSCRIPT: ("<sup>", "</sup>"),
}

# MathJax and KaTeX look for delimiters in a page's text, but never across elements.
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "<span>$</span>", "\\": "<span>\\</span>"}
_SPECIAL = re.compile(r"[&<>$\\]")
_FORMULA_AND_STOP = re.compile(r"<math>(?:(?!</math>).)*</math>[.,;:?!)]+")

_LABEL_CELL = "display:table-cell;padding-right:0.6em;white-space:nowrap"
_BODY_CELL = "display:table-cell;padding-bottom:0.5em"
_HANGING = "margin-bottom:0.5em;padding-left:2em;text-indent:-2em"


def write(document: Document, anchor: Anchor = anchor_for) -> str:
    """Return the HTML of a whole bibliography."""
    parts = [
        _entry_list(part, anchor) if isinstance(part, EntryList) else _block(part, anchor)
        for part in parts_of(document)
    ]
    style = "text-align:start;overflow-wrap:anywhere"
    opening = f'<div class="bst-bibliography" role="doc-bibliography" style="{style}">'
    return "\n".join([opening, *parts, "</div>\n"])


def write_blocks(blocks: Blocks, anchor: Anchor = anchor_for) -> str:
    """Return the HTML of `blocks`. A single paragraph gets no ``<p>``."""
    lead, rest = split_lead(blocks)
    if not rest:
        return write_inlines(lead, anchor)
    return "\n".join(_block(block, anchor) for block in blocks)


def write_inlines(nodes: Iterable[Inline], anchor: Anchor = anchor_for) -> str:
    """Return the HTML of inline nodes."""
    markup = _inlines(nodes, anchor, False)
    if "<math>" not in markup:
        return markup
    # Browsers would break the line between a formula and its full stop.
    return _FORMULA_AND_STOP.sub(r'<span style="white-space:nowrap">\g<0></span>', markup)


def escape(text: str) -> str:
    """Escape `text`, so that neither the browser nor MathJax interprets it."""
    if "&" in text or "<" in text or ">" in text or "$" in text or "\\" in text:
        return _SPECIAL.sub(lambda match: _ESCAPES[match[0]], text)
    return text


def _entry_list(entries: EntryList, anchor: Anchor) -> str:
    column_label = entries.column_label()
    label_style = f"{_LABEL_CELL};text-align:right" if entries.is_numbered() else _LABEL_CELL
    style = "display:table-row" if column_label else _HANGING
    lines = []
    for label, entry in entries.items:
        lead, rest = split_lead(entry.body)
        content = write_inlines(lead, anchor)
        if rest:
            later = "".join([_block(block, anchor) for block in rest])
            content += f'<div style="text-indent:0">{later}</div>'
        if column_label:
            # A span keeps the text on its label's line even where a viewer drops the styles.
            tag = "div" if rest else "span"
            content = (
                f'<span class="bst-label" style="{label_style}">{write_inlines(label, anchor)}'
                f'</span> <{tag} class="bst-text" style="{_BODY_CELL};width:100%">{content}</{tag}>'
            )
        elif label:
            content = f'<span class="bst-label">{write_inlines(label, anchor)}</span> {content}'
        lines.append(
            f'<div class="bst-entry" id="{escape_attribute(anchor(entry.key))}" '
            f'role="doc-biblioentry" style="{style}">{content}</div>'
        )
    layout = ' style="display:table;width:100%"' if column_label else ""
    return "\n".join([f'<div class="bst-entries" role="list"{layout}>', *lines, "</div>"])


def _block(block: Block, anchor: Anchor) -> str:
    match block:
        case Paragraph():
            return f"<p>{write_inlines(block.children, anchor)}</p>"
        case Heading():
            return f"<h2>{write_inlines(block.children, anchor)}</h2>"
        case Quotation():
            return f"<blockquote>{write_blocks(block.blocks, anchor)}</blockquote>"
        case ItemList():
            tag = "ol" if block.numbered else "ul"
            items = "".join(f"<li>{write_blocks(item, anchor)}</li>\n" for item in block.items)
            return f"<{tag}>\n{items}</{tag}>"
        case Verbatim():
            return f'<pre style="white-space:pre-wrap">{escape(block.text)}</pre>'


def _inlines(nodes: Iterable[Inline], anchor: Anchor, in_link: bool) -> str:
    markup = ""
    for node in nodes:
        if isinstance(node, str):
            markup += escape(node)
        elif isinstance(node, Styled):
            opening, closing = FONT_TAGS[node.font]
            markup += f"{opening}{_inlines(node.children, anchor, in_link)}{closing}"
        elif isinstance(node, (Link, Reference)):
            content = _inlines(node.children, anchor, True)
            if in_link:
                markup += content
            elif isinstance(node, Link):
                markup += f'<a href="{escape_attribute(node.url)}">{content}</a>'
            else:
                target = escape_attribute(anchor(node.key))
                markup += f'<a href="#{target}" role="doc-biblioref">{content}</a>'
        else:
            markup += _leaf(node)
    return markup


def _leaf(node: Math | Citation | LineBreak) -> str:
    match node:
        case Math():
            from sphinx_bst.formatting.writers.formulas import write_formula  # imports the TeX

            return write_formula(node.tex) or escape(node.text)
        case Citation():
            return escape(unresolved(node))
        case LineBreak():
            return "<br>"
