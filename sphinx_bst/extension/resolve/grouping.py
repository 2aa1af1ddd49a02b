"""Orders the entries of a publication list, for the options ``:group-by:`` and ``:reversed:``."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace

from sphinx_bst.core.document import Block, Document, Entry, Heading, plain_text
from sphinx_bst.engine.records import Record
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.styles.languages import translation
from sphinx_bst.styles.options import StyleOptions

#: The headings for entry types, in their order.
TYPE_HEADINGS = {
    "Books": ("book", "mvbook", "booklet", "collection", "proceedings"),
    "Articles": ("article",),
    "Chapters": ("inbook", "incollection", "bookinbook", "inreference"),
    "Conference papers": ("inproceedings", "conference"),
    "Theses": ("phdthesis", "mastersthesis", "thesis"),
    "Reports": ("techreport", "report"),
    "Manuals": ("manual",),
    "Patents": ("patent",),
    "Software": ("software",),
    "Data sets": ("dataset",),
    "Web pages": ("online", "electronic", "www", "webpage"),
    "Unpublished": ("unpublished",),
}
_OTHER_TYPE = "Other"
_NO_YEAR = "Undated"

_TYPES = {name: heading for heading, names in TYPE_HEADINGS.items() for name in names}
_YEAR = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")


def grouped(bibliography: FormattedBibliography, options: StyleOptions) -> Document:
    """Return the entries under a heading for each year or type. A group keeps their order."""
    document, request = bibliography.document, bibliography.request
    records = bibliography.formatter.records if bibliography.formatter else {}
    by_year = request.group_by == "year"
    groups: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in document.entries:
        record = records.get(entry.key)
        groups[_year(entry, record) if by_year else _type(record)].append(entry)
    # Digits come before letters, so works without a year come last.
    order = sorted(groups) if by_year else [*TYPE_HEADINGS, _OTHER_TYPE]
    if by_year and options.sort == "newest":
        order.sort(key=lambda year: (year != _NO_YEAR, year), reverse=True)
    if request.reversed:
        # "Other" and "Undated" go first, so that they come last once the order is reversed.
        order.sort(key=lambda name: name not in (_OTHER_TYPE, _NO_YEAR))
    content: list[Entry | Block] = []
    headings = translation(options.effective_language).headings
    for name in filter(groups.get, order):
        content += [Heading((headings.get(name, name),)), *groups[name]]
    return replace(document, content=tuple(content))


def in_reverse(document: Document) -> Document:
    """Reverse the groups and their entries. Any text after the last entry stays at the end."""
    groups: list[tuple[list[Block], list[Entry]]] = []
    for part in document.content:
        if not groups or (groups[-1][1] and not isinstance(part, Entry)):
            groups.append(([], []))
        if isinstance(part, Entry):
            groups[-1][1].append(part)
        else:
            groups[-1][0].append(part)
    groups.reverse()
    groups.sort(key=lambda group: not group[1])
    content: list[Entry | Block] = []
    for blocks, entries in groups:
        content += [*blocks, *reversed(entries)]
    return replace(document, content=tuple(content))


def _year(entry: Entry, record: Record | None) -> str:
    fields = record.fields if record else {}
    cited_year = plain_text(entry.author_year.year) if entry.author_year else ""
    year = _YEAR.search(fields.get("year") or fields.get("date") or cited_year)
    return year[0] if year else _NO_YEAR


def _type(record: Record | None) -> str:
    return _TYPES.get(record.type, _OTHER_TYPE) if record else _OTHER_TYPE
