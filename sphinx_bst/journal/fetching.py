"""What ``sphinx-bst get`` does with each name: a file of TeX Live, or a paper that needs some."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path, PurePosixPath

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.journal.paper import is_paper
from sphinx_bst.styles.builtin import STYLES
from sphinx_bst.styles.download import Download, Downloader, DownloadProgress
from sphinx_bst.styles.download.transfer import DownloadCode


def fetch_named(
    names: Iterable[str],
    directory: Path | None,
    mirror: str | None = None,
    progress: DownloadProgress | None = None,
) -> Iterator[Download | Diagnostic]:
    """Download what each name stands for, and yield each file and each problem.

    :param directory: Where to write. The default is beside a paper, or else the working directory.
    :param mirror: The repository's URL. The default is in `MIRROR_VARIABLE` or `DEFAULT_MIRROR`.
    :raises BstError: If the mirror's URL is invalid, or there is no index.
    """
    # A paper that lacks nothing needs no connection.
    downloader = cache(partial(Downloader, mirror, progress))
    for name in dict.fromkeys(names):
        if not is_paper(name):
            yield from downloader().download(name, directory or Path())
            continue
        asked: set[str] = set()
        try:
            # A class names its files and its style only once it is there to be read.
            while missing := [file for file in _missing_files(name) if file not in asked]:
                # The style that a missing class seems to choose may not be the real one.
                asked.add(missing[0])
                yield from downloader().download(missing[0], directory or Path(name).parent)
        except BstError as error:
            yield error.diagnostic
            continue
        if not asked:
            yield DownloadCode.NOTHING_TO_GET.diagnostic("this paper lacks no file", name)
    if downloader.cache_info().currsize:
        yield from downloader().hints()


def _missing_files(paper: str) -> list[str]:
    from sphinx_bst.journal.reading import paper_needs  # slow to import

    needs = paper_needs(paper, DEFAULT_LIMITS)
    is_built_in = (needs.style or "").removesuffix(".bst") in STYLES
    style = [needs.style] if needs.style and not is_built_in else []
    return [PurePosixPath(name).name for name in (*needs.class_files, *style, *needs.databases)]
