r"""A fast path through the parts of a ``.bbl`` that need no tokens.

Most of a bibliography is plain text, ``\bibitem``, ``\url``, and a few fragments that recur in
every entry, such as ``\newblock`` and ``\emph{``. `fragments` finds out once what such a fragment
prints. From then on the text is typeset here, straight from the source. Whatever else comes is left
to the main loop, together with the braces around it. The result is the same as without this module.
"""

from __future__ import annotations

import re
from typing import TypeAlias

from sphinx_bst.document import AuthorYear, Inlines, plain_text
from sphinx_bst.links import trusted_url
from sphinx_bst.tex import labels
from sphinx_bst.tex.commands.entries import begin_entry, set_label
from sphinx_bst.tex.fragments import MAX_DEPTH, NO_LIGATURE, NotReusableError, Output, Trial
from sphinx_bst.tex.inlines import Span
from sphinx_bst.tex.ligatures import LIGATURE_CHARACTERS, with_ligatures
from sphinx_bst.tex.syntax import DOCUMENT_SYNTAX
from sphinx_bst.tex.text_style import PLAIN, TextStyle
from sphinx_bst.tex.tokenizer import Tokenizer
from sphinx_bst.tex.tokens import Token, characters
from sphinx_bst.tex.typesetter import Typesetter
from sphinx_bst.tex.urls import full_url

#: Text as it was typed, before ligatures, with its style.
_Typed: TypeAlias = tuple[TextStyle, str]

_BLANKS = r"[ \t\n]*"
#: A control word or a control symbol, with the blanks that TeX skips after it.
_NAME = rf"[A-Za-z]+(?![A-Za-z]){_BLANKS}|[ \n]{_BLANKS}|[^A-Za-z\s]"
_COMMAND = rf"\\(?:{_NAME})"
#: Text, and the fragment or the closing brace after it, if there is one.
_PIECE = re.compile(
    rf"([^\\{{}}$#~%]*)(\\(?:penalty[0-9][ \n]{_BLANKS}|{_NAME})\{{?|[{{}}~]|%\n[ \t]*|)"
)
_SHORT_ARGUMENT = r"\{[^{}%\n]{0,30}\}"
#: If a command reads more than `_PIECE` has matched, these fragments are tried in turn.
_LONGER_FRAGMENTS = [
    re.compile(_COMMAND + rest)
    for rest in (rf"{_SHORT_ARGUMENT}{_BLANKS}\{{", _SHORT_ARGUMENT, "[A-Za-z]")
]
_BLANK_RUN = re.compile("[ \t]+")
_URL = re.compile(r"\\url\{([^\\{}$%\s]{1,1000})\}")
_SAMPLE_URL = "https://example.org/"
_BIBITEM = re.compile(r"\\bibitem ?(?:\[([^]%]*)\](?:%?\n)? *)?\{([^\\{}~%\s]+)\}")
_NATBIB_LABEL = re.compile(r"([^()]*)\(([^()]*)\)([^()]*)")
_PARAGRAPH_END = re.compile(r"\n[ \t]*\n\s*")
#: The output is charged to the limits at least once in this many pieces.
_MAX_PIECES = 500
#: Longer text that waits in the main loop stays there, or it would be copied again and again.
_MAX_WAITING = 100


