"""Planned citations and lists as nodes, in the way that suits each output format."""

from __future__ import annotations

from collections.abc import Set

from sphinx.builders import Builder

from sphinx_bst.extension.builders.base import BuilderWriter
from sphinx_bst.extension.builders.html import HtmlNodeWriter
from sphinx_bst.extension.builders.latex import LatexNodeWriter
from sphinx_bst.extension.builders.text import ManNodeWriter, TextNodeWriter
from sphinx_bst.extension.resolve.results import ResolvedDocument

_WRITERS: dict[str, type[BuilderWriter]] = {
    "html": HtmlNodeWriter,
    "latex": LatexNodeWriter,
    "man": ManNodeWriter,
    "texinfo": TextNodeWriter,
    "text": TextNodeWriter,
}


def writer_for(
    builder: Builder, docname: str, document_info: ResolvedDocument, present: Set[str]
) -> BuilderWriter:
    return _WRITERS.get(builder.format, BuilderWriter)(builder, docname, document_info, present)
