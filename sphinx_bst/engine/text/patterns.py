"""The patterns of format.name$, such as ``{ff~}{vv~}{ll}{, jj}``."""

from __future__ import annotations

import re

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.text.alphabet import Alphabet
from sphinx_bst.engine.text.braces import (
    SPECIAL,
    Report,
    group_end,
    is_unbalanced,
    outer_parts,
    quoted,
    report_unbalanced,
)
from sphinx_bst.engine.text.names import PersonName

#: Fewer characters than this are tied to what follows them.
_LONG_ENOUGH = 3


class _PartFormat:
    """One group of a pattern: a part of the name, and the text around and between its words."""

    __slots__ = ("after", "before", "between", "in_full", "part")

    def __init__(self, before: str, letters: str = "", after: str = "") -> None:
        self.before = before
        self.part = letters[:1].lower()
        self.in_full = len(letters) == 2
        #: None leaves the choice between tie, space and hyphen to BibTeX's rule.
        self.between: str | None = None
        if after.startswith("{"):
            end = group_end(after, 0)
            self.between, after = after[1 : end - 1], after[end:]
        self.after = after


class NamePattern:
    """A parsed pattern, which can format any number of names."""

    def __init__(self, alphabet: Alphabet, text: str, report: Report) -> None:
        self._items: list[str | _PartFormat] = []
        for part in outer_parts(text):
            if part[0] not in "{}":
                self._items.append(part)
            elif is_unbalanced(part):
                _read_group(alphabet, part[1:], text, report)
                report_unbalanced(text, report)
            elif group_format := _read_group(alphabet, part[1:-1], text, report):
                self._items.append(group_format)

    def format(self, alphabet: Alphabet, name: PersonName) -> str:
        result = ""
        length_test = _LengthTest(alphabet, depth=name.is_unclosed)
        for item in self._items:
            if isinstance(item, str):
                result += item
                continue
            text = item.before
            if item.part:
                start, stop = name.parts[item.part]
                if start == stop:
                    continue
                if item.in_full and stop - start == 1:
                    text += name.words[start] + item.after
                else:
                    text = _join_words(item, name, start, stop, length_test) + item.after
            result += text
            if result.endswith("~"):
                # A final ~ is a tie only after a short part. A final ~~ is always one tie.
                result = result[:-1]
                if not result.endswith("~"):
                    result += " " if length_test.is_long(text[:-1]) else "~"
        return result


def _read_group(alphabet: Alphabet, group: str, pattern: str, report: Report) -> _PartFormat | None:
    """Parse a group. Return None unless its letters are f, v, l or j, single or doubled."""
    letters = []
    offset = 0
    for part in outer_parts(group):
        if part[0] != "{":
            letters += [offset + i for i, point in enumerate(part) if alphabet.is_letter(point)]
        offset += len(part)
    if not letters:
        return _PartFormat(group)
    start = letters[0]
    known = re.match("[fF]{1,2}|[vV]{1,2}|[lL]{1,2}|[jJ]{1,2}", group[start : start + 2])
    invalid_letters = len(letters) - (known.end() if known else 0)
    for _ in range(invalid_letters):
        problem = f"format.name$ got the pattern {quoted(pattern)}, which has an invalid letter"
        report(EngineCode.BST_ERROR, problem)
    if invalid_letters or not known:
        return None
    return _PartFormat(group[:start], known[0], group[start + known.end() :])


def _join_words(
    group_format: _PartFormat, name: PersonName, start: int, stop: int, length_test: _LengthTest
) -> str:
    words = [name.words[index] for index in range(start, stop)]
    if not group_format.in_full:
        words = [_initial(length_test.alphabet, word) for word in words]
    if group_format.between is not None:
        return group_format.before + group_format.between.join(words)
    text = group_format.before + "".join(words[:1])
    for index, word in enumerate(words[1:], start + 1):
        if not group_format.in_full:
            text += "."
        separator = name.separators[index]
        if separator not in "-~":
            separator = " " if index < stop - 1 and length_test.is_long(text) else "~"
        text += separator + word
    return text


def _initial(alphabet: Alphabet, word: str) -> str:
    """Return the first letter or special character, at any depth."""
    if word.isascii() and word[:1].isalpha():
        return word[0]
    for index, point in enumerate(word):
        if alphabet.is_letter(point):
            return word[index : index + alphabet.whole_head(word[index:], 1)]
        if word.startswith(SPECIAL, index):
            return word[index : group_end(word, index) or None]
    return ""


class _LengthTest:
    """Decides whether the words of one name are long enough to need no tie.

    Braces count, and a special character counts as one. When BibTeX stops counting inside a
    group, it keeps that brace depth for the next test, and then ignores special characters.
    """

    __slots__ = ("alphabet", "depth")

    def __init__(self, alphabet: Alphabet, depth: int) -> None:
        self.alphabet = alphabet
        self.depth = depth

    def is_long(self, text: str) -> bool:
        if "{" not in text and "}" not in text:
            if text.isascii():
                return len(text) >= _LONG_ENOUGH
            return self.alphabet.head(text, _LONG_ENOUGH - 1) < len(text)
        for _ in range(_LONG_ENOUGH):
            if not text:
                return False
            if text.startswith(SPECIAL) and self.depth == 0:
                end = group_end(text, 0) or len(text)
            else:
                end = self.alphabet.head(text, 1)
            self.depth += text.count("{", 0, end) - text.count("}", 0, end)
            text = text[end:]
        return True
