r"""amsrefs, whose ``\bib{key}{type}{fields}`` holds an entry's data and not its text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import TypeAlias

from sphinx_bst.document import Entry, plain_text
from sphinx_bst.tex.commands.entries import begin_entry, read_key
from sphinx_bst.tex.commands.lists import joined, pairs, split
from sphinx_bst.tex.labels import author_year
from sphinx_bst.tex.meanings import Commands, Macro
from sphinx_bst.tex.tokens import Token, braced, ordinary
from sphinx_bst.tex.typesetter import Typesetter

Text: TypeAlias = list[Token]

COMMANDS = Commands()
_COMMA = ordinary(", ")
_ALIASES = {
    "institution": "organization",
    "school": "organization",
    "year": "date",
    "place": "address",
}
_THESIS_TYPES = {"phd": "Ph.D. Thesis", "masters": "Master's Thesis"}
_DATE = re.compile(r"(\d{4})-(\d\d?)(?:-0?(\d\d?))?(?!\d)")
_PREVIOUS_NAMES = r"\@amsrefs@previous"


class _Fields:
    """An entry's fields. One that is missing is empty, and one that is repeated makes a list."""

    def __init__(self, tex: Typesetter, tokens: Sequence[Token]) -> None:
        self.tex = tex
        self._values: dict[str, list[Text]] = {}
        for key, value in pairs(tex, tokens):
            name = tex.text_of(key).lower()
            self._values.setdefault(_ALIASES.get(name, name), []).append(value)

    def __getitem__(self, name: str) -> Text:
        return self._values.get(name, [[]])[0]

    def every(self, name: str) -> list[Text]:
        return self._values.get(name, [])

    def inner(self, name: str) -> _Fields:
        """The fields inside ``book={title={...}, ...}``, or under the key that it gives."""
        stored = self.tex.meaning(_stored_as(self.tex.text_of(self[name])))
        return _Fields(self.tex, stored.body() if isinstance(stored, Macro) else self[name])


def _stored_as(key: str) -> Token:
    return rf"\@amsrefs@entry@{key}"


@COMMANDS.command(r"\bib")
def bib(tex: Typesetter) -> None:
    is_only_referred_to = tex.accept("*")
    key, kind, tokens = read_key(tex), tex.name_argument().lower(), tex.argument()
    tex.meanings.assign(_stored_as(key), Macro.of(tokens), 0)
    if is_only_referred_to:
        tex.page.entries_begun += 1
        return
    entry = begin_entry(tex, key)
    fields = _Fields(tex, tokens)
    names = fields.every("author") or fields.every("editor")
    surnames = [split(tex, name, ",")[0] for name in names]
    year = ordinary(tex.text_of(fields["date"])[:4])
    short = [*surnames[0], *ordinary(" et al.")] if len(names) > 2 else _listed(surnames)
    entry.author_year = author_year(tex, short, _listed(surnames), year)
    if label := fields["label"] or _label(tex, surnames, year):
        entry.label = tex.inlines(label)
    tex.push(_text(fields, kind))


