"""Building a tree of inline nodes from spans. A span is a piece of text with its `TextStyle`.

The tree is built from the text styles and not from the braces of the input. So its depth is
bounded: at most one link, with each font once inside it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple, TypeAlias

from sphinx_bst.core.document import Citation, Font, Inline, Inlines, LineBreak, Link, Math, Styled
from sphinx_bst.tex.unicode import normalized
from sphinx_bst.tex.urls import find_urls


class TextStyle(NamedTuple):
    """The attributes that printed text gets. The end of a TeX group restores them."""

    link: str | None = None
    script: Literal["sub", "super"] | None = None
    bold: bool = False
    italic: bool = False
    small_caps: bool = False
    family: Literal["sans", "mono"] | None = None
    underline: bool = False
    case: Literal["upper", "lower"] | None = None


PLAIN = TextStyle()


def fonts_of(text_style: TextStyle) -> tuple[Font, ...]:
    """Return the fonts of `text_style`, from the outermost to the innermost."""
    return _fonts(text_style[1:])  # without the link, few styles are left to cache


@cache
def _fonts(attributes: tuple[Any, ...]) -> tuple[Font, ...]:
    text_style = TextStyle(None, *attributes)
    present = {
        Font.BOLD: text_style.bold,
        Font.ITALIC: text_style.italic,
        Font.SMALL_CAPS: text_style.small_caps,
        Font.SANS: text_style.family == "sans",
        Font.MONOSPACE: text_style.family == "mono",
        Font.UNDERLINE: text_style.underline,
        Font.SUBSCRIPT: text_style.script == "sub",
        Font.SUPERSCRIPT: text_style.script == "super",
    }
    return tuple(font for font, on in present.items() if on)


Leaf: TypeAlias = str | Math | Citation | LineBreak
Span: TypeAlias = tuple[TextStyle, Leaf]
#: What encloses a leaf, from the outside in: the URL of a link, then fonts.
_Wrappers: TypeAlias = tuple[str | Font, ...]
_Wrapped: TypeAlias = tuple[_Wrappers, Leaf]

TIE = "\N{NO-BREAK SPACE}"
SPACES = " " + TIE
_SPACES = tuple(SPACES)
#: Only some fonts join two commas. Before a word they are meant so, and after one they are a slip.
_LOW_QUOTATION_MARK = re.compile(r"(?<![^\s(\[]),,(?=\w)")
_SPACE_RUN = re.compile(f"[{SPACES}]{{2,}}")


def inlines_of(spans: Sequence[Span], *, find_links: bool = True) -> Inlines:
    """Return the nodes for `spans`. With `find_links`, bare URLs and DOIs become links."""
    if nodes := _side_by_side(spans):
        return nodes
    merged = _merged(spans)
    if find_links:
        merged = _linked(merged)
    return _side_by_side(merged) or _nested(_spaced(merged), 0)


def _merged(spans: Sequence[Span]) -> list[Span]:
    """Join neighbouring spans of text that have the same style."""
    result: list[Span] = []
    texts: list[str] = []
    current = PLAIN
    for text_style, leaf in spans:
        if texts and (text_style != current or type(leaf) is not str):
            result.append((current, _tidy("".join(texts), current)))
            texts = []
        if type(leaf) is str:
            current = text_style
            texts.append(leaf)
        else:
            result.append((text_style, leaf))
    if texts:
        result.append((current, _tidy("".join(texts), current)))
    return result


def _tidy(text: str, text_style: TextStyle) -> str:
    if ",," in text and text_style.family != "mono":
        text = _LOW_QUOTATION_MARK.sub("„", text)
    if TIE in text and "  " in text.replace(TIE, " "):
        text = _SPACE_RUN.sub(" ", text)
    while "  " in text:
        text = text.replace("  ", " ")
    return text if text.isascii() else normalized(text)


def _linked(spans: Iterable[Span]) -> list[Span]:
    """Link the URLs and DOIs that stand in the text without a command."""
    result: list[Span] = []
    for text_style, leaf in spans:
        if type(leaf) is str and ("/" in leaf or "www." in leaf) and not text_style.link:
            done = 0
            for start, end, url in find_urls(leaf):
                result += [
                    (text_style, leaf[done:start]),
                    (text_style._replace(link=url), leaf[start:end]),
                ]
                done = end
            leaf = leaf[done:]
        result.append((text_style, leaf))
    return result


def _side_by_side(spans: Sequence[Span]) -> Inlines | None:
    """A fast path for the usual paragraph, in which plain text separates the styled spans."""
    nodes: list[Inline] = []
    was_plain = None
    for text_style, leaf in spans:
        is_plain = text_style == PLAIN
        if type(leaf) is not str or not leaf or is_plain is was_plain:
            return None
        was_plain, leaf = is_plain, _tidy(leaf, text_style)
        if ("/" in leaf or "www." in leaf) and not text_style.link and any(find_urls(leaf)):
            return None
        if is_plain:
            nodes.append(leaf)
            continue
        fonts = fonts_of(text_style)
        if leaf[0] in SPACES or leaf[-1] in SPACES or not (fonts or text_style.link):
            return None
        node: Inline = leaf
        for font in reversed(fonts):
            node = Styled(font, (node,))
        nodes.append(Link(text_style.link, (node,)) if text_style.link else node)
    if nodes and type(first := nodes[0]) is str:
        nodes[0] = first.lstrip(SPACES)
    if nodes and type(last := nodes[-1]) is str:
        nodes[-1] = last.rstrip(SPACES)
    return tuple(filter(None, nodes))


def _spaced(spans: Iterable[Span]) -> list[_Wrapped]:
    """Keep one space between spans, inside only what all three share, and none at a line's ends."""
    result: list[_Wrapped] = []
    gap: _Wrapped | None = None
    for text_style, leaf in spans:
        wrappers: _Wrappers = fonts_of(text_style)
        if text_style.link:
            wrappers = (text_style.link, *wrappers)
        after = None
        if isinstance(leaf, LineBreak):
            gap = (wrappers, leaf)
            continue
        if isinstance(leaf, str):
            if leaf.startswith(_SPACES):
                gap = gap or (wrappers, leaf[0])
            if leaf.endswith(_SPACES):
                after = (wrappers, leaf[-1])
            if not (leaf := leaf.strip(SPACES)):
                continue
        if gap and result:
            result.append((_shared_start(result[-1][0], gap[0], wrappers), gap[1]))
        result.append((wrappers, leaf))
        gap = after
    return result


def _shared_start(first: _Wrappers, second: _Wrappers, third: _Wrappers) -> _Wrappers:
    while first and not first == second[: len(first)] == third[: len(first)]:
        first = first[:-1]
    return first


def _nested(leaves: Sequence[_Wrapped], depth: int) -> Inlines:
    nodes: list[Inline] = []
    texts: list[str] = []
    start = 0
    while start < len(leaves):
        wrappers, leaf = leaves[start]
        end = start + 1
        if len(wrappers) == depth and isinstance(leaf, str):
            texts.append(leaf)
        else:
            if texts:
                nodes.append("".join(texts))
                texts = []
            if len(wrappers) == depth:
                nodes.append(leaf)
            else:
                outer = wrappers[depth : depth + 1]
                while end < len(leaves) and leaves[end][0][depth : depth + 1] == outer:
                    end += 1
                nodes.append(_enclosing(outer[0], _nested(leaves[start:end], depth + 1)))
        start = end
    return (*nodes, "".join(texts)) if texts else tuple(nodes)


def _enclosing(wrapper: str | Font, children: Inlines) -> Inline:
    return Link(wrapper, children) if isinstance(wrapper, str) else Styled(wrapper, children)
