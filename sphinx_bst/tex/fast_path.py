r"""A fast path through the parts of a ``.bbl`` that need no tokens.

Most of a bibliography is plain text, ``\bibitem``, ``\url``, and a few fragments that recur in
every entry, such as ``\newblock`` and ``\emph{``. `fragments` finds out once what such a fragment
prints, and `fast_text` then reads it straight from the source. This module adds the result to the
page: whole entries where it can, and otherwise the text between the things that the main loop must
run. The result is the same as without it.
"""

from __future__ import annotations

import re
from typing import TypeAlias

from sphinx_bst.core.document import AuthorYear, Entry, Inlines, Paragraph, plain_text
from sphinx_bst.tex import labels
from sphinx_bst.tex.commands.entries import begin_entry, label_or_number
from sphinx_bst.tex.fast_text import COMMENT, TextReader, printed_spans
from sphinx_bst.tex.fragments import JOINER, MAX_DEPTH, NEXT_STYLE, NO_LIGATURE, UNSKIP
from sphinx_bst.tex.inlines import Span, inlines_of
from sphinx_bst.tex.ligatures import LIGATURE_CHARACTERS
from sphinx_bst.tex.syntax import DOCUMENT_SYNTAX
from sphinx_bst.tex.text_style import PLAIN
from sphinx_bst.tex.tokenizer import ENTRY_START
from sphinx_bst.tex.tokens import Token, characters
from sphinx_bst.tex.typesetter import Typesetter, printed_size

#: What `labels.read_label` returns.
_Label: TypeAlias = "tuple[Inlines | None, AuthorYear | None]"

_BIBITEM = re.compile(r"\\bibitem ?(?:\[([^]%]*)\](?:%?\n)? *)?\{([^\\{}~%\s]+)\}")
_NATBIB_LABEL = re.compile(r"([^()]*)\(([^(),]*)\)([^()]*)")
_EMPTY_LINE = re.compile(r"\n[ \t]*\n")
#: It would remove a space that is on the page already.
_UNSKIP_AT_START = re.compile(rf"[\s{NO_LIGATURE}{NEXT_STYLE}{JOINER}]*{UNSKIP}")
#: Blanks and comments. Some styles name the type of the next entry in a comment.
_NOTHING_PRINTED = re.compile(rf"(?:[ \t\n]|{COMMENT})*")
_BLANKS = " \t\n"
#: At most this many characters are read at once. That bounds the work that is done in vain, and
#: the text that is built before it is charged to the limits.
_MAX_LENGTH = 3000
_MIN_LENGTH = 200
#: Progress is reported at least once in this many entries.
_MAX_ENTRIES = 100


