"""Writing the entries of biblatex's ``.bbl`` as a ``.bib`` database.

This undoes what the backend did to the original database: names, lists and dates are joined again.
The types and fields keep biblatex's names, because the repair rules adapt those to the style.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import NamedTuple

from sphinx_bst.database.biblatex.data import BiblatexEntry, NameParts

#: Fields that only steer biblatex, and references that the backend has already resolved.
_INTERNAL_FIELD = re.compile(
    r"(?:label|sort|extra|related).+|.*(?:hash|source)|crossref|xref|xdata|ids|options|file"
)
_DATE_PART = re.compile(r"(?:url|event|orig)?(?:end)?(?:year|month|day)")
_IDENTIFIER = re.compile(r"[a-z][a-z0-9_-]*")
#: In a database, these types are commands and not entries.
_COMMAND_TYPES = ("comment", "preamble", "string")
_UNSAFE_IN_KEY = re.compile(r"[\s,{}%\\\x00-\x1f]")
_VERBATIM_FIELDS = ("url", "doi", "eprint")
#: Styles change the case of these. A value without capitals, such as a keyword, needs no braces.
_RECASED_FIELDS = ("title", "subtitle", "titleaddon", "type")

#: The backends put these macros in place of plain characters, which a style needs to see.
_DELIMITERS = {
    "rangedash": "--",
    "rangessep": ", ",
    "initperiod": ".",
    "inithyphendelim": ".-",
    "initdelim": " ",
    **{f"namedelim{letter}": " " for letter in "abcdi"},
}
_DELIMITER = re.compile(rf"\\bib({'|'.join(_DELIMITERS)})(?![A-Za-z])(?:\{{\}}|\s*)")
_NAME_SEPARATOR = re.compile(r",|(?:^|\s)and(?:\s|$)", re.IGNORECASE)
_BRACE = re.compile("[{}]")
_SEASONS = {"spring": "21", "summer": "22", "autumn": "23", "winter": "24"}
_WHITE_SPACE = re.compile(r"[ \t\n\r]+")


class DatabaseText(NamedTuple):
    """A ``.bib`` database in which each entry is on the line that it has in the ``.bbl``."""

    text: str
    #: For each key of the ``.bbl``, the key in `text`. They differ where BibTeX could not read it.
    keys: dict[str, str]


def write_database(
    entries: Iterable[BiblatexEntry],
    preambles: Iterable[str],
    year_letters: Mapping[str, str],
    *,
    keep_case: bool,
) -> DatabaseText:
    """Return the database for `entries`.

    :param year_letters: The letter to put after the year, by key.
    :param keep_case: Whether to protect titles against a change of case by the style.
    """
    parts = [f"@preamble{{{_value(preamble)}}} " for preamble in preambles]
    keys: dict[str, str] = {}
    used_keys: set[str] = set()
    line = 1
    for entry in sorted(entries, key=lambda entry: entry.line):
        key = _UNSAFE_IN_KEY.sub("-", entry.key)
        while key.lower() in used_keys or key == "*":  # biber's keys are case-sensitive
            key += f"-{entry.line}"
        keys[entry.key] = key
        used_keys.add(key.lower())
        fields = _fields(entry, year_letters.get(entry.key, ""))
        for name in _RECASED_FIELDS if keep_case else ():
            if (text := fields.get(name, "")) != text.lower():
                fields[name] = "{{" + text + "}}"  # one pair would not protect {\em A}
        assignments = "".join(f", {name} = {_value(text)}" for name, text in fields.items())
        parts += ["\n" * (entry.line - line), f"@{_entry_type(entry)}{{{key}{assignments},}}"]
        line = entry.line
    return DatabaseText("".join(parts), keys)


def _entry_type(entry: BiblatexEntry) -> str:
    is_usable = _IDENTIFIER.fullmatch(entry.type) and entry.type not in (*_COMMAND_TYPES, "set")
    return entry.type if is_usable else "misc"


def _fields(entry: BiblatexEntry, year_letter: str) -> dict[str, str]:
    fields = {
        name: text if name in _VERBATIM_FIELDS else _plain(text)
        for name, text in entry.fields.items()
        if not _DATE_PART.fullmatch(name)
    }
    if raw_url := fields.pop("urlraw", None):
        fields["url"] = raw_url
    if label := fields.pop("label", None):
        fields["key"] = label
    for name, people in entry.names.items():
        others = ["others"] * (f"more{name}" in entry.flags)
        fields[name] = " and ".join([*filter(None, map(_name, people)), *others])
    for name, items in entry.lists.items():
        fields[name] = _plain(_enumeration(items, has_more=f"more{name}" in entry.flags))
    fields.update(_dates(entry, year_letter))
    return {
        name: text
        for name, text in fields.items()
        if text.strip() and _IDENTIFIER.fullmatch(name) and not _INTERNAL_FIELD.fullmatch(name)
    }


def _name(parts: NameParts) -> str:
    """Return a name in the form ``von Last, Jr, First``."""
    family, given, prefix, suffix = (
        f"{{{part}}}" if _NAME_SEPARATOR.search(part) else part for part in map(_plain, parts)
    )
    if not given and " " in family:
        family = f"{{{family}}}"  # or else its first word would be read as a given name
    surname = f"{prefix} {family}".strip()
    if suffix:
        return f"{surname}, {suffix}, {given or '{}'}"
    return ", ".join(filter(None, [surname, given]))


def _enumeration(items: list[str], *, has_more: bool) -> str:
    if items[-1:] == ["others"]:
        items, has_more = items[:-1], True
    if has_more:
        return f"{', '.join(items)} et~al."
    if len(items) <= 2:
        return " and ".join(items)
    return f"{', '.join(items[:-1])}, and {items[-1]}"


def _dates(entry: BiblatexEntry, year_letter: str) -> dict[str, str]:
    dates = {f"{kind}date": _iso_range(entry, kind) for kind in ("", "url", "event", "orig")}
    if year_letter or not dates["date"]:
        # ISO 8601 cannot express 2019a or "in press", so these use BibTeX's fields.
        dates = {**dates, "date": "", "month": entry.fields.get("month", "")}
        if year := entry.fields.get("year"):
            dates["year"] = _plain(year) + year_letter
    return {name: text for name, text in dates.items() if text}


def _iso_range(entry: BiblatexEntry, kind: str) -> str:
    """Return a date or a range in ISO 8601, or "" if the entry has none in that form."""
    start = _iso_date(entry, kind)
    if start and f"{kind}endyear" in entry.fields:
        return f"{start}/{_iso_date(entry, f'{kind}end')}"
    return start


def _iso_date(entry: BiblatexEntry, prefix: str) -> str:
    year, month, day = (entry.fields.get(prefix + part, "") for part in ("year", "month", "day"))
    season = entry.fields.get(f"{prefix}yeardivision") or entry.fields.get(f"{prefix}season", "")
    year, month = year.removeprefix("-"), month or _SEASONS.get(season, "")
    if not (year.isdecimal() and len(year) <= 4 and (month + day + "0").isdecimal()):
        return ""
    sign = "-" * (entry.fields.get(f"{prefix}dateera") == "bce")
    date = "-".join([year.zfill(4), *(part.zfill(2) for part in (month, day) if part)])
    is_circa, is_uncertain = (
        f"{prefix}date{flag}" in entry.flags for flag in ("circa", "uncertain")
    )
    return sign + date + ("%" if is_circa and is_uncertain else "~" * is_circa + "?" * is_uncertain)


def _plain(text: str) -> str:
    return _DELIMITER.sub(lambda match: _DELIMITERS[match[1]], text).strip()


def _value(text: str) -> str:
    """Return `text` as a field value on one line. BibTeX counts even escaped braces."""
    if not _is_balanced(text):
        text = text.replace(r"\{", r"\lbrace{}").replace(r"\}", r"\rbrace{}")
    if not _is_balanced(text):
        text = _BRACE.sub("", text)
    return f"{{{_WHITE_SPACE.sub(' ', text)}}}"


def _is_balanced(text: str) -> bool:
    depths = [0, *accumulate(1 if brace == "{" else -1 for brace in _BRACE.findall(text))]
    return min(depths) == depths[-1] == 0
