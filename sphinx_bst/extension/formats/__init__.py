"""Planned citations and lists as nodes, in the way that suits each output format."""

from __future__ import annotations

from collections.abc import Set

from sphinx.builders import Builder

from sphinx_bst.extension.formats.base import PageWriter
from sphinx_bst.extension.formats.html import HtmlWriter
from sphinx_bst.extension.formats.latex import LatexWriter
from sphinx_bst.extension.formats.plain import ManWriter, PlainWriter
from sphinx_bst.extension.plan import PagePlan

_WRITERS: dict[str, type[PageWriter]] = {
    "html": HtmlWriter,
    "latex": LatexWriter,
    "man": ManWriter,
    "texinfo": PlainWriter,
    "text": PlainWriter,
}


def writer_for(builder: Builder, docname: str, page: PagePlan, present: Set[str]) -> PageWriter:
    return _WRITERS.get(builder.format, PageWriter)(builder, docname, page, present)
