r"""amsrefs, whose ``\bib{key}{type}{fields}`` contains the data of an entry and not its text.

`Fields` parses that data, `entry_text` arranges it as the package prints it, and `bib` begins the
entry and gives it a label.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

from sphinx_bst.core.document import Entry, plain_text, suffix_letters
from sphinx_bst.tex.commands.entries import author_year, begin_entry, read_key
from sphinx_bst.tex.commands.lists import joined, split
from sphinx_bst.tex.meanings import Commands, Macro
from sphinx_bst.tex.tokens import Token, braced, ordinary, singles, stripped
from sphinx_bst.tex.typesetter import Typesetter

Tokens: TypeAlias = list[Token]

#: Each of these fields is used in place of the other one, if that is missing.
_ALIASES = {
    "institution": "organization",
    "school": "organization",
    "year": "date",
    "place": "address",
}


class Fields:
    """The fields of an entry, or of a compound field such as ``book={title={...}, ...}``.

    A missing field is empty. Fields such as ``author`` can be repeated to make a list.
    """

    def __init__(self, tex: Typesetter, tokens: Sequence[Token]) -> None:
        self.tex = tex
        #: The names that are marked with ``*{inverted={yes}}``, to print the surname first.
        self.inverted_names: set[tuple[Token, ...]] = set()
        self._values: dict[str, list[Tokens]] = {}
        for name, value, attributes in _assignments(tex, tokens):
            value = self._expand_abbreviation(name, value)
            if "inverted" in "".join(attributes):
                self.inverted_names.add(tuple(value))
            if value:
                self._values.setdefault(name, []).append(value)
        for alias, name in _ALIASES.items():
            self._set_default(name, self.every(alias))

    def __getitem__(self, name: str) -> Tokens:
        return self._values.get(name, [[]])[0]

    def __bool__(self) -> bool:
        return bool(self._values)

    def every(self, name: str) -> list[Tokens]:
        """Return all values of a repeated field."""
        return self._values.get(name, [])

    def compound(self, value: Tokens) -> Fields:
        """Return the fields in `value`, or those of the entry whose key it is."""
        return Fields(self.tex, recall(self.tex, "entry", value) or value)

    def inherit(self) -> None:
        """Fill the missing fields from the entry that ``xref`` names."""
        parent = self.compound(self["xref"])
        if self["title"]:
            self._set_default("booktitle", parent.every("booktitle") or parent.every("title"))
        for name, values in parent._values.items():
            self._set_default(name, values)

    def _set_default(self, name: str, values: list[Tokens]) -> None:
        if values:
            self._values.setdefault(name, values)

    def _expand_abbreviation(self, name: str, value: Tokens) -> Tokens:
        r"""Replace a key from ``\DefineName``, ``\DefineJournal`` or ``\DefinePublisher``."""
        kind = "name" if name in ("author", "editor", "translator") else name
        if kind == "publisher" and (address := recall(self.tex, "address", value)):
            self._set_default("place", [address])
        return recall(self.tex, kind, value) or value


def remember(tex: Typesetter, kind: str, key: str, tokens: Sequence[Token]) -> None:
    """Store `tokens` for later entries, which refer to them by `key`."""
    tex.meanings.assign(rf"\@amsrefs@{kind}@{key}", Macro.of(tokens), 0)


def recall(tex: Typesetter, kind: str, key: Sequence[Token]) -> Tokens:
    """Return what `remember` has stored under `key`, or no tokens."""
    stored = tex.meaning(rf"\@amsrefs@{kind}@{''.join(key)}")
    body = stored.body() if isinstance(stored, Macro) else []
    tex.budget.spend(len(body))
    return body


def _assignments(tex: Typesetter, tokens: Sequence[Token]) -> list[tuple[str, Tokens, Tokens]]:
    """Return the name, the value and the attributes of each ``name={value}*{attributes}``.

    A value in braces ends at its closing brace, so a missing comma after it does no harm.
    """
    assignments = []
    with tex.reading_only([*tokens, ","]):
        while (before := tex.tokens_before(("=",))) is not None:
            words = "".join(before).replace(r"\par", " ").replace(",", " ").split()
            value = tex.rest_of_group() if tex.accept("{") else tex.tokens_before((",",)) or []
            attributes = tex.argument() if tex.accept("*") else []
            assignments.append(("".join(words[-1:]).lower(), stripped(value), attributes))
    return assignments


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


COMMANDS = Commands()


@COMMANDS.command(r"\bib")
def bib(tex: Typesetter) -> None:
    r"""Print an entry. ``\bib*`` only stores it, so that other entries can refer to it."""
    is_hidden = tex.accept("*")
    key, entry_type, tokens = read_key(tex), tex.name_argument().lower(), tex.argument()
    remember(tex, "entry", key, tokens)
    if is_hidden:
        tex.page.entries_begun += 1
        return
    entry = begin_entry(tex, key)
    fields = Fields(tex, tokens)
    fields.inherit()
    names = fields.every("author") or fields.every("editor") or fields.every("translator")
    surnames = [split(tex, name, ",")[0] for name in names]
    year = ordinary(tex.text_of(fields["date"])[:4])
    short = [*surnames[0], *ordinary(" et al.")] if len(names) > 2 else enumeration(surnames)
    entry.author_year = author_year(tex, short, enumeration(surnames), year)
    if label := fields["label"] or _label(tex, surnames, year):
        entry.label = tex.inlines(label)
    tex.push(entry_text(fields, entry_type))


@COMMANDS.command(r"\@amsrefs@abbreviation")
def abbreviation(tex: Typesetter) -> None:
    r"""``\@amsrefs@abbreviation{kind}{key}{value}`` lets `key` stand for `value` in a field."""
    remember(tex, tex.name_argument(), tex.name_argument(), tex.argument())


def _label(tex: Typesetter, surnames: list[Tokens], year: Tokens) -> Tokens:
    """Return the label in the scheme that an option of the package selects."""
    scheme = tex.text_of([r"\@amsrefs@labels"])
    if scheme == "author-year":
        return []
    if scheme == "numeric" or not surnames:
        return [tex.page.next_number()]
    names = [re.findall(r"\w+", plain_text(tex.inlines(surname))) for surname in surnames]
    initials = ["".join(word[0] for word in name) for name in names if name != ["others"]]
    if len(initials) > 4 or len(initials) < len(names):
        letters = [*ordinary("".join(initials[:3])), r"\textsuperscript", "+"]
    elif scheme == "alphabetic" and len(names) == len(names[0]) == 1:
        letters = ordinary(names[0][0][:3])
    else:
        letters = ordinary("".join(initials))
    return letters + ordinary("".join(year)[2:]) if scheme == "alphabetic" else letters


@COMMANDS.command(r"\endbiblist")
def end_of_list(tex: Typesetter) -> None:
    """Add a letter to labels that are equal. Short labels have no year, and get a number."""
    tex.end_entry()
    is_short = tex.text_of([r"\@amsrefs@labels"]) == "shortalphabetic"
    content = tex.page.content
    tex.budget.spend(len(content) // 8)
    labels = {n: part.label for n, part in enumerate(content) if isinstance(part, Entry)}
    totals, seen = Counter(labels.values()), Counter[object]()
    for index, label in labels.items():
        if label and totals[label] > 1 and isinstance(entry := content[index], Entry):
            letter = (str if is_short else suffix_letters)(seen[label] + 1)
            *front, last = label
            ending = (last + letter,) if isinstance(last, str) else (last, letter)
            content[index] = replace(entry, label=(*front, *ending))
            seen[label] += 1
