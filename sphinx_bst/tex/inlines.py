"""Building a tree of inline nodes from spans. A span is a piece of text with its `TextStyle`.

The tree is built from the text styles and not from the braces of the input. So its depth is
bounded: at most one link, with each font once inside it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import TypeAlias

from sphinx_bst.document import Citation, Font, Inline, Inlines, LineBreak, Link, Math, Styled
from sphinx_bst.tex.text_style import PLAIN, TextStyle, fonts_of
from sphinx_bst.tex.unicode import normalized
from sphinx_bst.tex.urls import find_urls

Leaf: TypeAlias = str | Math | Citation | LineBreak
Span: TypeAlias = tuple[TextStyle, Leaf]
#: What encloses a leaf, from the outside in: the address of a link, then fonts.
_Wrappers: TypeAlias = tuple[str | Font, ...]
_Wrapped: TypeAlias = tuple[_Wrappers, Leaf]

TIE = "\N{NO-BREAK SPACE}"
SPACES = " " + TIE
_SPACES = tuple(SPACES)
_SPACE_RUN = re.compile(f"[{SPACES}]{{2,}}")


def inlines_of(spans: Sequence[Span], *, find_links: bool = True) -> Inlines:
    merged = _merged(spans)
    if len(merged) == 1 and not find_links:
        text_style, leaf = merged[0]
        if text_style == PLAIN and isinstance(leaf, str):
            return (text,) if (text := leaf.strip(SPACES)) else ()
    return _nested(_spaced(_linked(merged) if find_links else merged), 0)


def _merged(spans: Sequence[Span]) -> list[Span]:
    """One span for each stretch of text with one look."""
    result: list[Span] = []
    for text_style, alike in groupby(spans, itemgetter(0)):
        texts: list[str] = []
        for _, leaf in alike:
            if isinstance(leaf, str):
                texts.append(leaf)
            else:
                result += [(text_style, _tidy("".join(texts))), (text_style, leaf)]
                texts = []
        result.append((text_style, _tidy("".join(texts))))
    return result


def _tidy(text: str) -> str:
    if text.isascii():
        return _SPACE_RUN.sub(" ", text) if "  " in text else text
    return normalized(_SPACE_RUN.sub(" ", text))


def _linked(spans: Iterable[Span]) -> list[Span]:
    """Link the addresses that stand in the text bare."""
    result: list[Span] = []
    for text_style, leaf in spans:
        if isinstance(leaf, str) and not text_style.link and ("/" in leaf or "www." in leaf):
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
