"""A TeX Live network repository, and the cached copy of its index."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping
from functools import partial
from itertools import count
from pathlib import PurePath
from typing import TypeAlias, TypeVar

from sphinx_bst.core.cache import cached
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.styles.download.index import (
    DamagedFileError,
    IndexedFile,
    decompress,
    parse_index,
    read_members,
)
from sphinx_bst.styles.download.transfer import DownloadCode, fetch
from sphinx_bst.styles.suggestions import near_names, suggestion

#: Called with what is being downloaded, the bytes so far, and the total (0 if it is not known).
DownloadProgress: TypeAlias = Callable[[str, int, int], None]

MAX_INDEX_BYTES = 32 << 20
MAX_ARCHIVE_BYTES = 128 << 20

_INDEX_PATH = "tlpkg/texlive.tlpdb.xz"
_MAX_SUGGESTIONS = 6
_ATTEMPTS = 4

_Result = TypeVar("_Result")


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
        #: The files of each archive, by its checksum. Several files of one package may be needed.
        self._archives: dict[str, Mapping[str, bytes]] = {}
        self._is_index_fresh = False
        #: Information about each mirror that failed, and in whose place another was asked.
        self.skipped: list[Diagnostic] = []
        self._retrying(lambda: self._load_index(refresh=False))

    def has(self, name: str) -> bool:
        """Return whether TeX Live has a file called `name`."""
        if name not in self._files and not self._is_index_fresh:
            self._retrying(lambda: self._load_index(refresh=True))
        return name in self._files

    def read(self, name: str) -> tuple[IndexedFile, bytes]:
        """Return the index entry and the content of the file called `name`."""
        if not self.has(name):
            self._find(name)
        attempts = count()

        def attempt() -> tuple[IndexedFile, bytes]:
            # The package may have changed since the index was made, or the mirror may be gone.
            if next(attempts):
                self._load_index(refresh=True)
            file = self._find(name)
            return file, self._download(file)

        return self._retrying(attempt)

    def names_in(self, package: str) -> list[str]:
        return [name for name, file in self._files.items() if file.package == package]

    def _retrying(self, attempt: Callable[[], _Result]) -> _Result:
        """Try again while a redirect may lead to another mirror, or the index may be outdated."""
        for attempts_left in reversed(range(_ATTEMPTS)):
            was_fresh = self._is_index_fresh
            try:
                return attempt()
            except BstError as error:
                problem = error.diagnostic
                if (failed := problem.subject) is None:
                    raise
                is_outdated = bool(self._files) and not was_fresh
                if not (attempts_left and (is_outdated or not failed.startswith(self._url))):
                    advice = f"{problem.message}; try again later, or name a mirror with --mirror"
                    raise BstError(problem._replace(message=advice, subject=None)) from None
                if not is_outdated:
                    notice = f"{problem.message}; asking for another mirror"
                    self.skipped.append(DownloadCode.MIRROR_SKIPPED.diagnostic(notice))
        raise AssertionError("the last attempt returns or raises")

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
        if file.checksum not in self._archives:
            archive = fetch(url, MAX_ARCHIVE_BYTES, progress).data
            if hashlib.sha512(archive).hexdigest() != file.checksum:
                raise _damaged(url, "its SHA-512 checksum differs from the one in the index")
            try:
                self._archives[file.checksum] = read_members(archive)
            except DamagedFileError as error:
                raise _damaged(url, error) from None
        if file.path not in self._archives[file.checksum]:
            raise _damaged(url, f"it does not contain the file {file.path}")
        return self._archives[file.checksum][file.path]

    def _find(self, name: str) -> IndexedFile:
        if name in self._files:
            return self._files[name]
        problem = f"TeX Live has no file {name!r}{suggestion(self._alternatives(name))}"
        raise BstError(DownloadCode.NOT_IN_TEX_LIVE.diagnostic(problem))

    def _alternatives(self, name: str) -> list[str]:
        """Return the same name with another suffix, near names, and names that are related."""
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
        names = [stem + kind for kind in (".cls", ".sty", ".bib", ".bst") if kind != suffix]
        names = [*filter(self._files.__contains__, names), *(other + suffix for other in stems)]
        return [other.removesuffix(".bst") for other in names][:_MAX_SUGGESTIONS]


def _damaged(url: str, reason: object) -> BstError:
    return BstError(
        DownloadCode.DOWNLOAD_DAMAGED.diagnostic(f"cannot use {url}: {reason}", subject=url)
    )
