"""Giving typeset entries the labels, words and year letters that a citation style asks for."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import count

from sphinx_bst.core.document import (
    AuthorYear,
    Document,
    Entry,
    Font,
    Inlines,
    map_lines,
    plain_text,
    suffix_letters,
)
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
    # natbib numbers all entries by their place, also if only some of them have authors.
    has_names = any(entry.label is None for entry in document.entries)
    if has_names and style.kind is not CitationKind.AUTHOR_YEAR:
        document = document.map_entries(partial(_numbered, count(1)))
    if words := {name: getattr(style, name) for name in ("and_", "et_al") if style.sets(name)}:

        def with_words(entry: Entry) -> Entry:
            if not entry.author_year:
                return entry
            data = reworded(entry.author_year, words, records.get(entry.key), style_words)
            return replace(entry, author_year=data)

        document = document.map_entries(with_words)
    if has_names and style.author_year_labels:
        document = document.map_entries(partial(_named, style.author_year_separator))
    if style.sets("label_open") or style.sets("label_close"):
        document = replace(document, label_brackets=(style.label_open, style.label_close))
    if style.label_font != "normal":
        document = replace(document, label_font=Font(style.label_font))
    return _with_letters(document) if style.kind is CitationKind.AUTHOR_YEAR else document


def _numbered(numbers: Iterator[int], entry: Entry) -> Entry:
    number = next(numbers)
    if entry.label is None or plain_text(entry.label).isdecimal():
        return Entry(entry.key, (str(number),), entry.body, entry.author_year)
    return entry


def _named(separator: str, entry: Entry) -> Entry:
    if entry.label is None and (names := entry.author_year):
        label = joined(separator, [names.short_authors, (*names.year, names.suffix)])
        return Entry(entry.key, label, entry.body, names)
    return entry


def _with_letters(document: Document) -> Document:
    """Tell apart the works with the same authors and year, if the style has only labelled them."""
    namesakes: defaultdict[Hashable, list[Entry]] = defaultdict(list)
    for entry in document.entries:
        if entry.label and (data := entry.author_year) and data.year and not data.suffix:
            namesakes[data.short_authors, data.year].append(entry)
    letters: dict[str, str] = {}
    for entries in (entries for entries in namesakes.values() if len(entries) > 1):
        # Labels such as Ito01a have their letters already.
        own = [match[0] for e in entries if (match := _LETTER.search(plain_text(e.label or ())))]
        suffixes = own if len(set(own)) == len(entries) else map(suffix_letters, count(1))
        letters.update(zip((entry.key for entry in entries), suffixes, strict=False))

    def lettered(entry: Entry) -> Entry:
        if entry.key not in letters or entry.author_year is None:
            return entry
        data = replace(entry.author_year, suffix=letters[entry.key])
        return with_year_suffix(replace(entry, author_year=data), data)

    return document.map_entries(lettered) if letters else document


def with_year_suffix(entry: Entry, data: AuthorYear | None) -> Entry:
    """Return `entry`, with the suffix of `data` (the b of 2001b) after the year in its text."""
    year = plain_text(data.year) if data else ""
    if not (data and data.suffix and year):
        return entry
    # The year must not be part of a URL, a DOI or a range of pages.
    bare_year = re.compile(rf"(?<![\w./–-]){re.escape(year)}(?![\w/–-]|\.\w)")

    def add_suffix(line: Inlines) -> Inlines:
        return tuple(
            bare_year.sub(lambda match: match[0] + data.suffix, node, count=1)
            if isinstance(node, str)
            else node
            for node in line
        )

    return replace(entry, body=map_lines(entry.body, add_suffix))
