"""Decode a .bib, .bst or .bbl file, whatever its encoding and line ends."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from sphinx_bst.core.diagnostics import BstError, Code, Diagnostic
from sphinx_bst.core.encoding_detection import fits, likeliest_encoding
from sphinx_bst.core.source import Source


class DecodingCode(Code):
    """Problems with the encoding of a file."""

    UNKNOWN_ENCODING = (
        "error",
        "Python does not know the encoding that you named.",
        "Use a name such as utf-8, cp1252 or shift_jis.",
    )
    UNDECODABLE = (
        "error",
        "Some bytes are invalid in the file's encoding, and are shown as U+FFFD.",
        "Name the right encoding, or type the damaged characters again.",
    )
    DOUBTFUL_ENCODING = (
        "warning",
        "The file's encoding had to be guessed, or does not seem to be the one named.",
        "Save the file as UTF-8, or name its encoding.",
    )
    LEGACY_ENCODING = (
        "note",
        "The file is not UTF-8, but is clearly Western text in Windows-1252.",
        "Nothing. Saving it as UTF-8 helps other programs.",
    )


# UTF-32 comes first, as its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
#: The declaration that JabRef, Emacs, a TeX editor or BibDesk writes at the top of a file.
_DECLARATION = re.compile(
    rb"^(?:%.{0,80}?|)coding[ \t]*[:=][ \t]*([\w-]+)|^Encoding: ([\w-]+)"
    rb"|^%% Saved with string encoding [\w ]+\((?:ISO )?([\w ]+)\)",
    re.IGNORECASE | re.MULTILINE,
)
_ENCODING_ALIASES = {
    "windows latin 1": "cp1252",
    "windows latin 2": "cp1250",
    "mac os roman": "mac-roman",
    "macosroman": "mac-roman",
    "applemac": "mac-roman",
    "isolatin": "cp1252",
    "ansinew": "cp1252",
}
_HEAD_SIZE = 50_000

_LINE_END = re.compile(r"\r\r?\n|\r")
_NON_ASCII = re.compile(r"[^\x00-\x7f]")
#: Normalising takes quadratic time in a run of accents, so it gets a bounded piece at a time.
_PIECE = re.compile(r".{1,400}[^\x00-\x7f]{0,400}", re.DOTALL)
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


class _Decoded(NamedTuple):
    text: str
    code: DecodingCode | None = None
    message: str = ""
    #: Finds the place that the message is about.
    evidence: Callable[[str], re.Match[str] | None] = _NON_ASCII.search


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[Source, list[Diagnostic]]:
    """Return the text of the file `name`, with composed accents and ``\\n`` for every line end.

    A byte order mark takes precedence. Then come the user's `encoding`, UTF-8, the encoding that
    the file declares, and a guess.
    """
    codec = _codec(encoding) if encoding else None
    if encoding and not codec:
        raise BstError(
            DecodingCode.UNKNOWN_ENCODING.diagnostic(f"unknown encoding {encoding!r}", name)
        )
    decoded = _read(data, codec)
    text = _normalized(decoded.text)
    if decoded.code is None:
        return Source(name, text), []
    message, line = decoded.message, None
    if match := decoded.evidence(text):
        line = text.count("\n", 0, match.start()) + 1
        message += f", which gives '{_word_at(text, match.start())}'"
    if decoded.code.severity in ("error", "warning"):
        message += "; save the file as UTF-8, or name its encoding (--encoding, bst_encoding)"
    return Source(name, text), [decoded.code.diagnostic(message, name, line)]


def _read(data: bytes, named: str | None) -> _Decoded:
    if wide := _wide_encoding(data):
        return _read_as(data, wide)
    marked = data.startswith(codecs.BOM_UTF8)
    if named and not named.startswith("utf-8") and not marked:
        return _read_as_named(data, named)
    if data.isascii() and b"\x1b$B" in data:
        return _read_as(data, "iso2022-jp")
    with suppress(UnicodeError):
        return _Decoded(data.decode())
    text = data.decode("utf-8", "surrogateescape")
    if _is_partly_utf8(text):
        return _read_mixed(text)
    if (declared := _declared_encoding(data)) and fits(data, declared):
        return _Decoded(data.decode(declared))
    return _guess(data, expected_utf8=bool(named))


def _codec(name: str) -> str | None:
    """Return Python's name for a text encoding, or None if it has none."""
    try:
        b"\0\0\0\0".decode(name, "replace")
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    # Files that claim Latin-1 use the bytes 0x80 to 0x9F for Windows' quotes and dashes.
    return "cp1252" if codec == "iso8859-1" else codec


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 by its byte order mark, or by the zero bytes in ASCII text."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD_SIZE]
    zeros = [head[offset::4].count(0) for offset in range(4)]
    padded = "".join("0" if count > len(head) / 16 else "x" for count in zeros)
    layouts = {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}
    return layouts.get(padded)


