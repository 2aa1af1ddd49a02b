"""Names: splitting a list, parsing a name, and formatting it as format.name$ does.

A name has the parts First, von, Last and Jr. A pattern like ``{ff~}{vv~}{ll}{, jj}`` prints them.
"""

from __future__ import annotations

import re

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.text.alphabet import WHITE, Alphabet
from sphinx_bst.engine.text.braces import (
    COMMAND,
    LETTER_COMMANDS,
    SPECIAL,
    Report,
    count_unbalanced,
    group_end,
    is_unbalanced,
    outer_parts,
    quoted,
    report_unbalanced,
    unclosed_braces,
)

_BETWEEN_WORDS = WHITE + "-~"
#: The separator after a third comma, which BibTeX does not set.
_UNSET = "?"
_AND = re.compile(f"(?<=[{WHITE}])[aA][nN][dD](?=[{WHITE}])")
_WORD_BREAK = re.compile(f"([{WHITE},~-]+)")


def split_list(alphabet: Alphabet, text: str) -> list[str]:
    """Split `text` at each "and" outside braces. The names keep their white space."""
    separator, ending = _AND, ""
    if alphabet.name_separators and not text.isascii():
        separator = re.compile("|".join([_AND.pattern, *alphabet.name_separators]))
        # At the very end, punctuation is a part of the last name.
        ending = next(filter(text.endswith, alphabet.name_separators), "")
    elif "{" not in text:
        return _AND.split(text) if text else []
    names: list[list[str]] = [[]]
    for part in outer_parts(text.removesuffix(ending)):
        first, *others = [part] if part[0] == "{" else separator.split(part)
        names[-1].append(first)
        names += ([other] for other in others)
    names[-1].append(ending)
    return ["".join(name) for name in names]


def count_brace_errors(text: str) -> int:
    return count_unbalanced(outer_parts(text)) if "{" in text or "}" in text else 0


class PersonName:
    """A parsed name.

    `separators[i]` is the space, comma, hyphen or tie before word `i`. `parts` maps the letters
    f, v, l and j to the range of words in that part, as a start and a stop.
    """

    __slots__ = ("is_unclosed", "parts", "separators", "words")

    def __init__(self, alphabet: Alphabet, text: str, report: Report) -> None:
        if alphabet.wide_space:
            text = _replace_outside_braces(text, alphabet.wide_space, " ")
        trimmed = text.rstrip(_BETWEEN_WORDS + ",")
        for _ in range(text.count(",", len(trimmed))):
            report(EngineCode.BAD_NAME, f"the name {quoted(text.strip())} ends in a comma")
        self.is_unclosed = "{" in text and unclosed_braces(text) > 0
        self.words: list[str] = []
        self.separators = [" "]
        commas = self._read_words(trimmed, report)
        count = len(self.words)
        if commas:
            von, last_stop, first = 0, commas[0], (commas[-1], count)
            last = self._last_start(alphabet, von, last_stop)
        else:
            last_stop = count
            von, last = self._von_and_last_starts(alphabet)
            first = (0, von)
        junior = (last_stop, commas[-1] if commas else last_stop)
        self.parts = {"f": first, "v": (von, last), "l": (last, last_stop), "j": junior}
        # Where a name starts with a comma, BibTeX takes word -1 as its Last part: an empty one.
        self.words.append("")

    def share_separators(self, earlier: list[str]) -> None:
        """Take unset separators from `earlier` names: BibTeX reuses one array for all names."""
        count = len(self.words) - 1
        for index, separator in enumerate(earlier[:count]):
            if self.separators[index] == _UNSET:
                self.separators[index] = separator
        earlier[:count] = self.separators[:count]

    def _read_words(self, text: str, report: Report) -> list[int]:
        """Fill in words and separators, and return the number of words before each comma."""
        commas: list[int] = []
        words, separators = self.words, self.separators
        pieces = iter(_words_and_breaks(text, report))
        for word in pieces:
            if word:
                words.append(word.removeprefix("}"))
                separators.append(" ")
            if (gap := next(pieces, " ")) == " ":
                continue
            separators[-1] = gap[0] if gap[0] in "-~" else _UNSET if gap[0] == "," else " "
            for _ in range(gap.count(",")):
                if len(commas) < 2:
                    commas.append(len(words))
                    separators[-1] = ","
                else:
                    problem = f"the name {quoted(text.strip())} has more than two commas"
                    report(EngineCode.BAD_NAME, problem)
        return commas

    def _von_and_last_starts(self, alphabet: Alphabet) -> tuple[int, int]:
        """Return where von and Last start in a name of the form "First von Last"."""
        final = max(len(self.words) - 1, 0)
        for index in range(final):
            if _is_particle(alphabet, self.words[index]):
                return index, self._last_start(alphabet, index, final + 1)
        while final > 0 and self.separators[final] == "-":
            final -= 1
        return final, final

    def _last_start(self, alphabet: Alphabet, start: int, stop: int) -> int:
        """Return where Last starts: after the final particle. It has at least one word."""
        index = stop - 1
        while index > start and not _is_particle(alphabet, self.words[index - 1]):
            index -= 1
        return index


