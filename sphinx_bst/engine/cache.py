"""Compiled styles on disk.

What is stored here is run, so the folder must be the user's alone. Anything that goes wrong with
it, from a full disk to a damaged file, only means that the style is compiled again.
"""

from __future__ import annotations

import marshal
import os
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

from sphinx_bst.diagnostics import BstError
from sphinx_bst.files import write_atomically
from sphinx_bst.version import __version__

_Value = TypeVar("_Value")

_SUFFIX = ".style"
_MOST_FILES = 1_000
_CHECKSUM_BYTES = 4
_WRITABLE_BY_OTHERS = 0o022


def cached(question: str, answer: Callable[[], _Value]) -> _Value:
    """What `answer` gives, or gave when this engine was last asked `question`.

    The answer must be something that `marshal` can store.
    """
    if (folder := _private_folder()) is None:
        return answer()
    # A file holds its whole question, so its name need not be free of collisions.
    key = f"{_engine_version()}\n{question}".encode(errors="surrogatepass")
    head = b"%d\n%b" % (len(key), key)
    path = folder / f"{zlib.crc32(key):08x}{_SUFFIX}"
    with suppress(OSError):
        data = path.read_bytes()
        checksum, body = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        if checksum == _checksum(body) and body.startswith(head):
            return cast("_Value", marshal.loads(body[len(head) :]))
    value = answer()
    body = head + marshal.dumps(value)  # type: ignore[arg-type]
    with suppress(OSError, BstError):
        write_atomically(path, _checksum(body) + body)
        _prune(folder)
    return value


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES, "big")


def _private_folder() -> Path | None:
    try:
        folder = _chosen_folder()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):  # RuntimeError: the user has no home
        return None
    if sys.platform == "win32":
        return folder
    is_private = status.st_uid == os.getuid() and not status.st_mode & _WRITABLE_BY_OTHERS
    return folder if is_private else None


def _chosen_folder() -> Path:
    if chosen := os.environ.get("SPHINX_BST_CACHE"):
        return Path(chosen)
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME", "")
    return (Path(base) if Path(base).is_absolute() else Path.home() / ".cache") / "sphinx-bst"


@cache
def _engine_version() -> str:
    """Changes with Python, with each release, and with any edit to the engine's files."""
    stamps = []
    for folder, subfolders, names in os.walk(Path(__file__).parent):
        subfolders[:] = set(subfolders) - {"__pycache__"}
        for name in names:
            with suppress(OSError):
                status = Path(folder, name).stat()
                stamps.append((name, status.st_size, status.st_mtime_ns))
    return f"{__version__} {sys.version} {sorted(stamps)}"


def _prune(folder: Path) -> None:
    """Drop the older half when there are too many files."""
    names = [path for path in folder.iterdir() if path.suffix == _SUFFIX]
    if len(names) > _MOST_FILES:
        for path in sorted(names, key=lambda path: path.stat().st_mtime)[: _MOST_FILES // 2]:
            path.unlink(missing_ok=True)
