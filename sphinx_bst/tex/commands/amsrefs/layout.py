"""Arranging the fields of an amsrefs entry as the package prints them, by the type of the entry."""

from __future__ import annotations

import re
from collections.abc import Callable

from sphinx_bst.tex.commands.amsrefs.fields import Fields, Tokens, recall, remember
from sphinx_bst.tex.commands.lists import joined, split
from sphinx_bst.tex.tokens import Token, braced, ordinary, singles

_COMMA = ordinary(", ")
_THESIS_TYPES = {"phd": "Ph.D. Thesis", "masters": "Master's Thesis"}
_SEASONS = {"13": "Winter", "14": "Spring", "15": "Summer", "16": "Fall"}
_DATE = re.compile(r"(\d{4})-(\d\d?)(?:-0?(\d\d?))?(?!\d)")


def entry_text(fields: Fields, entry_type: str) -> Tokens:
    """Return the tokens that print an entry."""
    work = _work(fields, entry_type, _creators(fields, may_repeat=True))
    if entry_type == "webpage":
        return _sentences(work, _after("Accessed ", _date(fields, "accessdate")), fields["note"])
    parts = [_then(work, _parenthesised(fields["language"]))]
    parts += [_translation(fields, entry_type), _reprint(fields)]
    return _with_remarks(joined(ordinary("; "), parts), fields)


def enumeration(items: list[Tokens]) -> Tokens:
    """Return ``A and B`` or ``A, B, and C``. A last item ``others`` becomes ``et al.``."""
    if len(items) < 2:
        return _then(*items)
    last = ordinary("et al.") if "".join(items[-1]) == "others" else _after("and ", items[-1])
    return joined(_COMMA if len(items) > 2 else [" "], [*items[:-1], last])


def _work(fields: Fields, entry_type: str, creators: Tokens) -> Tokens:
    return _clauses(creators, *_LAYOUTS.get(entry_type, _book)(fields))


def _with_remarks(text: Tokens, fields: Fields) -> Tokens:
    return _then(_sentences(text, fields["note"]), joined(_COMMA, fields.every("review")))


def _translation(fields: Fields, entry_type: str) -> Tokens:
    if not (translation := fields.compound(fields["translation"])):
        return fields["translation"]
    language = translation["language"] or ["English"]
    words = _then(language, ordinary("transl.," if translation["pages"] else "transl. in"))
    return _then(words, _other_version(translation, entry_type))


def _reprint(fields: Fields) -> Tokens:
    if not (reprint := fields.compound(fields["reprint"])):
        return fields["reprint"]
    return _then(reprint["copula"] or ordinary("reprinted in"), _other_version(reprint, "book"))


def _other_version(fields: Fields, default_type: str) -> Tokens:
    """Return a translation or a reprint, which has no type of its own."""
    entry_type = "article" if fields["journal"] or fields["book"] else default_type
    is_book = entry_type != "article"
    names = _creators(fields, may_repeat=False) if is_book else _names(fields, "author")
    work = _work(fields, entry_type, names)
    return _with_remarks(work, fields) if fields["note"] or fields["review"] else work


# Each layout returns the clauses that follow the names at the start of the entry.


def _article(fields: Fields) -> list[Tokens]:
    if fields["book"] or fields["conference"] or fields["booktitle"]:
        return _part_of_book(fields)
    heading = _clauses(_title(fields), _contributions(fields))
    installments = [_installment(fields.compound(value)) for value in fields.every("partial")]
    heading = joined(ordinary(". "), [heading, joined(ordinary("; "), installments)])
    return [heading, *_place_in_journal(fields), *_availability(fields)]


def _installment(fields: Fields) -> Tokens:
    """Return one part of an article that was published in several parts."""
    title = joined(ordinary(": "), [fields["part"], _with(r"\emph", fields["subtitle"])])
    return _clauses(title, _contributions(fields), *_place_in_journal(fields))


def _part_of_book(fields: Fields) -> list[Tokens]:
    conference, book = fields.compound(fields["conference"]), fields.compound(fields["book"])
    venue = _parenthesised(joined(_COMMA, [conference["address"], _date(conference)]))
    details = _clauses(_title(book, font=r"\@firstofone"), *_book_details(book, has_authors=True))
    return [
        _title(fields),
        _contributions(fields),
        _then(conference["title"], venue) if conference else fields["conference"],
        joined(ordinary(". "), [details, book["note"]]) if book else fields["book"],
        fields["booktitle"],
        _date(fields),
        _after("pp.\xa0", fields["pages"]),
        *_availability(fields),
    ]


def _book(fields: Fields) -> list[Tokens]:
    details = _book_details(fields, has_authors=bool(fields["author"]))
    return [_title(fields), *details, fields["status"]]


def _thesis(fields: Fields) -> list[Tokens]:
    degree = ordinary(_THESIS_TYPES.get(fields.tex.text_of(fields["type"]), "")) or fields["type"]
    return [_title(fields), degree, *_issuer(fields)]


def _report(fields: Fields) -> list[Tokens]:
    number = _after("Technical Report ", fields["number"])
    details = [_edition(fields), _contributions(fields), number, fields["series"]]
    return [_title(fields), *details, *_issuer(fields)]


def _web_page(fields: Fields) -> list[Tokens]:
    return [_title(fields), _parenthesised(_date(fields)), _with(r"\url", fields["url"])]


