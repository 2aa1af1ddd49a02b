"""Giving typeset entries the labels, words and year letters that a citation style asks for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from sphinx_bst.core.document import Document, Entry, Font, plain_text
from sphinx_bst.engine.records import Record
from sphinx_bst.formatting.authors import reworded
from sphinx_bst.formatting.citer import joined
from sphinx_bst.journal.citation_style import (
    CitationKind,
    CitationStyle,
)
from sphinx_bst.styles.declarations import ENGLISH_WORDS, StyleWords

_LETTER = re.compile(r"(?<=[0-9])[a-z]\Z")


def assign_labels(
    document: Document,
    style: CitationStyle,
    records: Mapping[str, Record],
    style_words: StyleWords = ENGLISH_WORDS,
) -> Document:
    """Give the entries the labels that `style` asks for, and its words for "and" and "et al."."""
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
