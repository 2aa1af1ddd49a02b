"""Lists of names: shortening them, and giving the authors that a citation shows."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from sphinx_bst.core.document import (
    AuthorYear,
    Document,
    Inline,
    Inlines,
    plain_text,
    replace_inlines,
    replace_text,
)
from sphinx_bst.engine import format_name, from_upbibtex_names, split_names
from sphinx_bst.engine.records import Record
from sphinx_bst.formatting.options import Options
from sphinx_bst.formatting.snippets import plain_texts, typeset_each
from sphinx_bst.styles.declarations import StyleWords

_NAME_LISTS = ("author", "editor")
#: The fields that a citation shows for an entry without authors or editors.
_INSTEAD_OF_NAMES = ("key", "organization", "institution", "title")
_NO_LETTER = re.compile(r"\W+")
_SURNAME = "{vv~}{ll}"
#: The signs after a name that say, for example, that authors have contributed equally.
NAME_MARKS = "*∗⋆†‡§¶#"
_MARKS = rf"\^?\(?(?:[{NAME_MARKS}]|(?<=[{NAME_MARKS}(^]),?\d?)+\)?"
_MARK_IN_TEX = re.compile(
    rf"(?:\$\^[^$]*\$|\\textsuperscript\{{[^{{}}]*\}}|\$\\(?:d?dagger|ast|star)\$|\\?[{NAME_MARKS}]"
    r"|\\(?:d?dag|text(?:dagger(?:dbl)?|asteriskcentered))\b)(?!\}*\w)"
)


class Person(NamedTuple):
    """A name in plain text. The surname includes particles such as "van"."""

    given: str
    surname: str


def with_bibtex_names(record: Record) -> Record:
    """Return an entry for a Japanese style with its names in the form that BibTeX understands."""
    roles = record.fields.keys() & _NAME_LISTS
    names = {role: from_upbibtex_names(record.fields[role]) for role in roles}
    return record._replace(fields={**record.fields, **names})


def author_years(
    records: Sequence[Record], preambles: Sequence[str], options: Options
) -> dict[str, AuthorYear]:
    """Return each record's authors and year, for a style whose labels do not contain them."""
    texts = {record.key: _citation_texts(record) for record in records}
    distinct = list(dict.fromkeys(texts.values()))
    commands = (rf"\bibcitation{{{short}}}{{{long}}}{{{year}}}" for short, long, year in distinct)
    entries = zip(distinct, typeset_each(commands, preambles, options), strict=True)
    results = {parts: entry and entry.author_year for parts, entry in entries}
    return {key: result for key, parts in texts.items() if (result := results[parts])}


def people(names: Sequence[str], preambles: Sequence[str], options: Options) -> list[Person]:
    """Convert `names`, as a database spells them, to plain text."""
    parts = [format_name(name, pattern) for name in names for pattern in ("{ff}", _SURNAME)]
    texts = plain_texts(parts, preambles, options)
    return [Person(*pair) for pair in zip(texts[::2], texts[1::2], strict=True)]


def without_marks(name: str) -> str:
    """Return a name from a database without the star, dagger or superscript after a word."""
    return re.sub(r"\s\{+\}+(?=,|$)", "", _MARK_IN_TEX.sub("", name)).strip()


def unmarked_citations(document: Document) -> Document:
    """Remove the stars and daggers from the authors in citations, unless that makes two equal."""

    def unmarked(node: Inline) -> Inlines | None:
        if isinstance(node, str):
            # After a single letter, as in "A* Group", the sign belongs to the name.
            return (re.sub(rf"(?:^|(?<=\w\w))[{NAME_MARKS}]+(?!\w)", "", node),)
        return () if re.fullmatch(_MARKS, plain_text([node])) else None

    has_mark = re.compile(f"[{NAME_MARKS}]").search
    changed = {
        entry.key: replace(
            data,
            short_authors=replace_inlines(data.short_authors, unmarked),
            long_authors=replace_inlines(data.long_authors, unmarked),
        )
        for entry in document.entries
        if (data := entry.author_year)
        and has_mark(plain_text(data.long_authors or data.short_authors))
    }
    if not changed:
        return document
    written = defaultdict(set)
    for entry in document.entries:
        if data := entry.author_year:
            written[_as_cited(changed.get(entry.key, data))].add(_as_cited(data))
    return document.map_entries(
        lambda entry: (
            replace(entry, author_year=data)
            if (data := changed.get(entry.key)) and len(written[_as_cited(data)]) == 1
            else entry
        )
    )


def _as_cited(data: AuthorYear) -> str:
    return plain_text((*data.short_authors, *data.year, data.suffix))


def without_namesakes(records: Iterable[Record]) -> list[list[Record]]:
    """Split `records` into batches in which no two first authors have the same surname."""
    batches: defaultdict[int, list[Record]] = defaultdict(list)
    seen: Counter[str] = Counter()
    for record in records:
        surname = _letters(_surnames(record)[0]).casefold()
        batches[seen[surname]].append(record)
        seen[surname] += 1
    return list(batches.values())


def reworded(
    data: AuthorYear, words: Mapping[str, str], record: Record | None, style_words: StyleWords
) -> AuthorYear:
    """Return `data` with the user's `words` for "and" and "et al." in place of the style's."""
    # In {Bureau of Roads and Bridges}, the word belongs to the name.
    whole_names = [_letters(name) for name in _names(record)] if record else []

    def replacement(match: re.Match[str]) -> str:
        if match["et_al"]:
            return words.get("et_al", match[0])
        before = _letters("".join(match.string[: match.start()].split()[-1:]))
        after = _letters(match["after"])
        phrases = [f"{before} {word}{after}" for word in ("and ", f"{style_words.and_} ", "")]
        inside = before and any(phrase in name for name in whole_names for phrase in phrases)
        return f" {words['and_']} " if "and_" in words and not inside else match[0]

    def reword(text: str) -> str:
        return _connecting_words(style_words).sub(replacement, text)

    short, long = replace_text(data.short_authors, reword), replace_text(data.long_authors, reword)
    return replace(data, short_authors=short, long_authors=long)


@cache
def _connecting_words(words: StyleWords) -> re.Pattern[str]:
    """Match "et al." or "and". In French and Russian, the former starts with the latter."""
    own = r"\s".join(map(re.escape, words.et_al.split()))
    et_al = rf"\bet\sal\b\.?|(?<!\w){own}(?!\w)"
    conjunction = rf"\s(?!{et_al})(?:and|&|{re.escape(words.and_)})\s(?=(?P<after>\S*))"
    return re.compile(f"(?P<et_al>{et_al})|{conjunction}")


def _surnames(record: Record) -> list[str]:
    substitutes = (record.fields.get(name) for name in _INSTEAD_OF_NAMES)
    surnames = [format_name(name, _SURNAME) for name in _names(record)]
    return surnames or [next(filter(None, substitutes), "Anonymous")]


def _citation_texts(record: Record) -> tuple[str, str, str]:
    """Return the TeX for the short list of authors, the long list, and the year."""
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
    return short, long, record.fields.get("year") or "n.d."


def _names(record: Record) -> list[str]:
    return split_names(record.fields.get("author") or record.fields.get("editor") or "")


def _letters(text: str) -> str:
    return _NO_LETTER.sub(" ", text).strip()
