"""Writes LaTeX for the body of a document. Only formulas need packages: amsmath and amssymb.

A bibliography is a ``list`` environment. ``thebibliography`` would add a heading to every notebook
cell, and would define the keys for the document's own ``\\cite``. Links work if hyperref is loaded.
"""

import re
from collections.abc import Iterable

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
from sphinx_bst.formatting.writers.latex_text import CHARACTER_MACROS, escape
from sphinx_bst.formatting.writers.layout import Anchor, EntryList, parts_of, unresolved

#: The first line of the output. It distinguishes our LaTeX from other programs' formulas.
OPENING = r"\begingroup\sloppy % written by sphinx-bst"

#: The definitions that the output of `write_blocks` and `write_inlines` needs. `write` adds them.
DEFINITIONS = {
    r"\href": r"\providecommand{\href}[2]{#2}",
    r"\hyperlink": r"\providecommand{\hyperlink}[2]{#2}",
    r"\hypertarget": r"\providecommand{\hypertarget}[2]{#2}",
    **CHARACTER_MACROS,
}

_FONTS = {
    Font.ITALIC: r"\textit",
    Font.BOLD: r"\textbf",
    Font.SMALL_CAPS: r"\textsc",
    Font.MONOSPACE: r"\texttt",
    Font.SANS: r"\textsf",
    Font.UNDERLINE: r"\underline",
    Font.SUBSCRIPT: r"\textsubscript",
    Font.SUPERSCRIPT: r"\textsuperscript",
}
_SPECIAL_IN_URL = re.compile(r"[#%&]")
_BREAK_IN_URL = re.compile(r"(?<=[/.=-])(?=\w)")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
#: amssymb's blackboard font has unrelated symbols in place of digits and small letters.
_BEYOND_BLACKBOARD = re.compile(r"\\mathbb(?=\{+[0-9a-z]+\})")
_SPACING = r"\setlength{\itemsep}{0.5ex}\setlength{\parsep}{0.5ex}"
_HANGING = (
    r"\setlength{\leftmargin}{2em}\setlength{\itemindent}{-2em}"
    r"\setlength{\labelwidth}{0pt}\setlength{\labelsep}{0pt}"
)


def write(document: Document, anchor: Anchor = anchor_for) -> str:
    return self_contained(
        "\n\n".join(
            _entry_list(part, anchor) if isinstance(part, EntryList) else _block(part, anchor)
            for part in parts_of(document)
        )
    )


def write_blocks(blocks: Blocks, anchor: Anchor = anchor_for) -> str:
    return "\n\n".join(_block(block, anchor) for block in blocks)


def write_inlines(nodes: Iterable[Inline], anchor: Anchor = anchor_for) -> str:
    return _inlines(nodes, anchor, in_link=False)


def self_contained(body: str) -> str:
    """Return `body` in a group, with those of the `DEFINITIONS` that it uses."""
    needed = [f"{definition}%" for command, definition in DEFINITIONS.items() if command in body]
    return "\n".join([OPENING, *needed, body, r"\par\endgroup", ""])


def _entry_list(entries: EntryList, anchor: Anchor) -> str:
    column_label = entries.column_label()
    margins = _HANGING
    if column_label:
        margins = (
            rf"\settowidth{{\labelwidth}}{{{write_inlines(column_label, anchor)}}}"
            r"\setlength{\leftmargin}{\labelwidth}\addtolength{\leftmargin}{\labelsep}"
        )
    lines = [rf"\begin{{list}}{{}}{{{margins}{_SPACING}}}\frenchspacing"]
    fill = "" if entries.is_numbered() else r"\hfill"
    for label, entry in entries.items:
        # On the baseline, a target would make the viewer scroll the first line out of sight.
        target = rf"\raisebox{{\baselineskip}}[0pt][0pt]{{\hypertarget{{{anchor(entry.key)}}}{{}}}}"
        shown = write_inlines(label, anchor)
        if column_label:
            start = rf"\item[{{{target}{shown}}}{fill}] "
        else:
            start = rf"\item[{{{target}}}] {shown}{' ' if shown else ''}"
        lines.append(start + write_blocks(entry.body, anchor))
    return "\n".join([*lines, r"\end{list}"])


def _block(block: Block, anchor: Anchor) -> str:
    match block:
        case Paragraph():
            return write_inlines(block.children, anchor)
        case Heading():
            return rf"\subsection*{{{write_inlines(block.children, anchor)}}}"
        case Quotation():
            return _environment("quote", rf"\relax {write_blocks(block.blocks, anchor)}")
        case ItemList():
            items = "\n".join(rf"\item\relax {write_blocks(item, anchor)}" for item in block.items)
            return items and _environment("enumerate" if block.numbered else "itemize", items)
        case Verbatim():
            # Not the verbatim environment, which the text itself could end.
            lines = (
                escape(line).replace(" ", r"\ ") for line in block.text.expandtabs().splitlines()
            )
            body = "\\\\\n".join(rf"\mbox{{}}{line}" for line in lines)
            return _environment("flushleft", rf"\small\ttfamily {body}")


def _environment(name: str, body: str) -> str:
    return f"\\begin{{{name}}}\n{body}\n\\end{{{name}}}"


def _inlines(nodes: Iterable[Inline], anchor: Anchor, in_link: bool) -> str:
    return "".join([_inline(node, anchor, in_link) for node in nodes])


def _inline(node: Inline, anchor: Anchor, in_link: bool) -> str:
    match node:
        case str():
            is_url = in_link and "/" in node
            pieces = _BREAK_IN_URL.split(node) if is_url else [node]
            return r"\allowbreak{}".join(map(escape, pieces))
        case Styled():
            return f"{_FONTS[node.font]}{{{_inlines(node.children, anchor, in_link)}}}"
        case Link() | Reference():
            content = _inlines(node.children, anchor, in_link=True)
            return content if in_link else f"{_link_command(node, anchor)}{{{content}}}"
        case Math():
            tex = _NOT_ASCII.sub(lambda match: rf"\mbox{{{escape(match[0])}}}", node.tex)
            tex = _BEYOND_BLACKBOARD.sub(r"\\mathbf", tex)
            return rf"\({tex}\)"
        case Citation():
            return escape(unresolved(node))
        case LineBreak():
            return r"\leavevmode\newline{}"


def _link_command(link: Link | Reference, anchor: Anchor) -> str:
    if isinstance(link, Reference):
        return rf"\hyperlink{{{anchor(link.key)}}}"
    url = _SPECIAL_IN_URL.sub(r"\\\g<0>", link.url)
    return rf"\href{{{url}}}"
