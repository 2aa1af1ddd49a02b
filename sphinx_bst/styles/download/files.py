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
from sphinx_bst.styles.download.codes import DownloadCode
from sphinx_bst.styles.download.index import SUFFIXES
from sphinx_bst.styles.download.repository import DownloadProgress, Repository

DEFAULT_MIRROR = "https://mirror.ctan.org/systems/texlive/tlnet"
#: The environment variable that replaces the default mirror.
MIRROR_VARIABLE = "SPHINX_BST_MIRROR"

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

    :param names: Names of styles, or file names that end in ``.bib``, ``.cls`` or ``.sty``.
    :param mirror: The repository's URL. The default is in `MIRROR_VARIABLE` or `DEFAULT_MIRROR`.
    :raises BstError: If the mirror's URL is invalid, or there is no index.
    """
    repository = Repository(mirror_url(mirror), progress or (lambda *_: None))
    for name in dict.fromkeys(map(_file_name, names)):
        try:
            yield _download(repository, name, directory)
        except BstError as error:
            yield error.diagnostic


def mirror_url(mirror: str | None) -> str:
    """Return the URL of the repository to use, with a slash at its end."""
    url = os.environ.get(MIRROR_VARIABLE) or DEFAULT_MIRROR if mirror is None else mirror
    if not _HTTP_URL.fullmatch(url):
        raise bad_option(f"the mirror must be a URL that starts with https:// or http://: {url!r}")
    return url.rstrip("/") + "/"


def _file_name(name: str) -> str:
    return name if name.endswith(SUFFIXES) else f"{name}.bst"


def _download(repository: Repository, name: str, directory: Path) -> Download:
    if (style := name.removesuffix(".bst")) in WEB_STYLES:
        problem = f"{style!r} is built in, and needs no download"
        raise BstError(DownloadCode.NOT_IN_TEX_LIVE.diagnostic(problem))
    file, content = repository.read(name)
    target = directory / name
    is_new = write_new_file(target, content, f"the file in the package {file.package}")
    return Download(target, file.package, file.licence, is_new)
