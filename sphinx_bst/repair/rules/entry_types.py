"""Rules for entry types that the style does not know."""

from __future__ import annotations

import re

from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.probing import MARK, STANDARD_TYPES, StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.text import lazy_pattern, ungrouped
from sphinx_bst.repair.triggers import TYPE, Trigger

WEB_PAGES = ("online", "electronic", "webpage", "www", "internet")
PROGRAMS = (
    "software",
    "softwareversion",
    "softwaremodule",
    "codefragment",
    "artifactsoftware",
    "computer_program",
    "computerprogram",
)
DATA_SETS = ("dataset", "data", "artifactdataset")

#: Holds for every type except BibTeX's standard ones. Some styles lack @conference.
OTHER_TYPE = Trigger([TYPE], f"^(?!(?:{'|'.join(STANDARD_TYPES.keys() - {'conference'})})$)")

#: The types to try, the best first, for the types of biblatex, Mendeley, Zotero and Crossref.
#: These are written without the hyphens and underscores that exporters put between words.
_TYPES_BY_SUBSTITUTES = {
    (*WEB_PAGES, "misc"): (*WEB_PAGES, "website", "blogpost", "postweblog", "forumpost"),
    ("software", "misc"): PROGRAMS,
    ("dataset", "misc"): DATA_SETS,
    ("article",): (
        *("review", "suppperiodical", "journalarticle", "articlejournal", "newspaper", "magazine"),
        *("newspaperarticle", "articlenewspaper", "magazinearticle", "articlemagazine"),
    ),
    ("book",): (
        *("mvbook", "collection", "mvcollection", "reference", "mvreference", "commentary"),
        *("editedbook", "referencebook", "monograph"),
    ),
    ("inbook",): ("bookinbook", "suppbook"),
    ("incollection",): (
        *("inreference", "suppcollection", "bookchapter", "chapter", "booksection", "bookpart"),
        *("encyclopediaarticle", "entryencyclopedia", "dictionaryentry", "referenceentry"),
    ),
    ("inproceedings",): (
        *("conference", "conferencepaper", "paperconference", "proceedingsarticle"),
        "conferenceproceedings",
    ),
    ("proceedings",): ("mvproceedings",),
    ("techreport",): ("report", "workingpaper"),
    ("mastersthesis",): ("masterthesis", "bachelorsthesis", "bachelorthesis"),
    ("phdthesis",): ("thesis", "dissertation"),
    ("misc",): (
        *("artwork", "audio", "image", "jurisdiction", "legal", "legislation", "letter", "movie"),
        *("music", "patent", "performance", "periodical", "preprint", "standard", "video"),
        *("generic", "document", "postedcontent", "presentation", "manuscript", "film"),
        *("bill", "case", "hearing", "statute", "televisionbroadcast"),
    ),
}
_SUBSTITUTES = {
    name: substitutes for substitutes, names in _TYPES_BY_SUBSTITUTES.items() for name in names
}
#: The types that say nothing about a work, so that its fields must decide.
_GENERIC_TYPES = ("generic", "document")

#: The meaning of biblatex's keywords in the type field.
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
_INNER_CAPITAL = lazy_pattern(r"[\w.][A-Z]")
_LOWER_DEGREE = lazy_pattern(r"master|mathesis|bachelor|bathesis|\b[mb]\.? ?(?:sc?|a)\b", re.I)


@rule(
    OTHER_TYPE,
    level=RepairLevel.DAMAGE,
    problem="the style does not know this type",
    advice="write the type that it knows",
)
def entry_type(entry: Draft, style: StyleProbe) -> None:
    """A type that the style does not know becomes the nearest type that it does know. ``@report``
    becomes ``@techreport``, ``@thesis`` becomes ``@phdthesis`` or ``@mastersthesis``, and
    Mendeley's ``@book_section`` becomes ``@incollection``. ``@online``, ``@software``,
    ``@dataset`` and ``@patent`` fall back to ``@misc``. For ``@generic`` and any unknown type,
    a ``journal`` or ``booktitle`` decides.
    """
    written = entry.type
    if style.knows_type(written):
        return
    name = re.sub("[-_]", "", written)
    substitutes: tuple[str, ...] = _SUBSTITUTES.get(name, ())
    if name == "thesis" and _LOWER_DEGREE.search(ungrouped(entry.get("type"))):
        substitutes = ("mastersthesis",)
    elif name == "conference" and entry.lacks("booktitle") and entry.get("journal"):
        substitutes = ("article",)
    elif name in _GENERIC_TYPES or not (substitutes or name in STANDARD_TYPES):
        substitutes = (*_types_for_container(entry, style), *substitutes)
    entry.type = next(filter(style.knows_type, substitutes), written)
    if entry.type != written and (degree := _degree(name, entry.get("type"))):
        entry.fields["type"] = degree


@rule(
    Trigger([TYPE], "^inbook$"),
    level=RepairLevel.DAMAGE,
    problem="the style prints no booktitle for an @inbook",
    advice="write @incollection",
)
def chapter_in_book(entry: Draft, style: StyleProbe) -> None:
    """An ``@inbook`` with a title of its own and a ``booktitle``, as biblatex, Crossref and
    Springer write it, becomes an ``@incollection`` where the style would drop the book's title.
    Mendeley writes that title in ``journal``.
    """
    if entry.type != "inbook" or not entry.follows_biblatex:
        return
    book = entry.get("booktitle", "journal")
    if entry.parent and not book and not entry.get("chapter", "volume"):
        is_biblatex = "date" in entry.parent.original.fields
        book = entry.parent.get("title") if is_biblatex else ""
    title = entry.get("title")
    if not (book and title) or ungrouped(book).lower() == ungrouped(title).lower():
        return
    if not style.prints("inbook", "booktitle") and style.prints("incollection", "booktitle"):
        entry.type = "incollection"


@rule(
    Trigger(["type"]),
    level=RepairLevel.DAMAGE,
    problem="the style does not know this keyword of biblatex",
    advice="write the type in words, or delete the field",
)
def type_keyword(entry: Draft, style: StyleProbe) -> None:
    """A keyword of biblatex in ``type``, such as ``phdthesis`` or ``resreport``, is replaced by
    words. If the style has its own words for the type, they are used.
    """
    keyword = entry.get("type")
    if keyword not in _TYPE_KEYWORDS:
        return
    if keyword.replace("mathesis", "mastersthesis") == entry.type:
        del entry.fields["type"]
    elif _is_not_understood(keyword, entry.type, style):
        entry.fields["type"] = _TYPE_KEYWORDS[keyword]


def _types_for_container(entry: Draft, style: StyleProbe) -> list[str]:
    """Return the types that would print a journal or book which the style now leaves out."""
    containers = {"booktitle": "incollection", "journal": "article", "journaltitle": "article"}
    return [
        substitute
        for name, substitute in containers.items()
        if entry.get(name) and not style.prints(entry.type, name)
    ]


def _is_not_understood(keyword: str, type_name: str, style: StyleProbe) -> bool:
    """Return whether the style treats `keyword` like any other word."""
    with_mark = style.bbl(type_name, {"type": MARK})
    return MARK not in with_mark or keyword in style.bbl(type_name, {"type": keyword}).lower()


def _degree(type_name: str, written: str) -> str:
    """Return a ``type`` that stops the style from printing "PhD thesis", or "Msc" for "MSc"."""
    if type_name.startswith("bachelor"):
        return written or _TYPE_KEYWORDS["bathesis"]
    if type_name != "thesis":
        return written
    return f"{{{written}}}" if _INNER_CAPITAL.search(written) else written or "Thesis"
