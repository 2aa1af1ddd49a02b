"""Downloading the files that the user has named into a directory."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

from sphinx_bst.core.diagnostics import BstError, Diagnostic, bad_option
from sphinx_bst.core.text import printable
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


class Downloader:
    """Writes files of one TeX Live repository."""

    def __init__(self, mirror: str | None, progress: DownloadProgress | None = None) -> None:
        self.repository = Repository(mirror_url(mirror), progress or (lambda *_: None))
        self._done: set[Path] = set()
        #: The classes that have the name of a downloaded style.
        self._related: list[Path] = []

    def hints(self) -> Iterator[Diagnostic]:
        """Yield information about files that the user may want too, and does not have."""
        for path in filterfalse(Path.exists, self._related):
            hint = f"TeX Live also has {path.name}, which a template may need"
            yield DownloadCode.RELATED_FILE.diagnostic(hint)

    def download(self, name: str, directory: Path) -> Iterator[Download | Diagnostic]:
        """Download a style or a file. A class or a package brings the files that it can load."""
        name = name if name.endswith(SUFFIXES) else f"{name}.bst"
        if (target := directory / name) in self._done:
            return
        self._done.add(target)
        content = b""
        result: Download | Diagnostic
        try:
            if (style := name.removesuffix(".bst")) in WEB_STYLES:
                problem = f"{style!r} is built in, and needs no download"
                raise BstError(DownloadCode.NOT_IN_TEX_LIVE.diagnostic(problem))
            file, content = self.repository.read(name)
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
        if name.endswith(".bst") and f"{style}.cls" in others:
            self._related.append(directory / f"{style}.cls")
        for other in _loaded_by(content, others) if name.endswith((".cls", ".sty")) else ():
            yield from self.download(other, directory)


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
