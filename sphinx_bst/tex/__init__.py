"""A small TeX, which turns a ``.bbl`` into a document tree.

Text goes from `tokenizer` through the stack of `stream` and the macros of `expander` to the main
loop in `typesetter`, which fills a `page`. The meanings of commands come from `library`.
"""

from __future__ import annotations

from collections.abc import Callable

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.document import Document
from sphinx_bst.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.source import Source
from sphinx_bst.tex.library import Library
from sphinx_bst.tex.typesetter import Typesetter

__all__ = ["typeset"]


def typeset(
    bbl: Source,
    *,
    preamble: Source | None = None,
    style: str | None = None,
    numeric: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[Document, list[Diagnostic]]:
    tex = Typesetter(Library.for_input(bbl.text, style, numeric=numeric), limits)
    if preamble:
        tex.typeset(preamble)
    tex.typeset(bbl)
    return Document(tuple(tex.page.content), tex.page.label_brackets), tex.diagnostics