def _label(tex: Typesetter, surnames: list[Text], year: Text) -> Text:
    """The label in the scheme that the package's option would choose."""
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
    """Tell equal labels apart by a letter."""
    tex.end_entry()
    content = tex.page.content
    tex.budget.spend(len(content) // 8)
    labels = {n: part.label for n, part in enumerate(content) if isinstance(part, Entry)}
    totals, seen = Counter(labels.values()), Counter[object]()
    for index, label in labels.items():
        if label and totals[label] > 1 and isinstance(entry := content[index], Entry):
            letter = ascii_lowercase[seen[label] % len(ascii_lowercase)]
            *front, last = label
            ending = (last + letter,) if isinstance(last, str) else (last, letter)
            content[index] = replace(entry, label=(*front, *ending))
            seen[label] += 1


def _text(fields: _Fields, kind: str) -> Text:
    title = joined(
        ordinary(": "),
        [joined(ordinary(". "), [fields["title"], fields["part"]]), fields["subtitle"]],
    )
    details = _LAYOUTS.get(kind, _book)(fields)
    if fields["booktitle"] and kind == "article":
        details = _contribution(fields)
    main = joined(_COMMA, [_lead(fields), _with(r"\emph", title)])
    for detail in filter(None, details):  # what is in parentheses needs no comma before it
        main = joined([" "] if detail[0] == "(" else _COMMA, [main, detail])
    sentences = [_then(main, _parenthesised(fields["language"])), fields["note"]]
    if accessed := _date(fields, "accessdate"):
        sentences.insert(1, _after("Accessed ", accessed))
    closed = [[*sentence, r"\@addstop"] for sentence in sentences if sentence]
    return joined([" "], [*closed, joined(_COMMA, fields.every("review"))])


def _article(fields: _Fields) -> list[Text]:
    if fields["book"] or fields["conference"] or fields["xref"]:
        return _contribution(fields)
    volume, number = (
        (fields["volume"], fields["number"]) if fields["volume"] else (fields["number"], [])
    )
    source = _then(fields["journal"], _with(r"\textbf", volume), _parenthesised(_date(fields)))
    return [source, _after("no.\xa0", number), fields["pages"], *_availability(fields)]


def _contribution(fields: _Fields) -> list[Text]:
    """A part of a book or of a conference's proceedings."""
    meeting, book, parent = fields.inner("conference"), fields.inner("book"), fields.inner("xref")
    venue = _parenthesised(joined(_COMMA, [meeting["address"], _date(meeting)]))
    return [
        _then(meeting["title"], venue),
        _then(book["title"], _editors(book)),
        *_imprint(book),
        fields["booktitle"] or parent["booktitle"] or parent["title"],
        _date(fields) or _date(parent),
        _after("pp.\xa0", fields["pages"]),
        *_availability(fields),
    ]


def _book(fields: _Fields) -> list[Text]:
    editors = _editors(fields) if fields["author"] else []
    translators = _after("translated by ", _names(fields, "translator"))
    return [_then(_edition(fields), editors), translators, *_imprint(fields), fields["status"]]


def _thesis(fields: _Fields) -> list[Text]:
    kind = ordinary(_THESIS_TYPES.get(fields.tex.text_of(fields["type"]), "")) or fields["type"]
    return [kind, fields["organization"], fields["address"], _date(fields), fields["eprint"]]


def _report(fields: _Fields) -> list[Text]:
    number = _after("Technical Report ", fields["number"])
    place = [fields["series"], fields["organization"], fields["address"]]
    return [_edition(fields), number, *place, _date(fields), fields["eprint"], fields["status"]]


def _web_page(fields: _Fields) -> list[Text]:
    return [_parenthesised(_date(fields)), _with(r"\url", fields["url"])]


_LAYOUTS: dict[str, Callable[[_Fields], list[Text]]] = {
    "article": _article,
    "collection.article": _contribution,
    "conference": _contribution,
    "incollection": _contribution,
    "inproceedings": _contribution,
    "proceedings.article": _contribution,
    "report": _report,
    "techreport": _report,
    "thesis": _thesis,
    "webpage": _web_page,
}


def _lead(fields: _Fields) -> Text:
    """The authors, or else the editors. A rule stands for those of the entry before."""
    tex = fields.tex
    names = _names(fields, "author") or _names(fields, "editor")
    previous, current = tex.meaning(_PREVIOUS_NAMES), Macro.of(names)
    tex.meanings.assign(_PREVIOUS_NAMES, current, 0)
    shown, role = ([r"\bysame"], ["ed."]) if previous == current else (names, _role(fields))
    return names and (shown if fields["author"] else _then(shown, _parenthesised(role)))


def _editors(fields: _Fields) -> Text:
    names = _names(fields, "editor")
    return _parenthesised(joined(_COMMA, [names, _role(fields)])) if names else []


def _role(fields: _Fields) -> Text:
    return ["eds." if len(fields.every("editor")) > 1 else "ed."]


def _names(fields: _Fields, role: str) -> Text:
    """``Last, First, Jr.`` reads ``First Last Jr.``."""
    parts = (split(fields.tex, name, ",") for name in fields.every(role))
    return _listed([_then(*name[1:2], name[0], *name[2:]) for name in parts])


def _listed(names: list[Text]) -> Text:
    if len(names) < 2:
        return _then(*names)
    last = ordinary("et al.") if "".join(names[-1]) == "others" else _after("and ", names[-1])
    return joined(_COMMA if len(names) > 2 else [" "], [*names[:-1], last])


def _imprint(fields: _Fields) -> list[Text]:
    volume = _after("vol.\xa0" if fields["series"] else "Vol.\xa0", fields["volume"])
    place = [fields["publisher"], fields["organization"], fields["address"]]
    return [fields["series"], volume, *place, _date(fields)]


def _availability(fields: _Fields) -> list[Text]:
    doi, eprint = _with(r"\@doi", fields["doi"]), _with(r"\url", fields["eprint"])
    return [fields["status"], _after("DOI ", doi), _after("available at ", eprint)]


def _edition(fields: _Fields) -> Text:
    edition = fields["edition"]
    is_number = fields.tex.text_of(edition).isdecimal()
    return _then(_with(r"\@ordinal", edition), ["ed."]) if is_number else edition


def _date(fields: _Fields, name: str = "date") -> Text:
    if not (match := _DATE.match(fields.tex.text_of(fields[name]))):
        return fields[name]
    year, month, day = match.groups()
    return _then(_with(r"\@monthname", [month]), [f"{day},"] if day else [], [year])


def _with(command: Token, text: Text) -> Text:
    return text and [command, *braced(text)]


def _after(words: str, text: Text) -> Text:
    return text and [*ordinary(words), *text]


def _parenthesised(text: Text) -> Text:
    return text and ["(", *text, ")"]


def _then(*parts: Text) -> Text:
    return joined([" "], parts)
