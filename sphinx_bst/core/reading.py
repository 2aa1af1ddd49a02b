"""Reading databases and .bbl files from disk, from standard input or from memory."""

from __future__ import annotations

import re
import sys
from os import PathLike
from pathlib import Path
from typing import BinaryIO, NamedTuple, Protocol

from sphinx_bst.core.confinement import may_read
from sphinx_bst.core.decoding import decode
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.files import FileCode
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.source import Source

STANDARD_INPUT = "-"

#: The signatures of binary files that users pass by mistake, such as arXiv's downloads.
_NOT_TEXT = {
    "a PDF": re.compile(rb"%PDF-\d"),
    "a compressed file": re.compile(rb"\x1f\x8b\x08|\xfd7zXZ|BZh\d1AY|(?s:.{257})ustar[ \0]*\0"),
    "a ZIP archive or an office document": re.compile(rb"PK\x03\x04|\xd0\xcf\x11\xe0"),
}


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


def read_file(path: str | PathLike[str], options: ReadOptions) -> Input:
    """Read and decode a file. The string ``-`` is standard input."""
    return read_text_file(path, options.limits, options.encoding)


def read_text_file(path: str | PathLike[str], limits: Limits, encoding: str | None = None) -> Input:
    """Read a file in `encoding`, or in the encoding that is detected."""
    data = read_bytes(path, limits)
    for kind, signature in _NOT_TEXT.items():
        if signature.match(data):
            raise _unreadable(f"it is {kind}, and not text", path)
    return decoded_input(data, _name(path), encoding)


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


def _name(path: str | PathLike[str]) -> str:
    return "<stdin>" if path == STANDARD_INPUT else str(path)


def _unreadable(reason: str, path: str | PathLike[str]) -> BstError:
    problem = f"cannot read this file: {reason}"
    return BstError(FileCode.FILE_UNREADABLE.diagnostic(problem, _name(path)))


def _bounded(file: BinaryIO, name: str, limits: Limits) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := file.read(1 << 20):
        size += len(chunk)
        if size > limits.size:
            raise BstError(limits.exceeded("size", "the file is too large", name))
        chunks.append(chunk)
    return b"".join(chunks)


def decoded_input(data: bytes, name: str, encoding: str | None) -> Input:
    """Decode the bytes of the file `name`. An `encoding` of None is detected."""
    source, diagnostics = decode(data, name, encoding)
    return Input(source, tuple(diagnostics))
