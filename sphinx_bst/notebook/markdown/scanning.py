"""Searching Markdown source outside its code and comments, and editing it at exact offsets.

markdown-it-py reports where the blocks are, but keeps no positions inside them. So each block of
text is scanned here from left to right, and the few constructs that hide a match are skipped.
"""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

_LINE_END = re.compile(r"\r\n?|\n")
#: The directives of docutils, Sphinx and common extensions whose content is Markdown.
_DIRECTIVE_WITH_TEXT = re.compile(
    r"""\s*\{(?:
          admonition|attention|caution|danger|error|hint|important|note|seealso|tip|todo|warning
        | figure|table|list-table|container|div|epigraph|highlights|pull-quote|sidebar|topic|only
        | glossary|deprecated|version\w+|margin|toggle|dropdown|card|grid[\w-]*|tab[\w-]*|prf:\w+
    )\}""",
    re.VERBOSE,
)
_SKIPPED = r"""
      <(?P<tag>code|pre|script|style|kbd|tt)\b(?:(?!<(?P=tag)\b).)*?</(?P=tag)>
    | (?P<opening>\$\$|\\\\\[|\\begin\{|<pre\b)         # of what may end in a later block
    | \\[\\`$\[<@{]                                     # an escaped character
    | (?P<ticks>`+)(?!`)(?:.*?(?<!`)(?P=ticks)(?!`))?   # a code span, or ticks that open none
    | </?[A-Za-z][^\s<>]*(?:\s+[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*/?>   # a tag, or <a@b.org>
    | (?:<!--(?:(?!<!--|-->).)*){1,9}-->                # bounded, in case none is closed
"""


class TextBlock(NamedTuple):
    """A paragraph, heading, table row or block of raw HTML, as offsets in the source."""

    start: int
    end: int
    #: Markdown syntax has no effect inside a block of raw HTML.
    is_html: bool
    is_heading: bool


class MarkdownSearch:
    """Iterates over the matches of a verbose pattern that are outside code and comments.

    A match stays within one block, unless it begins as a displayed formula does. With
    `in_directives`, the text of MyST's admonitions and similar directives does not count as code.
    """

    def __init__(self, source: str, pattern: str, *, in_directives: bool = False) -> None:
        self._source = source
        self._in_directives = in_directives
        self._wanted, self._pattern = _compiled(pattern)
        #: Where the search continues. The caller may change it after each match.
        self.position = 0

    def __iter__(self) -> Iterator[tuple[re.Match[str], TextBlock]]:
        if not self._wanted.search(self._source):
            return  # finding the blocks takes far longer
        for block in _text_blocks(self._source, self._in_directives):
            self.position = max(self.position, block.start)
            while match := self._pattern.search(self._source, self.position, block.end):
                if match["opening"]:
                    match = self._pattern.match(self._source, match.start()) or match
                self.position = match.end()
                if match["wanted"]:
                    yield match, block


@cache
def parser() -> MarkdownIt:
    """Return a parser for the Markdown of notebooks: CommonMark with tables and strikethrough."""
    return MarkdownIt("commonmark").enable(["table", "strikethrough"])


def line_at(source: str, offset: int) -> int:
    """Return the number of the line that contains `offset`, counted from 1."""
    return bisect(_line_starts(source), offset)


@lru_cache(maxsize=1)
def _line_starts(source: str) -> Sequence[int]:
    return [0, *(match.end() for match in _LINE_END.finditer(source))]


@cache
def _compiled(pattern: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Return `pattern` alone, and together with what hides a match."""
    flags = re.VERBOSE | re.DOTALL
    return re.compile(pattern, flags), re.compile(f"(?P<wanted>{pattern}\n)|{_SKIPPED}", flags)


@cache
def _block_parser() -> MarkdownIt:
    return MarkdownIt("commonmark").enable("table").disable("inline")


# A cell is searched several times, and JupyterLab sends all cells again after each edit.
@lru_cache(maxsize=2048)
def _text_blocks(source: str, in_directives: bool) -> tuple[TextBlock, ...]:
    return tuple(_find_text_blocks(source, in_directives))


def _find_text_blocks(source: str, in_directives: bool) -> Iterator[TextBlock]:
    line_starts = [*_line_starts(source), len(source)]
    # CommonMark has no footnotes, and would read "[^1]: [@key]" as the definition of a link.
    lines = _LINE_END.split(source.replace("[^", "(^"))
    tokens = _block_parser().parse("\n".join(lines))
    while in_directives and _open_directives(tokens, lines):
        tokens = _block_parser().parse("\n".join(lines))
    for previous, token in pairwise([None, *tokens]):
        if token and token.map and token.type in ("inline", "html_block"):
            start, end = (line_starts[line] for line in token.map)
            is_heading = previous is not None and previous.type == "heading_open"
            yield TextBlock(start, end, token.type == "html_block", is_heading)


def _open_directives(tokens: Iterable[Token], lines: list[str]) -> bool:
    """Remove the fences around directives with text from `lines`. Return whether there were any."""
    fences = [token for token in tokens if _DIRECTIVE_WITH_TEXT.match(token.info)]
    for fence in fences:
        first, past_last = fence.map or (0, 1)
        for number in (first, past_last - 1):
            # A heading is a block of one line, so it keeps the text inside apart from other text.
            lines[number] = re.sub(r"```+|~~~+", "# ", lines[number], count=1)
    return bool(fences)


class Edit(NamedTuple):
    """The replacement of the characters from `start` to `end` by `text`."""

    start: int
    end: int
    text: str


def edited(text: str, edits: Iterable[Edit]) -> str:
    """Return `text` with `edits` applied. They must not overlap."""
    pieces = []
    position = 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        pieces += [text[position : edit.start], edit.text]
        position = edit.end
    return "".join([*pieces, text[position:]])


def backticks_for(code: str, at_least: int = 1) -> str:
    """Return a Markdown delimiter that is longer than any run of backticks in `code`."""
    return "`" * max([at_least, *(len(run) + 1 for run in re.findall("`+", code))])
