"""Searching Markdown source, with exact offsets, everywhere but in its code.

markdown-it-py says where the blocks are, but keeps no positions inside them. So each block of
text is scanned here, from left to right, for the few things that can hide a match.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from markdown_it import MarkdownIt

_LINE_END = re.compile(r"\r\n?|\n")
_HIDES_A_MATCH = r"""
      <(?P<tag>code|pre|script|style|kbd|tt)\b.*?</(?P=tag)>
    | (?P<opening>\$\$|\\\\\[|\\begin\{|<pre\b)         # of what may end in a later block
    | \\[\\`$\[<]                                       # an escaped character
    | (?P<ticks>`+)(?!`)(?:.*?(?<!`)(?P=ticks)(?!`))?   # a code span, or ticks that open none
    | </?[A-Za-z][^\s<>]*(?:\s+[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*/?>   # a tag, or <a@b.org>
    | <!--.*?-->
"""


class Hit(NamedTuple):
    match: re.Match[str]
    #: Markdown means nothing inside a block of raw HTML.
    in_html: bool
    block_end: int


@cache
def parser() -> MarkdownIt:
    """The Markdown of notebooks: CommonMark with tables and strikethrough."""
    return MarkdownIt("commonmark").enable(["table", "strikethrough"])


@cache
def _block_parser() -> MarkdownIt:
    return MarkdownIt("commonmark").enable("table").disable("inline")


def search(source: str, wanted: str) -> Iterator[Hit]:
    """The matches of the verbose pattern `wanted` that stand outside code and comments.

    A match stays within one block, unless it opens as a displayed formula does.
    """
    pattern = re.compile(f"(?P<wanted>{wanted}\n)|{_HIDES_A_MATCH}", re.VERBOSE | re.DOTALL)
    position = 0
    for start, end, in_html in _text_blocks(source):
        position = max(position, start)
        while match := pattern.search(source, position, end):
            if match["opening"]:
                match = pattern.match(source, match.start()) or match
            position = match.end()
            if match["wanted"]:
                yield Hit(match, in_html, end)


def line_at(source: str, offset: int) -> int:
    return len(_LINE_END.findall(source, 0, offset)) + 1


def _text_blocks(source: str) -> Iterator[tuple[int, int, bool]]:
    """Where each block of text starts and ends, and whether it is raw HTML."""
    line_starts = [0, *(match.end() for match in _LINE_END.finditer(source)), len(source)]
    for token in _block_parser().parse(source):
        if token.map and token.type in ("inline", "html_block"):
            first, past_last = token.map
            yield line_starts[first], line_starts[past_last], token.type == "html_block"
