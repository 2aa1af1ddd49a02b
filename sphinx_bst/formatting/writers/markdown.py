"""Markdown that renders the same in CommonMark, Jupyter, MyST, pandoc and VS Code.

Formulas are in dollar signs. Anchors, links to them, and fonts that Markdown lacks are HTML.
"""

import re
from collections.abc import Iterable
from textwrap import indent
from urllib.parse import quote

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
    Link,
    Math,
    Paragraph,
    Quotation,
    Reference,
    Styled,
    Verbatim,
)
from sphinx_bst.core.links import anchor_for
from sphinx_bst.formatting.writers.html import FONT_TAGS
from sphinx_bst.formatting.writers.layout import Anchor, EntryList, parts_of, split_lead, unresolved
from sphinx_bst.formatting.writers.text import hang

_STARS = {Font.ITALIC: "*", Font.BOLD: "**"}
_BEFORE_STARS = " \N{NO-BREAK SPACE}([“‘–—/"
_AFTER_STARS = " \N{NO-BREAK SPACE}.,;:?)”’–—/\\-"

#: Prints nothing, and keeps a formula's dollar signs from their neighbours. No viewer ends a
#: formula before a digit. VS Code and GitHub also need a gap between a dollar sign and a letter,
#: and VS Code begins no formula while the last HTML before it is an opening tag.
_DIVIDER = "<!-- -->"

# A final "!" would turn a link after it into an image.
_SPECIAL = re.compile(r"[\\`*_\[\]{}<>$~^|@#]|&(?=[#\w]|$)|!$")
# MathJax scans the rendered page, where a backslash is gone but an element still divides the text.
_ESCAPES = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    "`": "&#96;",  # a backslash would not keep it from closing a code span
    "$": r"<span>\$</span>",
    "\\": "<span>&#92;</span>",
}
_STARTS_A_BLOCK = re.compile(r"^(?:(?=[-+=:%(])|\d+(?=[.)])|[a-z]+(?=[.)] ))")
# In a dialect without formulas, these would open a tag or a link. TeX ignores a space after them.
_LIVE_IN_FORMULA = re.compile(r"<(?! )|\](?=[(\[])")
_SPECIAL_IN_URL = re.compile(r"[()$]|&(?=#?\w+;)")
_URL_ESCAPES = {"(": r"\(", ")": r"\)", "$": "%24", "&": "&amp;"}


def write(document: Document, anchor: Anchor = anchor_for) -> str:
    parts: list[str] = []
    for part in parts_of(document):
        if isinstance(part, EntryList):
            parts += (_entry(anchor(e.key), label, e.body, anchor) for label, e in part.items)
        else:
            parts.append(_block(part, anchor))
    return "\n".join(f"{part}\n" for part in parts)


def write_blocks(blocks: Blocks, anchor: Anchor = anchor_for) -> str:
    return "\n\n".join(_block(block, anchor) for block in blocks)


def write_inlines(
    nodes: Iterable[Inline], anchor: Anchor = anchor_for, *, in_tag: bool = False
) -> str:
    """Return the Markdown of `nodes`. `in_tag` says that it will follow an opening HTML tag."""
    return _inlines(nodes, anchor, in_link=False, in_tag=in_tag)


def escape(text: str) -> str:
    escaped = _SPECIAL.sub(lambda match: _ESCAPES.get(match[0], f"\\{match[0]}"), text)
    # nbconvert prints anything that looks like a URL verbatim, including the backslashes.
    return text if escaped == text else escaped.replace("://", r"\://")


def _entry(name: str, label: Inlines, body: Blocks, anchor: Anchor) -> str:
    lead, rest = split_lead(body)
    line = write_inlines((*label, " ", *lead) if label else lead, anchor)
    # A span, unlike an empty <a>, is also an anchor in the PDF that pandoc makes.
    first = f'<span id="{name}"></span>{line}'
    return f"{first}\n\n{write_blocks(rest, anchor)}" if rest else first


def _block(block: Block, anchor: Anchor) -> str:
    match block:
        case Paragraph():
            return _STARTS_A_BLOCK.sub(r"\g<0>\\", write_inlines(block.children, anchor).strip(" "))
        case Heading():
            return f"## {write_inlines(block.children, anchor)}"
        case Quotation():
            return indent(write_blocks(block.blocks, anchor), "> ", lambda _: True)
        case ItemList():
            return "\n".join(
                hang(f"{number}. " if block.numbered else "- ", write_blocks(item, anchor))
                for number, item in enumerate(block.items, 1)
            )
        case Verbatim():
            fence = "`" + max(["``", *re.findall("`+", block.text)], key=len)
            return "\n".join([f"{fence}text", block.text.rstrip("\n"), fence])


def _inlines(nodes: Iterable[Inline], anchor: Anchor, in_link: bool, in_tag: bool = True) -> str:
    written = [(node, _inline(node, anchor, in_link)) for node in nodes]
    written = [(node, markup) for node, markup in written if markup]
    parts: list[str] = []
    for place, (node, markup) in enumerate(written, 1):
        before = parts[-1][-1] if parts else " "
        after = written[place][1][0] if place < len(written) else " "
        # A URL is recognisable as a link, so it needs no tags for its monospace font.
        if isinstance(node, Styled) and not (in_link and node.font is Font.MONOSPACE):
            stands_free = before in _BEFORE_STARS and after in _AFTER_STARS
            markup = _in_font(node.font, markup, stands_free)
        elif isinstance(node, Math) and markup[0] == "$":
            if (in_tag or before not in " (") and not (parts and parts[-1].endswith(_DIVIDER)):
                markup = _DIVIDER + markup
            if after in "$_" or after.isalnum():
                markup += _DIVIDER
        parts.append(markup)
    return "".join(parts)


def _in_font(font: Font, content: str, stands_free: bool) -> str:
    """Use asterisks where every dialect reads them as emphasis, and HTML tags elsewhere."""
    if font in _STARS and stands_free and content == content.strip() and "*" not in content:
        return _STARS[font] + content + _STARS[font]
    opening, closing = FONT_TAGS[font]
    return opening + content + closing


def _inline(node: Inline, anchor: Anchor, in_link: bool) -> str:
    """Return the markup of `node`. The caller adds a font, which depends on the neighbours."""
    match node:
        case str():
            return escape(node)
        case Styled():
            return _inlines(node.children, anchor, in_link)
        case Link() | Reference():
            content = _inlines(node.children, anchor, in_link=True)
            return content if in_link else _link(node, content, anchor)
        case Math():
            return _formula(node)
        case Citation():
            return escape(unresolved(node))
        case LineBreak():
            return "<br>"


def _link(link: Link | Reference, content: str, anchor: Anchor) -> str:
    target = link.url if isinstance(link, Link) else f"#{anchor(link.key)}"
    if target.startswith("#"):
        # For [text](#target), nbconvert passes the text to LaTeX unescaped, and MyST warns.
        fragment = quote(target, safe="#%")
        return f'<a href="{fragment}">{content}</a>'
    return f"[{content}]({_SPECIAL_IN_URL.sub(lambda match: _URL_ESCAPES[match[0]], target)})"


def _formula(math: Math) -> str:
    tex = _LIVE_IN_FORMULA.sub(r"\g<0> ", " ".join(math.tex.split()))
    if not tex or "$" in tex or "`" in tex:
        return escape(math.text)
    return f"${tex} {{}}$" if tex.endswith((" ", "\\")) else f"${tex}$"
