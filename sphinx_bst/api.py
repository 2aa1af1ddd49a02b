"""The two functions of the Python API."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from io import IOBase
from os import PathLike
from pathlib import Path

from sphinx_bst.core import reading as loading
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.files import FileCode
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.database.keys import EVERY_ENTRY, key_list
from sphinx_bst.formatting.bbl_files import format_bbl
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import Options
from sphinx_bst.formatting.resolved import ResolvedList
from sphinx_bst.formatting.style_choice import read_chosen_style
from sphinx_bst.journal.citation_style import style_of_kind
from sphinx_bst.journal.template import read_template
from sphinx_bst.styles.options import StyleOptions
from sphinx_bst.styles.reading import style_directories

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
    max_authors: int | None = None,
    link_titles: bool = True,
    style_options: Mapping[str, str | Iterable[str]] | None = None,
    limits: Mapping[str, int] | None = None,
) -> Bibliography:
    """Format databases with a style.

    :param files: The path of a ``.bib`` file, or several.
    :param style: A style's name or path. The default is the template's, or ``plain-web``.
    :param cite: Keys in citation order. The default, like the key ``*``, is every entry.
    :param text: Database entries, in place of `files` or after them.
    :param template: The path of the journal's LaTeX :doc:`template <templates>`.
    :param citation_style: ``numeric``, ``authoryear`` or ``super``. By default it is detected.
    :param preamble: TeX that defines macros which the entries use.
    :param encoding: The files' encoding. By default it is detected.
    :param repair: Whether to repair the entries before the style sees them.
    :param max_authors: Shorten longer lists of authors to this many names and "et al.".
    :param link_titles: Whether to link the title of an entry that has a DOI, URL or arXiv number
        but shows no link.
    :param style_options: The :doc:`options <style-options>` of a built-in ``-web`` style.
    :param limits: Limits to raise, by name.
    :raises BstError: If there is no result at all. Other problems are in ``diagnostics``.
    """
    # An open file is iterable too, but its lines are no paths.
    is_single = isinstance(files, str | bytes | PathLike | IOBase)
    paths = [_path(file) for file in ([files] if is_single else files)]  # type: ignore[union-attr]
    if not paths and text is None:
        raise TypeError("format_bibliography() needs files or text=")
    options = replace(
        _options(template, citation_style, preamble, encoding, limits),
        repair=repair,
        max_authors=max_authors,
        link_titles=link_titles,
        style_options=StyleOptions.from_mapping(style_options),
    )
    databases = loading.read_databases(paths, options)
    if text is not None:
        databases.append(_content("text", text))
    loading.require_any(databases)
    program = read_chosen_style(style, style_directories(paths), options)
    formatter = Formatter(databases, program, options)
    keys = [EVERY_ENTRY] if cite is None else key_list(cite)
    return Bibliography(ResolvedList(formatter.listing(keys, named=True)))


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
    :param encoding: The file's encoding. By default it is detected.
    :param link_titles: As in :func:`format_bibliography`, for biblatex's ``.bbl``.
    :param style_options: As in :func:`format_bibliography`, for biblatex's ``.bbl``.
    :param limits: Limits to raise, by name.
    :raises BstError: If there is no result at all. Other problems are in ``diagnostics``.
    """
    options = replace(
        _options(template, citation_style, preamble, encoding, limits),
        link_titles=link_titles,
        style_options=StyleOptions.from_mapping(style_options),
    )
    if file is not None and text is None:
        bbl = loading.read_file(_path(file), options)
    elif file is None and text is not None:
        bbl = _content("text", text)
    else:
        raise TypeError("read_bbl() needs either a file or text=")
    directories = style_directories([file] if file else [])
    return Bibliography(ResolvedList(format_bbl(bbl, style, directories, options)))


def _options(
    template: str | PathLike[str] | None,
    citation_style: str | None,
    preamble: str | None,
    encoding: str | None,
    limits: Mapping[str, int] | None,
) -> Options:
    """Return the options that both functions have."""
    checked_limits = DEFAULT_LIMITS.with_overrides(limits or {})
    return Options(
        template=None if template is None else read_template(_path(template), checked_limits),
        citation_style=style_of_kind(citation_style),
        preamble=_content("preamble", preamble).source if preamble else None,
        encoding=encoding,
        limits=checked_limits,
    )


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
