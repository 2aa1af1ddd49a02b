"""Putting a style into a project, so that the project builds without TeX."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.files import FileCode, write_atomically
from sphinx_bst.styles.codes import StyleCode


def write_new_file(target: Path, content: bytes, description: str) -> bool:
    """Write `target` and its directory. Return False if it already has this content.

    A file that differs is never replaced, because the user may have edited it. The error then
    calls the new content `description`.
    """
    if not os.path.lexists(target):
        _make_directory(target.parent)
        write_atomically(target, content)
        return True
    with suppress(OSError):
        if target.is_file() and target.read_bytes() == content:
            return False
    problem = f"not replaced: this file already exists, and differs from {description}"
    raise BstError(StyleCode.STYLE_NOT_COPIED.diagnostic(problem, str(target)))


def _make_directory(directory: Path) -> None:
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        problem = f"cannot create this directory: {error.strerror}"
        raise BstError(FileCode.FILE_UNWRITABLE.diagnostic(problem, str(directory))) from None
