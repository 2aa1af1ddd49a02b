"""Replacing a file safely: no reader sees half of it, and it keeps its owner and permissions."""

import errno
import os
import shutil
import stat
import time
from contextlib import suppress
from pathlib import Path

from sphinx_bst.core.diagnostics import BstError, Code

_ANY_WRITE_PERMISSION = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_DESCRIPTORS = Path("/proc/self/fd")
_PAUSES_BEFORE_RETRY = (0.02, 0.05, 0.1, 0.3, 0.5, 1)


class FileCode(Code):
    """Problems with reading and writing files."""

    FILE_UNREADABLE = (
        "error",
        "A file is missing, or cannot be read.",
        "Check its name. In Sphinx, a relative path in a setting is relative to conf.py.",
    )
    FILE_UNWRITABLE = (
        "error",
        "A result could not be written. An earlier file of that name is unchanged.",
        "Check that its directory exists, that you may write there, and that it is not read-only.",
    )
    OUTPUT_REFUSED = (
        "error",
        "A result was not written, because it would replace an input or a file of another kind.",
        "Name another file. If you do want to replace this one, delete it first.",
    )
    FILE_CHANGED = (
        "error",
        "Another program saved a file while sphinx-bst was working on it. That version is kept.",
        "Run the command again.",
    )


def write_atomically(
    path: Path, data: bytes, *, expected: bytes | None = None, durable: bool = True
) -> None:
    """Replace the content of `path` in one step. Links to it, its owner and its mode are kept.

    :param expected: The content that the file must still have. If it differs, nothing is written.
    :param durable: Whether the data must reach the disk first. A cache does not need that.
    :raises BstError: If the file is read-only, has changed, or cannot be written.
    """
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe, such as /dev/stdout, must be written and not replaced.
            path.write_bytes(data)
        elif not _replace(Path(os.path.realpath(path)), data, expected, durable):
            problem = "this file changed during the run, so it was not written; run again"
            raise BstError(FileCode.FILE_CHANGED.diagnostic(problem, str(path)))
    except OSError as error:
        problem = f"cannot write this file: {error.strerror}"
        raise BstError(FileCode.FILE_UNWRITABLE.diagnostic(problem, str(path))) from None


def is_read_only(path: Path) -> bool:
    """Return whether `path` exists and is protected. Its mode counts even for the root user."""
    try:
        return not (path.stat().st_mode & _ANY_WRITE_PERMISSION and os.access(path, os.W_OK))
    except OSError:
        return False


def _replace(path: Path, data: bytes, expected: bytes | None, durable: bool) -> bool:
    """Write a draft beside `path` and rename it. Return False if `path` is not as expected."""
    if is_read_only(path):
        raise PermissionError(errno.EACCES, "it is read-only")
    exists = path.exists()
    draft = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        # The draft of an existing file stays private until it has that file's owner and mode.
        descriptor, opened = _open_draft(draft, 0o600 if exists else 0o666)
        with os.fdopen(descriptor, "wb") as file:
            can_rename = not exists or _copy_identity(path, opened)
            file.write(data)
            file.flush()
            if durable:
                os.fsync(descriptor)
            if expected is not None and not (path.exists() and path.read_bytes() == expected):
                return False
            if can_rename and opened != draft:
                # Only with a directory's descriptor does Python let the system follow the link.
                os.link(opened, draft, src_dir_fd=descriptor)
        if not (can_rename and _rename(draft, path)):
            # The draft has shown that the disk has room. Removing it makes that room free.
            draft.unlink(missing_ok=True)
            _overwrite(path, data)
        return True
    finally:
        draft.unlink(missing_ok=True)


def _open_draft(draft: Path, mode: int) -> tuple[int, Path]:
    """Return the descriptor of a new file, and a path that leads to it.

    Where the system allows it, the file has no name yet, so a killed process leaves nothing behind.
    """
    if hasattr(os, "O_TMPFILE") and _DESCRIPTORS.is_dir():
        with suppress(OSError):
            descriptor = os.open(draft.parent, os.O_WRONLY | os.O_TMPFILE, mode)
            return descriptor, _DESCRIPTORS / str(descriptor)
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    return os.open(draft, flags, mode), draft


def _rename(draft: Path, path: Path) -> bool:
    """Rename `draft` to `path`. Return False if the existing file stays in use.

    Windows refuses while a virus scanner or a sync client has either file open.
    """
    for pause in _PAUSES_BEFORE_RETRY:
        with suppress(PermissionError):
            draft.replace(path)
            return True
        time.sleep(pause)
    if path.exists():
        return False
    draft.replace(path)
    return True


def _copy_identity(original: Path, draft: Path) -> bool:
    """Give `draft` the owner and mode of `original`. Return whether it can replace it.

    On Linux, that includes the ACL. On Windows, the draft has the ACL of its directory.
    """
    wanted, actual = original.stat(), draft.stat()
    if wanted.st_nlink > 1:
        return False
    if (wanted.st_uid, wanted.st_gid) != (actual.st_uid, actual.st_gid):
        try:
            os.chown(draft, wanted.st_uid, wanted.st_gid)
        except OSError:
            return False
    # Some file systems, such as FAT, have no permissions to copy.
    with suppress(PermissionError):
        shutil.copystat(original, draft)
    os.utime(draft)
    return True


def _overwrite(path: Path, data: bytes) -> None:
    """Write into the file itself, where a rename would cut a hard link or change the owner."""
    with path.open("r+b") as file:
        file.write(data)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())
