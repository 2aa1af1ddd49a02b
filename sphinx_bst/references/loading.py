"""Getting databases, styles and .bbl files from where the user has them."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from importlib import resources
from os import PathLike
from pathlib import Path
from typing import BinaryIO, NamedTuple

from sphinx_bst.diagnostics import BstError, Diagnostic
from sphinx_bst.files import FileCode
from sphinx_bst.limits import Limits
from sphinx_bst.references.decoding import decode
from sphinx_bst.references.options import Options
from sphinx_bst.source import Source
from sphinx_bst.styles import StyleFile, find_style

STANDARD_INPUT = "-"


class Input(NamedTuple):
    """A source, and what there is to say about reading it."""

    source: Source
    diagnostics: tuple[Diagnostic, ...] = ()


def from_text(name: str, text: str) -> Input:
    """Text that is already in memory, such as a cell, treated as a file's would be."""
    return _decoded(text.encode(errors="replace"), name, "utf-8")


def read_file(path: str | PathLike[str], options: Options) -> Input:
    """Read and decode a file. The string ``-`` is standard input."""
    return _decoded(read_bytes(path, options.limits), _name(path), options.encoding)


def read_bytes(path: str | PathLike[str], limits: Limits) -> bytes:
    try:
        if path == STANDARD_INPUT:
            return _bounded(sys.stdin.buffer, _name(path), limits)
        with Path(path).open("rb") as file:
            return _bounded(file, _name(path), limits)
    except (OSError, ValueError) as error:
        problem = f"cannot read this file: {getattr(error, 'strerror', error)}"
        raise BstError(FileCode.FILE_UNREADABLE.report(problem, _name(path))) from None


def read_databases(paths: Iterable[str | PathLike[str]], options: Options) -> list[Input]:
    """Read each file once. One that cannot be read comes back empty, with its error."""
    databases = []
    for path in dict.fromkeys(paths):
        try:
            databases.append(read_file(path, options))
        except BstError as error:
            databases.append(Input(Source(str(path), ""), (error.diagnostic,)))
    return databases


def require_any(databases: Sequence[Input]) -> None:
    """Raise the first error if not one of `databases` could be read."""
    if databases and all(d.diagnostics and not d.source.text for d in databases):
        raise BstError(databases[0].diagnostics[0])


def style_folders(databases: Iterable[str | PathLike[str]]) -> list[Path]:
    """The project of someone who names only databases: here, and beside each of them."""
    return list(dict.fromkeys([Path(), *(Path(file).parent for file in databases)]))


def read_style(style: str | PathLike[str], folders: Sequence[Path], options: Options) -> Input:
    """Find a style by its name or path, and read it."""
    return read_style_file(find_style(str(style), folders), options)


def read_style_file(file: StyleFile, options: Options) -> Input:
    if file.path is None:
        return _decoded(file.read_bytes(), f"{file.name}.bst", "utf-8")
    # The encoding that a user names is that of their own files, and a style is someone else's.
    return read_file(file.path, Options(limits=options.limits))


def sample_database() -> Input:
    """A few invented entries, for showing a style."""
    file = resources.files(__package__) / "sample.bib"
    return from_text(file.name, file.read_text("utf-8"))


def _name(path: str | PathLike[str]) -> str:
    return "<stdin>" if path == STANDARD_INPUT else str(path)


def _bounded(file: BinaryIO, name: str, limits: Limits) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := file.read(1 << 20):
        size += len(chunk)
        if size > limits.size:
            raise BstError(limits.exceeded("size", "the file is too large", name))
        chunks.append(chunk)
    return b"".join(chunks)


def _decoded(data: bytes, name: str, encoding: str | None) -> Input:
    source, diagnostics = decode(data, name, encoding)
    return Input(source, tuple(diagnostics))
