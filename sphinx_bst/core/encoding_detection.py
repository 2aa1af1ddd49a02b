"""Guess the encoding of a file that is not Unicode and does not declare its encoding.

A database has little text outside ASCII, often a single name. Statistics of languages are
unreliable for so little, so they only decide among the encodings that give plausible words.
"""

from __future__ import annotations

import re
import unicodedata

#: In each group, the likeliest comes first, because it wins a tie.
_LATIN_CODE_PAGES = ("cp1252", "cp1250", "iso8859-2", "mac-roman", "cp850")
_OTHER_CODE_PAGES = ("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256")
#: Each East Asian standard has a range for its punctuation and its frequent characters.
_FREQUENT_CODES = {
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "big5": rb"[\xa1\xa4-\xc6].",
    "cp949": rb"[\xa1\xb0-\xc8][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x97].",
    "euc_jp": rb"[\xa1\xa4\xa5\xb0-\xcf].",
}
#: An encoding stays a candidate if its share of plausible text is this close to the best.
_TOLERANCE = 0.05
_MIN_BYTES_FOR_STATISTICS = 16
_SAMPLE_SIZE = 50_000

_NON_ASCII = re.compile(r"[^\x00-\x7f]")
_NON_ASCII_RUN = re.compile(r"[^\x00-\x7f]+")
_PUNCTUATION = "‘’“”„«»–—…\xa0"
_KANA_WORD = re.compile("[ぁ-ヺ]{3}")
_COMMENT_LINE = re.compile(rb"(?:^|(?<=\r))[ \t]*%[^\r\n]*", re.MULTILINE)
#: Letters and punctuation of Western languages, in the positions where words have them.
_CLEARLY_WESTERN = re.compile(
    r"(?<=[A-Za-z])[áâäçéëíîóôöúüß]{1,2}|(?<![a-z])[ÁÄÇÉÍÓÖÚÜáäçéíóöúü](?=[A-Za-z])"
    r"|(?<![A-Za-z])[‘“–—©°§]|[’”–—…](?![A-Za-z])|’(?=[st]\b)"
)


def likeliest_encoding(data: bytes) -> tuple[str, bool]:
    """Return the likeliest encoding of `data`, and whether it is practically certain."""
    content = _COMMENT_LINE.sub(b"", data)
    words = b" ".join(word for word in content.split() if not word.isascii())
    sample = words if len(words) < _SAMPLE_SIZE else words[:_SAMPLE_SIZE].rsplit(b" ", 1)[0]
    encoding = _non_latin_encoding(sample) or min(
        _LATIN_CODE_PAGES, key=lambda page: _count_oddities(sample.decode(page, "replace"))
    )
    is_certain = _CLEARLY_WESTERN.sub("", words.decode(encoding, "replace")).isascii()
    return encoding, is_certain and encoding == "cp1252"


def fits(data: bytes, encoding: str) -> bool:
    """Return whether all of `data` is valid in `encoding`."""
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _non_latin_encoding(sample: bytes) -> str | None:
    """Return a guess if the bytes outside ASCII form whole words, which Latin accents do not."""
    for japanese in ("cp932", "euc_jp"):
        if fits(sample, japanese) and _KANA_WORD.search(sample.decode(japanese)):
            return japanese
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if sum(length for length in runs if length > 2) * 2 <= sum(runs):
        return None
    encodings = [name for name in (*_OTHER_CODE_PAGES, *_FREQUENT_CODES) if fits(sample, name)]
    shares = {name: _plausible_share(sample.decode(name), name) for name in encodings}
    candidates = [name for name in shares if shares[name] >= max(shares.values()) - _TOLERANCE]
    if sum(runs) < _MIN_BYTES_FOR_STATISTICS:
        return candidates[0]
    # It is slow to import, and few files need it.
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=candidates, threshold=1).best()
    return best.encoding if best else candidates[0]


def _plausible_share(text: str, encoding: str) -> float:
    """Return how much of the text outside ASCII consists of frequent characters or of words."""
    if frequent := _FREQUENT_CODES.get(encoding):
        codes = [character.encode(encoding, "replace") for character in _NON_ASCII.findall(text)]
        return sum(bool(re.fullmatch(frequent, code)) for code in codes) / max(1, len(codes))
    words = [run.strip(_PUNCTUATION) for run in _NON_ASCII_RUN.findall(text)]
    plausible = [w for w in words if w.isalpha() and (w.isupper() or w[1:] == w[1:].lower())]
    return len("".join(plausible)) / max(1, len("".join(words)))


def _count_oddities(text: str) -> int:
    """Count what words do not have: a symbol among letters, or a capital after a small letter."""
    count = 0
    for match in _NON_ASCII.finditer(text):
        character, at = match[0], match.start()
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if character == "\ufffd":
            count += 3
        elif unicodedata.category(character) in ("Lu", "Ll") and character != "ƒ":
            count += character.isupper() and before.islower()
        elif character not in _PUNCTUATION:
            count += before.isalpha() or after.isalpha()
        else:
            count += before.isalpha() and after.isalpha() and character not in "’–—\xa0"
    return count
