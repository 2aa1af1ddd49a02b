"""The bibliography in a ready-made ``.bbl`` that BibTeX wrote, or that was typed."""

from __future__ import annotations

from functools import partial

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Document
from sphinx_bst.core.links import public_bbl
from sphinx_bst.core.reading import Input
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.checks import blank_entries
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.labels import assign_labels
from sphinx_bst.formatting.options import Options, Progress
from sphinx_bst.journal.citation_style import (
    CitationKind,
)
from sphinx_bst.journal.class_macros import typeset_with_fallback
from sphinx_bst.journal.precedence import settings_for_bbl
from sphinx_bst.tex import typeset


def from_bbl(
    bbl: Input, style_name: str | None, options: Options, progress: Progress | None = None
) -> Bibliography:
    """Typeset a ready-made ``.bbl``. `style_name` is only a hint."""
    source, private = public_bbl(bbl.source)
    bbl = Input(source, (*bbl.diagnostics, *private))
    text = source.text
    journal = settings_for_bbl(bbl.source, style_name, options)

    def typeset_as(*, numeric: bool) -> tuple[Document, list[Diagnostic]]:
        typeset_bbl = partial(
            typeset,
            preamble=options.preamble,
            numeric=numeric,
            limits=options.limits,
            progress=partial(progress, "typesetting") if progress else None,
        )
        return typeset_with_fallback(typeset_bbl, bbl.source, journal, options.preamble)

    document, diagnostics = typeset_as(numeric=False)
    journal = settings_for_bbl(bbl.source, style_name, options, document.entries)
    citation_style = journal.citation_style
    if citation_style.kind is not CitationKind.AUTHOR_YEAR and r"\natexlab{" in text:
        # With numbers, natbib drops the a of 2019a.
        document, diagnostics = typeset_as(numeric=True)
    if not (document.content or diagnostics or bbl.diagnostics):
        diagnostics = [
            FormattingCode.EMPTY_BBL.diagnostic("the bibliography is empty", bbl.source.name)
        ]
    locations = {entry.key: (bbl.source.name, None) for entry in document.entries}
    diagnostics += blank_entries(document.entries, locations)
    document = assign_labels(document, citation_style, records={})
    diagnostics = [*journal.diagnostics, *bbl.diagnostics, *diagnostics]
    return Bibliography(document, citation_style, text, tuple(diagnostics), locations)
