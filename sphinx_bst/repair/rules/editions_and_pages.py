"""Rules for the fields that hold numbers: editions, volumes and pages."""

from __future__ import annotations

import re

from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.probing import MARK, StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.text import lazy_pattern, ungrouped
from sphinx_bst.repair.triggers import Trigger

_ORDINALS = (
    *("First", "Second", "Third", "Fourth", "Fifth"),
    *("Sixth", "Seventh", "Eighth", "Ninth", "Tenth"),
)
_HAS_EDITION = Trigger(["edition"])
_EDITION_WORD = lazy_pattern(
    r"(?<=[\w.}])[ ~]\{?(?:ed|edn|edit|edition)\}?[.,;/ ]*(?:[12][0-9]{3})?$", re.IGNORECASE
)
_STARTS_WITH_IN = Trigger(["booktitle"], r"^\{*[Ii][Nn]\}?[ ~:]")
_IN = lazy_pattern(
    r"(?P<braces>\{*?)(?:(?P<sign>(?:[Ii][Nn]|\{In\}) ?:[ ~]?|in[ ~])|(?:I[Nn]|\{In\})[ ~])(?=[^}])"
)
_VENUE = lazy_pattern(
    r"(?i)(?:the )?(?:Proc\b|Proceedings|Handbook|Encyclop|Advances|Lecture Notes"
    r"|\d+(?:st|nd|rd|th))"
)
_PHRASE_WITH_IN = lazy_pattern(
    r"(?i)(?:situ|vi[tv]r?o|silico|memoriam|(?:the )?"
    r"(?:search|honou?r|memory|praise|defen[cs]e|pursuit|celebration|beginning|footsteps|spirit))\b"
)
_UNICODE_DASH = lazy_pattern(
    r"(?<=\w) ?(?:[‐‑‒–—−]|\{\\textendash\}|\\textendash(?:\{\})?) ?(?=\w)"
)
_SPACED_HYPHENS = lazy_pattern(r"(?<=\d) -{1,2} (?=[A-Za-z]?\d)")
_PAGE_WORD = lazy_pattern(r"^pp?\.[ ~]?(?=[A-Za-z]?\d)")
_HAS_ODD_PAGES = Trigger(["pages"], r"[^0-9?-]")
_HAS_PLACEHOLDER = Trigger(
    ("volume", "number", "pages"), r"[nN](?:/[aA]|\.PAG)|^[^\w?]+$|^\W*\\text"
)
_PLACEHOLDER = lazy_pattern(
    r"(?i)(?:^| ?[-–]+ ?)(?:n/a|N\.PAG)(?= ?[-–]|$)|^(?:[-‐‑‒–—−{} ~]|\\texte[nm]dash)+$"
)


@rule(
    _HAS_EDITION,
    _STARTS_WITH_IN,
    level=RepairLevel.DAMAGE,
    problem="a word that the style adds, or its period, would be printed twice",
    advice="leave the word to the style, as in edition = {Second}",
)
def repeated_word(entry: Draft, style: StyleProbe) -> None:
    """``edition = {2nd ed.}`` and ``booktitle = {In Proceedings of …}`` lose the word that the
    style adds itself. A title such as "In Search of Ponds" stays whole.
    """
    if word := _EDITION_WORD.search(edition := entry.get("edition")):
        if re.search(rf"{MARK}\w*\s[eE]d", style.printed(entry.type, {"edition": MARK}).text):
            entry.fields["edition"] = edition[: word.start()]
        elif edition.endswith(".."):
            entry.fields["edition"] = edition.rstrip(".") + "."
    if word := _IN.match(title := entry.get("booktitle")):
        # The papers in proceedings inherit their booktitle.
        kind = "inproceedings" if entry.type in ("proceedings", "conference") else entry.type
        rest = ungrouped(title[word.end() :])
        is_venue = word["sign"] or _VENUE.match(rest)
        is_venue = is_venue or (kind == "inproceedings" and not _PHRASE_WITH_IN.match(rest))
        if is_venue and re.search(r"\b[Ii]n\b", style.printed(kind, {"booktitle": MARK}).text):
            entry.fields["booktitle"] = word["braces"] + title[word.end() :]


@rule(
    _HAS_EDITION,
    level=RepairLevel.DAMAGE,
    problem="the style expects an ordinal",
    advice="write the ordinal",
)
def edition_number(entry: Draft, style: StyleProbe) -> None:
    """``edition = {2}`` becomes ``Second`` if the style would print "2 edition". Under a
    template, this applies only to an entry for biblatex.
    """
    edition = entry.get("edition") if entry.follows_biblatex else ""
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


@rule(
    _HAS_ODD_PAGES,
    level=RepairLevel.DAMAGE,
    problem="styles expect bare page numbers with -- between them",
    advice="write pages = {1--9}",
)
def page_range(entry: Draft, style: StyleProbe) -> None:
    """A typeset or spaced dash in ``pages`` becomes ``--``, by which styles recognise a range.
    A leading ``pp.`` is removed, because each style has its own word. Under a template, the
    dashes stay.
    """
    for name, written in _HAS_ODD_PAGES.matches(entry, style):
        pages = _PAGE_WORD.sub("", written)
        if entry.follows_biblatex:
            pages = _SPACED_HYPHENS.sub("--", _UNICODE_DASH.sub("--", pages))
        entry.fields[name] = pages


@rule(
    _HAS_PLACEHOLDER,
    level=RepairLevel.DAMAGE,
    problem="a placeholder would be printed",
    advice="delete the placeholder",
)
def placeholder(entry: Draft, style: StyleProbe) -> None:
    """Wiley's ``n/a``, EBSCO's ``N.PAG`` and a dash alone, for a volume, number or page that is not
    known, are left out. ``1--n/a`` becomes ``1``.
    """
    for name, value in _HAS_PLACEHOLDER.matches(entry, style):
        if rest := _PLACEHOLDER.sub("", value):
            entry.fields[name] = rest if rest == value else rest.lstrip("-– ")
        else:
            del entry.fields[name]
