"""Sets an author's name in bold, for the option ``:highlight:``.

The database tells which entries have that author. The name is then searched for in the formatted
text, because markup in the database would change how the style sorts and labels the entry.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import (
    Document,
    Entry,
    Font,
    Inline,
    Inlines,
    Link,
    Paragraph,
    Reference,
    Styled,
    plain_text,
    replace_inlines,
)
from sphinx_bst.database.catalog import with_inherited_fields
from sphinx_bst.engine import split_names
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.formatting.authors import Person, people
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import Options

_WORD = re.compile(r"\w+")


def highlight_names(
    bibliography: FormattedBibliography, options: Options, diagnostics: list[Diagnostic]
) -> Document:
    """Return the entries of `bibliography`, with the names of its ``:highlight:`` in bold."""
    request, document = bibliography.request, bibliography.document
    names = split_names(request.highlight.replace(";", " and "))
    formatter = bibliography.formatter
    authors = formatter.cached(_people_of, bibliography.keys) if formatter else {}
    wanted = people(names, [], options)
    # The authors of an entry in a .bbl are unknown, so there each wanted name is searched for.
    for name, person in zip(names, wanted, strict=True):
        if not any(
            _is_among(person, authors[entry.key])
            if entry.key in authors
            else _highlighted(entry, [person], [person]) != entry
            for entry in document.entries
        ):
            message = f":highlight: names '{name}', who is no author or editor in this bibliography"
            diagnostics.append(SphinxCode.NOBODY_HIGHLIGHTED.diagnostic(message, *request.location))
    return document.map_entries(
        lambda entry: _highlighted(entry, wanted, authors.get(entry.key, wanted))
    )


def _is_among(wanted: Person, authors: Iterable[Person]) -> bool:
    return any(_is_same_person(author, wanted) for author in authors)


def _people_of(formatter: Formatter, keys: Sequence[str]) -> dict[str, list[Person]]:
    """Return the authors and then the editors of each entry."""
    database = formatter.catalog.select(keys)
    names = {
        record.key: [
            name
            for role in ("author", "editor")
            for name in split_names(record.fields.get(role, ""))
        ]
        for record in with_inherited_fields(database, keys)
    }
    every_name = list(dict.fromkeys(name for listed in names.values() for name in listed))
    read = people(every_name, database.preambles, formatter.options)
    person: Mapping[str, Person] = dict(zip(every_name, read, strict=True))
    return {key: [person[name] for name in listed] for key, listed in names.items()}


def _highlighted(entry: Entry, wanted: Sequence[Person], authors: Sequence[Person]) -> Entry:
    """Return `entry`, with those of its `authors` in bold who are `wanted`."""
    if not (entry.body and isinstance(entry.body[0], Paragraph)):
        return entry
    line = entry.body[0].children
    text = _folded(plain_text(line))
    for position, person in enumerate(authors):
        if any(_is_same_person(person, candidate) for candidate in wanted):
            surnames = [_folded(other.surname) for other in authors[:position]]
            if span := _find(person, text, skip=surnames.count(_folded(person.surname))):
                line = _in_bold(line, *span)
    return replace(entry, body=(Paragraph(line), *entry.body[1:]))


def _is_same_person(person: Person, wanted: Person) -> bool:
    """Return whether the surnames are equal, and the given names or initials do not conflict."""
    if not wanted.surname or _folded(person.surname) != _folded(wanted.surname):
        return False
    pairs = zip(_given_names(person), _given_names(wanted), strict=False)
    return all(a == b or (a[0] == b[0] and min(len(a), len(b)) == 1) for a, b in pairs)


def _find(person: Person, text: str, skip: int) -> tuple[int, int] | None:
    """Return the span of `person` in `text`, after `skip` other people with the same surname."""
    surnames = list(re.finditer(rf"(?<!\w){re.escape(_folded(person.surname))}(?!\w)", text))
    if len(surnames) <= skip:
        return None
    start, end = surnames[skip].span()
    names = _given_names(person)
    if not names:
        return start, end
    first, *later = map(_name_or_initial, names)
    given = first + "".join(f"(?:[ -]?{name})?" for name in later)
    if before := re.search(rf"(?<![\w.]){given} ?\Z", text[:start]):
        return before.start(), end
    after = re.compile(rf",? {given}(?!\w)").match(text, end)
    return start, after.end() if after else end


def _name_or_initial(name: str) -> str:
    initial = rf"{re.escape(name[0])}\.?"
    return f"(?:{re.escape(name)}|{initial})" if len(name) > 1 else initial


def _given_names(person: Person) -> list[str]:
    # In "MR Hale", each capital is an initial.
    words = _WORD.findall(person.given)
    parts = (word if word.isupper() and len(word) <= 3 else [word] for word in words)
    return [_folded(name) for part in parts for name in part]


def _folded(text: str) -> str:
    """Return `text` without accents, capitals and no-break spaces. Its length stays the same."""
    return "".join(unicodedata.normalize("NFKD", letter)[0].lower()[0] for letter in text)


def _in_bold(nodes: Inlines, start: int, end: int) -> Inlines:
    """Return `nodes`, with the characters from `start` to `end` of their plain text in bold."""
    position = 0

    def emphasise(node: Inline) -> Iterable[Inline] | None:
        nonlocal position
        if isinstance(node, Styled | Link | Reference):
            return None
        first, last = max(start - position, 0), end - position
        position += len(plain_text([node]))
        if not isinstance(node, str) or first >= len(node) or last <= 0:
            return None
        return filter(None, [node[:first], Styled(Font.BOLD, (node[first:last],)), node[last:]])

    return replace_inlines(nodes, emphasise)
