"""What unfolds under an entry: its abstract, and its BibTeX source without private fields."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

from sphinx_bst.core.document import Blocks, Citation, map_lines, replace_inlines
from sphinx_bst.core.text import printable
from sphinx_bst.engine.records import Record

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter

#: The fields that identify a work, in BibTeX, in biblatex and in the styles of journals. Any other
#: field may hold the owner's notes, so ``:bibtex:`` shows it only on request.
BIBLIOGRAPHIC_FIELDS = frozenset({
    # People and bodies
    "author", "editor", "editora", "editorb", "editorc", "editortype", "editoratype", "editorbtype",
    "editorctype", "bookauthor", "translator", "annotator", "commentator", "introduction",
    "foreword", "afterword", "director", "holder", "assignee", "collaboration", "shortauthor",
    "shorteditor", "organization", "institution", "school", "publisher", "address", "location",
    "key",
    # Titles
    "title", "subtitle", "titleaddon", "shorttitle", "booktitle", "booksubtitle", "booktitleaddon",
    "maintitle", "mainsubtitle", "journal", "journaltitle", "journalsubtitle", "shortjournal",
    "issuetitle", "series", "eventtitle", "venue", "origtitle",
    # Numbers and dates
    "volume", "volumes", "number", "issue", "part", "chapter", "pages", "pagetotal", "numpages",
    "eid", "articleno", "article-number", "edition", "version", "year", "month", "day", "date",
    "eventdate", "origdate", "origyear", "urldate",
    # The kind of work
    "type", "entrysubtype", "howpublished", "pubstate", "language", "langid", "note", "addendum",
    # Identifiers
    "doi", "url", "isbn", "issn", "isrn", "eprint", "eprinttype", "eprintclass", "archiveprefix",
    "primaryclass", "pmid", "pmcid", "pubmed", "mrnumber", "reportnumber",
})  # fmt: skip

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
#: Publishers deliver abstracts in HTML or JATS.
_BLOCK_TAG = re.compile(r"</?(?:jats:)?(?:p|title|sec)>")
_HEADING = re.compile(r"<((?:jats:)?title)>Abstract</\1>")
_COMMAND = re.compile(r"\\[A-Za-z]+")
_DEFINED = re.compile(
    r"\\(?:[egx]?def|let|\w*command|DeclareRobustCommand)\*?\s*\{?\s*(\\[A-Za-z]+)"
)


def sources_of(
    formatter: Formatter, keys: Sequence[str], added: Sequence[str], hidden: Sequence[str]
) -> dict[str, str]:
    """Return the source of each entry, in a form that needs no other entry or ``@string``.

    It has the bibliographic fields that are not `hidden`, and the fields in `added`.
    """
    database = formatter.catalog.as_written(keys)
    shown = (BIBLIOGRAPHIC_FIELDS - set(hidden) | set(added)) - {"crossref"}
    # The style has expanded jan, feb and so on to its own spelling, which is undone here.
    months = {formatter.style.macros.get(month, month): month for month in _MONTHS}
    return {r.key: _source(r, shown, database.preambles, months) for r in database.records}


def abstracts_of(formatter: Formatter, keys: Sequence[str]) -> dict[str, Blocks]:
    """Return the typeset abstract of each entry that has one."""
    from sphinx_bst.formatting.snippets import typeset_each  # imports the typesetter

    database = formatter.catalog.as_written(keys)
    written = {r.key: text for r in database.records if (text := r.fields.get("abstract"))}
    # Exporters put % and HTML into abstracts. Repair mends only printed fields, such as the note.
    bodies = (_BLOCK_TAG.sub(r" \\par ", _HEADING.sub("", t)) for t in written.values())
    notes = "\n".join(f"@misc{{{n}, note = {{{text}}}}}" for n, text in enumerate(bodies))
    records = formatter.for_text(notes).catalog.records(list(map(str, range(len(written)))))
    texts = (record.fields.get("note", "") for record in records)
    entries = typeset_each(texts, database.preambles, formatter.options)
    return {
        list(written)[int(record.key)]: _without_citations(entry.body)
        for record, entry in zip(records, entries, strict=True)
        if entry and entry.body
    }


def _without_citations(blocks: Blocks) -> Blocks:
    """Drop each ``\\cite``, whose keys belong to the database of the paper itself."""
    return map_lines(
        blocks,
        lambda line: replace_inlines(line, lambda node: () if isinstance(node, Citation) else None),
    )


def _source(
    record: Record, shown: Collection[str], preambles: Sequence[str], months: Mapping[str, str]
) -> str:
    fields = {name: text for name, text in record.fields.items() if name in shown}
    used = set(_COMMAND.findall(" ".join(fields.values())))
    needed = any(used.intersection(_DEFINED.findall(text)) for text in preambles)
    lines = [f"@preamble{{{{{text}}}}}" for text in preambles if needed]
    lines.append(f"@{record.type}{{{record.key},")
    for name, value in fields.items():
        written = months[value] if name == "month" and value in months else f"{{{value}}}"
        lines.append(f"  {name} = {written},")
    return "\n".join(map(printable, [*lines, "}"]))
