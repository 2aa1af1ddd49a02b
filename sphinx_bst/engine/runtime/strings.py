"""The string built-ins as a running style calls them.

Styles often call them with the same arguments, so the results of the slow ones are kept in memos.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.runtime.budget import RunBudget
from sphinx_bst.engine.runtime.memory import LONG_STRING
from sphinx_bst.engine.text import strings
from sphinx_bst.engine.text.alphabet import Alphabet
from sphinx_bst.engine.text.braces import Report, quoted, report_unbalanced
from sphinx_bst.engine.text.names import NamePattern, PersonName, count_brace_errors, split_list

#: A memo is emptied when it holds about this many bytes.
_MAX_BYTES = 16_000_000
_BYTES_PER_RESULT = 200
_STEPS_PER_CALL = 12
#: A string function makes a Python object for each of these characters.
_DELIMITERS = "{}\\: "


class Memos:
    """The state that all memos of a run share."""

    def __init__(self, budget: RunBudget, add_string: Callable[[str], None]) -> None:
        self.budget = budget
        self.spend = budget.spend
        self.add_string = add_string
        #: A call that has a side effect increases this. Its result is then not cached.
        self.effects = 0


class Memo(dict[Any, Any]):
    """A cached function whose first argument is a string. It is called with square brackets.

    A cached result costs one dictionary look-up, and no step.
    """

    __slots__ = ("_bytes_per_character", "_function", "_memos", "_room")

    def __init__(self, memos: Memos, function: Callable[..., object], weight: int = 1) -> None:
        """`weight` is greater for a function whose result is much larger than its argument."""
        self._memos = memos
        self._function = function
        self._bytes_per_character = 4 * weight
        self._room = _MAX_BYTES

    def __missing__(self, key: Any) -> Any:
        memos = self._memos
        effects = memos.effects
        has_several = type(key) is tuple
        text = key[0] if has_several else key
        if (size := len(text)) > LONG_STRING:
            memos.spend(self._steps(text))
        else:
            memos.budget.steps += _STEPS_PER_CALL + size // 4
        result = self._function(*key) if has_several else self._function(key)
        if type(result) is str:
            size += (length := len(result))
            if length > LONG_STRING:
                memos.add_string(result)
        if effects == memos.effects:
            size = _BYTES_PER_RESULT + self._bytes_per_character * size
            if (room := self._room - size) < 0:
                self.clear()
                room = _MAX_BYTES - size
            self._room = room
            if room >= 0:
                self[key] = result
        return result

    def _steps(self, text: str) -> int:
        """Return the steps for work on a long string. They also bound its temporary memory."""
        steps = len(text) // 16 + 2 * sum(map(text.count, _DELIMITERS))
        return steps if text.isascii() else steps + len(text)


class NameMemo(Memo):
    """The memo of a function on a list of names. Splitting the list is charged elsewhere."""

    __slots__ = ()

    def _steps(self, text: str) -> int:
        return _STEPS_PER_CALL


_LAST_ASCII = 127
_CASE_MODES = {letter: letter.lower() for letter in "tluTLU"}
#: Three words, and the empty one that ends every name.
_SHORT_NAME = 4
_USUAL_PATTERN = 200
#: A parsed name or pattern is this many times as large as its text.
_PARSED_WEIGHT = 16
#: The steps for each character of a name or pattern that is parsed.
_PARSING_STEPS = 3


class StringFunctions:
    """The string built-ins of one run, with the state that BibTeX keeps between calls."""

    def __init__(self, alphabet: Alphabet, report: Report, memos: Memos) -> None:
        self._memos = memos
        self._alphabet = alphabet
        self._report = report
        self._after_colon = False
        self._separators: list[str] = []
        self._counted_to = _LAST_ASCII
        self._lists = Memo(
            memos, lambda text: (split_list(alphabet, text), count_brace_errors(text))
        )
        self._names = Memo(memos, self._name, _PARSED_WEIGHT)
        self._patterns = Memo(memos, self._pattern, _PARSED_WEIGHT)
        self._cases = Memo(memos, self._change_case)

    def namespace(self) -> dict[str, object]:
        alphabet, memos = self._alphabet, self._memos
        return {
            "add_period": strings.period_adder(alphabet),
            "change_case": self._cases,
            "chr_to_int": Memo(memos, self._chr_to_int),
            "format_name": NameMemo(memos, self._format_name),
            "has_kanji": Memo(memos, lambda text: int(alphabet.has_kanji(text))),
            "int_to_chr": self._int_to_chr,
            "num_names": NameMemo(memos, self._num_names),
            "purify": Memo(memos, partial(strings.purify, alphabet)),
            "substring": self._substring,
            "text_length": Memo(memos, partial(strings.text_length, alphabet)),
            "text_prefix": Memo(memos, partial(strings.text_prefix, alphabet)),
            "width": Memo(memos, partial(strings.width, alphabet, report=self._report_uncached)),
        }

    def _report_uncached(self, code: EngineCode, message: str) -> None:
        """Report a problem, and keep the result out of the memos so that it is reported again."""
        self._memos.effects += 1
        self._report(code, message)

    def _change_case(self, text: str, specification: str) -> str:
        mode, was_after_colon = _CASE_MODES.get(specification, ""), self._after_colon
        if mode == "t":
            result = strings.title_case(
                self._alphabet, text, was_after_colon, self._report_uncached
            )
        else:
            if not mode:
                problem = f'change.case$ needs "t", "l" or "u", but got {quoted(specification)}'
                self._report_uncached(EngineCode.BST_ERROR, problem)
            result = strings.change_case(self._alphabet, text, mode, self._report_uncached)
        # Cached results are valid only for the usual state, which is not after a colon.
        if was_after_colon or ":" in text:
            self._after_colon = strings.ends_after_colon(text, mode, was_after_colon)
            if was_after_colon or self._after_colon:
                self._memos.effects += 1
                self._cases.clear()
        return result

    def _substring(self, text: str, start: int, count: int) -> str:
        if self._alphabet.is_unicode and not text.isascii():
            # The characters before the end of the range are counted one by one.
            self._memos.spend(
                2 + min(abs(start) + (count if 0 < count < len(text) else 0), len(text))
            )
        return self._alphabet.substring(text, start, count)

    def _chr_to_int(self, text: str) -> int:
        if (code := self._alphabet.code_of(text)) is None:
            problem = f"chr.to.int$ needs one character, but got {quoted(text)}"
            self._report_uncached(EngineCode.BST_ERROR, problem)
        return code or 0

    def _int_to_chr(self, code: int) -> str:
        # A style that counts on from "z" for its labels does not want letters beyond ASCII.
        # It gets BibTeX's error in both modes.
        is_counting = _LAST_ASCII < code <= self._counted_to + 1
        if is_counting:
            self._counted_to = max(self._counted_to, code)
        if is_counting or (character := self._alphabet.character_of(code)) is None:
            self._report_uncached(
                EngineCode.BST_ERROR, f"int.to.chr$ needs the code of a character, but got #{code}"
            )
            return ""
        return character

    def _num_names(self, text: str) -> int:
        names, brace_errors = self._lists[text]
        for _ in range(brace_errors):
            report_unbalanced(text, self._report_uncached)
        return len(names)

    def _format_name(self, text: str, number: int, pattern: str) -> str:
        names, brace_errors = self._lists[text]
        if brace_errors:
            self._memos.spend(len(text))
            for _ in range(sum(map(count_brace_errors, names[: max(number, 0)]))):
                report_unbalanced(text, self._report_uncached)
        if number > len(names):
            self._report_uncached(
                EngineCode.BAD_NAME, f"there is no name {number} in {quoted(text)}"
            )
            number = len(names)
        chosen = names[number - 1] if number > 0 else ""
        if len(pattern) > _USUAL_PATTERN or len(chosen) > LONG_STRING:
            # Each part of the pattern may print the whole name, and the memo would not expect that.
            self._memos.spend(len(pattern) * (8 + len(chosen)) // 8)
            self._memos.effects += 1
        alphabet, name = self._names[chosen]
        # A third comma stands before the fourth word at the earliest, unless a part is empty.
        if len(name.words) > _SHORT_NAME:
            self._memos.effects += 1
            name.share_separators(self._separators)
        if alphabet is self._alphabet:
            result: str = self._patterns[pattern].format(alphabet, name)
            return result
        self._memos.spend(_PARSING_STEPS * len(pattern))
        own = NamePattern(alphabet, self._alphabet.external(pattern), self._report_in_unicode)
        return self._alphabet.internal(own.format(alphabet, name))

    def _pattern(self, text: str) -> NamePattern:
        self._memos.spend(_PARSING_STEPS * len(text))
        return NamePattern(self._alphabet, text, self._report_uncached)

    def _name(self, text: str) -> tuple[Alphabet, PersonName]:
        self._memos.spend(_PARSING_STEPS * len(text))
        alphabet = self._alphabet.for_name(text)
        if alphabet is self._alphabet:
            return alphabet, PersonName(alphabet, text, self._report_uncached)
        return alphabet, PersonName(
            alphabet, self._alphabet.external(text), self._report_in_unicode
        )

    def _report_in_unicode(self, code: EngineCode, message: str) -> None:
        self._report_uncached(code, self._alphabet.internal(message))
