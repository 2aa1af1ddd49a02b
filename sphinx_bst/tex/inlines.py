"""Building a tree of inline nodes from spans. A span is a piece of text with its `TextStyle`.

The tree is built from the text styles and not from the braces of the input. So its depth is
bounded: at most one link, with each font once inside it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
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
    #: Whether typed Latin letters print as Greek ones.
    is_greek: bool = False

    def with_link(self, url: str | None) -> TextStyle:
        """Return this style with another link. `_replace` takes five times as long."""
        return tuple.__new__(TextStyle, (url,) + self[1:])  # noqa: RUF005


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

TIE = "\N{NO-BREAK SPACE}"
SPACES = " " + TIE
#: Only some fonts join two commas. Before a word they are meant so, and after one they are a slip.
_LOW_QUOTATION_MARK = re.compile(r"(?<![^\s(\[]),,(?=\w)")
_SPACE_RUN = re.compile(f"[{SPACES}]{{2,}}")
#: Stands after the last span, so that the last text is finished like any other.
_END: Span = (PLAIN, LineBreak())


def inlines_of(spans: Sequence[Span], *, find_links: bool = True) -> Inlines:
    """Return the nodes for `spans`. With `find_links`, bare URLs and DOIs become links."""
    if len(spans) == 1 and not find_links:
        text_style, leaf = spans[0]
        if text_style is PLAIN and type(leaf) is str:  # most labels have no more than this
            text = _tidy(leaf, PLAIN).strip(SPACES)
            return (text,) if text else ()
    return _nested(_merged(spans, find_links))


def _nested(spans: Sequence[Span]) -> Inlines:
    """Return the tree for merged `spans`.

    One space is kept between spans, inside only what both sides share, and none at a line's ends.
    """
    #: The children of the innermost open wrapper, and those of the wrappers around it.
    nodes: list[Inline] = []
    outer: list[list[Inline]] = []
    opened: _Wrappers = ()
    #: The text that follows `nodes`.
    text = ""
    #: The space or line break that comes before the next leaf, and what encloses it.
    gap: str | LineBreak = ""
    around_gap: _Wrappers = ()
    for text_style, leaf in spans:
        wrappers = () if text_style is PLAIN else _wrappers_of(text_style)
        after = ""
        if type(leaf) is str:
            if not gap and leaf[0] in SPACES:
                gap, around_gap = leaf[0], wrappers
            if leaf[-1] in SPACES:
                after = leaf[-1]
            if not (leaf := leaf.strip(SPACES)):
                continue
        elif type(leaf) is LineBreak:
            gap, around_gap = leaf, wrappers
            continue
        while opened and (
            opened != wrappers[: len(opened)] or (gap and opened != around_gap[: len(opened)])
        ):
            nodes, text = _closed(opened[-1], nodes, text, outer.pop()), ""
            opened = opened[:-1]
        if gap and (text or nodes):
            if type(gap) is str:
                text += gap
            else:
                nodes += (text, gap) if text else (gap,)
                text = ""
        if text and (wrappers != opened or type(leaf) is not str):
            nodes.append(text)
            text = ""
        while len(outer) < len(wrappers):
            outer.append(nodes)
            nodes = []
        if type(leaf) is str:
            text += leaf
        else:
            nodes.append(leaf)
        gap = after
        opened = around_gap = wrappers
    while outer:
        nodes, text = _closed(opened[len(outer) - 1], nodes, text, outer.pop()), ""
    return (*nodes, text) if text else tuple(nodes)


def _closed(
    wrapper: str | Font, nodes: list[Inline], text: str, siblings: list[Inline]
) -> list[Inline]:
    """Put `wrapper` around `nodes` and `text`. Return the `siblings`, with the result added."""
    children = (*nodes, text) if text else tuple(nodes)
    siblings.append(
        Link(wrapper, children) if isinstance(wrapper, str) else Styled(wrapper, children)
    )
    return siblings


def _wrappers_of(text_style: TextStyle) -> _Wrappers:
    fonts = _fonts(text_style[1:])
    return (text_style.link, *fonts) if text_style.link else fonts


def _merged(spans: Sequence[Span], find_links: bool) -> list[Span]:
    """Join neighbouring spans of text that have the same style, and tidy their text."""
    result: list[Span] = []
    #: The text that waits for more in the same style, and that style.
    text, current = "", PLAIN
    for text_style, leaf in (*spans, _END):
        if text:
            if text_style == current and type(leaf) is str:
                text += leaf
                continue
            if not text.isascii() or "  " in text or ",," in text:
                text = _tidy(text, current)
            if find_links and ("/" in text or "www." in text) and not current.link:
                result += _with_links(current, text)
            else:
                result.append((current, text))
        if type(leaf) is str:
            text, current = leaf, text_style
        else:
            text = ""
            result.append((text_style, leaf))
    result.pop()
    return result


def _with_links(text_style: TextStyle, text: str) -> list[Span]:
    """Link the URLs and DOIs that stand in `text` without a command."""
    spans: list[Span] = []
    done = 0
    for start, end, url in find_urls(text):
        spans += (text_style, text[done:start]), (text_style.with_link(url), text[start:end])
        done = end
    return [span for span in (*spans, (text_style, text[done:])) if span[1]]


def _tidy(text: str, text_style: TextStyle) -> str:
    if ",," in text and text_style.family != "mono":
        text = _LOW_QUOTATION_MARK.sub("„", text)
    text = text.replace("  ", " ")  # for speed: nearly every \newblock follows a space
    if "  " in text.replace(TIE, " "):
        text = _SPACE_RUN.sub(" ", text)
    return text if text.isascii() else normalized(text)
