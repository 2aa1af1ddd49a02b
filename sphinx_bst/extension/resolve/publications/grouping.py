"""Orders the entries of a publication list, for the options ``:group-by:`` and ``:reversed:``."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from docutils.nodes import make_id

from sphinx_bst.core.document import Block, Document, Entry, plain_text
from sphinx_bst.engine.records import Record
from sphinx_bst.extension.anchors import first_free, qualified
from sphinx_bst.extension.document_info import BibliographyRequest
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.results import GroupedBibliography, GroupHeading
from sphinx_bst.styles.languages import translation
from sphinx_bst.styles.options import StyleOptions

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter

#: The headings for entry types, in their order.
TYPE_HEADINGS = {
    "Books": ("book", "mvbook", "booklet", "collection", "proceedings"),
    "Articles": ("article",),
    "Chapters": ("inbook", "incollection", "bookinbook", "inreference"),
    "Conference papers": ("inproceedings", "conference"),
    "Preprints": ("preprint",),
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
_IN_PRESS = "In press"

_TYPES = {name: heading for heading, names in TYPE_HEADINGS.items() for name in names}
_YEAR = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")
_NO_DATE = re.compile(r"|nd|nodate|undated|unknown|sd|oj")
#: Exporters name the archive as the journal of a preprint.
_ARCHIVE = re.compile(r"(?i)\W*(?:\w*[rχ]xiv\b|corr\W*$|preprint\b|ssrn\b)")


class _Groups(NamedTuple):
    """The English headings of an entry. The fields are the values of ``:group-by:``."""

    year: str
    type: str


def grouped(bibliography: FormattedBibliography, options: StyleOptions) -> Document:
    """Return the entries under a heading for each year or type. A group keeps their order."""
    document, request, formatter = (
        bibliography.document,
        bibliography.request,
        bibliography.formatter,
    )
    known = _groups_of(formatter, bibliography.keys) if formatter else {}
    groups = {entry.key: _completed(known.get(entry.key), entry) for entry in document.entries}
    words = translation(options.effective_language).headings

    def content(entries: Sequence[Entry], outer: tuple[str, ...]) -> Iterator[Entry | Block]:
        if len(outer) == len(request.group_by):
            yield from entries
            return
        criterion = request.group_by[len(outer)]
        members: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            members[getattr(groups[entry.key], criterion)].append(entry)
        order = _years(members, options) if criterion == "year" else [*TYPE_HEADINGS, _OTHER_TYPE]
        if request.reversed and criterion == "type" and len(request.group_by) > 1:
            order.reverse()  # only the years are meant to change their order
        # "Other" and "Undated" are last in the end.
        order.sort(key=lambda name: (name in (_OTHER_TYPE, _NO_YEAR)) != request.reversed)
        for name in filter(members.get, order):
            yield GroupHeading((words.get(name, name),), (*outer, name))
            yield from content(members[name], (*outer, name))

    return replace(document, content=tuple(content(document.entries, ())))


def with_anchors(
    document: Document, request: BibliographyRequest, earlier: Sequence[GroupedBibliography]
) -> tuple[Document, GroupedBibliography]:
    """Give each heading an anchor that the `earlier` bibliographies of its page do not have."""
    taken = {heading.anchor for bibliography in earlier for heading in bibliography.headings}
    content, headings = list(document.content), []
    for index, part in enumerate(content):
        if isinstance(part, GroupHeading):
            name = make_id(" ".join(["bib", *part.path]))
            anchor = first_free(qualified(name, request.position.docname), taken)
            taken.add(anchor)
            content[index] = heading = replace(part, anchor=anchor)
            headings.append(heading)
    grouped = GroupedBibliography(request.serial, request.position.sections, headings)
    return replace(document, content=tuple(content)), grouped


def in_reverse(document: Document) -> Document:
    """Reverse the groups and their entries. Any text after the last entry stays at the end."""
    return replace(document, content=tuple(_reversed(document.content, depth=1)))


def _reversed(content: Sequence[Entry | Block], depth: int) -> Iterator[Entry | Block]:
    groups: list[tuple[list[Entry | Block], list[Entry | Block]]] = []
    for part in content:
        is_member = isinstance(part, Entry) or (
            isinstance(part, GroupHeading) and len(part.path) > depth
        )
        if not groups or (groups[-1][1] and not is_member):
            groups.append(([], []))
        groups[-1][is_member].append(part)
    groups.reverse()
    for headings, members in sorted(groups, key=lambda group: not group[1]):
        yield from headings
        is_flat = all(isinstance(member, Entry) for member in members)
        yield from reversed(members) if is_flat else _reversed(members, depth + 1)


def _years(names: Mapping[str, object], options: StyleOptions) -> list[str]:
    # Digits come before letters, so a work that is in press is later than all others.
    return sorted(names, reverse=options.sort == "newest")


def _groups_of(formatter: Formatter, keys: Sequence[str]) -> dict[str, _Groups]:
    from sphinx_bst.formatting.snippets import plain_texts  # imports the typesetter

    database = formatter.catalog.as_written(keys)
    dates = [
        next(filter(None, map(record.fields.get, ("year", "date", "pubstate"))), "")
        for record in database.records
    ]
    years = plain_texts(dates, database.preambles, formatter.options)
    return {
        record.key: _Groups(year, _type(record))
        for record, year in zip(database.records, years, strict=True)
    }


def _completed(groups: _Groups | None, entry: Entry) -> _Groups:
    """Make a heading of the year as it is printed. An entry of a ``.bbl`` has only a citation."""
    date, kind = groups or ("", _OTHER_TYPE)
    cited = _YEAR.search(plain_text(entry.author_year.year)) if entry.author_year else None
    if year := _YEAR.search(date) or cited:
        return _Groups(year[0], kind)
    letters = re.sub(r"\W", "", date).lower()
    if _NO_DATE.fullmatch(letters):
        return _Groups(_NO_YEAR, kind)
    words = " ".join(date.strip("()[].").split())
    return _Groups(_IN_PRESS if letters == "inpress" else words.capitalize(), kind)


def _type(record: Record) -> str:
    fields, heading = record.fields, _TYPES.get(record.type, _OTHER_TYPE)
    if heading not in ("Articles", "Web pages", "Unpublished", _OTHER_TYPE):
        return heading
    places = ("journal", "journaltitle", "howpublished", "publisher", "archiveprefix", "eprinttype")
    place = next(filter(None, map(fields.get, places)), "")
    return "Preprints" if _ARCHIVE.match(place) or ("eprint" in fields and not place) else heading
