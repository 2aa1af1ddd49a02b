"""The conditions under which a rule runs, and the groups of fields that they name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from operator import or_
from typing import TypeAlias

from sphinx_bst.repair.draft import Draft
from sphinx_bst.repair.probing import StyleProbe

#: In a trigger, this stands for the entry's type, both as written and as repaired.
TYPE = "@"

NAME_FIELDS = ("author", "editor", "translator")
#: The fields that certainly hold TeX text. Any other may hold a key, a URL or an option.
TEXT_FIELDS = frozenset(
    {
        *("author", "editor", "translator", "collaboration", "bookauthor", "assignee", "holder"),
        *("title", "subtitle", "titleaddon", "shorttitle", "booktitle", "eventtitle", "maintitle"),
        *("journal", "journaltitle", "series", "chapter", "volume", "number", "pages", "edition"),
        *("publisher", "institution", "organization", "school", "address", "location", "venue"),
        *("howpublished", "type", "version", "note", "addendum", "annote", "abstract", "keywords"),
    }
)
_Search: TypeAlias = Callable[[str], object]


@dataclass(frozen=True, eq=False)
class Trigger:
    """A condition for a rule to run: the entry has one of `fields`.

    With a `pattern`, the style must also declare the field, and the value must contain a match.
    """

    fields: Collection[str]
    pattern: str = ""
    #: Characters of which every match contains at least one. They only save time.
    signs: str = ""
    #: The rule has nothing to do if all of these hold. They too only save time.
    unless: Sequence[Trigger] = ()

    @cached_property
    def search(self) -> _Search:
        """The search function of the pattern, which is compiled on first use."""
        return re.compile(self.pattern).search

    def matches(self, entry: Draft, style: StyleProbe) -> list[tuple[str, str]]:
        """Return the name and value of each printed field of `entry` that matches the pattern."""
        names, search = self.fields, self.search
        return [
            (name, value)
            for name, value in entry.fields.items()
            if name in names and search(value) and style.may_print(entry.type, name)
        ]


class TriggerIndex:
    """Finds the rules that an entry triggers. Each item of `rules` holds the triggers of a rule.

    Values recur, and so do the sets of triggers that entries meet. Both are examined once. Such a
    set is an integer with one bit for each trigger.
    """

    def __init__(self, rules: Sequence[Sequence[Trigger]], declared: Collection[str]) -> None:
        self._rules = rules
        self._by_field: dict[str, list[Trigger]] = defaultdict(list)
        triggers = {each for rule in rules for first in rule for each in (first, *first.unless)}
        self._bits = {trigger: 1 << number for number, trigger in enumerate(triggers)}
        for trigger in triggers:
            for name in trigger.fields:
                if not trigger.pattern or name in declared or name == TYPE:
                    self._by_field[name].append(trigger)
        signs = re.escape("".join(sorted({sign for each in triggers for sign in each.signs})))
        self._signs_in = re.compile(f"[{signs}]").findall
        self._met_by = lru_cache(maxsize=4096)(self._find_met)
        self._possible = lru_cache(maxsize=1024)(self._find_possible)
        self._numbers = lru_cache(maxsize=1024)(self._find_numbers)

    def reads(self, field: str) -> bool:
        """Return whether `field` can trigger a rule."""
        return field in self._by_field

    def rule_numbers(self, fields: Mapping[str, str], *types: str) -> Sequence[int]:
        """Return the numbers, in order, of the rules that an entry triggers."""
        met = reduce(or_, map(self._met_by, fields, fields.values()), 0)
        for entry_type in types:
            met |= self._met_by(TYPE, entry_type)
        return self._numbers(met)

    def _find_met(self, name: str, value: str) -> int:
        met = 0
        if name in self._by_field:
            for bit, search in self._possible(name, frozenset(self._signs_in(value))):
                if search(value):
                    met |= bit
        return met

    def _find_possible(self, name: str, signs: frozenset[str]) -> list[tuple[int, _Search]]:
        return [
            (self._bits[trigger], trigger.search)
            for trigger in self._by_field[name]
            if not trigger.signs or not signs.isdisjoint(trigger.signs)
        ]

    def _find_numbers(self, bits: int) -> list[int]:
        met = {trigger for trigger, bit in self._bits.items() if bit & bits}
        return [
            number
            for number, triggers in enumerate(self._rules)
            if any(t in met and not (t.unless and met.issuperset(t.unless)) for t in triggers)
        ]