def _replace_outside_braces(text: str, old: str, new: str) -> str:
    parts = outer_parts(text, unclosed_braces(text))
    return "".join(part if part[0] == "{" else part.replace(old, new) for part in parts)


def _words_and_breaks(text: str, report: Report) -> list[str]:
    """Return words and separators alternately. A word of unmatched braces is returned as "}"."""
    if "{" not in text and "}" not in text:
        return _WORD_BREAK.split(text)
    pieces: list[list[str]] = [[]]
    # BibTeX does not forget the braces that were left open when it looked for "and".
    for part in outer_parts(text, unclosed_braces(text)):
        if part == "}":
            report(EngineCode.BAD_NAME, f"the name {quoted(text.strip())} has an unmatched brace")
            if not any(pieces[-1]):
                pieces[-1] = [part]
            continue
        first, *others = [part] if part[0] == "{" else _WORD_BREAK.split(part)
        pieces[-1].append(first)
        pieces += ([other] for other in others)
    return ["".join(piece) for piece in pieces]


def _is_particle(alphabet: Alphabet, word: str) -> bool:
    """Return whether the first letter is lowercase. Groups count only if they are special."""
    if word and (small := alphabet.is_lowercase(word[0])) is not None:
        return small
    for part in outer_parts(word):
        if part.startswith(SPECIAL) and (command := COMMAND.match(part, 1)):
            if len(part) < len("{\\o}"):
                return False
            if command[1] in LETTER_COMMANDS:
                return command[1].islower()
            return bool(_starts_lowercase(alphabet, part[command.end(1) :]))
        if part[0] != "{" and (small := _starts_lowercase(alphabet, part)) is not None:
            return small
    return False


def _starts_lowercase(alphabet: Alphabet, text: str) -> bool | None:
    return next((small for small in map(alphabet.is_lowercase, text) if small is not None), None)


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
        length_test = _LengthTest(alphabet, name.is_unclosed)
        for item in self._items:
            if isinstance(item, str):
                result += item
                continue
            text = item.before
            if item.part:
                start, stop = name.parts[item.part]
                if start == stop:
                    continue
                if stop - start == 1:
                    word = name.words[start]
                    text += (word if item.in_full else _initial(alphabet, word)) + item.after
                else:
                    text = _join_words(item, name, start, stop, length_test) + item.after
            result += text
            if result and result[-1] == "~":
                # A final ~ is a tie only after a short part. A final ~~ is always one tie.
                result = result[:-1]
                if result[-1:] != "~":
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
    text, in_full = group_format.before, group_format.in_full
    for index in range(start, stop):
        if index == start:
            separator = ""
        elif group_format.between is not None:
            separator = group_format.between
        else:
            text += "" if in_full else "."
            if (separator := name.separators[index]) not in "-~":
                separator = " " if index < stop - 1 and length_test.is_long(text) else "~"
        word = name.words[index]
        text += separator + (word if in_full else _initial(length_test.alphabet, word))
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
