"""The cache on disk, which holds compiled styles and the results of reading templates.

Compiled code from the cache is executed, so only a directory that belongs to the user is used. Any
problem with the cache, from a full disk to a damaged file, only means that a value is computed
again.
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

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.files import write_atomically
from sphinx_bst.version import __version__

_Value = TypeVar("_Value")

_SUFFIX = ".cache"
_MAX_FILES = 1_000
_CHECKSUM_BYTES = 4
_WRITABLE_BY_OTHERS = 0o022


def cached(
    key: str, compute: Callable[[], _Value], is_valid: Callable[[_Value], bool] = lambda _: True
) -> _Value:
    """Return the cached value for `key`, or compute and store it.

    `marshal` must be able to store the value. A stored value that fails `is_valid` is replaced.
    """
    if (directory := cache_directory()) is None:
        return compute()
    # Each file contains its whole key, so two keys may share a file name.
    full_key = f"{code_fingerprint()}\n{key}".encode(errors="surrogatepass")
    header = b"%d\n%b" % (len(full_key), full_key)
    path = directory / f"{zlib.crc32(full_key):08x}{_SUFFIX}"
    with suppress(OSError):
        data = path.read_bytes()
        checksum, body = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        if checksum == _checksum(body) and body.startswith(header):
            stored = cast("_Value", marshal.loads(body[len(header) :]))
            if is_valid(stored):
                return stored
    value = compute()
    body = header + marshal.dumps(value)  # type: ignore[arg-type]
    with suppress(OSError, BstError):
        write_atomically(path, _checksum(body) + body)
        _prune(directory)
    return value


def cache_directory() -> Path | None:
    """Create and return the cache directory. Return None if it is unusable or not private."""
    try:
        directory = _configured_directory()
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = directory.stat()
    except (OSError, RuntimeError):  # RuntimeError: the user has no home directory
        return None
    if sys.platform == "win32":
        return directory
    is_private = status.st_uid == os.getuid() and not status.st_mode & _WRITABLE_BY_OTHERS
    return directory if is_private else None


@cache
def code_fingerprint() -> str:
    """Return a string that changes with Python, with each release, and with any edit to our files.

    The version alone is not enough, because an installation from git changes between releases.
    """
    stamps = []
    for directory, subdirectories, names in os.walk(Path(__file__).parents[1]):
        subdirectories[:] = set(subdirectories) - {"__pycache__"}
        for name in names:
            with suppress(OSError):
                status = os.stat(f"{directory}/{name}")  # noqa: PTH116 (a Path doubles the time)
                stamps.append((name, status.st_size, status.st_mtime_ns))
    return f"{__version__} {sys.version} {_checksum(ascii(sorted(stamps)).encode()).hex()}"


def _configured_directory() -> Path:
    if chosen := os.environ.get("SPHINX_BST_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path  # slow to import

    directory = user_cache_path("sphinx-bst", appauthor=False)
    if not directory.is_absolute():
        raise OSError("the user's cache directory is not known")
    return directory


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES, "big")


def _prune(directory: Path) -> None:
    """Delete the older half of the files when there are too many."""
    names = [name for name in os.listdir(directory) if name.endswith(_SUFFIX)]  # noqa: PTH208
    if len(names) > _MAX_FILES:
        paths = sorted(map(directory.joinpath, names), key=lambda path: path.stat().st_mtime)
        for path in paths[: _MAX_FILES // 2]:
            path.unlink(missing_ok=True)
