"""The alphabet of upBibTeX, the BibTeX for Japanese, as its version 1.28 behaves.

Like BibTeX it counts the bytes of UTF-8, but it never cuts a character in two. It also knows
Japanese punctuation.
"""

from __future__ import annotations

import re
import unicodedata

from sphinx_bst.engine.text.alphabet import BYTES, Alphabet

#: The blocks of kanji, kana, hangul and bopomofo, and the full-width letters and digits.
_CJK_BLOCKS = (
    *(("\u1100", "\u11ff"), ("\u2e80", "\u2fff"), ("\u3040", "\u31ff"), ("\u3400", "\u4dbf")),
    *(("\u4e00", "\u9fff"), ("\ua960", "\ua97f"), ("\uac00", "\ud7ff"), ("\uf900", "\ufaff")),
    *(("０", "９"), ("Ａ", "Ｚ"), ("ａ", "ｚ"), ("ｦ", "ｯ"), ("ｱ", "ﾝ")),
    *(("\U0001aff0", "\U0001b16f"), ("\U00020000", "\U0003134f")),
)
_CJK = re.compile("[" + "".join(f"{first}-{last}" for first, last in _CJK_BLOCKS) + "]")
_SPACE_AFTER_A_WIDE_CHARACTER = re.compile(rb"(?<=[\x80-\xff]) ")
_ALL_BUT_FIRST_BYTES = bytes(range(0xC0))
#: A run of ISO-2022-JP, the encoding of most Japanese styles.
_JIS_RUN = re.compile(rb"\x1b\$[@B](?:[!-~]{2})*(?:\x1b\([BJ])?")
#: A kana and a combining voiced mark, in UTF-8.
_DECOMPOSED_KANA = re.compile(rb"\xe3[\x81-\x83][\x80-\xbf]\xe3\x82[\x99\x9a]")
_BYTE_ORDER_MARK = "\N{BYTE ORDER MARK}".encode()
#: Every character beyond ASCII is as wide as a W.
_WIDTH = 1028


def _continues(text: str, index: int) -> bool:
    """Return whether the byte at `index` belongs to the character before it."""
    return "\x80" <= text[index : index + 1] < "\xc0"


def _composed(kana: re.Match[bytes]) -> bytes:
    return unicodedata.normalize("NFC", kana[0].decode()).encode()


class UpbibtexAlphabet(Alphabet):
    """The alphabet of a style that calls ``is.kanji.str$``."""

    has_long_characters = True
    sentence_ends = (*Alphabet.sentence_ends, *map(BYTES.internal, "。．？！‼⁇⁈⁉"))
    name_separators = tuple(map(BYTES.internal, "，、"))
    wide_space = BYTES.internal("\N{IDEOGRAPHIC SPACE}")

    def has_kanji(self, text: str) -> bool:
        return not text.isascii() and bool(_CJK.search(self.external(text)))

    def whole_head(self, text: str, count: int) -> int:
        index = min(count, len(text))
        while _continues(text, index) and index < count + 3:
            index += 1
        return index

    def substring(self, text: str, start: int, count: int) -> str:
        """Widen the range of bytes to whole characters.

        A range that starts inside the first character skips it, and likewise from the end. So a
        loop that drops one byte at a time advances by one character.
        """
        if count <= 0 or not 0 < abs(start) <= len(text):
            return ""
        if start > 0:
            first = self._start_of(text, start - 1)
            stop = self.whole_head(text, start - 1 + count)
            if first == 0 and start > 1:
                first = self.whole_head(text, 1)
        else:
            end = len(text) + start + 1
            first = self._start_of(text, max(end - count, 0))
            stop = self.whole_head(text, end)
            if stop == len(text) and start < -1:
                stop = self._start_of(text, len(text) - 1)
        return text[first:stop]

    def width(self, text: str) -> int:
        first_bytes = self.encode(text).translate(None, _ALL_BUT_FIRST_BYTES)
        return super().width(text) + _WIDTH * len(first_bytes)

    def code_of(self, text: str) -> int | None:
        return ord(text[0]) if text and self.whole_head(text, 1) == len(text) else None

    def break_points(self, line: bytes) -> bytes:
        # upTeX would ignore a line end after a Japanese character, and so lose the space.
        return _SPACE_AFTER_A_WIDE_CHARACTER.sub(b"~", super().break_points(line))

    def decode(self, data: bytes) -> str:
        if b"\x1b" in data:
            data = _JIS_RUN.sub(lambda run: run[0].decode("iso2022_jp", "replace").encode(), data)
        if not data.isascii():
            data = _DECOMPOSED_KANA.sub(_composed, data.replace(_BYTE_ORDER_MARK, b""))
        return super().decode(data)

    def _start_of(self, text: str, index: int) -> int:
        """Return the index of the character that contains the byte at `index`."""
        earliest = max(index - 3, 0)
        while index > earliest and _continues(text, index):
            index -= 1
        return index


UPBIBTEX = UpbibtexAlphabet()
