"""The main loop: it carries out commands, and puts text on the page."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from sphinx_bst.core.document import Inlines
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.tex import greek
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.expander import Expander, Library
from sphinx_bst.tex.inlines import PLAIN, SPACES, Leaf, Span, TextStyle, inlines_of
from sphinx_bst.tex.meanings import Command, Macro, Meaning, Symbol
from sphinx_bst.tex.page import OutputPage
from sphinx_bst.tex.stream import RunawayError
from sphinx_bst.tex.tokens import DEFINABLE, Token, characters, is_text
from sphinx_bst.tex.unicode import LIGATURE_CHARACTERS, with_ligatures

#: Stands between typed characters that must not form a ligature. The input never has it.
_NO_LIGATURE = "\0"
_MANY_RUNS = 1000
_CONTROL_WORD = re.compile(r"\\[A-Za-z@]+")
#: These bound the search for the cause of an endless expansion.
_LONGEST_TEXT_SEARCHED = 500
_MOST_MACROS_SEARCHED = 100


class Typesetter(Expander):
    """The whole of our TeX: the expander, and the page that its commands print on."""

    def __init__(self, library: Library, limits: Limits) -> None:
        super().__init__(library, limits)
        self._page = OutputPage()
        #: How many groups were open when the current entry began.
        self.entry_depth = 0
        #: Is called with the number of entries begun.
        self.progress: Callable[[int], None] | None = None
        #: The number of characters that may still be printed.
        self._room = limits.output

    @property
    def page(self) -> OutputPage:
        """The output page. Commands use it to begin and end blocks, and print with `put`."""
        if self.typed:
            self.flush()
        return self._page

    @property
    def spans(self) -> list[Span]:
        """The current paragraph."""
        return self.page.spans

    def typeset(self, source: Source, first_line: int = 1) -> None:
        """Typeset a whole source. An entry that exceeds a limit is reported and left out."""
        self.open(source, self.tokenizer.syntax, first_line)
        tokenizer, page = self.tokenizer, self._page
        while length := tokenizer.next_section():
            self.budget.renew(length)
            at_entry, begun = tokenizer.at_entry, page.entries_begun
            if at_entry:
                self.end_entry()
            if self._run_within_limits() and at_entry and page.entries_begun == begun:
                self.report(TexCode.ENTRY_NOT_TYPESET, "the entry that ends here printed nothing")
            if self.progress:
                self.progress(page.entries_begun)
        self.end_entry()

    def _run_within_limits(self) -> bool:
        """Typeset a section. If it goes past a limit, report that and undo what it did."""
        tokenizer = self.tokenizer
        syntax = tokenizer.syntax
        depth, length = len(self.groups), len(self._page.content)
        self.meanings.mark()
        try:
            self.run()
        except RunawayError as error:
            limit, cause = error.limit, error.cause
        except RecursionError:
            limit, cause = "nesting", "commands are nested too deeply"
        else:
            return True
        self.typed.clear()
        if macro := None if limit == "output" else self._recursive_macro():
            cause = f"the macro {macro} calls itself without end"
        subject = macro or cause
        self.end_groups(self.entry_depth if self.page.entry else depth)
        if self.key is not None:
            cause = f"entry {self.key!r} is left out, as {cause}"
            self.meanings.return_to_mark()
        line = tokenizer.line_at(tokenizer.start)
        problem = self.limits.exceeded(limit, cause, tokenizer.name, line, self.key)
        self.diagnostics.append(problem._replace(subject=subject))
        if limit == "output":
            tokenizer.stop()
        self.page.discard(since=length)
        self.stack.clear()
        self.conditionals.clear()
        self.key, self.text_style = None, PLAIN
        tokenizer.switch_to(syntax)
        return False

    def _recursive_macro(self) -> Token | None:
        """Return a macro of the input that calls itself, and that the last commands lead to."""
        tokenizer = self.tokenizer
        start = max(tokenizer.start, tokenizer.position - _LONGEST_TEXT_SEARCHED)
        typed = _CONTROL_WORD.findall(tokenizer.text, start, tokenizer.position)
        # A depth-first search. Each path begins at a command that was typed.
        paths: list[tuple[Token, ...]] = [(token,) for token in dict.fromkeys(typed)]
        for _ in range(_MOST_MACROS_SEARCHED):
            if not paths:
                break
            *callers, token = path = paths.pop()
            if token in callers:
                return token
            if isinstance(macro := self.meaning(token), Macro) and not self.is_built_in(token):
                called = islice(macro.tokens(), _LONGEST_TEXT_SEARCHED)
                paths += ((*path, name) for name in dict.fromkeys(called) if name[0] in DEFINABLE)
        return None

    def end_entry(self) -> None:
        """End the current entry, and the groups and fonts that it left open."""
        if self.typed:
            self.flush()
        page = self._page
        if page.entry and len(self.groups) > self.entry_depth:
            self.end_groups(self.entry_depth)
        page.end_entry()
        self.key, self._text_style = None, PLAIN

    def run(self) -> None:
        """Typeset the input up to its end."""
        stack, ahead, read, typed = self.stack, self.ahead, self.read, self.typed
        meanings = self.meanings.current
        while True:
            if stack:
                token = stack.pop()
            elif ahead:
                token = ahead.pop()
            elif not (token := read() or ""):
                break
            if token in meanings:
                meaning: Meaning | None = meanings[token]
            elif token[0] not in DEFINABLE:
                typed.append(token)
                continue
            else:
                meaning = self.fallback(token)
            if type(meaning) is Command:
                if typed:  # ligatures form across macros, but not across other commands
                    typed.append(_NO_LIGATURE)
                action = meaning.run  # in two steps, as Python is slow to find that it is no method
                action(self)
            elif type(meaning) is Macro:
                meaning.run(self)
            elif type(meaning) is Symbol and meaning.text not in LIGATURE_CHARACTERS:
                typed.append(meaning.text)
            elif meaning is None:
                typed += self._instead_of_unknown(token)
            else:
                if typed:
                    typed.append(_NO_LIGATURE)
                meaning.run(self)
        if typed:
            self.flush()

    def _instead_of_unknown(self, token: Token) -> list[Token]:
        r"""Report an unknown macro. Return its name as text if it may be a word, like ``\XML``."""
        self.report_unknown(token)
        # A single letter is no word. Styles make \s of \S when they change a title's case.
        if not (len(token) > 2 and token[1:].isalpha() and self._is_in_text(token)):
            return []
        following = self.next()
        second = self.next() if following == "{" else None
        self.put_back(second)
        self.put_back(following)
        if following is None or following[0] == "\\":
            return [token[1:]]
        if following[0] == "[" or (following == "{" and second != "}"):
            return []
        # TeX has dropped the space between the name and the next word.
        return [token[1:], " "] if following[0].isalpha() else [token[1:]]

    def _is_in_text(self, token: Token) -> bool:
        """Return whether `token` is typed in the text of an entry, or in text without entries.

        Otherwise it is layout: it stands between the entries, or inside a macro of the class.
        """
        tokenizer = self.tokenizer
        self.budget.spend((tokenizer.end - tokenizer.start) // 100)
        is_typed = tokenizer.text.find(token, tokenizer.start, tokenizer.end) >= 0
        return is_typed and (
            self.key is not None or tokenizer.end - tokenizer.start == len(tokenizer.text)
        )

    def put(self, leaf: Leaf) -> None:
        """Print `leaf` just as it is, in the current style."""
        if type(leaf) is str and (leaf.isalpha() or self._text_style.is_greek):
            self.typed.append(leaf)
        else:
            if self.typed:
                self.flush()
            if leaf:
                self._add_span(self._text_style, leaf, len(leaf) if type(leaf) is str else 1)

    def put_in(self, text_style: TextStyle, leaf: Leaf) -> None:
        """Print `leaf` just as it is, in another style than the current one."""
        outer, self.text_style = self._text_style, text_style
        self.put(leaf)
        self.text_style = outer

    def _put_typed(self, runs: Sequence[Token]) -> None:
        """Print `runs` now, with their ligatures."""
        self.typed += runs
        self.flush()

    def flush(self) -> None:
        """Print the text that waits in `typed`."""
        typed = self.typed
        if len(typed) > _MANY_RUNS and (size := sum(map(len, typed))) > self.budget.balance:
            typed.clear()
            self.budget.spend(size)  # raises the error before the memory is used
        text = "".join(typed)
        typed.clear()
        text_style = self._text_style
        if not text.isascii():
            text = characters(text)
        if text_style.is_greek:
            text = greek.from_latin(text.replace(_NO_LIGATURE, ""))
        if text_style.family != "mono":
            text = with_ligatures(text)
        if text := text.replace(_NO_LIGATURE, ""):
            self._add_span(text_style, text, len(text))

    def _add_span(self, text_style: TextStyle, leaf: Leaf, size: int) -> None:
        if text_style is not PLAIN:
            if text_style.case and type(leaf) is str:
                leaf = leaf.upper() if text_style.case == "upper" else leaf.lower()
            if text_style.link:  # writers may repeat it for each span
                size += len(text_style.link) // 8
        budget = self.budget
        self._room = room = self._room - size
        budget.balance = balance = budget.balance - size
        if balance < 0 or room < 0:
            budget.spend(0)
            raise RunawayError("output", "the bibliography has too much text")
        self._page.spans.append((text_style, leaf))

    def unskip(self) -> None:
        """Remove a space from the end of the current paragraph, if there is one."""
        if spans := self.page.spans:
            text_style, last = spans[-1]
            if isinstance(last, str) and last[-1] in SPACES:
                spans[-1:] = [(text_style, last[:-1])] if len(last) > 1 else []

    @contextmanager
    def aside(self) -> Iterator[list[Span]]:
        """Collect the output inside this context, and keep it off the page."""
        outer = self.page, self.in_formula, self.key, self.entry_depth
        self._page, self.in_formula = OutputPage(), False
        try:
            yield self._page.spans
            self.flush()
        finally:
            self.typed.clear()
            self._page, self.in_formula, self.key, self.entry_depth = outer

    def spans_of(self, tokens: Sequence[Token]) -> list[Span]:
        """Typeset `tokens` on their own, in a group."""
        if self.typed:
            self.flush()
        page = self._page
        if is_text(tokens):
            paragraph, page.spans = page.spans, []
            try:
                self.typed += tokens
                self.flush()
                return page.spans
            finally:
                page.spans = paragraph
        outer = page, self.in_formula, self.key, self.entry_depth
        self._page, self.in_formula, depth = OutputPage(), False, len(self.groups)
        try:
            with self.reading_only(tokens):
                self.begin_group("box")
                self.run()
                self.end_groups(depth)
            return self._page.spans
        finally:
            self.typed.clear()
            self._page, self.in_formula, self.key, self.entry_depth = outer

    def inlines(self, tokens: Sequence[Token]) -> Inlines:
        """Typeset `tokens` on their own, and return their nodes."""
        return inlines_of(self.spans_of(tokens), find_links=False) if tokens else ()