_LAYOUTS: dict[str, Callable[[Fields], list[Tokens]]] = {
    "article": _article,
    "collection.article": _part_of_book,
    "conference": _part_of_book,
    "incollection": _part_of_book,
    "inproceedings": _part_of_book,
    "proceedings.article": _part_of_book,
    "report": _report,
    "techreport": _report,
    "thesis": _thesis,
    "webpage": _web_page,
}


def _creators(fields: Fields, *, may_repeat: bool) -> Tokens:
    """Return the authors, or else the editors, or else the translators.

    With `may_repeat`, a rule replaces names that are the same as in the previous entry.
    """
    role = next((role for role in ("author", "editor") if fields[role]), "translator")
    names, count = _names(fields, role), len(fields.every(role))
    if may_repeat:
        previous = recall(fields.tex, "previous", [])
        remember(fields.tex, "previous", "", names)
        if names and singles(names) == previous:
            names, count = [r"\bysame"], 1
    mark = {"editor": _editor_mark(count), "translator": ["trans."]}.get(role, [])
    return names and _then(names, _parenthesised(mark))


def _editor_mark(count: int) -> Tokens:
    return ["eds." if count > 1 else "ed."]


def _names(fields: Fields, role: str) -> Tokens:
    """Return the names in a role. ``Last, First, Jr.`` is printed as ``First Last Jr.``."""
    names = []
    for name in fields.every(role):
        parts = split(fields.tex, name, ",")
        if tuple(name) not in fields.inverted_names:
            parts[:2] = parts[1::-1]
        names.append(_then(*parts))
    return enumeration(names)


def _title(fields: Fields, font: Token = r"\emph") -> Tokens:
    title = joined(ordinary(". "), [_with(font, fields["title"]), fields["part"]])
    return joined(ordinary(": "), [title, _with(font, fields["subtitle"])])


def _contributions(fields: Fields) -> Tokens:
    """Return text such as "with an appendix by ...". Each item is text, or a type and authors."""
    values = fields.every("contribution")
    parsed = [fields.compound(value) for value in values]
    items = [
        _then(item["type"], _after("by ", _names(item, "author"))) or value
        for value, item in zip(values, parsed, strict=True)
    ]
    return _after("with " if parsed and parsed[0] else "", enumeration(items))


def _place_in_journal(fields: Fields) -> list[Tokens]:
    volume, number = fields["volume"], fields["number"]
    if not volume:
        volume, number = number, []
    issue = _then(fields["journal"], _with(r"\textbf", volume), _parenthesised(_date(fields)))
    return [issue, _after("no.\xa0", number), fields["pages"]]


def _book_details(fields: Fields, *, has_authors: bool) -> list[Tokens]:
    """Return the clauses after the title. Names that began the entry are not repeated."""
    editors = _names(fields, "editor") if has_authors else []
    translators = _names(fields, "translator") if has_authors or fields["editor"] else []
    mark = _editor_mark(len(fields.every("editor")))
    return [
        _edition(fields),
        editors and _parenthesised(joined(_COMMA, [editors, mark])),
        _after("translated by ", translators),
        _contributions(fields),
        fields["series"],
        _after("vol.\xa0" if fields["series"] else "Vol.\xa0", fields["volume"]),
        *(fields[name] for name in ("publisher", "organization", "address")),
        _date(fields),
    ]


def _issuer(fields: Fields) -> list[Tokens]:
    place = [fields["organization"], fields["address"]]
    return [*place, _date(fields), fields["eprint"], fields["status"]]


def _availability(fields: Fields) -> list[Tokens]:
    doi, eprint = _with(r"\@doi", fields["doi"]), _with(r"\url", fields["eprint"])
    return [fields["status"], _after("DOI ", doi), _after("available at ", eprint)]


def _edition(fields: Fields) -> Tokens:
    edition = fields["edition"]
    is_number = fields.tex.text_of(edition).isdecimal()
    return _then(_with(r"\@ordinal", edition), ["ed."]) if is_number else edition


def _date(fields: Fields, name: str = "date") -> Tokens:
    if not (match := _DATE.match(fields.tex.text_of(fields[name]))):
        return fields[name]
    year, month, day = match.groups()
    month_name = [_SEASONS[month]] if month in _SEASONS else _with(r"\@monthname", [month])
    return _then(month_name, [f"{day},"] if day else [], [year])


# The functions below return no tokens for empty text, so a missing field leaves no punctuation.


def _clauses(*clauses: Tokens) -> Tokens:
    """Join with commas. A parenthesis or a bold volume number gets only a space before it."""
    text: Tokens = []
    for clause in filter(None, clauses):
        text = joined([" "] if clause[0] in ("(", r"\textbf") else _COMMA, [text, clause])
    return text


def _sentences(*sentences: Tokens) -> Tokens:
    return _then(*([*sentence, r"\@addstop"] for sentence in sentences if sentence))


def _with(command: Token, text: Tokens) -> Tokens:
    return text and [command, *braced(text)]


def _after(words: str, text: Tokens) -> Tokens:
    return text and [*ordinary(words), *text]


def _parenthesised(text: Tokens) -> Tokens:
    return text and ["(", *text, ")"]


def _then(*parts: Tokens) -> Tokens:
    return joined([" "], parts)
