"""Rules for dates and months."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sphinx_bst.repair.draft import Draft, RepairLevel, quoted_field
from sphinx_bst.repair.probing import MARK, YEAR, StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.text import lazy_pattern, ungrouped
from sphinx_bst.repair.triggers import Trigger

_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
#: Each month's number, by its name and its abbreviations in lower case.
_MONTH_SPELLINGS = {"sept": 9} | {
    spelling.lower(): number
    for number, name in enumerate(_MONTHS, 1)
    for spelling in (name, name[:3])
}
_SEASONS = {21: "Spring", 22: "Summer", 23: "Autumn", 24: "Winter"}
#: Web of Science abbreviates the seasons.
_SEASON_NAMES = {"SPR": "Spring", "SUM": "Summer", "FAL": "Fall", "WIN": "Winter"}
_ISO_DATE = lazy_pattern(
    r"(?P<year>-?[0-9]{2}[0-9X]{2})(?:[-/](?P<month>[0-9X]{1,2})(?:[-/](?P<day>[0-9X]{1,2}))?)?"
    r"/?(?:[T ][0-9:.+Z-]+)?(?P<doubt>[?~%]?)"
)
#: 2002-03 may be a range of years, but 2020-03 cannot.
_WHOLE_DATE = lazy_pattern(r"\d{4}(?:[-/]\d\d?){2}(?!\d)|20(?:1[2-9]|[2-9]\d)-(?:0\d|1[0-2])$")
_YEAR_IN_PROSE = lazy_pattern(r"\b[12][0-9]{3}\b")
_YEAR_AND_SEPARATOR = lazy_pattern(
    rf"^{_YEAR_IN_PROSE.pattern}[ ~,/.-]*|[ ~,/.-]*{_YEAR_IN_PROSE.pattern}$"
)
_WORD = lazy_pattern(r"([A-Za-z]+)\.?")
_MONTH_NUMBERS = lazy_pattern(r"(0?[1-9]|1[0-2])(?:--?(0?[1-9]|1[0-2]))?")


class _Date(NamedTuple):
    year: str
    month: int = 0
    day: int = 0
    #: "ca.~" if the date is approximate. It belongs before the month, if there is one.
    about: str = ""


def with_month_macros(macros: Mapping[str, str], level: RepairLevel) -> dict[str, str]:
    """Return a style's `macros`, and others for months without braces, as in ``month = Sept``."""
    if level is RepairLevel.ERRORS:  # BibTeX only warns, and leaves the month out.
        return dict(macros)
    months = {
        spelling + end: macros.get(spelling[:3], _MONTHS[number - 1])
        for spelling, number in _MONTH_SPELLINGS.items()
        for end in ("", ".")
    }
    return {**months, **macros}


@rule(
    Trigger(["date"]),
    Trigger(["year"], "[-/]"),
    level=RepairLevel.DAMAGE,
    problem="the style expects the year and the month in separate fields",
    advice="write year = {2020}, month = mar",
)
def date(entry: Draft, style: StyleProbe) -> None:
    """``date``, or a whole date in ``year``, gives ``year``, ``month`` and ``day``. Ranges,
    open ends, seasons, times and the marks for "about" and "perhaps" are understood.
    """
    year = entry.get("year")
    is_whole = _WHOLE_DATE.match(year) and "year" in style.fields and entry.follows_biblatex
    written = year if is_whole else entry.get("date")
    if not written or (written != year and _takes_date_for_year(entry.type, style)):
        return
    start, end = _range(ungrouped(written))
    if end and end.year != start.year:
        # purify$ turns "--" into spaces, which would then be the label of an open range.
        start, end = _Date(rf"{start.about}{start.year}{{\textendash}}{end.about}{end.year}"), None
    if year not in ("", written, start.year, start.about + start.year):
        return
    if not year and style.prints(entry.type, "date"):
        del entry.fields["date"]
    month = "" if entry.get("month") else _month_name(start.month, style)
    entry.fields["year"] = start.year if month or entry.get("month") else start.about + start.year
    if written != year:
        problem = f"the style expects year and month in place of {quoted_field('date', written)}"
        entry.explain(problem, "write the year in year, and the month in month")
    if not month:
        return
    if end and end.month != start.month and (last := _month_name(end.month, style)):
        month += f"--{last}"
    entry.fields["month"] = start.about + month
    if start.day and not end and "day" in style.fields and not entry.get("day"):
        entry.fields["day"] = str(start.day)


