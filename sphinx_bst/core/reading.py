"""Reading text from disk, from standard input or from memory.

A file is UTF-8, has a byte order mark, is in Windows-1252, or is in the encoding that the user
names. No other encoding is guessed, because the few accented names in a database are too little
text to guess from.
"""

from __future__ import annotations

import codecs
import math
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import BinaryIO, NamedTuple, Protocol, TypeAlias

from sphinx_bst.core.confinement import may_read
from sphinx_bst.core.diagnostics import BstError, Code, Diagnostic
from sphinx_bst.core.files import FileCode
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source

STANDARD_INPUT = "-"

#: In order of preference. UTF-16 and UTF-32 count only with a byte order mark.
_UNICODE = ["utf_32", "utf_16", "utf_8"]
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_ADVICE = "save the file as UTF-8, or name its encoding (--encoding, bst_encoding)"

#: The signatures of files that users pass by mistake, such as arXiv's downloads.
_NOT_TEXT = {
    "it is a PDF, and not text": rb"%PDF-\d",
    "it is a compressed file, and not text": (
        rb"\x1f\x8b\x08|\xfd7zXZ|BZh\d1AY|(?s:.{257})ustar[ \0]*\0"
    ),
    "it is a ZIP archive or an office document, and not text": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "it is RTF; save it as plain text": rb"\s*\{\\rtf\d",
    "it is only a Git LFS pointer; get its content with `git lfs pull`": (
        rb"version https://git-lfs\.github\.com/spec/"
    ),
}
#: The lines that git writes around the two versions, and before their common ancestor.
_CONFLICT_MARK = r"(?m)^(?:<{7}(?= |$)|\|{7}(?= |$)|={7}$|>{7}(?= |$)).*"
#: Normalising takes quadratic time in a run of accents, so it gets a bounded piece at a time.
_PIECE = r"(?s).{1,400}[^\x00-\x7f]{0,400}"
#: What is left of bytes that could not be decoded, of UTF-16, and of ISO 2022.
_UNDECODED = "\ufffd|\0[^\0]?\0|\x1b\\$"

#: Returns the parts of a file that a message may quote, each with its line.
Quotable: TypeAlias = Callable[[Source], Iterable[tuple[int, str]]]


class ReadingCode(Code):
    """Problems with the text of a file."""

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
        "A file that is not Unicode is read as Windows-1252, or a file that looks like UTF-8 is "
        "read in the encoding that you named.",
        "Save the file as UTF-8, or name its encoding.",
    )
    MERGE_CONFLICT = (
        "error",
        "A file has an unresolved merge conflict. Of a database or a .bbl, the first version is "
        "read.",
        "Keep the right lines, and delete those that start with <<<<<<<, ======= and >>>>>>>.",
    )


class ReadOptions(Protocol):
    """The options that decide how a file is read."""

    @property
    def encoding(self) -> str | None: ...

    @property
    def limits(self) -> Limits: ...


class Input(NamedTuple):
    """The text of a file, and the diagnostics from reading and decoding it."""

    source: Source
    diagnostics: tuple[Diagnostic, ...] = ()


def from_text(name: str, text: str) -> Input:
    """Normalise text that is already in memory, such as a cell, in the same way as a file."""
    return decoded_input(text.encode(errors="replace"), name, "utf-8")


def read_file(
    path: str | PathLike[str], options: ReadOptions, quotable: Quotable | None = None
) -> Input:
    """Read and decode a database or a ``.bbl``. The string ``-`` is standard input."""
    data = _text_bytes(path, options.limits)
    return decoded_input(data, _name(path), options.encoding, quotable)


def read_text_file(path: str | PathLike[str], limits: Limits, encoding: str | None = None) -> Input:
    """Read a style or a file of TeX. Stray bytes get no diagnostic: they are mostly in comments."""
    data, name = _text_bytes(path, limits), _name(path)
    # A comment must not decide how the printed words are read.
    code = data if data.startswith(_BYTE_ORDER_MARKS) else re.sub(rb"(?<!\\)%[^\r\n]*", b"", data)
    text = _normalized(data.decode(_codec_of(code, name, encoding), "replace"))
    source, conflicts = _without_conflicts(Source(name, text))
    if conflicts:
        raise BstError(conflicts[0])
    return Input(source)


def read_bytes(path: str | PathLike[str], limits: Limits) -> bytes:
    """Read a file without decoding it. The string ``-`` is standard input."""
    if not may_read(path):
        raise _unreadable("it is outside the directory that the Jupyter server shares", path)
    if path == STANDARD_INPUT and sys.stdin is None:
        raise _unreadable("it is closed", path)
    try:
        if path == STANDARD_INPUT:
            return _bounded(sys.stdin.buffer, _name(path), limits)
        with Path(path).open("rb") as file:
            return _bounded(file, _name(path), limits)
    except (OSError, ValueError) as error:
        raise _unreadable(str(getattr(error, "strerror", error)), path) from None


def decoded_input(
    data: bytes, name: str, encoding: str | None, quotable: Quotable | None = None
) -> Input:
    """Return the text of the file `name`, with composed accents and ``\\n`` for every line end.

    :param quotable: Where a warning may take a decoded word from. The default is any line.
    """
    codec = _codec_of(data, name, encoding)
    text = _normalized(data.decode(codec, "replace"))
    source, diagnostics = _without_conflicts(Source(name, text))
    # A file may also contain U+FFFD itself, from an earlier conversion.
    is_suspect = "\0" in text or "\x1b" in text or ("\ufffd" in text and not _fits(data, codec))
    if is_suspect and (damage := re.search(_UNDECODED, text)):
        problem = f"not all of this file can be read as {codec}; {_ADVICE}"
        line = text.count("\n", 0, damage.start()) + 1
        diagnostics.append(ReadingCode.UNDECODABLE.diagnostic(problem, name, line))
    elif codec == "cp1252" and not encoding:
        diagnostics.append(_doubt("is not UTF-8", codec, source, quotable))
    elif not (codec.startswith("utf") or data.isascii()) and _fits(data, "utf-8"):
        diagnostics.append(_doubt("looks like UTF-8", codec, source, quotable))
    return Input(source, tuple(diagnostics))


