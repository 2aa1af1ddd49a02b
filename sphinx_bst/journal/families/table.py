"""Reading ``families.toml``, whose first lines explain its keys."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from sphinx_bst.core.cache import cached
from sphinx_bst.journal.citation_style import CitationStyle, style_of_format, style_of_kind
from sphinx_bst.journal.template import Template
from sphinx_bst.tex.macro_table import compile_macros


@dataclass(frozen=True)
class Family:
    """Styles whose journals print citations and labels alike, and how to recognise them."""

    name: str
    title: str
    #: Patterns for the names of the styles, with ``*`` for any text.
    styles: Sequence[str]
    #: The files from which the facts come.
    source: str
    citation_style: CitationStyle
    #: Groups of marks in the code of a ``.bst``. A group matches if all its marks are present.
    code: Sequence[Sequence[str]] = ()
    #: Groups of marks that the style writes, which are in both the ``.bst`` and the ``.bbl``.
    writes: Sequence[Sequence[str]] = ()
    macros: str = ""
    control_entries: str = ""
    #: The name of the recording in the test suite that checks this family.
    kit: str | None = None

    def template(self) -> Template:
        """Return what reading the journal's template would give."""
        macros = compile_macros(self.macros) if self.macros else ""
        return Template(self.citation_style, macros=macros, control_entries=self.control_entries)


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

    return tomllib.loads(Path(__file__).with_name("families.toml").read_text("utf-8"))


def _family(
    name: str, kind: str | None = None, citations: dict[str, object] | None = None, **row: Any
) -> Family:
    citation_style = style_of_kind(kind).over(style_of_format(citations or {}))
    return Family(name, citation_style=citation_style, **row)
