"""Fields that the style knows by another name, or not at all."""

from __future__ import annotations

import re

from sphinx_bst.repair.braces import ungrouped
from sphinx_bst.repair.probing import MARK, StyleProbe
from sphinx_bst.repair.rule import Draft
from sphinx_bst.repair.rules.entry_types import DATA_SETS, PROGRAMS

_THESES = ("phdthesis", "mastersthesis", "thesis")
_REPORTS = ("techreport", "report")
_PAPERS = ("inproceedings", "conference")
#: A field, the classic field that can take its value, and the types for which (none: all).
_OTHER_NAMES: tuple[tuple[str, str, tuple[str, ...]], ...] = (
    ("journaltitle", "journal", ()),
    ("shortjournal", "journal", ("article",)),
    ("location", "address", ()),
    ("place", "address", ()),
    ("venue", "address", _PAPERS),
    ("institution", "school", _THESES),
    ("school", "institution", _REPORTS),
    ("organization", "institution", _REPORTS),
    ("publisher", "institution", _REPORTS),
    ("maintitle", "booktitle", ("incollection", *_PAPERS)),
    ("eventtitle", "booktitle", _PAPERS),
    ("journal", "booktitle", _PAPERS),
    ("issue", "number", ("article",)),
    ("eid", "pages", ("article",)),
    ("articleno", "pages", ("article",)),
    ("article-number", "pages", ("article",)),
    ("art_number", "pages", ("article",)),
    ("eprinttype", "archiveprefix", ()),
    ("eprintclass", "primaryclass", ()),
    ("urldate", "lastchecked", ()),
    ("urldate", "lastaccessed", ()),
    ("annotation", "annote", ()),
)
_ORDINALS = (
    *("First", "Second", "Third", "Fourth", "Fifth"),
    *("Sixth", "Seventh", "Eighth", "Ninth", "Tenth"),
)
_EDITION_WORD = re.compile(r"(?<=[\w.])[ ~](?:ed|edn|edition)\.?$", re.IGNORECASE)
_UNICODE_DASH = re.compile(r"(?<=\w) ?(?:[‐‑‒–—−]|\{\\textendash\}|\\textendash(?:\{\})?) ?(?=\w)")
_SPACED_HYPHENS = re.compile(r"(?<=\d) -{1,2} (?=[A-Za-z]?\d)")
_PAGE_WORD = re.compile(r"^pp?\.[ ~]?(?=[A-Za-z]?\d)")
_NOT_AVAILABLE = re.compile(r"n/a(?:-+n/a)?", re.IGNORECASE)
_PUBLICATION_STATES = {
    "inpreparation": "In preparation",
    "submitted": "Submitted",
    "forthcoming": "Forthcoming",
    "inpress": "In press",
    "prepublished": "Preprint",
}


def field_name(entry: Draft, style: StyleProbe) -> None:
    """A field that the style does not print fills an empty one that means the same:
    ``journaltitle`` fills ``journal``, ``location`` ``address``, a thesis's ``institution``
    ``school``, ``eventtitle`` ``booktitle``, ``issue`` ``number``, ``eid`` ``pages``,
    ``eprinttype`` ``archiveprefix``, and so on.
    """
    for name, classic, kinds in _OTHER_NAMES:
        value = entry.fields.get(name)
        if not value or classic not in style.fields or (kinds and entry.type not in kinds):
            continue
        if classic == "booktitle" and entry.parent:
            continue
        if entry.lacks(classic) and not style.prints(entry.type, name, **{classic: ""}):
            is_arxiv = name == "eprinttype" and value.lower() == "arxiv"
            entry.fields[classic] = "arXiv" if is_arxiv else value


def subtitle(entry: Draft, style: StyleProbe) -> None:
    """``subtitle``, ``titleaddon`` and their kin for books and journals join the title that
    they belong to. A volume without a title takes ``maintitle``.
    """
    if "maintitle" in entry.fields and not entry.get("title"):
        entry.fields["title"] = entry.fields["maintitle"]
    for name, title, separator in (
        ("subtitle", "title", ": "),
        ("titleaddon", "title", ". "),
        ("booksubtitle", "booktitle", ": "),
        ("booktitleaddon", "booktitle", ". "),
        ("journalsubtitle", "journal", ": "),
    ):
        addition = entry.fields.get(name)
        if not addition or not entry.get(title) or addition in entry.fields[title]:
            continue
        if not style.prints(entry.type, name, **{title: "Probe"}):
            entry.append(title, addition, separator)


