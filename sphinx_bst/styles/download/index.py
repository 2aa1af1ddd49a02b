"""Reading a TeX Live repository's archives, and its index, ``texlive.tlpdb``.

All is unpacked in memory, so the names and links in an archive cannot decide where we write.

The index has one paragraph for each package. A line is a keyword and its value. The lines after
``runfiles`` that start with a space are the files in the package's main archive::

    name ieeetran
    containerchecksum 2db1...
    runfiles size=189
     RELOC/bibtex/bst/ieeetran/IEEEtran.bst
    catalogue-license lppl1.3
"""

from __future__ import annotations

import lzma
import re
import tarfile
from collections.abc import Iterator
from io import BytesIO
from typing import NamedTuple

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


def read_members(archive: bytes) -> dict[str, bytes]:
    """Return the files in a ``.tar.xz`` archive, by their paths without a root like ``RELOC/``."""
    files = {}
    try:
        with tarfile.open(fileobj=BytesIO(decompress(archive)), mode="r:") as tar:
            for member in tar:
                # A sparse member can claim any size.
                is_wanted = member.isreg() and not member.issparse()
                if (
                    is_wanted
                    and member.name.endswith(SUFFIXES)
                    and (file := tar.extractfile(member))
                ):
                    files[without_root(member.name)] = file.read()
    except (tarfile.TarError, ValueError, OverflowError, RecursionError):
        raise DamagedFileError("it is not a valid tar archive") from None
    return files


def without_root(path: str) -> str:
    """Return a path from the index or an archive, relative to the TeX directory tree."""
    for root in _ROOTS:
        path = path.removeprefix(root)
    return path


#: The kinds of file that can be downloaded.
SUFFIXES = (".bst", ".bib", ".cls", ".sty", ".rtx", ".cfg", ".clo", ".def", ".ltx")

#: Several packages may have a file of the same name. LaTeX and BibTeX use the one that is here,
#: and not the one in ``tex/latex-dev/`` or ``pbibtex/``.
_PREFERRED_DIRECTORIES = ("bibtex/", "tex/latex/", "tex/generic/")
#: A package's name becomes part of a URL, and a file's name part of a path.
_PACKAGE_NAME = re.compile(r"\w[\w.-]*", re.ASCII)
_FILE_NAME = re.compile(r"\w[\w.+@&=,()-]*")
_SHA_512 = re.compile(r"[0-9a-f]{128}")


class IndexedFile(NamedTuple):
    """Where a file is in the repository."""

    package: str
    #: The path inside the package's archive, without a root such as ``RELOC/``.
    path: str
    #: The SHA-512 of the archive.
    checksum: str
    #: As the TeX Catalogue abbreviates it, such as ``lppl1.3``. It may be empty.
    licence: str


def parse_index(data: bytes) -> dict[str, IndexedFile]:
    """Return the files that can be downloaded, by name. Damaged packages are left out."""
    files: dict[str, IndexedFile] = {}
    for values, paths in _packages(data.decode("utf-8-sig", errors="replace")):
        package, checksum = values.get("name", ""), values.get("containerchecksum", "")
        if not (_PACKAGE_NAME.fullmatch(package) and _SHA_512.fullmatch(checksum)):
            continue
        for path in map(without_root, paths):
            name = path.rpartition("/")[2]
            is_best = name not in files or _rank(path) < _rank(files[name].path)
            if is_best and _FILE_NAME.fullmatch(name):
                licence = " and ".join(values.get("catalogue-license", "").split())
                files[name] = IndexedFile(package, path, checksum, licence)
    return files


def _packages(text: str) -> Iterator[tuple[dict[str, str], list[str]]]:
    """Yield the values of each package by keyword, and its run files that have a useful suffix."""
    values: dict[str, str] = {}
    paths: list[str] = []
    keyword = ""
    for match in re.finditer(r".*\n?", text):  # The last match is empty, and ends the last package.
        line = match[0].rstrip()
        if not line:
            yield values, paths
            values, paths, keyword = {}, [], ""
        elif line[0].isspace():
            if keyword == "runfiles" and line.endswith(SUFFIXES):
                paths.append(line.lstrip())
        elif not line.startswith("#"):
            keyword, *value = line.split(maxsplit=1)
            values.setdefault(keyword, "".join(value))


def _rank(path: str) -> list[bool]:
    return [not path.startswith(directory) for directory in _PREFERRED_DIRECTORIES]
