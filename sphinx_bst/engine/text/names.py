"""Splitting a list of names, and parsing a name into its parts: First, von, Last and Jr."""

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
    outer_parts,
    quoted,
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
        self.is_unclosed = unclosed_braces(text) > 0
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
        pieces = _words_and_breaks(text, report)
        for word, gap in zip(pieces[::2], [*pieces[1::2], " "], strict=True):
            if word:
                words.append(word.removeprefix("}"))
                separators.append(" ")
            if gap == " ":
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