def edition_word(entry: Draft, style: StyleProbe) -> None:
    """``edition = {2nd ed.}`` loses its last word where the style adds that word itself."""
    word = _EDITION_WORD.search(edition := entry.get("edition"))
    if word and re.search(rf"{MARK}\w*\s[eE]d", style.printed(entry.type, {"edition": MARK}).text):
        entry.fields["edition"] = edition[: word.start()]


def edition_number(entry: Draft, style: StyleProbe) -> None:
    """``edition = {2}`` becomes ``Second`` where the style would print "2 edition"."""
    edition = entry.get("edition")
    if not (edition.isdecimal() and len(edition) < 3 and (number := int(edition))):
        return
    printed = style.printed(entry.type, {"edition": edition}).text
    if not re.search(rf"\b{edition}\s(?:edition|edn)", printed, re.IGNORECASE):
        return
    if number <= len(_ORDINALS):
        entry.fields["edition"] = _ORDINALS[number - 1]
    else:
        endings = {1: "st", 2: "nd", 3: "rd"} if number > 20 else {}
        entry.fields["edition"] = f"{number}{endings.get(number % 10, 'th')}"


def page_range(entry: Draft, style: StyleProbe) -> None:
    """A typeset or spaced dash in ``pages`` becomes ``--``, by which styles tell a range from a
    page. A ``pp.`` in front goes, as each style has its own word.
    """

    def classic(pages: str) -> str:
        return _SPACED_HYPHENS.sub("--", _UNICODE_DASH.sub("--", _PAGE_WORD.sub("", pages)))

    entry.rewrite(["pages"], classic)


def placeholder(entry: Draft, style: StyleProbe) -> None:
    """Wiley's ``n/a`` for a volume, number or pages that are yet to come is left out."""
    for name in ("volume", "number", "pages"):
        if _NOT_AVAILABLE.fullmatch(entry.get(name)):
            del entry.fields[name]


def version_and_publisher(entry: Draft, style: StyleProbe) -> None:
    """What would be lost when an entry ends up as ``@misc`` goes into ``howpublished``: its
    publisher or organization, a patent's number, and a program's or data set's ``version``.
    """
    was = entry.original.type
    parts = []
    version = entry.get("version")
    is_versioned = was in (*PROGRAMS, *DATA_SETS) or (
        "date" in entry.original.fields and was == "manual"
    )
    if version and (is_versioned or was == "misc") and not style.prints(entry.type, "version"):
        is_named = ungrouped(version).lower().startswith("version")
        said = " ".join(map(entry.get, ("title", "note", "howpublished")))
        if not re.search(rf"(?<![\d.]){re.escape(version)}(?!\.?\d)", said):
            parts.append(version if is_named else f"Version {version}")
    if entry.type == "misc" != was:
        if was in ("patent", "standard") and entry.get("number"):
            parts.append(f"{entry.get('type') or was.title()} {entry.get('number')}")
        sources = [name for name in ("publisher", "organization", "institution") if entry.get(name)]
        if sources and not any(style.prints("misc", name) for name in sources):
            parts.append(entry.get(*sources))
    if parts:
        carrier = "howpublished" if style.prints(entry.type, "howpublished") else "note"
        entry.append(carrier, ", ".join(parts), ", ")


def addendum(entry: Draft, style: StyleProbe) -> None:
    """``addendum``, and a ``pubstate`` such as ``inpress``, join the ``note``."""
    for name in ("pubstate", "addendum"):
        value = entry.fields.get(name)
        if value and name == "pubstate":
            # Zotero marks every preprint so, and arXiv's number or address says it already.
            is_evident = value == "prepublished" and entry.get("eprint")
            value = "" if is_evident else _PUBLICATION_STATES.get(value)
        if value and not style.prints(entry.type, name):
            entry.append("note", value)