class FastPath:
    """Typesets as much of one source as it can without the main loop."""

    def __init__(self, tex: Typesetter) -> None:
        self._tex = tex
        self._tokenizer = tex.tokenizer
        self._reader = TextReader(tex)
        #: The names and years in labels, by their source.
        self._label_parts: dict[str, Inlines] = {}
        self._has_own_par = not tex.is_built_in(r"\par")
        #: How much `advance` tries to read. It shrinks where the main loop is needed often.
        self._length = _MAX_LENGTH

    def whole_entries(self) -> bool:
        """Typeset the entry that starts here and some after it. Return whether there was any."""
        tex, tokenizer = self._tex, self._tokenizer
        if tex.stack or not tex.page.entries_begun or not self._is_usable():
            return False
        start, end = tokenizer.position, tokenizer.end
        for _ in range(_MAX_ENTRIES):
            if not self._whole_entry():
                break
            tokenizer.position = tokenizer.end
        tokenizer.end = end if tokenizer.position == start else tokenizer.position
        return tokenizer.position > start

    def _whole_entry(self) -> bool:
        tex, tokenizer = self._tex, self._tokenizer
        source, start = tokenizer.text, tokenizer.position
        end = tokenizer.end = source.find(r"\bibitem", start + 1, start + _MAX_LENGTH)
        if end < 0 or not ENTRY_START.match(source, end):
            return False
        if not (bibitem := _BIBITEM.match(source, start, end)):
            return False
        label_source, key = bibitem.groups()
        if empty_line := _EMPTY_LINE.search(source, bibitem.end(), end):
            if not _NOTHING_PRINTED.fullmatch(source, empty_line.end(), end):
                return False
            end = empty_line.start()
        if (spans := self._spans_of(source[bibitem.end() : end])) is None:
            return False
        if not (label := self._label(label_source) if label_source else (None, None)):
            return False
        if (printed := tex.printed + printed_size(spans)) > tex.limits.output:
            return False
        tex.printed = printed
        page, children = tex.page, inlines_of(spans)
        blocks = (Paragraph(children),) if children else ()
        page.add_entry(Entry(key, label_or_number(page, *label), blocks, label[1]))
        return True

    def advance(self, waiting: list[Token]) -> list[Token]:
        """Read on to the next thing that needs the main loop.

        `waiting` is text that is not printed yet, since it may form a ligature with what follows.
        The result is the text that waits now.
        """
        tex, tokenizer = self._tex, self._tokenizer
        source, start = tokenizer.text, tokenizer.position
        # Long text that waits would be copied again and again.
        is_long = waiting and max(len(waiting), len(waiting[0])) > _MIN_LENGTH
        if start >= tokenizer.end or is_long or not self._is_usable():
            return waiting
        if source.startswith(r"\bibitem", start):
            if waiting or not self._bibitem():
                return waiting
            start = tokenizer.position
        # Between entries, unknown macros print nothing.
        if tex.key is None or self._reader.stops_at(source, start, tex.text_style):
            return waiting
        text = source[start : min(tokenizer.end, start + self._length)]
        is_cut_off = start + self._length < tokenizer.end
        if empty_line := _EMPTY_LINE.search(text):
            text, is_cut_off = text[: empty_line.start()], False
        text = text.rstrip(_BLANKS) if is_cut_off else text
        text, styles, length = self._reader.read(text, tex.text_style, is_cut_off=is_cut_off)
        self._length = min(_MIN_LENGTH + 2 * length, _MAX_LENGTH)
        if not length or _UNSKIP_AT_START.match(text):
            return waiting
        text = JOINER.join([*map(characters, waiting), text])
        printed = text.rstrip(LIGATURE_CHARACTERS + JOINER)
        tex.put_spans(printed_spans(printed, styles))
        tex.text_style, tokenizer.position = styles[-1], start + length
        return list(filter(None, [text[len(printed) :].replace(JOINER, "")]))

    def _is_usable(self) -> bool:
        tex = self._tex
        if tex.changed:
            if self._reader.forget_outdated(tex.changed):
                self._label_parts.clear()
            self._has_own_par = not tex.is_built_in(r"\par")
            tex.changed.clear()
        return not (
            self._has_own_par
            or tex.conditionals
            or tex.prefixes
            or tex.text_style.case
            or tex.text_style.link
            or self._tokenizer.syntax is not DOCUMENT_SYNTAX
            or len(tex.groups) + 2 * MAX_DEPTH**2 > tex.limits.nesting
        )

    def _bibitem(self) -> bool:
        """Begin the entry that starts here, and return whether that was possible."""
        tex, tokenizer = self._tex, self._tokenizer
        # Before the first entry and after an open one, macros run and groups end.
        if tex.page.entry or not tex.page.entries_begun:
            return False
        end = min(tokenizer.end, tokenizer.position + _MAX_LENGTH)
        if not (bibitem := _BIBITEM.match(tokenizer.text, tokenizer.position, end)):
            return False
        label_source, key = bibitem.groups()
        if not (label := self._label(label_source) if label_source else (None, None)):
            return False
        entry = begin_entry(tex, key)
        entry.label, entry.author_year = label_or_number(tex.page, *label), label[1]
        tokenizer.position, self._length = bibitem.end(), _MAX_LENGTH
        return True

    def _label(self, source: str) -> _Label | None:
        """Return what `labels.read_label` does, or None if the label needs the main loop."""
        if "(" not in source:
            spans = None if source[0].isspace() else self._label_spans(source)
            return None if spans is None else labels.label_from_spans(spans)
        if source[0] == "{" and source[-1] == "}":
            source = source[1:-1]
        if not (match := _NATBIB_LABEL.fullmatch(source)):
            return None
        short, year, long = map(self._label_part, match.groups())
        if short is None or year is None or long is None:
            return None
        return None, labels.with_year(short or long, long or short, plain_text(year))

    def _label_part(self, source: str) -> Inlines | None:
        if source not in self._label_parts:
            if (spans := self._label_spans(source)) is None:
                return None
            self._label_parts[source] = labels.names(spans)
        return self._label_parts[source]

    def _label_spans(self, source: str) -> list[Span] | None:
        has_arguments = "\\" in source and any(name in source for name in labels.WITH_ARGUMENTS)
        return None if has_arguments or _EMPTY_LINE.search(source) else self._spans_of(source)

    def _spans_of(self, source: str) -> list[Span] | None:
        """Return the spans for the whole of `source`, or None if it needs the main loop."""
        text, styles, length = self._reader.read(source, PLAIN)
        return printed_spans(text, styles) if length == len(source) else None
