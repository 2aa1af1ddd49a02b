"""Choosing the entries that biblatex would print, their order and their labels."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import Enum
from itertools import count

from sphinx_bst.core.document import suffix_letters
from sphinx_bst.database.biblatex.data import BiblatexEntry, DataList

#: These lists order a list of abbreviations, or the keys within a citation.
_AUXILIARY_LIST = re.compile(r"^list\b|shorthand|cite")
#: The backends write one of these fields only for a biblatex style that cites by year.
_DATE_LABEL_FIELDS = ("labeldatesource", "datelabelsource", "labelyear")
_UNSORTED_LIST = re.compile(r"\bnone\b")


class LabelKind(Enum):
    """The kind of label that the biblatex style of a file uses."""

    NUMERIC = "numeric"
    ALPHABETIC = "alphabetic"
    AUTHOR_YEAR = "author-year"


class EntrySelection:
    """The entries of a file as one bibliography.

    A file repeats its entries in each data list, and a work can be in several refsections. Here
    each work appears once, where it first occurs.
    """

    def __init__(self, lists: Iterable[DataList]) -> None:
        ordered = sorted((data_list for data_list in lists if data_list.entries), key=_precedence)
        #: Every entry by its key, including those that are printed only as part of another.
        self.entries: dict[str, BiblatexEntry] = {}
        for data_list in ordered:
            for entry in data_list.entries:
                known = self.entries.get(entry.key)
                if known is None or _replaces(entry, known):
                    self.entries.pop(entry.key, None)
                    self.entries[entry.key] = entry
        members = {member.key for entry in self.entries.values() for member in self._members(entry)}
        #: The items of the bibliography, in order.
        self.listed = [
            entry
            for entry in self.entries.values()
            if not entry.is_skipped and entry.key not in members
        ]
        self.section_count = len({data_list.section for data_list in ordered})
        self.label_kind = _label_kind(self.listed, ordered[0].name if ordered else "")

    def works_of(self, entry: BiblatexEntry) -> list[BiblatexEntry]:
        """Return the members of a set. For any other entry, return the entry itself."""
        return self._members(entry) or [entry]

    def related_to(self, entry: BiblatexEntry) -> list[BiblatexEntry]:
        """Return the entries that are printed after `entry`, such as its translation."""
        return self._works(entry.related)

    def labels(self) -> dict[str, str]:
        """Return the TeX of each listed entry's number or alphabetic label, by key."""
        stems = {entry.key: self._alphabetic_stem(entry) for entry in self.listed}
        letters = _letters(self.listed, lambda entry: stems[entry.key])
        numbers = count(1)
        return {
            entry.key: entry.fields.get("shorthand")
            or (stems[entry.key] and stems[entry.key] + letters.get(entry.key, ""))
            or str(next(numbers))
            for entry in self.listed
        }

    def year_letters(self) -> dict[str, str]:
        """Return the suffix of the year, such as the "a" of 2019a, for each entry that has one."""
        if self.section_count > 1:  # the file's own letters are unique only within a refsection
            return _letters(self.listed, _authors_and_year)
        ranks = {
            entry.key: entry.fields.get("extradate") or entry.fields.get("extrayear", "")
            for entry in self.listed
        }
        return {
            key: suffix_letters(int(rank[:6])) for key, rank in ranks.items() if rank.isdecimal()
        }

    def _alphabetic_stem(self, entry: BiblatexEntry) -> str:
        if self.label_kind is not LabelKind.ALPHABETIC:
            return ""
        return entry.fields.get("labelalpha") or self.works_of(entry)[0].fields.get(
            "labelalpha", ""
        )

    def _members(self, entry: BiblatexEntry) -> list[BiblatexEntry]:
        return self._works(entry.members) if entry.type == "set" else []

    def _works(self, keys: Iterable[str]) -> list[BiblatexEntry]:
        entries = (self.entries.get(key) for key in keys)
        return [entry for entry in entries if entry and entry.type != "set"]


def _precedence(data_list: DataList) -> tuple[int, bool]:
    r"""Return the sort key that puts the printed list of each refsection first.

    biber writes the lists that a ``\printbibliography`` asked for before the default list, so the
    order of the file is kept otherwise.
    """
    return data_list.section, bool(_AUXILIARY_LIST.search(data_list.name))


def _replaces(later: BiblatexEntry, earlier: BiblatexEntry) -> bool:
    """Return whether the later of two entries with one key is the one that biblatex prints.

    BibTeX writes a set twice: first without data, and then at its place in the sorted list.
    """
    is_placeholder = earlier.is_skipped or (earlier.type == "set" and not earlier.fields)
    return is_placeholder and not later.is_skipped


def _label_kind(entries: Sequence[BiblatexEntry], list_name: str) -> LabelKind:
    fields = {name for entry in entries for name in entry.fields}
    if "labelalpha" in fields:
        return LabelKind.ALPHABETIC
    # Some numeric styles also ask for date labels. A list in citation order must be one of those.
    if fields.isdisjoint(_DATE_LABEL_FIELDS) or _UNSORTED_LIST.search(list_name):
        return LabelKind.NUMERIC
    return LabelKind.AUTHOR_YEAR


def _authors_and_year(entry: BiblatexEntry) -> Hashable:
    authors, year = entry.fields.get("namehash"), entry.fields.get("year")
    return authors and year and (authors, year)


def _letters(
    entries: Sequence[BiblatexEntry], label_of: Callable[[BiblatexEntry], Hashable]
) -> dict[str, str]:
    """Return a letter for each entry that has the same label as another entry."""
    totals, ranks = Counter(map(label_of, entries)), Counter[Hashable]()
    letters = {}
    for entry in entries:
        if (label := label_of(entry)) and totals[label] > 1:
            ranks[label] += 1
            letters[entry.key] = suffix_letters(ranks[label])
    return letters
