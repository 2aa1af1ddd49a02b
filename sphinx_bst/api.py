"""The two functions of the Python API."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from io import IOBase
from os import PathLike
from pathlib import Path

from sphinx_bst.core import reading as loading
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.files import FileCode
from sphinx_bst.database.files import read_databases
from sphinx_bst.database.keys import key_list
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.loading import load, load_bbl
from sphinx_bst.formatting.options import Options
from sphinx_bst.styles.lookup import style_directories

_CONTENT = re.compile(r"\n.|@\w+\s*\{|\\bibitem\s*[{\[]")


def format_bibliography(
    files: str | PathLike[str] | Iterable[str | PathLike[str]] = (),
    style: str | PathLike[str] | None = None,
    cite: str | Iterable[str] | None = None,
    *,
    text: str | None = None,
    template: str | PathLike[str] | None = None,
    citation_style: str | None = None,
    preamble: str | None = None,
    encoding: str | None = None,
    repair: bool = True,
    full_repair: bool = False,
    max_authors: int | None = None,
    link_titles: bool = True,
    style_options: Mapping[str, str | Iterable[str]] | None = None,
    limits: Mapping[str, int] | None = None,
) -> Bibliography:
    """Format databases with a style.

    :param files: The path of a ``.bib`` file, or several. One may be a whole
        :doc:`paper <templates>` or its ``.aux`` file. The default is the template's databases.
    :param style: A style's name or path. The default is the template's, or ``plain-web``.
    :param cite: Keys in citation order. The default, like the key ``*``, is every entry. A paper's
        own works come first, and are its default.
    :param text: Database entries, in place of `files` or after them.
    :param template: The path of the journal's LaTeX :doc:`template <templates>`.
    :param citation_style: ``numeric``, ``authoryear`` or ``super``. By default it is detected.
    :param preamble: TeX that defines macros which the entries use.
    :param encoding: The encoding of files that are not Unicode.
    :param repair: Whether to repair the entries before the style sees them.
    :param full_repair: Whether to apply every rule of :doc:`repair <repair>` also under a template
        or for a paper.
    :param max_authors: Shorten longer lists of authors to this many names and "et al.".
    :param link_titles: Whether to link the title of an entry that has a DOI, URL or arXiv number
        but shows no link.
    :param style_options: The :ref:`options <style-options>` of a built-in ``-web`` style.
    :param limits: Limits to raise, by name.
    :raises BstError: If there is no result at all. Other problems are in ``diagnostics``.
    """
    # An open file is iterable too, but its lines are no paths.
    is_single = isinstance(files, str | bytes | PathLike | IOBase)
    paths = [_path(file) for file in ([files] if is_single else files)]  # type: ignore[union-attr]
    if not paths and text is None and template is None:
        raise TypeError("format_bibliography() needs files or text=")
    options = _options(
        preamble,
        bib=paths,
        style=style,
        template=template,
        citation_style=citation_style,
        encoding=encoding,
        repair=bool(repair),
        full_repair=bool(full_repair),
        max_authors=max_authors,
        link_titles=bool(link_titles),
        option=style_options,
        limit=limits,
    )
    databases = None
    if text is not None:
        databases = [*read_databases(paths, options), _content("text", text)]
    formatter = load(options, databases)
    return formatter.listing(formatter.default_cite if cite is None else key_list(cite), named=True)


def read_bbl(
    file: str | PathLike[str] | None = None,
    style: str | PathLike[str] | None = None,
    *,
    text: str | None = None,
    template: str | PathLike[str] | None = None,
    citation_style: str | None = None,
    preamble: str | None = None,
    encoding: str | None = None,
    link_titles: bool = True,
    style_options: Mapping[str, str | Iterable[str]] | None = None,
    limits: Mapping[str, int] | None = None,
) -> Bibliography:
    """Read a ``.bbl`` file, or a ``.tex`` file that has a ``thebibliography``.

    :param file: Its path.
    :param style: The name of the style that wrote it, which selects its macros and labels. For
        biblatex's ``.bbl``, the style to format it with.
    :param text: Its content, in place of `file`.
    :param template: The path of the journal's LaTeX :doc:`template <templates>`.
    :param citation_style: ``numeric``, ``authoryear`` or ``super``. By default it is detected.
    :param preamble: TeX that defines macros which the entries use.
    :param encoding: The encoding of a file that is not Unicode.
    :param link_titles: As in :func:`format_bibliography`, for biblatex's ``.bbl``.
    :param style_options: As in :func:`format_bibliography`, for biblatex's ``.bbl``.
    :param limits: Limits to raise, by name.
    :raises BstError: If there is no result at all. Other problems are in ``diagnostics``.
    """
    options = _options(
        preamble,
        style=style,
        template=template,
        citation_style=citation_style,
        encoding=encoding,
        link_titles=bool(link_titles),
        option=style_options,
        limit=limits,
    )
    if file is not None and text is None:
        bbl = loading.read_file(_path(file), options)
    elif file is None and text is not None:
        bbl = _content("text", text)
    else:
        raise TypeError("read_bbl() needs either a file or text=")
    return load_bbl(options, bbl, directories=style_directories([file] if file else []))


def _options(preamble: str | None, **given: object) -> Options:
    if given["template"] is not None:
        given["template"] = _path(given["template"])
    return Options.of(given, preamble=_content("preamble", preamble).source if preamble else None)


def _content(argument: str, text: object) -> loading.Input:
    if not isinstance(text, str):
        raise TypeError(f"{argument}= takes the content as a str, not a {type(text).__name__}")
    return loading.from_text(f"<{argument}>", text)


def _path(file: object) -> Path:
    if not isinstance(file, str | PathLike):
        raise TypeError(f"expected a path, not a {type(file).__name__}; pass content as text=")
    if isinstance(file, str) and _CONTENT.search(file) and not os.path.lexists(file):
        raise BstError(
            FileCode.FILE_UNREADABLE.diagnostic("this is not a path; pass content as text=")
        )
    return Path(file)
