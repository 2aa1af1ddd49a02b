"""Rules for the fields from which a style makes labels and sort keys."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from string import ascii_lowercase

from sphinx_bst.core.document import suffix_letters
from sphinx_bst.engine import format_name, split_names
from sphinx_bst.engine.records import Record
from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.probing import YEAR, StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.text import group_pattern, lazy_pattern, sub_outside_braces
from sphinx_bst.repair.triggers import Trigger
from sphinx_bst.tex.accents import with_plain_letters

_HAS_ACCENT = Trigger(("author", "editor"), r"[^\x00-\[\]-\x7f]")
_WORD = lazy_pattern(rf"(?:[^\s,{{}}~-]|{group_pattern(3)})+")
_HAS_BRACKET = Trigger(("author", "editor", "year", "key", "organization"), r"\]", signs="]")
_BRACKETS = lazy_pattern(r"\[[^][{}]*\]|(?<!\\)\]")
_HOST = lazy_pattern(r"https?://(?:www\.)?([A-Za-z0-9.-]+)")
_LETTERS = len(ascii_lowercase)


@rule(
    _HAS_ACCENT,
    level=RepairLevel.FULL,
    problem="an earlier entry of this year spells the same name differently",
    advice="use one spelling",
)
def name_spelling(entry: Draft, style: StyleProbe) -> None:
    r"""If works of one year have ``Müller``, ``M{\"u}ller`` and ``M{\"{u}}ller``, all take the
    first spelling. The style then sees one author, and labels the works 2021a and 2021b.
    """
    own: dict[tuple[str, str], str] = {}

    def first_spelling(word: re.Match[str]) -> str:
        if "\\" not in word[0] and word[0].isascii():
            return word[0]
        letters = with_plain_letters(word[0])
        if letters.isascii():
            return word[0]
        own.setdefault((entry.get("year"), letters), word[0])
        return entry.shared.spellings.get((entry.get("year"), letters), word[0])

    for field, names in _HAS_ACCENT.matches(entry, style):
        entry.fields[field] = _WORD.sub(first_spelling, names)
    for key, spelling in own.items():
        entry.shared.spellings.setdefault(key, spelling)


@rule(
    Trigger(["url"], unless=[Trigger(["author"], "^.")]),
    level=RepairLevel.FULL,
    problem="the entry has no author, and the style would cite it as 'noa'",
    advice="write an author, or a key field",
)
def authorless_page(entry: Draft, style: StyleProbe) -> None:
    """Zotero gives a web page without an author the key ``noauthor_…``, which styles would cite as
    "noa". The name of its site becomes its ``key`` field, by which styles sort and label it.
    """
    if not entry.original.key.startswith("noauthor_") or "key" not in style.fields:
        return
    is_anonymous = all(map(entry.lacks, ("author", "editor", "organization", "key")))
    if is_anonymous and (host := _HOST.match(entry.get("url"))):
        entry.fields["key"] = host[1]


@rule(
    _HAS_BRACKET,
    level=RepairLevel.ERRORS,
    problem=r"a ] would end the label in \bibitem[...]",
    advice="put the bracket in braces",
)
def bracket_in_label(entry: Draft, style: StyleProbe) -> None:
    r"""Square brackets in a surname or a year, as in ``robot[bot]``, ``[n.d.]`` or Web of
    Science's ``{[}Anonymous]``, are put in braces if the style writes them inside
    ``\bibitem[...]``, which they would end.
    """
    for field, value in _HAS_BRACKET.matches(entry, style):
        is_names = field in ("author", "editor")
        parts = (
            [format_name(name, "{vv}{ll}") for name in split_names(value)] if is_names else [value]
        )
        if "]" in "".join(parts) and style.ends_label_at_bracket(entry.type, field):
            entry.fields[field] = sub_outside_braces(_BRACKETS, lambda m: f"{{{m[0]}}}", value)


@rule(
    level=RepairLevel.ERRORS,
    problem="the style has no letters after z for the works of one author and year",
    advice="add letters to the year, or choose a style such as authoryear-web",
)
def year_letters(entry: Draft, style: StyleProbe) -> None:
    """Styles for natbib, such as ``plainnat``, label the works of one author and year from 2025a
    to 2025z, and then write invalid TeX. Further works are labelled 2025aa, 2025ab and so on.
    """
    if letters := entry.shared.year_letters.get(entry.original.key):
        entry.fields["year"] += rf"{{\natexlab{{{letters}}}}}"


def letters_after_z(records: Collection[Record], style: StyleProbe) -> dict[str, str]:
    """Return the letters for `year_letters`, by the key of each entry that needs them.

    They depend on all the repaired entries of a bibliography, so that rule has no trigger.
    """
    if len(records) <= _LETTERS or not _runs_out_of_letters(style):
        return {}
    works: dict[tuple[str, tuple[str, ...]], list[str]] = defaultdict(list)
    for key, _, fields, _, _ in records:
        year, names = fields.get("year"), fields.get("author") or fields.get("editor")
        if year and names:
            works[year, _cited_surnames(names)].append(key)
    return {
        key: suffix_letters(rank)
        for keys in works.values()
        for rank, key in enumerate(keys[_LETTERS:], _LETTERS + 1)
    }


def _runs_out_of_letters(style: StyleProbe) -> bool:
    """Return whether the style's 27th letter is the character after z, and the year can hold it."""
    year = rf"{YEAR}{{\natexlab{{aa}}}}"
    if r"\natexlab{b}" not in style.bbl("article", {}, copies=2):
        return False
    overflows = r"\natexlab{{}" in style.bbl("article", {}, copies=_LETTERS + 1)
    return overflows and f"({year})" in style.bbl("article", {"year": year})


@lru_cache(maxsize=4096)
def _cited_surnames(names: str) -> tuple[str, ...]:
    """Return the surnames that a citation shows: one, two, or one and "others"."""
    first, *rest = split_names(names) or [""]
    shown = [first, "others"] if len(rest) > 1 else [first, *rest]
    return tuple(map(_surname, shown))


@lru_cache(maxsize=4096)
def _surname(name: str) -> str:
    return format_name(name, "{vv~}{ll}")
