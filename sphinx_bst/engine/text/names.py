"""Taking a list of names apart, and a name into its four parts: First, von, Last and Jr."""

from __future__ import annotations

import re

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.text.alphabet import WHITE, Alphabet
from sphinx_bst.engine.text.braces import (
    COMMAND,
    LETTER_COMMANDS,
    SPECIAL,
    Complain,
    count_faults,
    outer_parts,
    quoted,
    unclosed_braces,
)

_BETWEEN_WORDS = WHITE + "-~"
#: The joint after a third comma, which BibTeX does not set.
_UNSET = "?"
_AND = re.compile(f"(?<=[{WHITE}])[aA][nN][dD](?=[{WHITE}])")
_WORD_BREAK = re.compile(f"([{WHITE},~-]+)")


def split_list(text: str) -> list[str]:
    """The names between each "and" that stands outside braces, with their white space."""
    if "{" not in text:
        return _AND.split(text) if text else []
    names: list[list[str]] = [[]]
    for part in outer_parts(text):
        first, *others = [part] if part[0] == "{" else _AND.split(part)
        names[-1].append(first)
        names += ([other] for other in others)
    return ["".join(name) for name in names]


def count_brace_faults(text: str) -> int:
    return count_faults(outer_parts(text)) if "{" in text or "}" in text else 0


class Name:
    """One name, as words.

    `joints[i]` is what stood before word `i`: a space, a comma, a hyphen or a tie. `parts` gives
    the words of each part as a start and a stop, by the part's letter in a pattern.
    """

    __slots__ = ("is_unclosed", "joints", "parts", "words")

    def __init__(self, alphabet: Alphabet, text: str, complain: Complain) -> None:
        trimmed = text.rstrip(_BETWEEN_WORDS + ",")
        for _ in range(text.count(",", len(trimmed))):
            complain(EngineCode.BAD_NAME, f"the name {quoted(text.strip())} ends in a comma")
        self.is_unclosed = unclosed_braces(text) > 0
        self.words: list[str] = []
        self.joints = [" "]
        commas = self._read_words(trimmed, complain)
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

    def share_joints(self, earlier: list[str]) -> None:
        """BibTeX keeps the joints of all names in one list, where an unset one is left over."""
        count = len(self.words) - 1
        for index, joint in enumerate(earlier[:count]):
            if self.joints[index] == _UNSET:
                self.joints[index] = joint
        earlier[:count] = self.joints[:count]

    def _read_words(self, text: str, complain: Complain) -> list[int]:
        """Fill in words and joints, and give the number of words before each comma."""
        commas: list[int] = []
        words, joints = self.words, self.joints
        pieces = _words_and_breaks(text, complain)
        for word, gap in zip(pieces[::2], [*pieces[1::2], " "], strict=True):
            if word:
                words.append(word.removeprefix("}"))
                joints.append(" ")
            if gap == " ":
                continue
            joints[-1] = gap[0] if gap[0] in "-~" else _UNSET if gap[0] == "," else " "
            for _ in range(gap.count(",")):
                if len(commas) < 2:
                    commas.append(len(words))
                    joints[-1] = ","
                else:
                    problem = f"the name {quoted(text.strip())} has more than two commas"
                    complain(EngineCode.BAD_NAME, problem)
        return commas

    def _von_and_last_starts(self, alphabet: Alphabet) -> tuple[int, int]:
        """For the form without commas, "First von Last"."""
        final = max(len(self.words) - 1, 0)
        for index in range(final):
            if _is_particle(alphabet, self.words[index]):
                return index, self._last_start(alphabet, index, final + 1)
        while final > 0 and self.joints[final] == "-":
            final -= 1
        return final, final

    def _last_start(self, alphabet: Alphabet, start: int, stop: int) -> int:
        """Last begins after the final particle, and has one word at least."""
        index = stop - 1
        while index > start and not _is_particle(alphabet, self.words[index - 1]):
            index -= 1
        return index


def _words_and_breaks(text: str, complain: Complain) -> list[str]:
    """Words and what parts them, in turn. A word that is only stray braces is given as "}"."""
    if "{" not in text and "}" not in text:
        return _WORD_BREAK.split(text)
    pieces: list[list[str]] = [[]]
    # BibTeX does not forget the braces that were left open when it looked for "and".
    for part in outer_parts(text, unclosed_braces(text)):
        if part == "}":
            complain(EngineCode.BAD_NAME, f"the name {quoted(text.strip())} has a stray brace")
            if not any(pieces[-1]):
                pieces[-1] = [part]
            continue
        first, *others = [part] if part[0] == "{" else _WORD_BREAK.split(part)
        pieces[-1].append(first)
        pieces += ([other] for other in others)
    return ["".join(piece) for piece in pieces]


def _is_particle(alphabet: Alphabet, word: str) -> bool:
    """Whether the first letter is small. Of groups, only special characters count."""
    if word and (small := alphabet.is_small(word[0])) is not None:
        return small
    for part in outer_parts(word):
        if part.startswith(SPECIAL) and (command := COMMAND.match(part, 1)):
            if len(part) < len("{\\o}"):
                return False
            if command[1] in LETTER_COMMANDS:
                return command[1].islower()
            return bool(_starts_small(alphabet, part[command.end(1) :]))
        if part[0] != "{" and (small := _starts_small(alphabet, part)) is not None:
            return small
    return False


def _starts_small(alphabet: Alphabet, text: str) -> bool | None:
    return next((small for small in map(alphabet.is_small, text) if small is not None), None)
