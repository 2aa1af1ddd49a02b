"""Downloading the files that the user has named into a directory."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.core.characters import printable
from sphinx_bst.core.diagnostics import BstError, Diagnostic, bad_option
from sphinx_bst.styles.builtin import WEB_STYLES
from sphinx_bst.styles.copying import write_new_file
from sphinx_bst.styles.download.index import SUFFIXES
from sphinx_bst.styles.download.repository import DownloadProgress, Repository
from sphinx_bst.styles.download.transfer import DownloadCode

DEFAULT_MIRROR = "https://mirror.ctan.org/systems/texlive/tlnet"
#: The environment variable that replaces the default mirror.
MIRROR_VARIABLE = "SPHINX_BST_MIRROR"

_CHOSEN_BY_OPTIONS = ("rtx", "cfg", "clo")
_COMMENT = re.compile(r"(?<!\\)%.*")
_LOADING = re.compile(
    r"\\(?:RequirePackage|usepackage|LoadClass)\w*\s*(?:\[[^\]]{0,999}\])?\s*\{([^{}]*)\}"
)
_HTTP_URL = re.compile(r"https?://[^\s/]+\S*", re.IGNORECASE)


class Download(NamedTuple):
    """A file that is now in the user's directory. Its ``str`` is the line to show to the user."""

    path: Path
    package: str
    licence: str
    #: False if the same file was already there.
    is_new: bool

    def __str__(self) -> str:
        outcome = "wrote" if self.is_new else "already have"
        licence = self.licence or "not stated"
        return printable(f"{outcome} {self.path} (package: {self.package}, licence: {licence})")


def download_files(
    names: Iterable[str],
    directory: Path,
    mirror: str | None = None,
    progress: DownloadProgress | None = None,
) -> Iterator[Download | Diagnostic]:
    """Download each file into `directory`, and yield the result or the error.

    :param names: Names of styles, or of files with one of `SUFFIXES`.
    :param mirror: The repository's URL. The default is in `MIRROR_VARIABLE` or `DEFAULT_MIRROR`.
    :raises BstError: If the mirror's URL is invalid, or there is no index.
    """
    downloader = Downloader(directory, mirror, progress)
    for name in dict.fromkeys(map(_file_name, names)):
        yield from downloader.download(name, with_companions=name.endswith((".cls", ".sty")))
    yield from (hint for hint in downloader.hints if not (directory / str(hint.subject)).exists())


class Downloader:
    """Writes files of one TeX Live repository into one directory."""

    def __init__(
        self, directory: Path, mirror: str | None, progress: DownloadProgress | None = None
    ) -> None:
        self._directory = directory
        self._done: set[str] = set()
        self.repository = Repository(mirror_url(mirror), progress or (lambda *_: None))
        #: Information about files that the user may want too.
        self.hints: list[Diagnostic] = []

    def download(self, name: str, *, with_companions: bool) -> Iterator[Download | Diagnostic]:
        """Download a file. Its companions are the files of its package that it can load."""
        if name in self._done:
            return
        self._done.add(name)
        content = b""
        result: Download | Diagnostic
        try:
            if (style := name.removesuffix(".bst")) in WEB_STYLES:
                problem = f"{style!r} is built in, and needs no download"
                raise BstError(DownloadCode.NOT_IN_TEX_LIVE.diagnostic(problem))
            file, content = self.repository.read(name)
            target = self._directory / name
            is_new = write_new_file(target, content, f"the file in the package {file.package}")
            result = Download(target, file.package, file.licence, is_new)
        except BstError as error:
            result = error.diagnostic
        while self.repository.skipped:
            yield self.repository.skipped.pop(0)
        yield result
        if not isinstance(result, Download):
            return
        others = self.repository.names_in(result.package)
        if name.endswith(".bst") and (class_name := f"{style}.cls") in others:
            hint = f"TeX Live also has {class_name}, which a template may need"
            self.hints.append(DownloadCode.RELATED_FILE.diagnostic(hint, subject=class_name))
        for other in _loaded_by(content, others) if with_companions else ():
            yield from self.download(other, with_companions=True)


def _loaded_by(content: bytes, names: Iterable[str]) -> Iterator[str]:
    """Yield those of `names` that a class or package can load.

    A class builds the names of its files for journals from its options, so it names only their
    suffix. Any other file is named in full, or without its suffix in a command that loads it.
    """
    code = _COMMENT.sub("", content.decode("latin-1"))
    loaded = {name.strip() for names in _LOADING.findall(code) for name in names.split(",")}
    for name in names:
        stem, _, suffix = name.rpartition(".")
        is_named = (suffix in ("cls", "sty") and stem in loaded) or f"{{{name}}}" in code
        by_option = suffix in _CHOSEN_BY_OPTIONS and re.search(rf"[.{{]{suffix}\b", code)
        if by_option or (is_named and suffix not in ("bst", "bib")):
            yield name


def mirror_url(mirror: str | None) -> str:
    """Return the URL of the repository to use, with a slash at its end."""
    url = os.environ.get(MIRROR_VARIABLE) or DEFAULT_MIRROR if mirror is None else mirror
    if not _HTTP_URL.fullmatch(url):
        raise bad_option(f"the mirror must be a URL that starts with https:// or http://: {url!r}")
    return url.rstrip("/") + "/"


def _file_name(name: str) -> str:
    return name if name.endswith(SUFFIXES) else f"{name}.bst"
