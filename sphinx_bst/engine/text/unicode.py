"""The alphabets of Unicode mode, and those for a whole paper. On ASCII all agree with BibTeX's."""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Iterator

from sphinx_bst.engine.text.alphabet import Alphabet

_JOINER = "\u200d"
_FIRST_MARK = "\u0300"
_FIRST_CYRILLIC = "\u0400"

#: Letters that do not decompose, as purify$ spells their TeX commands, or as indexes sort them.
_PLAIN_SPELLINGS = str.maketrans(
    dict(zip("ıȷøØłŁđĐðÐħĦёЁς", "ijoOlLdDdDhHеЕσ", strict=True))
    | {"ß": "ss", "ẞ": "SS", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "þ": "th", "Þ": "Th"}
)
_OWN_WIDTHS = {"ß": 500, "æ": 722, "œ": 778, "Æ": 903, "Œ": 1014, "—": 1000}


def _continues(text: str, index: int) -> bool:
    """Return whether the code point at `index` belongs to the character before it."""
    point, before = text[index], text[index - 1]
    if point < _FIRST_MARK or before in "{}":
        return False
    return (
        unicodedata.category(point)[0] == "M"
        or _JOINER in (point, before)
        or "\u1160" <= point <= "\u11ff"  # the vowel and final of a Hangul syllable
        or "\U0001f3fb" <= point <= "\U0001f3ff"  # skin tones
    )


def _has_no_marks(text: str) -> bool:
    return text.isascii() or max(text) < _FIRST_MARK


def _characters(text: str) -> Iterator[str]:
    if _has_no_marks(text):
        yield from text
        return
    start = 0
    for index in range(1, len(text)):
        if not _continues(text, index):
            yield text[start:index]
            start = index
    yield text[start:]


def _without_accents(character: str) -> str:
    """Remove the accents of a Latin or Greek letter. й and が are letters of their own."""
    composed = unicodedata.normalize("NFC", character)
    base = unicodedata.normalize("NFD", character)[0]
    return (base if base < _FIRST_CYRILLIC else composed).translate(_PLAIN_SPELLINGS)


def _in_words(point: str) -> str:
    category = unicodedata.category(point)
    if category in ("Zs", "Pd") or point in "~\t\r":
        return " "
    # A surrogate stands for a byte that is not UTF-8, and most likely for a letter.
    return point if category[0] in "LMN" or category == "Cs" else ""


class UnicodeAlphabet(Alphabet):
    """The alphabet in which a character is a code point with the marks that follow it."""

    is_unicode = has_long_characters = True
    encoding = "utf-8"

    def lower(self, text: str) -> str:
        return text.lower()

    def upper(self, text: str) -> str:
        return text.upper()

    def length(self, text: str) -> int:
        return len(text) if _has_no_marks(text) else sum(1 for _ in _characters(text))

    def head(self, text: str, count: int) -> int:
        if count >= len(text) or text.isascii():
            return min(count, len(text))
        index = 0
        while count > 0 and index < len(text):
            index += 1
            count -= index == len(text) or not _continues(text, index)
        return index

    def tail(self, text: str, count: int) -> int:
        if count >= len(text) or text.isascii():
            return max(len(text) - count, 0)
        index = len(text)
        while count > 0 and index > 0:
            index -= 1
            count -= not _continues(text, index)
        return index

    def is_letter(self, character: str) -> bool:
        return character[0].isalpha() or (character >= "\x80" and character[0].isalnum())

    def is_lowercase(self, character: str) -> bool | None:
        # Modifier letters, such as the ʿ of transliterated Arabic, have no case.
        category = unicodedata.category(character[0])
        if category not in ("Ll", "Lu", "Lt", "Lo"):
            return None
        # Georgian is written in small letters throughout, and has no capital initials.
        return category == "Ll" and not "\u10d0" <= character[0] <= "\u10ff"

    def words_only(self, text: str) -> str:
        if text.isascii():
            return Alphabet.words_only(self, text)
        return text.translate({ord(point): _in_words(point) for point in set(text)})

    def width(self, text: str) -> int:
        return (
            super().width(text) if text.isascii() else sum(map(self._width_of, _characters(text)))
        )

    def _width_of(self, character: str) -> int:
        if character in _OWN_WIDTHS:
            return _OWN_WIDTHS[character]
        if (plain := _without_accents(character)).isascii():
            return super().width(plain)
        if unicodedata.east_asian_width(character[0]) in "WF":
            return 1000
        return 750 if character.isupper() else 500

    def code_of(self, text: str) -> int | None:
        if not text or self.head(text, 1) < len(text):
            return None
        return ord(unicodedata.normalize("NFC", text)[0])

    def character_of(self, code: int) -> str | None:
        return chr(code) if 0 <= code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF else None

    def sort_key(self, text: str) -> str:
        return text if text.isascii() else "".join(map(_without_accents, _characters(text)))

    def internal(self, text: str) -> str:
        return text

    def external(self, text: str) -> str:
        return text

    def readable(self, text: str) -> str:
        return text


UNICODE = UnicodeAlphabet()


class Utf8Alphabet(Alphabet):
    """Bytes, for a style that decodes UTF-8 itself. Only accented names are parsed as Unicode."""

    def for_name(self, name: str) -> Alphabet:
        if name.isascii():
            return self
        beyond_ascii = (point for point in self.external(name) if point >= "\x80")
        accented = any(unicodedata.category(point) in ("Ll", "Lu", "Mn") for point in beyond_ascii)
        return UNICODE if accented else self


UTF8 = Utf8Alphabet()


class Utf8PaperAlphabet(Alphabet):
    """BibTeX's own, except that an initial or a label keeps a whole character, as LaTeX needs."""

    def whole_head(self, text: str, count: int) -> int:
        index = min(count, len(text))
        while "\x80" <= text[index : index + 1] < "\xc0":
            index += 1
        return index


class EightBitPaperAlphabet(Alphabet):
    """BibTeX's own for files in which each character is one byte, applied to the decoded text."""

    is_unicode = True
    encoding = "utf-8"
    internal = external = readable = UnicodeAlphabet.internal

    def words_only(self, text: str) -> str:
        return "".join(c if c >= "\x80" else Alphabet.words_only(self, c) for c in text)


UTF8_PAPER, EIGHT_BIT_PAPER = Utf8PaperAlphabet(), EightBitPaperAlphabet()