def _declared_encoding(data: bytes) -> str | None:
    match = _DECLARATION.search(data[:2000].replace(b"\r", b"\n"))
    if not match:
        return None
    name = b"".join(match.groups(b"")).decode().lower()
    codec = _codec(_ENCODING_ALIASES.get(name, name))
    # The declaration was just read as ASCII, so an encoding that reads it otherwise is wrong.
    probe = b"@a{\\u0041+-}"
    return codec if codec and probe.decode(codec, "replace") == probe.decode() else None


def _read_as(data: bytes, encoding: str) -> _Decoded:
    text = data.decode(encoding, "replace")
    if fits(data, encoding):
        return _Decoded(text)
    message = f"not all of this file can be read as {encoding}"
    return _Decoded(text, DecodingCode.UNDECODABLE, message, re.compile("\ufffd").search)


def _read_as_named(data: bytes, encoding: str) -> _Decoded:
    decoded = _read_as(data, encoding)
    if decoded.code is None and fits(data, "utf-8") and data.decode() != decoded.text:
        message = f"this file looks like UTF-8, but is read as {encoding}"
        return _Decoded(decoded.text, DecodingCode.DOUBTFUL_ENCODING, message)
    return decoded


def _is_partly_utf8(text: str) -> bool:
    """Return whether there is more valid UTF-8 than another encoding would produce by chance."""
    words = re.findall(r"[^\x00-\x7f]+", text)
    valid = sum(len(word) for word in words if not _STRAY_BYTES.search(word))
    accidental = sum(len(_STRAY_BYTES.sub("", word)) for word in words) - valid
    long_strays = len(re.findall("[\udc80-\udcff]{3}", text))
    return valid > accidental + long_strays


def _read_mixed(text: str) -> _Decoded:
    """Decode UTF-8 into which someone has pasted Windows-1252."""

    def as_windows(strays: re.Match[str]) -> str:
        return strays[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")

    first = _STRAY_BYTES.search(_normalized(text))
    message = "this file mixes UTF-8 with other bytes; they are read as cp1252"
    text = _STRAY_BYTES.sub(as_windows, text)
    return _Decoded(text, DecodingCode.DOUBTFUL_ENCODING, message, lambda _: first)


def _guess(data: bytes, *, expected_utf8: bool) -> _Decoded:
    data = data.removeprefix(codecs.BOM_UTF8)
    encoding, is_certain = likeliest_encoding(data)
    is_certain = is_certain and not expected_utf8
    code = DecodingCode.LEGACY_ENCODING if is_certain else DecodingCode.DOUBTFUL_ENCODING
    message = f"this file is not UTF-8; it is read as {encoding}"
    return _Decoded(data.decode(encoding, "replace"), code, message)


def _normalized(text: str) -> str:
    # Concatenated files have a byte order mark for each part. DOS ended files with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" in text:
        text = _LINE_END.sub("\n", text)
    if text.isascii():
        return text
    return _PIECE.sub(lambda piece: unicodedata.normalize("NFC", piece[0]), text)


def _word_at(text: str, position: int) -> str:
    before = re.split(r"\W", text[max(0, position - 15) : position])[-1]
    after = re.split(r"[\s{},\"]", text[position : position + 15])[0]
    return before + after
