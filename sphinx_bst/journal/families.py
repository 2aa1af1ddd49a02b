"""Recognising the styles of well-known journals by their content. No other module does this.

A journal's class decides its citations, its labels and some macros, and the ``.bst`` does not show
them. ``families.toml`` has these facts for each family of styles; its first lines explain the keys.

A mark is a piece of text that only the styles of one family contain. Marks are compared without
white space, so line ends, indentation and BibTeX's line breaks do not matter.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from sphinx_bst.core.cache import cached
from sphinx_bst.journal.citation_style import (
    CitationKind,
    CitationStyle,
    style_of_format,
    style_of_kind,
)
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.template import Template
from sphinx_bst.tex.macro_table import compile_macros

#: A comment in a ``.bst``, or a string, in which a percent sign starts no comment.
_STRING_OR_COMMENT = re.compile(r'("[^"\r\n]*")|%[^\r\n]*')
#: The comment in which a ``.bst`` states its name. The "End of file" comment is ignored, because
#: styles that were made from another one often keep it.
_OWN_NAME = re.compile(r"(?:This is file|File:) `([^'\s]+?)(?:\.bst)?'")
#: A style states its name in its first lines, and writes its marks before or in the first entries.
_PREFIX_LENGTH = 8_000


@dataclass(frozen=True)
class Family:
    """Styles whose journals print citations and labels alike, and how to recognise them."""

    name: str
    title: str
    #: Patterns for the names of the styles, with ``*`` for any text.
    styles: Sequence[str]
    citation_style: CitationStyle
    #: Groups of marks in the code of a ``.bst``. A group matches if all its marks are present.
    code: Sequence[Sequence[str]] = ()
    #: Groups of marks that the style writes, which are in both the ``.bst`` and the ``.bbl``.
    writes: Sequence[Sequence[str]] = ()
    #: The files in ``tex/packages`` that the output of these styles needs.
    packages: Sequence[str] = ()
    macros: str = ""
    control_entries: str = ""


@cache
def families() -> tuple[Family, ...]:
    """Return all families, in the order in which they are tried."""
    # Parsing the file takes longer than recognising a style, so the result is cached on disk.
    return tuple(_family(name, **row) for name, row in cached("families", _parse).items())


def _parse() -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    rows = tomllib.loads(Path(__file__).with_name("families.toml").read_text("utf-8"))
    shared = rows.pop("shared")
    for row in rows.values():
        parts = [*map(shared.__getitem__, row.pop("uses", ())), row.get("citations", {})]
        row["citations"] = {key: value for part in parts for key, value in part.items()}
    return rows


def _family(name: str, citations: dict[str, object], kind: str | None = None, **row: Any) -> Family:
    citation_style = style_of_kind(kind).over(style_of_format(citations))
    return Family(name, citation_style=citation_style, **row)


@lru_cache(maxsize=16)
def recognise_style(text: str) -> Sequence[Family]:
    """Return the families that match the ``.bst`` whose source is `text`, the best first."""
    code = _without_spaces("".join(filter(None, _STRING_OR_COMMENT.split(text))))
    # Journals often copy a style and keep its first lines, so the marks come before the name.
    marked = [family for family in families() if _matches([*family.code, *family.writes], code)]
    own_name = _OWN_NAME.search(text, endpos=_PREFIX_LENGTH)
    return [*marked, *_families_named(own_name and own_name[1])]


def recognise_bbl(text: str, style_name: str | None = None) -> Sequence[Family]:
    """Return the families that match the ``.bbl``, the best first. `style_name` is a hint."""
    start = _without_spaces(text[:_PREFIX_LENGTH])
    marked = [family for family in families() if _matches(family.writes, start)]
    return [*_families_named(style_name), *marked]


def _families_named(name: str | None) -> list[Family]:
    return [
        family
        for family in families()
        if name and any(fnmatchcase(name.lower(), pattern.lower()) for pattern in family.styles)
    ]


def _matches(groups: Iterable[Sequence[str]], text: str) -> bool:
    return any(all(_without_spaces(mark) in text for mark in group) for group in groups)


def _without_spaces(text: str) -> str:
    return "".join(text.split())


def family_settings(
    matches: Sequence[Family], is_numbered: Callable[[], bool], chosen: CitationStyle, file: str
) -> Template:
    """Return what the best of `matches` says of the journal, as if its template had been read.

    The punctuation and labels are left out if they are for another kind of citation than the one
    in `chosen`, or than the style allows. `file` is the style or ``.bbl``.
    """
    if not matches:
        return Template()
    # Numbered variants of author-year styles are common, and they keep the original's marks.
    suitable = (
        family
        for family in matches
        if family.citation_style.kind is not CitationKind.AUTHOR_YEAR or not is_numbered()
    )
    best = next(suitable, None)
    family = best or matches[0]
    template = Template(
        macros=compile_macros(family.macros) if family.macros else "",
        packages=tuple(family.packages),
        control_entries=family.control_entries,
    )
    kinds = {style.kind for style in (chosen, family.citation_style) if style.sets("kind")}
    if best is None or len(kinds) > 1:
        return template
    message = f"the style is recognised, so citations follow this family: {family.title}"
    note = TemplateCode.STYLE_RECOGNISED.diagnostic(message, file)
    return replace(template, citation_style=family.citation_style, diagnostics=(note,))
