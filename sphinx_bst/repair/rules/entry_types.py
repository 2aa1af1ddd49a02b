"""Entry types that the style does not know."""

from __future__ import annotations

import re

from sphinx_bst.repair.braces import ungrouped
from sphinx_bst.repair.probing import MARK, StyleProbe
from sphinx_bst.repair.rule import Draft

WEB_PAGES = ("online", "electronic", "webpage", "www", "internet")
PROGRAMS = ("software", "softwareversion", "softwaremodule", "codefragment", "artifactsoftware")
DATA_SETS = ("dataset", "data", "artifactdataset")

#: For the types that the style may know, the best first: those that they can stand in for.
_STAND_INS_FOR = {
    (*WEB_PAGES, "misc"): (*WEB_PAGES, "website", "web-page"),
    ("software", "misc"): PROGRAMS,
    ("dataset", "misc"): DATA_SETS,
    ("article",): ("review", "suppperiodical", "journal-article", "newspaper", "magazine"),
    ("book",): (
        *("mvbook", "collection", "mvcollection", "reference", "mvreference", "commentary"),
        *("edited-book", "monograph"),
    ),
    ("inbook",): ("bookinbook", "suppbook"),
    ("incollection",): ("inreference", "suppcollection", "book-chapter", "chapter"),
    ("inproceedings",): ("conference", "conference-paper", "proceedings-article"),
    ("proceedings",): ("mvproceedings",),
    ("techreport",): ("report",),
    ("mastersthesis",): ("masterthesis", "bachelorsthesis", "bachelorthesis"),
    ("phdthesis",): ("thesis", "dissertation"),
    ("misc",): (
        *("artwork", "audio", "image", "jurisdiction", "legal", "legislation", "letter", "movie"),
        *("music", "patent", "performance", "periodical", "preprint", "standard", "video"),
    ),
}
_STAND_INS = {kind: targets for targets, kinds in _STAND_INS_FOR.items() for kind in kinds}

#: What biblatex's keywords in the type field stand for.
_TYPE_KEYWORDS = {
    "phdthesis": "{PhD} thesis",
    "mathesis": "Master's thesis",
    "mastersthesis": "Master's thesis",
    "bathesis": "Bachelor's thesis",
    "candthesis": "Candidate thesis",
    "techreport": "Technical Report",
    "resreport": "Research Report",
    "datacd": "{CD-ROM}",
    "audiocd": "Audio {CD}",
    "patent": "Patent",
    "patentde": "German patent",
    "patenteu": "European patent",
    "patentfr": "French patent",
    "patentuk": "British patent",
    "patentus": "{U.S.} patent",
    "patreq": "Patent request",
    "patreqde": "German patent request",
    "patreqeu": "European patent request",
    "patreqfr": "French patent request",
    "patrequk": "British patent request",
    "patrequs": "{U.S.} patent request",
}
_INNER_CAPITAL = re.compile(r"[\w.][A-Z]")
_LOWER_DEGREE = re.compile(r"master|mathesis|bachelor|bathesis|\b[mb]\.? ?(?:sc?|a)\b", re.I)


def entry_type(entry: Draft, style: StyleProbe) -> None:
    """A type that the style does not know becomes the nearest one that it does: ``@report`` a
    ``@techreport``, ``@thesis`` a ``@phdthesis`` or ``@mastersthesis``, ``@collection`` a
    ``@book``, and ``@online``, ``@software``, ``@dataset`` or ``@patent`` at worst a ``@misc``.
    """
    kind = entry.type
    if kind not in _STAND_INS or style.knows_type(kind):
        return
    targets: tuple[str, ...] = _STAND_INS[kind]
    if kind == "thesis" and _LOWER_DEGREE.search(ungrouped(entry.get("type"))):
        targets = ("mastersthesis",)
    elif kind == "conference" and entry.lacks("booktitle") and entry.get("journal"):
        targets = ("article",)
    entry.type = next(filter(style.knows_type, targets), kind)
    if entry.type != kind and (degree := _degree(kind, entry.get("type"))):
        entry.fields["type"] = degree


def chapter_in_book(entry: Draft, style: StyleProbe) -> None:
    """An ``@inbook`` with a title of its own and a ``booktitle``, as biblatex, Crossref and
    Springer write it, becomes an ``@incollection`` where the style would drop the book's title.
    """
    if entry.type != "inbook":
        return
    book = entry.get("booktitle")
    if entry.parent and not book and not entry.get("chapter", "volume"):
        is_biblatex = "date" in entry.parent.original.fields
        book = entry.parent.get("title") if is_biblatex else ""
    title = entry.get("title")
    if not (book and title) or ungrouped(book).lower() == ungrouped(title).lower():
        return
    if not style.prints("inbook", "booktitle") and style.prints("incollection", "booktitle"):
        entry.type = "incollection"


def type_keyword(entry: Draft, style: StyleProbe) -> None:
    """A keyword of biblatex in ``type``, such as ``phdthesis`` or ``resreport``, is put in
    words: the style's own, if it has some for this type.
    """
    keyword = entry.get("type")
    if keyword not in _TYPE_KEYWORDS:
        return
    if keyword.replace("mathesis", "mastersthesis") == entry.type:
        del entry.fields["type"]
    elif _is_not_understood(keyword, entry.type, style):
        entry.fields["type"] = _TYPE_KEYWORDS[keyword]


def _is_not_understood(keyword: str, kind: str, style: StyleProbe) -> bool:
    """Whether the style treats `keyword` as it would any other word."""
    with_mark = style.bbl(kind, {"type": MARK})
    return MARK not in with_mark or keyword in style.bbl(kind, {"type": keyword}).lower()


def _degree(kind: str, written: str) -> str:
    """A ``type`` that keeps a thesis from passing for a doctor's, and "MSc" from being "Msc"."""
    if kind.startswith("bachelor"):
        return written or _TYPE_KEYWORDS["bathesis"]
    if kind != "thesis":
        return written
    return f"{{{written}}}" if _INNER_CAPITAL.search(written) else written or "Thesis"
