"""Reading a ``.bst`` style that the user has named."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Protocol

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import Input, decoded_input, read_text_file
from sphinx_bst.core.source import Source
from sphinx_bst.styles import StyleFile, find_style
from sphinx_bst.styles.codes import StyleCode
from sphinx_bst.styles.options import StyleOptions

_COMMAND_LINE = re.compile(r"^[ \t]*[^%\s]", re.MULTILINE)


class StyleReadOptions(Protocol):
    """The options that decide how a style is read."""

    @property
    def limits(self) -> Limits: ...

    @property
    def style_options(self) -> StyleOptions: ...


def style_directories(databases: Iterable[str | PathLike[str]]) -> list[Path]:
    """Return where to look for a style: the working directory, and those of the databases."""
    return list(dict.fromkeys([Path(), *(Path(file).parent for file in databases)]))


def style_hint(style: str | PathLike[str] | None) -> str | None:
    """Return the name of a style that is given by name or path. The file need not exist."""
    return None if style is None else Path(style).name.removesuffix(".bst")


def read_style(
    style: str | PathLike[str], directories: Sequence[Path], options: StyleReadOptions
) -> Input:
    """Find a style by its name or path, and read it."""
    return read_style_file(find_style(str(style), directories), options)


def read_style_file(file: StyleFile, options: StyleReadOptions) -> Input:
    """Read a style, and apply the style options. Warn if the style cannot use them."""
    style_options = options.style_options
    if file.path is None:
        style = decoded_input(file.read_bytes(style_options), f"{file.name}.bst", "utf-8")
    else:
        # The user's encoding option is for their databases.
        style = read_text_file(file.path, options.limits)
        if not _COMMAND_LINE.search(style.source.text):
            raise BstError(StyleCode.EMPTY_STYLE.diagnostic("this style is empty", str(file.path)))
    diagnostics = (*style.diagnostics, *file.check_options(style_options))
    return Input(_without_endinput(style.source), diagnostics)


def _without_endinput(style: Source) -> Source:
    """Remove the last line that docstrip adds. It is harmless, but BibTeX reports an error."""
    program, mark, rest = style.text.rpartition("\n\\endinput")
    is_last = mark and not any(line.partition("%")[0].strip() for line in rest.split("\n"))
    return style._replace(text=f"{program}\n") if is_last else style
