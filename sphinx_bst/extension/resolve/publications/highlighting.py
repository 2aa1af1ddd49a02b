"""Sets an author's name in bold, for the option ``:highlight:``.

The database tells which entries have that author. The name is then searched for in the formatted
text, because markup in the database would change how the style sorts and labels the entry. A name
that "et al." has replaced is put back, in the form that the style gives to it.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import (
    Document,
    Entry,
    Font,
    Inline,
    Inlines,
    Paragraph,
    Styled,
    plain_text,
    split_inlines,
)
from sphinx_bst.database.catalog import with_inherited_fields
from sphinx_bst.engine import split_names
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.formatting.authors import NAME_MARKS, Person, people, without_marks
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import Options
from sphinx_bst.formatting.writers.layout import split_lead
from sphinx_bst.styles.declarations import read_declarations

_WORD = re.compile(r"\w+")
_MARKS = re.compile(rf"(?:\^?[{NAME_MARKS}])+")
#: What stands for the authors that a style, or the setting for long lists, has left out.
_OMISSION = r"(?P<et_al>,?\s+(?:{}|et\sal\b\.?|and\sothers))|,?\s+(?:…|\.\s?\.\s?\.)"


class _Names(NamedTuple):
    """The people of one entry, before any are left out."""

    #: The authors, or the editors of a work that has none.
    leading: list[Person]
    #: The editors of a work that has authors.
    editors: list[Person]
    #: The highlighted ones among `leading`, by their positions, as the style prints them.
    printed: Mapping[int, Inlines]


def highlight_names(
    bibliography: FormattedBibliography, options: Options, diagnostics: list[Diagnostic]
) -> Document:
    """Return the entries of `bibliography`, with the names of its ``:highlight:`` in bold."""
    request, document = bibliography.request, bibliography.document
    names = split_names(request.highlight.replace(";", " and "))
    wanted = people(names, [], options)
    formatter = bibliography.formatter
    known, et_al = _names_of(formatter, bibliography.keys, wanted) if formatter else ({}, "")
    authors = {key: found.leading + found.editors for key, found in known.items()}
    # The authors of an entry in a .bbl are unknown, so there each wanted name is searched for.
    for name, person in zip(names, wanted, strict=True):
        if not any(
            any(_is_same_person(author, person) for author in authors[entry.key])
            if entry.key in authors
            else _highlighted(entry, [person], [person]) != entry
            for entry in document.entries
        ):
            message = f":highlight: names '{name}', who is no author or editor in this bibliography"
            diagnostics.append(SphinxCode.NOBODY_HIGHLIGHTED.diagnostic(message, *request.location))
    omission = re.compile(_OMISSION.format(r"\s".join(map(re.escape, et_al.split())) or "(?!)"))

    def change(entry: Entry) -> Entry:
        if entry.key not in known:
            return _highlighted(entry, wanted, wanted)
        entry, left_out = _with_omitted_names(entry, known[entry.key], omission)
        shown = [person for at, person in enumerate(authors[entry.key]) if at not in left_out]
        return _highlighted(entry, wanted, shown)

    return document.map_entries(change)


def _names_of(
    formatter: Formatter, keys: Sequence[str], wanted: Sequence[Person]
) -> tuple[dict[str, _Names], str]:
    """Return the people of each entry, and the style's words for "et al."."""
    database = formatter.catalog.select(keys, shortened=False)
    roles = {
        record.key: [split_names(record.fields.get(role, "")) for role in ("author", "editor")]
        for record in with_inherited_fields(database, keys)
    }
    every_name = list(dict.fromkeys(name for pair in roles.values() for name in pair[0] + pair[1]))
    read = people(list(map(without_marks, every_name)), database.preambles, formatter.options)
    person = dict(zip(every_name, read, strict=True))
    chosen = [name for name in every_name if any(_is_same_person(person[name], w) for w in wanted)]
    printed = _as_printed(formatter, {name: person[name] for name in chosen}, database.preambles)
    result = {}
    for key, (authors, editors) in roles.items():
        leading, others = (authors, editors) if authors else (editors, [])
        forms = {at: printed[name] for at, name in enumerate(leading) if name in printed}
        result[key] = _Names([person[n] for n in leading], [person[n] for n in others], forms)
    return result, read_declarations(formatter.style.macros).words.et_al


