"""The string built-ins as compiled code calls them. The costly ones remember their results."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.runtime.memo import LONG_WORK, Memos
from sphinx_bst.engine.text import case, measure
from sphinx_bst.engine.text.alphabet import Alphabet
from sphinx_bst.engine.text.braces import Report, quoted, report_unbalanced
from sphinx_bst.engine.text.names import PersonName, count_brace_errors, split_list
from sphinx_bst.engine.text.patterns import NamePattern

_LAST_ASCII = 127
#: Three words, and the empty one that ends every name.
_SHORT_NAME = 4


class StringFunctions:
    def __init__(self, alphabet: Alphabet, report: Report, check_clock: Callable[[], None]) -> None:
        self._memos = Memos(check_clock)
        self._alphabet = alphabet
        self._report = report
        # What BibTeX carries from one call to the next.
        self._after_colon = False
        self._separators: list[str] = []
        self._counted_to = _LAST_ASCII
        self._lists = self._memos.of(
            lambda text: (split_list(alphabet, text), count_brace_errors(text))
        )
        self._names = self._memos.of(self._name)
        self._patterns = self._memos.of(lambda text: NamePattern(alphabet, text, self._report_once))
        self._cases = self._memos.of(self._change_case)

    def namespace(self) -> dict[str, object]:
        alphabet = self._alphabet
        return {
            "add_period": partial(measure.add_period, alphabet),
            "change_case": self._cases,
            "chr_to_int": self._memos.of(self._chr_to_int),
            "format_name": self._memos.of(self._format_name),
            "has_kanji": alphabet.has_kanji,
            "int_to_chr": self._int_to_chr,
            "num_names": self._memos.of(self._num_names),
            "purify": self._memos.of(partial(case.purify, alphabet)),
            "substring": self._substring,
            "text_length": self._memos.of(partial(measure.text_length, alphabet)),
            "text_prefix": self._memos.of(partial(measure.text_prefix, alphabet)),
            "width": self._memos.of(partial(measure.width, alphabet, report=self._report_once)),
        }

    def _report_once(self, code: EngineCode, message: str) -> None:
        self._memos.effects += 1
        self._report(code, message)

    def _change_case(self, text: str, specification: str) -> str:
        mode = specification.lower() if specification.isascii() else ""
        if mode == "t":
            result = case.title_case(self._alphabet, text, self._after_colon, self._report_once)
        else:
            if mode not in ("l", "u"):
                problem = f'change.case$ takes "t", "l" or "u", not {quoted(specification)}'
                self._report_once(EngineCode.BST_ERROR, problem)
            result = case.change_case(self._alphabet, text, mode, self._report_once)
        # Results are remembered only for the usual state, and forgotten when it is left.
        was_after_colon = self._after_colon
        self._after_colon = case.ends_after_colon(text, mode, was_after_colon)
        if was_after_colon or self._after_colon:
            self._memos.effects += 1
            self._cases.clear()
        return result

    def _substring(self, text: str, start: int, count: int) -> str:
        if len(text) > LONG_WORK:
            self._memos.check_clock()
        return self._alphabet.substring(text, start, count)

    def _chr_to_int(self, text: str) -> int:
        if (code := self._alphabet.code_of(text)) is None:
            problem = f"chr.to.int$ takes one character, not {quoted(text)}"
            self._report_once(EngineCode.BST_ERROR, problem)
        return code or 0

    def _int_to_chr(self, code: int) -> str:
        # A style that counts on from "z" for its labels means no letters beyond ASCII, and is
        # refused in both modes.
        is_counting = _LAST_ASCII < code <= self._counted_to + 1
        if is_counting:
            self._counted_to = max(self._counted_to, code)
        if is_counting or (character := self._alphabet.character_of(code)) is None:
            self._report_once(EngineCode.BST_ERROR, f"int.to.chr$ knows no character #{code}")
            return ""
        return character

    def _num_names(self, text: str) -> int:
        names, brace_errors = self._lists[text]
        for _ in range(brace_errors):
            report_unbalanced(text, self._report_once)
        return len(names)

    def _format_name(self, text: str, number: int, pattern: str) -> str:
        names, brace_errors = self._lists[text]
        if len(pattern) > LONG_WORK:
            self._memos.check_clock()
        if brace_errors:
            for _ in range(sum(map(count_brace_errors, names[: max(number, 0)]))):
                report_unbalanced(text, self._report_once)
        if number > len(names):
            self._report_once(EngineCode.BAD_NAME, f"there is no name {number} in {quoted(text)}")
            number = len(names)
        alphabet, name = self._names[names[number - 1] if number > 0 else ""]
        # A third comma stands before the fourth word at the earliest, unless a part is empty.
        if len(name.words) > _SHORT_NAME:
            self._memos.effects += 1
            name.share_separators(self._separators)
        if alphabet is self._alphabet:
            result: str = self._patterns[pattern].format(alphabet, name)
            return result
        own = NamePattern(alphabet, self._alphabet.external(pattern), self._report_in_unicode)
        return self._alphabet.internal(own.format(alphabet, name))

    def _name(self, text: str) -> tuple[Alphabet, PersonName]:
        alphabet = self._alphabet.for_name(text)
        if alphabet is self._alphabet:
            return alphabet, PersonName(alphabet, text, self._report_once)
        return alphabet, PersonName(
            alphabet, self._alphabet.external(text), self._report_in_unicode
        )

    def _report_in_unicode(self, code: EngineCode, message: str) -> None:
        self._report_once(code, self._alphabet.internal(message))
