"""Copying a style into a project, so that the project builds without TeX."""

from __future__ import annotations

from pathlib import Path

from sphinx_bst.diagnostics import BstError
from sphinx_bst.files import FileCode, write_atomically
from sphinx_bst.styles.codes import StyleCode
from sphinx_bst.styles.lookup import StyleFile


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        problem = f"cannot make this folder: {error.strerror}"
        raise BstError(FileCode.FILE_UNWRITABLE.diagnostic(problem, str(folder))) from None


def copy_style(style: StyleFile, target: Path) -> bool:
    """Whether `target` had to be written. A file that is there may be edited, so it stays."""
    content = style.read_bytes()
    if not target.exists():
        write_atomically(target, content)
        return True
    if style._replace(path=target).read_bytes() != content:
        problem = f"left as it is, though it differs from the {style.origin} style of that name"
        raise BstError(StyleCode.STYLE_NOT_COPIED.diagnostic(problem, str(target)))
    return False
