r"""A fast path through the parts of a ``.bbl`` that need no tokens.

Most of a bibliography is plain text, braces, and a few fragments that recur in every entry, such as
``\newblock``, ``\penalty0`` and ``\emph{Nature}``. Text and braces are handled here directly. When
a fragment occurs for the second time, the main loop runs it while this module watches. If all that
it did was to print and to change the text style, that output is reused from then on, until any
definition or register changes. The result is always the same as without the fast path.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.tex.inlines import Span
from sphinx_bst.tex.ligatures import LIGATURE_CHARACTERS, with_ligatures
from sphinx_bst.tex.syntax import DOCUMENT_SYNTAX
from sphinx_bst.tex.text_style import TextStyle
from sphinx_bst.tex.tokens import Token

if TYPE_CHECKING:
    from sphinx_bst.tex.typesetter import Typesetter

_WORD = r"\\[A-Za-z]+(?![A-Za-z])[ \t\n]*"
_SMALL_GROUP = r"\{(?:[^{}%]|\{[^{}%]{0,20}\}){0,40}\}"
#: Text, and then a brace, a tie or a control word if one follows.
_PIECE = re.compile(rf"([^\\{{}}$#~%\t]*)([{{}}~]|{_WORD})?")
#: A group that starts with a command, or a command with its number or arguments.
_LONG_FRAGMENT = re.compile(
    rf"(?=\{{\\){_SMALL_GROUP}|{_WORD}(?:[0-9]+[ \t\n]+|(?:{_SMALL_GROUP})+)"
)
_WITH_NUMBER = re.compile(r"(\\[A-Za-z]+)[ \t\n]*([0-9]+)[ \t\n]+")
_PARAGRAPH_END = re.compile(r"\n[ \t]*\n")


class _Output(NamedTuple):
    """What a fragment prints, and the text style that it leaves."""

    spans: tuple[Span, ...]
    size: int
    text_style: TextStyle


class _Watch(NamedTuple):
    """A fragment that the main loop is running, and the state of TeX before it."""

    key: tuple[str, TextStyle]
    end: int
    state: tuple[object, ...]
    #: The innermost group. Holding it keeps its ``id`` from being used again.
    group: object
    span_count: int
    printed: int


class FastPath:
    """Typesets as much of the source as it can whenever the main loop has no tokens waiting."""

    def __init__(self, tex: Typesetter) -> None:
        self._tex = tex
        self._tokenizer = tex.tokenizer
        #: By fragment and text style. None marks a fragment that does more than print.
        self._outputs: dict[tuple[str, TextStyle], _Output | None] = {}
        self._seen_once: set[tuple[str, TextStyle]] = set()
        self._assignments = tex.assignments
        self._watch: _Watch | None = None
        self._paragraph_end = -1

    def advance(self) -> list[Token]:
        """Read on to the next thing that needs the main loop.

        Return the text just before that thing, as it may form a ligature with it.
        """
        tex, tokenizer = self._tex, self._tokenizer
        if self._watch:
            if tokenizer.position < self._watch.end:
                return []
            self._end_watch(self._watch)
        if tokenizer.position >= tokenizer.end:
            return []
        if tex.conditionals or tex.prefixes or tokenizer.syntax is not DOCUMENT_SYNTAX:
            return []
        if self._assignments != tex.assignments:
            self._assignments = tex.assignments
            self._outputs.clear()
            self._seen_once.clear()
        return self._typeset_pieces(tokenizer.text, tokenizer.position, self._end_of_paragraph())

    def _typeset_pieces(self, source: str, position: int, end: int) -> list[Token]:
        tex, outputs, spans, size = self._tex, self._outputs, self._tex.spans, 0
        text = ""
        while not (tex.stack or (style := tex.text_style).case):
            piece = _PIECE.match(source, position, end)
            assert piece
            text, mark = piece.groups()
            position = piece.end(1)
            text = text.replace("\n", " ")
            while "  " in text:
                text = text.replace("  ", " ")
            if mark is None or (mark[0] in "\\~" and text[-1:] in LIGATURE_CHARACTERS):
                break
            if text:
                spans.append((style, text if style.family == "mono" else with_ligatures(text)))
                size += len(text)
                text = ""
            output = outputs.get((mark, style))
            if output is None and mark != "}":
                mark, output = self._fragment_at(source, position, end, mark, size)
            if output:
                spans += output.spans
                size += output.size
                tex.text_style = output.text_style
            elif mark == "}":
                tex.end_group()
            elif mark == "{" and not self._watch:
                tex.begin_group()
            else:
                break
            position += len(mark)
        self._tokenizer.position = position
        if self._watch and (number := _WITH_NUMBER.fullmatch(source, position, self._watch.end)):
            # The tokenizer would join the number and the text after it into one token.
            tex.push([*number.groups(), " "])
            self._tokenizer.position = number.end()
        tex.count_printed(size)
        return [text] if text else []

    def _fragment_at(
        self, source: str, position: int, end: int, mark: str, size: int
    ) -> tuple[str, _Output | None]:
        """Return the fragment that starts with `mark` and its output, or start to learn that."""
        tex, fragment = self._tex, mark
        if mark == "{" or (mark, tex.text_style) in self._outputs:
            if (match := _LONG_FRAGMENT.match(source, position, end)) is None:
                return mark, None
            fragment = match[0]
        key = fragment, tex.text_style
        if output := self._outputs.get(key):
            return fragment, output
        if key not in self._seen_once:
            self._seen_once.add(key)
        elif key not in self._outputs:
            fragment_end = position + len(fragment)
            self._watch = _Watch(
                key,
                fragment_end,
                self._state(),
                tex.groups[-1:],
                len(tex.spans),
                tex.printed + size,
            )
        return mark, None

    def _end_watch(self, watch: _Watch) -> None:
        tex, output = self._tex, None
        # A fragment that looked at the token after it has moved the position past its end.
        # At the end of an entry there is no such token, so nothing can be learnt there.
        is_exact = self._tokenizer.position == watch.end < self._tokenizer.end
        if is_exact and self._state() == watch.state:
            spans = tuple(tex.spans[watch.span_count :])
            output = _Output(spans, tex.printed - watch.printed, tex.text_style)
        self._outputs[watch.key] = output
        self._watch = None

    def _state(self) -> tuple[object, ...]:
        """Return a value that changes if TeX does anything but print and change the text style."""
        tex = self._tex
        group = tex.groups[-1] if tex.groups else None
        waiting = len(tex.conditionals), len(tex.prefixes), len(group.afterwards) if group else 0
        syntax = self._tokenizer.syntax
        return tex.assignments, tex.side_effects, len(tex.groups), id(group), waiting, syntax

    def _end_of_paragraph(self) -> int:
        """Return where the main loop must take over: at an empty line, or the end of the entry."""
        tokenizer = self._tokenizer
        if self._paragraph_end < tokenizer.position:
            text = tokenizer.text
            match = _PARAGRAPH_END.search(text, tokenizer.position)
            self._paragraph_end = match.start() if match else len(text)
        return min(self._paragraph_end, tokenizer.end)
