"""The patterns of format.name$, such as ``{ff~}{vv~}{ll}{, jj}``."""

from __future__ import annotations

import re

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.text.alphabet import Alphabet
from sphinx_bst.engine.text.braces import (
    SPECIAL,
    Complain,
    complain_of_braces,
    group_end,
    is_unbalanced,
    outer_parts,
    quoted,
)
from sphinx_bst.engine.text.names import Name

#: Fewer characters than this are tied to what follows them.
_LONG_ENOUGH = 3


class _Slot:
    """One group of a pattern: a part of the name, and what goes around and between its words."""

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


class Pattern:
    def __init__(self, alphabet: Alphabet, text: str, complain: Complain) -> None:
        self._items: list[str | _Slot] = []
        for part in outer_parts(text):
            if part[0] not in "{}":
                self._items.append(part)
            elif is_unbalanced(part):
                _read_slot(alphabet, part[1:], text, complain)
                complain_of_braces(text, complain)
            elif slot := _read_slot(alphabet, part[1:-1], text, complain):
                self._items.append(slot)

    def format(self, alphabet: Alphabet, name: Name) -> str:
        result = ""
        ruler = _Ruler(alphabet, depth=name.is_unclosed)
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
                    text = _join_words(item, name, start, stop, ruler) + item.after
            result += text
            if result.endswith("~"):
                # One tie at the end is a tie only after a short part; two are one tie for sure.
                result = result[:-1]
                if not result.endswith("~"):
                    result += " " if ruler.is_long(text[:-1]) else "~"
        return result


def _read_slot(alphabet: Alphabet, group: str, pattern: str, complain: Complain) -> _Slot | None:
    """None if the group has letters other than one of f, v, l and j, single or doubled."""
    letters = []
    offset = 0
    for part in outer_parts(group):
        if part[0] != "{":
            letters += [offset + i for i, point in enumerate(part) if alphabet.is_letter(point)]
        offset += len(part)
    if not letters:
        return _Slot(group)
    start = letters[0]
    known = re.match("[fF]{1,2}|[vV]{1,2}|[lL]{1,2}|[jJ]{1,2}", group[start : start + 2])
    strays = len(letters) - (known.end() if known else 0)
    for _ in range(strays):
        problem = f"the name pattern {quoted(pattern)} has a letter that names no part"
        complain(EngineCode.BST_ERROR, problem)
    if strays or not known:
        return None
    return _Slot(group[:start], known[0], group[start + known.end() :])


def _join_words(slot: _Slot, name: Name, start: int, stop: int, ruler: _Ruler) -> str:
    words = [name.words[index] for index in range(start, stop)]
    if not slot.in_full:
        words = [_initial(ruler.alphabet, word) for word in words]
    if slot.between is not None:
        return slot.before + slot.between.join(words)
    text = slot.before + "".join(words[:1])
    for index, word in enumerate(words[1:], start + 1):
        if not slot.in_full:
            text += "."
        joint = name.joints[index]
        if joint not in "-~":
            joint = " " if index < stop - 1 and ruler.is_long(text) else "~"
        text += joint + word
    return text


def _initial(alphabet: Alphabet, word: str) -> str:
    """The first letter or special character, at any depth."""
    if word.isascii() and word[:1].isalpha():
        return word[0]
    for index, point in enumerate(word):
        if alphabet.is_letter(point):
            return word[index : index + alphabet.head(word[index:], 1)]
        if word.startswith(SPECIAL, index):
            return word[index : group_end(word, index) or None]
    return ""


class _Ruler:
    """Tells long text from short, for the ties of one name.

    Braces count, and a special character counts as one. When BibTeX stops counting inside a
    group, it goes on believing that it is there, and no longer sees special characters.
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