def _as_printed(
    formatter: Formatter, names: Mapping[str, Person], preambles: Sequence[str]
) -> dict[str, Inlines]:
    """Return each name as the style prints it after another author."""
    fields = "title = {T}, journal = {J}, year = 2000"
    text = [f"@preamble{{{{{preamble}}}}}" for preamble in preambles]
    text += [
        f"@article{{{n}, author = {{X, Y and {name}}}, {fields}}}" for n, name in enumerate(names)
    ]
    trial = formatter.for_text("\n".join(text)).separate_entries(list(map(str, range(len(names)))))
    result = {}
    for entry in trial.document.entries:
        name, line = list(names)[int(entry.key)], split_lead(entry.body)[0]
        printed = _folded(plain_text(line))
        if span := _find(names[name], printed, skip=0):
            marks = _MARKS.match(printed, span[1])
            result[name] = _part(line, span[0], marks.end() if marks else span[1])
    return result


def _with_omitted_names(
    entry: Entry, names: _Names, omission: re.Pattern[str]
) -> tuple[Entry, set[int]]:
    """Return `entry` with its highlighted names, and the positions of those that stay left out.

    "A, B, et al." becomes "A, B, …, Ana Reed, et al.", or "A, B, …, Ana Reed" if she is the last.
    """
    line, rest = split_lead(entry.body)
    text = plain_text(line)
    if not (names.printed and (gap := omission.search(text))):
        return entry, set()
    folded, position, shown = _folded(text[: gap.start()]), 0, 0
    for person in names.leading:
        if not (surname := _surname(person).search(folded, position)):
            break
        position, shown = surname.end(), shown + 1
    # After an ellipsis, as in APA's style, comes the last author.
    end = len(names.leading) - (not gap["et_al"])
    left_out = {
        at for at in range(shown, end) if not _surname(names.leading[at]).search(folded, position)
    }
    if not shown:  # a dash stands for the authors
        return entry, set()
    inserted: list[Inline] = []
    for at in sorted(left_out & names.printed.keys()):
        inserted += [", …, " if at - 1 in left_out else ", ", *names.printed[at]]
        left_out.remove(at)
    if not inserted:
        return entry, left_out
    after = _part(line, gap.start(), len(text))
    if end - 1 in left_out:
        inserted += [] if gap[0].startswith(",") else [","]
    else:
        after = _part(line, gap.end(), len(text))
        ends_sentence = gap[0].endswith(".") and re.match(r"\s+[^\s(]|$", text[gap.end() :])
        if not gap["et_al"]:
            inserted.append(",")
        elif ends_sentence and not plain_text(inserted).endswith("."):
            inserted.append(".")
    line = (*_part(line, 0, gap.start()), *inserted, *after)
    return replace(entry, body=(Paragraph(line), *rest)), left_out


def _part(line: Inlines, start: int, end: int) -> Inlines:
    return split_inlines(split_inlines(line, end)[0], start)[1]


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
                before, after = _part(line, 0, span[0]), _part(line, span[1], len(text))
                line = (*before, Styled(Font.BOLD, _part(line, *span)), *after)
    return replace(entry, body=(Paragraph(line), *entry.body[1:]))


def _is_same_person(person: Person, wanted: Person) -> bool:
    """Return whether the surnames are equal, and the given names or initials do not conflict."""
    if not wanted.surname or _folded(person.surname) != _folded(wanted.surname):
        return False
    pairs = zip(_given_names(person), _given_names(wanted), strict=False)
    return all(a == b or (a[0] == b[0] and min(len(a), len(b)) == 1) for a, b in pairs)


def _find(person: Person, text: str, skip: int) -> tuple[int, int] | None:
    """Return the span of `person` in `text`, after `skip` other people with the same surname."""
    surnames = list(_surname(person).finditer(text))
    if len(surnames) <= skip:
        return None
    start, end = surnames[skip].span()
    names = _given_names(person)
    if not names:
        return start, end
    first, *later = map(_name_or_initial, names)
    given = first + "".join(f"(?:[ -]?{name})?" for name in later)
    if before := re.search(rf"(?<![\w.]){given}(?:{_MARKS.pattern})? ?\Z", text[:start]):
        return before.start(), end
    after = re.compile(rf"(?:{_MARKS.pattern})?,? {given}(?![^\W\d])").match(text, end)
    return start, after.end() if after else end


def _surname(person: Person) -> re.Pattern[str]:
    # A digit after it is the number of an affiliation.
    return re.compile(rf"(?<!\w){re.escape(_folded(person.surname))}(?![^\W\d])")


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