@rule(
    Trigger(["month"], "[0-9]{4}"),
    level=RepairLevel.DAMAGE,
    problem="month contains the year, which would be printed twice",
    advice="write only the month",
)
def year_in_month(entry: Draft, style: StyleProbe) -> None:
    """The year is removed from a ``month`` such as Web of Science's ``2023 SEP 8``, and fills an
    empty ``year``. If the two years differ, both stay, and that is reported.
    """
    written = ungrouped(entry.get("month"))
    if not style.may_print(entry.type, "month") or not (years := _YEAR_IN_PROSE.findall(written)):
        return
    if entry.lacks("year") and len(years) == 1:
        entry.fields["year"] = years[0]
    if years != [ungrouped(entry.get("year") or (entry.parent or entry).get("year"))]:
        problem = "contains a year that differs from the year field"
        entry.doubt("month", written, problem, "write only the month, and check the year")
        return
    parsed = _iso(written)
    rest = _month_name(parsed.month, style) if parsed else _YEAR_AND_SEPARATOR.sub("", written)
    if rest:
        entry.fields["month"] = rest
    else:
        del entry.fields["month"]


@rule(
    Trigger(["month"], f"^(?!(?:{'|'.join(_MONTHS)})$)"),
    level=RepairLevel.DAMAGE,
    problem="the month is not spelled as the style spells it",
    advice="write an abbreviation without braces, as in month = sep",
)
def month(entry: Draft, style: StyleProbe) -> None:
    """A month given as ``9``, ``sep``, ``Sept`` or ``SEP 15``, with braces or without, is
    spelled as the style spells it. A full name in braces stays. Under a template, only a month
    without braces and that of an entry for biblatex change.
    """
    written = entry.get("month")
    if not entry.follows_biblatex:
        return
    if "month" not in style.fields or written in _MONTHS or written in style.macros.values():
        return
    text = ungrouped(written).strip("#")
    if text in _SEASON_NAMES:
        entry.fields["month"] = _SEASON_NAMES[text]
        return
    if numbers := _MONTH_NUMBERS.fullmatch(text):
        # A style without names for the months probably expects their numbers.
        if "jan" in style.macros and _prints_month_as_given(entry.type, style):
            names = (_month_name(int(number), style) for number in numbers.groups() if number)
            entry.fields["month"] = "--".join(names)
        return
    words = _WORD.findall(text)
    if not all(word.lower() in _MONTH_SPELLINGS for word in words):
        return
    if any(word not in _MONTHS for word in words):
        entry.fields["month"] = _WORD.sub(
            lambda word: _month_name(_MONTH_SPELLINGS[word[1].lower()], style), text
        )


def _takes_date_for_year(entry_type: str, style: StyleProbe) -> bool:
    """Return whether the style prints ``date`` in place of the year, and not beside it."""
    if "date" not in style.fields:
        return False
    alone, beside = (style.printed(entry_type, {"date": MARK, "year": y}).text for y in ("", YEAR))
    return MARK in alone and not (MARK in beside and YEAR in beside)


def _prints_month_as_given(entry_type: str, style: StyleProbe) -> bool:
    """Return false if the style converts the number of a month to its name."""
    marked, numbered = (style.bbl(entry_type, {"month": month}) for month in (MARK, "11"))
    return MARK in marked and numbered.count("11") > marked.count("11")


def _month_name(number: int, style: StyleProbe) -> str:
    if not 1 <= number <= len(_MONTHS):
        return _SEASONS.get(number, "")
    name = _MONTHS[number - 1]
    return style.macros.get(name[:3].lower(), name)


def _range(text: str) -> tuple[_Date, _Date | None]:
    """Return the start of a date, and its end if it is a range. An open end has no year."""
    first, slash, last = text.partition("/")
    if slash and (first or last):
        start, end = (_Date("") if part in ("", "..") else _iso(part) for part in (first, last))
        if start and end:
            return start, end
    return _iso(text) or _from_prose(text), None


def _iso(text: str) -> _Date | None:
    match = _ISO_DATE.fullmatch(text)
    if not match:
        return None
    year = match["year"].lstrip("-0") or "0"
    if match["year"].startswith("-") and year.isdecimal():
        year = f"{int(year) + 1}~BCE"  # ISO 8601 has a year 0.
    elif year.endswith("X"):
        year = year.replace("X", "0") + "s"
    if match["doubt"] in ("?", "%"):
        year += "?"
    month, day = (int(part) if part.isdecimal() else 0 for part in match.groups("")[1:3])
    return _Date(year, month, day, "ca.~" if match["doubt"] in ("~", "%") else "")


def _from_prose(text: str) -> _Date:
    year = _YEAR_IN_PROSE.search(text)
    months = (_MONTH_SPELLINGS.get(word.lower()) for word in _WORD.findall(text))
    return _Date(year[0], next(filter(None, months), 0)) if year else _Date(text)
