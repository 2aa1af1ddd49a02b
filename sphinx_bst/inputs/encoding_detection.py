"""Guessing the encoding of a file that is not Unicode, and does not say what it is."""

from __future__ import annotations

import re
import unicodedata

#: The likeliest first, since it wins a tie.
_LATIN_CODE_PAGES = ("cp1252", "cp1250", "iso8859-2", "mac-roman", "cp850")
_OTHER_SCRIPTS = (
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256"),
    *("cp932", "euc_jp", "gb18030", "big5", "cp949"),
)
_SAMPLE_SIZE = 50_000

_NON_ASCII = re.compile(r"[^\x00-\x7f]")
_KANA_WORD = re.compile("[ぁ-ヺ]{3}")
_COMMENT_LINE = re.compile(rb"(?:^|(?<=\r))[ \t]*%[^\r\n]*", re.MULTILINE)
#: What Windows-1252 shares with its European neighbours, used as words and sentences use it.
_BEYOND_DOUBT = re.compile(
    r"(?<=[A-Za-z])[áâäçéëíîóôöúüß]{1,2}|(?<![a-z])[ÁÄÇÉÍÓÖÚÜáäçéíóöúü](?=[A-Za-z])"
    r"|(?<![A-Za-z])[‘“–—©°§]|[’”–—…](?![A-Za-z])|’(?=[st]\b)"
)


def likeliest_encoding(data: bytes) -> tuple[str, bool]:
    """An encoding, and whether the text leaves no real doubt about it."""
    content = _COMMENT_LINE.sub(b"", data)
    words = b" ".join(word for word in content.split() if not word.isascii())
    sample = words[:_SAMPLE_SIZE]
    encoding = _other_script(sample) or min(
        _LATIN_CODE_PAGES, key=lambda page: _oddities(sample.decode(page, "replace"))
    )
    is_evident = _BEYOND_DOUBT.sub("", words.decode(encoding, "replace")).isascii()
    return encoding, is_evident and encoding == "cp1252"


def fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _other_script(sample: bytes) -> str | None:
    """A guess for text whose non-ASCII bytes make whole words, as Latin accents do not."""
    for japanese in ("cp932", "euc_jp"):
        if fits(sample, japanese) and _KANA_WORD.search(sample.decode(japanese)):
            return japanese
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if sum(length for length in runs if length > 2) * 2 <= sum(runs):
        return None
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_OTHER_SCRIPTS), threshold=1).best()
    return best.encoding if best else None


def _oddities(text: str) -> int:
    """How often `text` has what words do not: a symbol among letters, a capital after one."""
    count = 0
    for found in _NON_ASCII.finditer(text):
        character, at = found[0], found.start()
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if character == "\ufffd":
            count += 3
        elif unicodedata.category(character) in ("Lu", "Ll") and character != "ƒ":
            count += character.isupper() and before.islower()
        elif character not in "‘’“”„«»–—…\xa0":
            count += before.isalpha() or after.isalpha()
        else:
            count += before.isalpha() and after.isalpha() and character not in "’–—\xa0"
    return count
