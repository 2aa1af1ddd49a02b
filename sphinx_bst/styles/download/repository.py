"""A TeX Live network repository, and the cached copy of its index."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import PurePath
from typing import TypeAlias

from sphinx_bst.core.cache import cached
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.styles.download.archives import DamagedFileError, decompress, read_member
from sphinx_bst.styles.download.codes import DownloadCode
from sphinx_bst.styles.download.index import IndexedFile, parse_index
from sphinx_bst.styles.download.transfer import fetch
from sphinx_bst.styles.suggestions import near_names, suggestion

#: Called with what is being downloaded, the bytes so far, and the total (0 if it is not known).
DownloadProgress: TypeAlias = Callable[[str, int, int], None]

MAX_INDEX_BYTES = 32 << 20
MAX_ARCHIVE_BYTES = 128 << 20

_INDEX_PATH = "tlpkg/texlive.tlpdb.xz"
_MAX_SUGGESTIONS = 6


class Repository:
    """The repository at one URL, for the duration of one command.

    The URL may redirect to a different mirror each time, and mirrors are updated at different
    times. So an index is always used together with the mirror that it came from.
    """

    def __init__(self, url: str, progress: DownloadProgress) -> None:
        self._url = url
        self._progress = progress
        #: The URL of the mirror that sent the index.
        self._mirror = url
        self._files: Mapping[str, IndexedFile] = {}
        #: By checksum, because the user may name several files of one package.
        self._archives: dict[str, bytes] = {}
        self._is_index_fresh = False
        self._may_retry = True
        self._load_index(refresh=False)

    def read(self, name: str) -> tuple[IndexedFile, bytes]:
        """Return the index entry and the content of the file called `name`."""
        if name not in self._files and not self._is_index_fresh:
            self._load_index(refresh=True)
        file = self._find(name)
        try:
            return file, self._download(file)
        except BstError:
            if not self._may_retry:
                raise
        # The package may have changed since the index was made, or the mirror may be gone.
        self._may_retry = False
        self._load_index(refresh=True)
        return self.read(name)

    def _load_index(self, *, refresh: bool) -> None:
        key = f"TeX Live index of {self._url}"
        self._mirror, files = cached(key, self._download_index, lambda _: not refresh)
        self._files = {name: IndexedFile._make(file) for name, file in files.items()}

    def _download_index(self) -> tuple[str, dict[str, tuple[str, ...]]]:
        """Return the mirror's URL and its files, in types that the cache can store."""
        self._is_index_fresh = True
        progress = partial(self._progress, "the index of TeX Live")
        url, data = fetch(self._url + _INDEX_PATH, MAX_INDEX_BYTES, progress)
        try:
            files = parse_index(decompress(data))
        except DamagedFileError as error:
            raise _damaged(url, error) from None
        if not files:
            raise _damaged(url, "it is not an index of TeX Live's packages")
        # A redirect to another path, such as that of a download service, shows no mirror.
        mirror, path, _ = url.rpartition(_INDEX_PATH)
        return mirror if path else self._url, {name: tuple(file) for name, file in files.items()}

    def _download(self, file: IndexedFile) -> bytes:
        progress = partial(self._progress, f"the package {file.package}")
        url = f"{self._mirror}archive/{file.package}.tar.xz"
        archive = self._archives.get(file.checksum) or fetch(url, MAX_ARCHIVE_BYTES, progress).data
        if hashlib.sha512(archive).hexdigest() != file.checksum:
            raise _damaged(url, "its SHA-512 checksum differs from the one in the index")
        self._archives[file.checksum] = archive
        try:
            return read_member(archive, file.path)
        except DamagedFileError as error:
            raise _damaged(url, error) from None

    def _find(self, name: str) -> IndexedFile:
        if name in self._files:
            return self._files[name]
        problem = f"TeX Live has no file {name!r}{suggestion(self._alternatives(name))}"
        raise BstError(DownloadCode.NOT_IN_TEX_LIVE.diagnostic(problem))

    def _alternatives(self, name: str) -> list[str]:
        """Return near names, then names that start with `name` or are in a package of that name."""
        suffix = PurePath(name).suffix
        stem = name.removesuffix(suffix).casefold()
        packages = {
            other.removesuffix(suffix): file.package
            for other, file in sorted(self._files.items())
            if other.endswith(suffix)
        }
        related = [
            other
            for other, package in packages.items()
            if other.casefold().startswith(stem) or package == stem
        ]
        stems = dict.fromkeys([*near_names(stem, packages), *sorted(related, key=len)])
        return [f"{other}{suffix}".removesuffix(".bst") for other in stems][:_MAX_SUGGESTIONS]


def _damaged(url: str, reason: object) -> BstError:
    return BstError(DownloadCode.DOWNLOAD_DAMAGED.diagnostic(f"cannot use {url}: {reason}"))
