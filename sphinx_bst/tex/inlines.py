"""From spans, which are pieces of text each with its look, to a tree of inline nodes.

The tree is built from the looks and not from the input's braces, so it is never deeper than a
link with every font inside it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import TypeAlias
from unicodedata import normalize

from sphinx_bst.document import Citation, Font, Inline, Inlines, LineBreak, Link, Math, Styled
from sphinx_bst.tex.addresses import find_addresses
from sphinx_bst.tex.looks import PLAIN, Look, fonts_of

Leaf: TypeAlias = str | Math | Citation | LineBreak
Span: TypeAlias = tuple[Look, Leaf]
#: A leaf, and what encloses it from the outside in: the address of a link, then fonts.
_Wrapped: TypeAlias = tuple[tuple[str | Font, ...], Leaf]

TIE = "\N{NO-BREAK SPACE}"
SPACES = " " + TIE
_SPACE_RUN = re.compile(f"[{SPACES}]{{2,}}")


def inlines_of(spans: Sequence[Span], *, find_links: bool = True) -> Inlines:
    merged = _merged(spans)
    if len(merged) == 1 and not find_links:
        look, leaf = merged[0]
        if look == PLAIN and isinstance(leaf, str):
            return (text,) if (text := leaf.strip(SPACES)) else ()
    return _nested(_spaced(_linked(merged) if find_links else merged), 0)


def _merged(spans: Sequence[Span]) -> list[Span]:
    """One span for each stretch of text with one look."""
    result: list[Span] = []
    for look, alike in groupby(spans, itemgetter(0)):
        texts: list[str] = []
        for _, leaf in alike:
            if isinstance(leaf, str):
                texts.append(leaf)
            else:
                result += [(look, _tidy("".join(texts))), (look, leaf)]
                texts = []
        result.append((look, _tidy("".join(texts))))
    return result


def _tidy(text: str) -> str:
    if text.isascii():
        return _SPACE_RUN.sub(" ", text) if "  " in text else text
    return normalize("NFC", _SPACE_RUN.sub(" ", text))


def _linked(spans: Iterable[Span]) -> list[Span]:
    """Link the addresses that stand in the text bare."""
    result: list[Span] = []
    for look, leaf in spans:
        if isinstance(leaf, str) and not look.link:
            done = 0
            for start, end, url in find_addresses(leaf):
                result += [(look, leaf[done:start]), (look._replace(link=url), leaf[start:end])]
                done = end
            leaf = leaf[done:]
        result.append((look, leaf))
    return result


def _spaced(spans: Iterable[Span]) -> list[_Wrapped]:
    """Keep one space between spans, inside only what both share, and none at a line's ends."""
    result: list[_Wrapped] = []
    gap: str | LineBreak = ""
    for look, leaf in spans:
        after = ""
        if isinstance(leaf, LineBreak):
            gap = leaf
            continue
        if isinstance(leaf, str):
            text = leaf.strip(SPACES)
            if leaf and leaf[0] in SPACES:
                gap = gap or leaf[0]
            if not text:
                continue
            leaf, after = text, leaf[-1] if leaf[-1] in SPACES else ""
        fonts = fonts_of(look)
        wrappers = (look.link, *fonts) if look.link else fonts
        if gap and result:
            result.append((_shared_start(result[-1][0], wrappers), gap))
        result.append((wrappers, leaf))
        gap = after
    return result


def _shared_start(
    first: tuple[str | Font, ...], second: tuple[str | Font, ...]
) -> tuple[str | Font, ...]:
    length = 0
    while length < len(first) and length < len(second) and first[length] == second[length]:
        length += 1
    return first[:length]


def _nested(leaves: Sequence[_Wrapped], depth: int) -> Inlines:
    nodes: list[Inline] = []
    for outer, inside in groupby(leaves, lambda leaf: leaf[0][depth : depth + 1]):
        if not outer:
            for is_text, alike in groupby((leaf for _, leaf in inside), _is_text):
                nodes += ["".join(map(str, alike))] if is_text else alike
        elif isinstance(outer[0], str):
            nodes.append(Link(outer[0], _nested(list(inside), depth + 1)))
        else:
            nodes.append(Styled(outer[0], _nested(list(inside), depth + 1)))
    return tuple(nodes)


def _is_text(leaf: Leaf) -> bool:
    return isinstance(leaf, str)
