"""Reading a ``.bst`` style that the user has named."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from sphinx_bst.diagnostics import BstError
from sphinx_bst.inputs.loading import Input, ReadOptions, decoded_input, read_text_file
from sphinx_bst.source import Source
from sphinx_bst.styles import StyleFile, find_style
from sphinx_bst.styles.codes import StyleCode

_COMMAND_LINE = re.compile(r"^[ \t]*[^%\s]", re.MULTILINE)


def style_directories(databases: Iterable[str | PathLike[str]]) -> list[Path]:
    """The project of someone who names only databases: here, and beside each of them."""
    return list(dict.fromkeys([Path(), *(Path(file).parent for file in databases)]))


def style_hint(style: str | PathLike[str] | None) -> str | None:
    """The name of a style that may be given as its file, which need not exist."""
    return None if style is None else Path(style).name.removesuffix(".bst")


def read_style(
    style: str | PathLike[str], directories: Sequence[Path], options: ReadOptions
) -> Input:
    """Find a style by its name or path, and read it."""
    return read_style_file(find_style(str(style), directories), options)


def read_style_file(file: StyleFile, options: ReadOptions) -> Input:
    if file.path is None:
        return decoded_input(file.read_bytes(), f"{file.name}.bst", "utf-8")
    # The encoding that a user names is that of their own files, and a style is someone else's.
    style = read_text_file(file.path, options.limits)
    if not _COMMAND_LINE.search(style.source.text):
        raise BstError(StyleCode.EMPTY_STYLE.diagnostic("this style is empty", str(file.path)))
    return style._replace(source=_without_endinput(style.source))


def _without_endinput(style: Source) -> Source:
    """docstrip signs off with this, which is an error to BibTeX although nothing is lost."""
    program, mark, rest = style.text.rpartition("\n\\endinput")
    is_last = mark and not any(line.partition("%")[0].strip() for line in rest.split("\n"))
    return style._replace(text=f"{program}\n") if is_last else style
