"""Writing a file so that nobody ever sees half of it."""

import os
from contextlib import suppress
from pathlib import Path

from sphinx_bst.diagnostics import BstError, Code


class FileCode(Code):
    FILE_UNREADABLE = (
        "error",
        "A file is missing, or cannot be read.",
        "Check its name. In Sphinx, a relative path in a setting starts beside conf.py.",
    )
    FILE_UNWRITABLE = (
        "error",
        "A result could not be written. An earlier file of that name is unchanged.",
        "Check that its folder exists and that you may write there.",
    )


def write_atomically(path: Path, data: bytes) -> None:
    """Replace `path` in one step. A link to it stays a link, and it keeps its permissions."""
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe, such as /dev/stdout, must be written and not replaced.
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        problem = f"cannot write this file: {error.strerror}"
        raise BstError(FileCode.FILE_UNWRITABLE.diagnostic(problem, str(path))) from None


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        draft.write_bytes(data)
        with suppress(FileNotFoundError):
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
