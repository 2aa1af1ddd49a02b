"""The two functions of the Python API."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from sphinx_bst.limits import DEFAULT_LIMITS
from sphinx_bst.references import loading
from sphinx_bst.references.bibliography import Bibliography
from sphinx_bst.references.catalog import EVERY_ENTRY
from sphinx_bst.references.formatter import Formatter
from sphinx_bst.references.keys import split_keys
from sphinx_bst.references.listing import from_bbl
from sphinx_bst.references.options import DEFAULT_STYLE, Options
from sphinx_bst.source import Source


def format_bibliography(
    files: str | PathLike[str] | Iterable[str | PathLike[str]] = (),
    style: str | PathLike[str] = DEFAULT_STYLE,
    cite: str | Iterable[str] | None = None,
    *,
    text: str | None = None,
    preamble: str | None = None,
    encoding: str | None = None,
    repair: bool = True,
    max_authors: int | None = None,
    limits: Mapping[str, int] | None = None,
) -> Bibliography:
    """Format databases with a style.

    :param files: The path of a ``.bib`` file, or several.
    :param style: A style's name or path.
    :param cite: Keys in citation order. The default, like the key ``*``, is every entry.
    :param text: Database entries, in place of `files` or after them.
    :param preamble: TeX that defines macros which the entries use.
    :param encoding: The files' encoding. By default it is detected.
    :param repair: Whether to repair the entries before the style sees them.
    :param max_authors: Cut longer lists of names to this many and "et al.".
    :param limits: Limits to raise, by name.
    :raises BstError: If there is no result at all. Other problems are in ``diagnostics``.
    """
    paths = [files] if isinstance(files, str | PathLike) else list(files)
    if not paths and text is None:
        raise TypeError("format_bibliography() needs files or text=")
    options = Options(
        encoding=encoding,
        repair=repair,
        max_authors=max_authors,
        preamble=_preamble(preamble),
        limits=DEFAULT_LIMITS.raised(limits or {}),
    )
    databases = loading.read_databases(map(Path, paths), options)
    if text is not None:
        databases.append(loading.from_text("<text>", text))
    loading.require_any(databases)
    if isinstance(cite, str):
        cite = split_keys(cite)
    program = loading.read_style(style, loading.style_folders(paths), options)
    formatter = Formatter(databases, program, options)
    return Bibliography(formatter.listing([EVERY_ENTRY] if cite is None else list(cite)), options)


def read_bbl(
    file: str | PathLike[str] | None = None,
    style: str | None = None,
    *,
    text: str | None = None,
    preamble: str | None = None,
    encoding: str | None = None,
    limits: Mapping[str, int] | None = None,
) -> Bibliography:
    """Read a ``.bbl`` file, or a ``.tex`` file that has a ``thebibliography``.

    :param file: Its path.
    :param style: The name of the style that wrote it, as a hint to its companion package.
    :param text: Its content, in place of `file`.
    :param preamble: TeX that defines macros which the entries use.
    :param encoding: The file's encoding. By default it is detected.
    :param limits: Limits to raise, by name.
    :raises BstError: If there is no result at all. Other problems are in ``diagnostics``.
    """
    options = Options(
        encoding=encoding, preamble=_preamble(preamble), limits=DEFAULT_LIMITS.raised(limits or {})
    )
    if file is not None and text is None:
        bbl = loading.read_file(Path(file), options)
    elif file is None and text is not None:
        bbl = loading.from_text("<text>", text)
    else:
        raise TypeError("read_bbl() needs either a file or text=")
    return Bibliography(from_bbl(bbl, style, options), options)


def _preamble(text: str | None) -> Source | None:
    return loading.from_text("<preamble>", text).source if text else None