def exact_text(data: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    """Return a file's text and its codec, which with ``surrogateescape`` gives the same bytes back.

    :raises BstError: If the codec would not.
    """
    codec = _codec_of(data, name, encoding).removesuffix("-sig")
    if codec in ("utf-16", "utf-32"):  # They would write a byte order mark of their own.
        codec += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    with suppress(UnicodeError):
        if (text := data.decode(codec, "surrogateescape")).encode(codec, "surrogateescape") == data:
            return text, codec
    problem = f"not all of this file can be read as {codec}; {_ADVICE}"
    raise BstError(ReadingCode.UNDECODABLE.diagnostic(problem, name))


def _codec_of(data: bytes, name: str, encoding: str | None) -> str:
    """Return the encoding in which to read the file `name`. It is UTF-8 if none fits."""
    codec = _codec(encoding, name) if encoding else None
    is_marked = data.startswith(_BYTE_ORDER_MARKS)
    if codec is None or is_marked:
        from charset_normalizer import from_bytes  # slow to import

        allowed = _UNICODE if is_marked else [*_UNICODE, "cp1252"]
        # Only validity counts. The library's statistics of prose misjudge names and TeX.
        matches = from_bytes(
            data,
            steps=1,
            chunk_size=16,
            threshold=math.inf,
            cp_isolation=allowed,
            preemptive_behaviour=False,
        )
        valid = {candidate for match in matches for candidate in match.could_be_from_charset}
        codec = next(filter(valid.__contains__, allowed), "utf_8").replace("_", "-")
    return codec


def _codec(encoding: str, name: str) -> str:
    try:
        b"\0\0\0\0".decode(encoding, "replace")  # Not every codec is for text.
        codec = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        problem = f"unknown encoding {encoding!r}"
        raise BstError(ReadingCode.UNKNOWN_ENCODING.diagnostic(problem, name)) from None
    # Files that claim Latin-1 use the bytes 0x80 to 0x9F for Windows' quotes and dashes.
    return "cp1252" if codec == "iso8859-1" else codec


def _fits(data: bytes, codec: str) -> bool:
    try:
        data.decode(codec)
    except UnicodeError:
        return False
    return True


def _normalized(text: str) -> str:
    # Concatenated files have a byte order mark for each part. DOS ended files with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    # A huge database is not copied unless it changes.
    if all(unicodedata.is_normalized("NFC", piece[0]) for piece in re.finditer(_PIECE, text)):
        return text
    return re.sub(_PIECE, lambda piece: unicodedata.normalize("NFC", piece[0]), text)


def _doubt(reason: str, codec: str, source: Source, quotable: Quotable | None) -> Diagnostic:
    problem, line = f"this file {reason}; it is read as {codec}", None
    for number, part in (quotable or _public_lines)(source):
        if word := re.search(r"\w{0,15}[^\x00-\x7f][^\s{},\"]{0,15}", part):
            problem += f", which gives '{word[0]}'"
            line = number + part.count("\n", 0, word.start())
            break
    return ReadingCode.DOUBTFUL_ENCODING.diagnostic(f"{problem}; {_ADVICE}", source.name, line)


def _public_lines(source: Source) -> Iterable[tuple[int, str]]:
    from sphinx_bst.core.links import without_private  # ``sphinx-bst bibtex`` starts without it

    return enumerate(map(without_private, source.text.split("\n")), 1)


def _without_conflicts(source: Source) -> tuple[Source, list[Diagnostic]]:
    """Keep the first version in each merge conflict. Every line keeps its number."""
    name, text = source
    if "<" * 7 not in text:
        return source, []
    parts, diagnostics = [], []
    position, line = 0, 1
    opening = second = None
    for mark in re.finditer(_CONFLICT_MARK, text):
        if mark[0][0] == "<":
            opening, second = mark, None
        elif mark[0][0] != ">":
            second = second or mark
        elif opening and second:
            line += text.count("\n", position, opening.start())
            problem = "this file has an unresolved merge conflict, from <<<<<<< to >>>>>>>"
            code = ReadingCode.MERGE_CONFLICT
            diagnostics.append(code.diagnostic(problem, name, line, subject=name))
            parts += [text[position : opening.start()], text[opening.end() : second.start()]]
            parts.append("\n" * text.count("\n", second.start(), mark.end()))
            line += text.count("\n", opening.start(), mark.end())
            position, opening = mark.end(), None
    return Source(name, "".join([*parts, text[position:]])), diagnostics


def _text_bytes(path: str | PathLike[str], limits: Limits) -> bytes:
    data = read_bytes(path, limits)
    for reason, signature in _NOT_TEXT.items():
        if re.match(signature, data):
            raise _unreadable(reason, path)
    return data


def _name(path: str | PathLike[str]) -> str:
    return "<stdin>" if path == STANDARD_INPUT else str(path)


def _unreadable(reason: str, path: str | PathLike[str]) -> BstError:
    problem = f"cannot read this file: {reason}"
    return BstError(FileCode.FILE_UNREADABLE.diagnostic(problem, _name(path)))


def _bounded(file: BinaryIO, name: str, limits: Limits) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := file.read(1 << 24):
        size += len(chunk)
        if size > limits.size:
            raise BstError(limits.exceeded("size", "the file is too large", name))
        chunks.append(chunk)
    return b"".join(chunks)
