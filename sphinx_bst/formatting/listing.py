"""A typeset bibliography, before the citations inside its entries are resolved.

Sphinx imports this module to read its cache, so slow imports are inside the functions.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import count
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Citation, Document, Entry, Font, nodes_in, plain_text
from sphinx_bst.core.reading import Input
from sphinx_bst.engine.records import Record
from sphinx_bst.formatting.checks import blank_entries
from sphinx_bst.formatting.citer import joined
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.journal import journal_settings
from sphinx_bst.formatting.options import Options, Progress
from sphinx_bst.journal.citation_style import (
    CitationKind,
    CitationStyle,
)
from sphinx_bst.styles.declarations import ENGLISH_WORDS, StyleWords

_LETTER = re.compile(r"(?<=[0-9])[a-z]\Z")


class Listing(NamedTuple):
    """A typeset bibliography with its labels, its citation style and its diagnostics."""

    document: Document
    citation_style: CitationStyle
    bbl: str
    diagnostics: tuple[Diagnostic, ...]
    #: The file and line of each entry, by its key.
    locations: Mapping[str, tuple[str, int | None]]


def from_bbl(
    bbl: Input, style_name: str | None, options: Options, progress: Progress | None = None
) -> Listing:
    """Typeset a ready-made ``.bbl``. `style_name` is only a hint."""
    from sphinx_bst.formatting.citation_detection import family_of_bbl, kind_of_bbl
    from sphinx_bst.formatting.class_macros import typeset_with_fallback
    from sphinx_bst.tex import typeset

    text = bbl.source.text
    family = partial(family_of_bbl, bbl.source, style_name)
    journal = journal_settings(options, family)

    def typeset_as(*, numeric: bool) -> tuple[Document, list[Diagnostic]]:
        typeset_bbl = partial(
            typeset,
            preamble=options.preamble,
            style=style_name,
            numeric=numeric,
            limits=options.limits,
            progress=partial(progress, "typesetting") if progress else None,
        )
        return typeset_with_fallback(typeset_bbl, bbl.source, journal, options.preamble)

    document, diagnostics = typeset_as(numeric=False)
    entries = document.entries
    journal = journal_settings(options, family, lambda: entries)
    detected = CitationStyle.of(kind=kind_of_bbl(text, entries, style_name))
    citation_style = journal.citation_style.over(detected)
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
    return Listing(document, citation_style, text, tuple(diagnostics), locations)


def assign_labels(
    document: Document,
    style: CitationStyle,
    records: Mapping[str, Record],
    style_words: StyleWords = ENGLISH_WORDS,
) -> Document:
    """Give the entries the labels that `style` asks for, and its words for "and" and "et al."."""
    from sphinx_bst.formatting.authors import reworded

    numbers = count(1)
    words = {name: getattr(style, name) for name in ("and_", "et_al") if style.sets(name)}

    def citable(entry: Entry) -> Entry:
        number = next(numbers)
        if entry.label is None and style.kind is not CitationKind.AUTHOR_YEAR:
            entry = replace(entry, label=(str(number),))
        if entry.author_year and words:
            data = reworded(entry.author_year, words, records.get(entry.key), style_words)
            entry = replace(entry, author_year=data)
        if entry.label is None and style.author_year_labels and (names := entry.author_year):
            parts = [names.short_authors, (*names.year, names.suffix)]
            entry = replace(entry, label=joined(style.author_year_separator, parts))
        return entry

    document = document.map_entries(citable)
    if style.sets("label_open") or style.sets("label_close"):
        document = replace(document, label_brackets=(style.label_open, style.label_close))
    if style.label_font != "normal":
        document = replace(document, label_font=Font(style.label_font))
    return _with_letters(document) if style.kind is CitationKind.AUTHOR_YEAR else document


def _with_letters(document: Document) -> Document:
    """Give works with the same authors and year the suffix of their labels, as in Ito01a."""
    counts = Counter(entry.author_year for entry in document.entries)

    def lettered(entry: Entry) -> Entry:
        data, letter = entry.author_year, _LETTER.search(plain_text(entry.label or ()))
        if data and letter and counts[data] > 1:
            return replace(entry, author_year=replace(data, suffix=letter[0]))
        return entry

    return document.map_entries(lettered)


def citations_in(entry: Entry) -> list[Citation]:
    """Return the citations in the text of `entry`."""
    return nodes_in(entry.body, Citation)