class FastPath:
    """Typesets as much of the source as it can whenever the main loop has no tokens waiting."""

    def __init__(self, tex: Typesetter) -> None:
        self._tex = tex
        #: By text style and fragment. None marks a fragment that the main loop must run.
        self._outputs: dict[TextStyle, dict[str, Output | None]] = {}
        self._seen_once: set[str] = set()
        #: The names and years in labels, by their source.
        self._label_parts: dict[str, Inlines] = {}
        #: The tokens and registers on which the outputs depend, with their values.
        self._dependencies: dict[str, object] = {}
        #: Those that have changed while an output depended on them. They are not trusted again.
        self._changeable: set[str] = set()
        self._has_own_par = False
        #: The start and end of the next empty lines, and the tokenizer in whose text they are.
        self._empty_lines: tuple[int, int, Tokenizer | None] = 0, 0, None

    def advance(self, waiting: list[Token]) -> list[Token]:
        """Read on to the next thing that needs the main loop.

        `waiting` is text that is not printed yet, since it may form a ligature with what follows.
        The result is the text that waits now.
        """
        tex = self._tex
        tokenizer, style = tex.tokenizer, tex.text_style
        source, position = tokenizer.text, tokenizer.position
        if position >= tokenizer.end or not self._is_usable(waiting):
            return waiting
        paragraph_end, next_paragraph = self._next_empty_lines(tokenizer)
        end = min(paragraph_end, tokenizer.end)
        if source.startswith(r"\bibitem", position):
            if waiting or not (after := self._bibitem(source, position, end)):
                return waiting
            position, style = after, PLAIN
        text = characters("".join(waiting)) if waiting else ""
        typed, position = self._read(source, position, end, style, text)
        tex.text_style, text = typed[-1]
        if position == paragraph_end < next_paragraph <= tokenizer.end:
            tex.put_spans(_printed(typed))
            tex.page.end_paragraph()
            tokenizer.position = next_paragraph
            return []
        printed = text.rstrip(LIGATURE_CHARACTERS)
        typed[-1] = tex.text_style, printed
        tex.put_spans(_printed(typed))
        tokenizer.position = position
        return [text[len(printed) :]] if printed != text else []

    def _next_empty_lines(self, tokenizer: Tokenizer) -> tuple[int, int]:
        """Return where the current paragraph ends, and where the next one starts."""
        start, end, searched = self._empty_lines
        if start < tokenizer.position or searched is not tokenizer:
            match = _PARAGRAPH_END.search(tokenizer.text, tokenizer.position)
            start, end = match.span() if match else (len(tokenizer.text),) * 2
            self._empty_lines = start, end, tokenizer
        return start, end

    def _is_usable(self, waiting: list[Token]) -> bool:
        tex = self._tex
        if tex.changed:
            self._follow_changes()
        return not (
            self._has_own_par
            or tex.conditionals
            or tex.prefixes
            or tex.text_style.case
            or tex.text_style.link
            or tex.tokenizer.syntax is not DOCUMENT_SYNTAX
            or len(tex.groups) + MAX_DEPTH**2 > tex.limits.nesting
            or (waiting and (len(waiting) > _MAX_WAITING or len(waiting[0]) > _MAX_WAITING))
        )

    def _follow_changes(self) -> None:
        """Forget all outputs if a definition or register that one of them used has changed."""
        tex, dependencies = self._tex, self._dependencies
        used = filter(dependencies.__contains__, tex.changed)
        if changed := {key for key in used if self._value_of(key) != dependencies[key]}:
            self._changeable |= changed
            self._outputs.clear()
            self._label_parts.clear()
            dependencies.clear()
        self._has_own_par = not tex.is_built_in(r"\par")
        tex.changed.clear()

    def _value_of(self, key: str) -> object:
        tex = self._tex
        return [table.current.get(key) for table in (tex.meanings, tex.numbers, tex.token_lists)]

    def _read(
        self, source: str, position: int, end: int, style: TextStyle, typed: str
    ) -> tuple[list[_Typed], int]:
        """Return the text from `position` on, and where it stops. `typed` is put before it.

        It stops outside all the braces that it has opened. The state of TeX is not changed.
        """
        spans: list[_Typed] = []
        outputs, match_piece = self._outputs.setdefault(style, {}), _PIECE.match
        #: What the closing brace of each open brace prints, and the state before the first one.
        closings: list[Output] = []
        checkpoint = 0, style, typed, position
        for _ in range(_MAX_PIECES):
            text, fragment = match_piece(source, position, end).groups()  # type: ignore[union-attr]
            position += len(text)
            if "\n" in text:
                text = text.replace("\n  ", " ").replace("\n", " ")
            typed += _BLANK_RUN.sub(" ", text) if "  " in text or "\t" in text else text
            if (output := outputs.get(fragment)) is None:
                if fragment == "}" and closings:
                    if (output := closings[-1]).required_style not in (None, style):
                        break
                    closings.pop()
                elif fragment and fragment != "}":
                    fragment, output = self._other_fragment(fragment, source, position, end, style)
                if output is None:
                    break
            if output.closing:
                if not closings:
                    checkpoint = len(spans), style, typed, position
                elif len(closings) == MAX_DEPTH - 1:
                    break
                closings.append(output.closing)
            position += len(fragment)
            typed += output.text
            for later_style, text in output.spans:
                if later_style == style:
                    typed += text
                else:
                    spans.append((style, typed))
                    style, typed = later_style, text
                    outputs = self._outputs.get(style) or {}
        if closings:
            length, style, typed, position = checkpoint
            del spans[length:]
        spans.append((style, typed))
        return spans, position

    def _other_fragment(
        self, fragment: str, source: str, position: int, end: int, style: TextStyle
    ) -> tuple[str, Output | None]:
        """Return the fragment at `position` and its output, where `fragment` has none so far."""
        if fragment == r"\url{" and (url := _URL.match(source, position, end)):
            return url[0], self._url_output(url[1], style)
        if output := self._output_of(fragment, style):
            return fragment, output
        for pattern in _LONGER_FRAGMENTS:
            if (longer := pattern.match(source, position, end)) and (
                output := self._output_of(longer[0], style)
            ):
                return longer[0], output
        return fragment, None

    def _output_of(self, fragment: str, style: TextStyle) -> Output | None:
        """Return the output of `fragment`. A trial costs more than a run, so it must recur."""
        outputs = self._outputs.setdefault(style, {})
        if fragment in outputs:
            return outputs[fragment]
        if fragment not in self._seen_once:
            self._seen_once.add(fragment)
            return None
        trial, outputs[fragment] = Trial(self._tex, style), None
        try:
            output = trial.output_of(fragment)
        except NotReusableError:
            return None
        if self._changeable.isdisjoint(trial.dependencies):
            self._dependencies.update((key, self._value_of(key)) for key in trial.dependencies)
            outputs[fragment] = output
        return outputs[fragment]

    def _url_output(self, url: str, style: TextStyle) -> Output | None:
        r"""Return the output of ``\url{url}``, which is that of a sample with another URL."""
        sample = self._output_of(rf"\url{{{_SAMPLE_URL}}}", style)
        if not (sample and self._tex.is_built_in(r"\url") and with_ligatures(url) == url):
            return None
        if not (target := trusted_url(full_url(url) or "")):
            return None
        (url_style, _), after = sample.spans
        return Output(sample.text, ((TextStyle(target, *url_style[1:]), url), after))

    def _bibitem(self, source: str, position: int, end: int) -> int | None:
        """Begin the entry at `position`, and return where its text starts."""
        tex = self._tex
        # Before the first entry and after an open one, macros run and groups end.
        if tex.page.entry or not tex.page.entries_begun:
            return None
        if not (match := _BIBITEM.match(source, position, end)):
            return None
        label_source, key = match.groups()
        if not (label := self._label(label_source) if label_source else (None, None)):
            return None
        set_label(tex, begin_entry(tex, key), *label)
        return match.end()

    def _label(self, source: str) -> tuple[Inlines | None, AuthorYear | None] | None:
        """Return what `labels.read_label` does, or None if the label needs the main loop."""
        if "\\" in source and any(command in source for command in labels.WITH_ARGUMENTS):
            return None
        if source[0].isspace():
            return None
        if "(" not in source:
            spans = self._spans_of(source)
            return None if spans is None else labels.label_from_spans(spans)
        if source[0] == "{" and source[-1] == "}":
            source = source[1:-1]
        if not (match := _NATBIB_LABEL.fullmatch(source)):
            return None
        short, year, long = map(self._label_part, match.groups())
        if short is None or year is None or long is None or "," in match[2]:
            return None
        return None, labels.with_year(short or long, long or short, plain_text(year))

    def _label_part(self, source: str) -> Inlines | None:
        if source not in self._label_parts:
            if (spans := self._spans_of(source)) is None:
                return None
            self._label_parts[source] = labels.names(spans)
        return self._label_parts[source]

    def _spans_of(self, source: str) -> list[Span] | None:
        typed, position = self._read(source, 0, len(source), PLAIN, "")
        return _printed(typed) if position == len(source) else None


def _printed(typed: list[_Typed]) -> list[Span]:
    """Form the ligatures in `typed`, and drop what is empty."""
    spans: list[Span] = []
    for style, text in typed:
        if style.family != "mono":
            text = with_ligatures(text)
        if text := text.replace(NO_LIGATURE, ""):
            spans.append((style, text))
    return spans
