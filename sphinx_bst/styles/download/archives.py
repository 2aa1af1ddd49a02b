"""Unpacking the index and the archives, in memory and within limits.

Nothing is extracted to disk, so the names and links in an archive cannot decide where we write.
"""

from __future__ import annotations

import lzma
import tarfile
from io import BytesIO

#: The most that an index or an archive may unpack to. TeX Live's index is about a tenth of this.
MAX_UNPACKED_BYTES = 256 << 20

#: In the index, each path starts with one of these. In an archive it may start with none.
_ROOTS = ("./", "RELOC/", "texmf-dist/")


class DamagedFileError(Exception):
    """A downloaded file cannot be used. The message says why."""


def decompress(data: bytes) -> bytes:
    """Return the content of an ``.xz`` file."""
    decompressor = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=MAX_UNPACKED_BYTES)
    try:
        content = decompressor.decompress(data, MAX_UNPACKED_BYTES)
    except lzma.LZMAError:
        raise DamagedFileError("it is not a valid .xz file") from None
    if decompressor.eof:
        return content
    if decompressor.needs_input:
        raise DamagedFileError("it is truncated")
    raise DamagedFileError(f"it is too large: it unpacks to over {MAX_UNPACKED_BYTES:,} bytes")


def read_member(archive: bytes, path: str) -> bytes:
    """Return the file at `path` in a ``.tar.xz`` archive. `path` has no root such as ``RELOC/``."""
    content = decompress(archive)
    try:
        with tarfile.open(fileobj=BytesIO(content), mode="r:") as tar:
            for member in tar:
                # A sparse member can claim any size.
                is_plain_file = member.isreg() and not member.issparse()
                if is_plain_file and without_root(member.name) == path:
                    file = tar.extractfile(member)
                    assert file is not None
                    return file.read()
    except (tarfile.TarError, ValueError, OverflowError, RecursionError):
        raise DamagedFileError("it is not a valid tar archive") from None
    raise DamagedFileError(f"it does not contain the file {path}")


def without_root(path: str) -> str:
    """Return a path from the index or an archive, relative to the TeX directory tree."""
    for root in _ROOTS:
        path = path.removeprefix(root)
    return path
