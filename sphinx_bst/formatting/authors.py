"""Lists of names: cutting them short, and naming an entry in a citation."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sphinx_bst.document import (
    AuthorYear,
    Entry,
    lines_of,
    plain_text,
    replace_text,
)
from sphinx_bst.engine import format_name, split_names
from sphinx_bst.engine.records import Record
from sphinx_bst.formatting.options import Options
from sphinx_bst.source import Source
from sphinx_bst.tex import typeset

_NAME_LISTS = ("author", "editor")
_INSTEAD_OF_NAMES = ("key", "organization", "institution", "title")
_AND = re.compile(r"(?<!\S)(\S*)\s(?:and|&)\s(?=(\S*))")
_ET_AL = re.compile(r"\bet\sal\b\.?")
_NO_LETTER = re.compile(r"\W+")
_SURNAME = "{vv~}{ll}"
_SURNAME_FIRST = "{vv{ } }{ll{ }}{, jj{ }}{, ff{ }}"


class Person(NamedTuple):
    given: str
    surname: str


def shorten_name_lists(record: Record, most: int) -> Record:
    """`record` with at most `most` authors and editors, then "and others"."""
    fields = dict(record.fields)
    for name in _NAME_LISTS:
        names = split_names(fields.get(name, ""))
        if len(names) > most:
            fields[name] = " and ".join([*names[:most], "others"])
    return record._replace(fields=fields)


def surnames_first(record: Record) -> Record:
    """`record` with each name in the form "ter Plas, Jr., Ida"."""
    fields = dict(record.fields)
    for role in fields.keys() & _NAME_LISTS:
        names = (format_name(name, _SURNAME_FIRST) for name in split_names(fields[role]))
        fields[role] = " and ".join(names)
    return record._replace(fields=fields)


def author_years(
    records: Sequence[Record], preambles: Sequence[str], options: Options
) -> dict[str, AuthorYear]:
    """Authors and year by key, from the database, for a style that does not give them."""
    entries = _typeset_each([f"{_citation_data(r)}." for r in records], preambles, options)
    found = (entry.author_year if entry else None for entry in entries)
    return {record.key: data for record, data in zip(records, found, strict=True) if data}


def people(names: Sequence[str], preambles: Sequence[str], options: Options) -> list[Person]:
    """`names`, as a database spells them, in plain characters."""
    parts = [format_name(name, pattern) for name in names for pattern in ("{ff}", _SURNAME)]
    entries = _typeset_each(parts, preambles, options)
    texts = [" ".join(map(plain_text, lines_of(entry.body))) if entry else "" for entry in entries]
    return [Person(*pair) for pair in zip(texts[::2], texts[1::2], strict=True)]


def without_namesakes(records: Iterable[Record]) -> list[list[Record]]:
    """`records` in as few batches as it takes for each to have a first surname only once."""
    batches: defaultdict[int, list[Record]] = defaultdict(list)
    seen: Counter[str] = Counter()
    for record in records:
        surname = _letters(_surnames(record)[0]).casefold()
        batches[seen[surname]].append(record)
        seen[surname] += 1
    return list(batches.values())


def reworded(data: AuthorYear, words: Mapping[str, str], record: Record | None) -> AuthorYear:
    """`data` with the user's words for "and" and "et al."."""
    # In {Bureau of Roads and Bridges}, the word belongs to the name.
    whole_names = [_letters(name) for name in _names(record)] if record else []

    def conjunction(match: re.Match[str]) -> str:
        before, after = _letters(match[1]), _letters(match[2])
        phrases = (f"{before} and {after}", f"{before} {after}")
        inside = before and any(phrase in name for name in whole_names for phrase in phrases)
        return match[0] if inside else f"{match[1]} {words['and_']} "

    def reword(text: str) -> str:
        if "and_" in words:
            text = _AND.sub(conjunction, text)
        return _ET_AL.sub(lambda _: words["et_al"], text) if "et_al" in words else text

    short, long = replace_text(data.short_authors, reword), replace_text(data.long_authors, reword)
    return replace(data, short_authors=short, long_authors=long)


def _typeset_each(
    texts: Sequence[str], preambles: Sequence[str], options: Options
) -> list[Entry | None]:
    if not texts:
        return []
    items = [rf"\bibitem{{{number}}}{text}" for number, text in enumerate(texts)]
    opening = ["".join(preambles), r"\begin{thebibliography}{}"]
    bbl = Source("names", "\n".join([*opening, *items, r"\end{thebibliography}"]))
    # What is wrong with these fields is reported when the entries themselves are typeset.
    document, _ = typeset(bbl, preamble=options.preamble, limits=options.limits)
    found = {entry.key: entry for entry in document.entries}
    return [found.get(str(number)) for number in range(len(texts))]


def _surnames(record: Record) -> list[str]:
    stand_ins = (record.fields.get(name) for name in _INSTEAD_OF_NAMES)
    surnames = [format_name(name, _SURNAME) for name in _names(record)]
    return surnames or [next(filter(None, stand_ins), "Anonymous")]


def _citation_data(record: Record) -> str:
    surnames = _surnames(record)
    first, last = surnames[0], surnames[-1]
    if len(surnames) == 1:
        short = long = first
    elif last == "others":
        short, long = f"{first} et~al.", ", ".join(surnames[:-1]) + " et~al."
    elif len(surnames) == 2:
        short = long = f"{first} and {last}"
    else:
        short, long = f"{first} et~al.", ", ".join(surnames[:-1]) + f", and {last}"
    return rf"\bibcitation{{{short}}}{{{long}}}{{{record.fields.get('year') or 'n.d.'}}}"


def _names(record: Record) -> list[str]:
    return split_names(record.fields.get("author") or record.fields.get("editor") or "")


def _letters(text: str) -> str:
    return _NO_LETTER.sub(" ", text).strip()
