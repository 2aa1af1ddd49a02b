"""The conditions under which a rule runs, and a fast way to find the rules that an entry needs.

Most entries need no repair. So each distinct value is examined once, and the triggers that it meets
are remembered as the bits of an integer. The bits of an entry's fields then select its rules.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_
from typing import TypeAlias

from sphinx_bst.repair.draft import Draft
from sphinx_bst.repair.probing import StyleProbe

#: In a trigger, this stands for the entry's type, both as written and as repaired.
TYPE = "@"

_Search: TypeAlias = Callable[[str], object]
_FieldWithSigns: TypeAlias = str | tuple[str, frozenset[str]]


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
    """Finds the rules that an entry triggers. Each item of `rules` holds the triggers of a rule."""

    def __init__(self, rules: Sequence[Sequence[Trigger]], declared: Collection[str]) -> None:
        triggers = [each for rule in rules for first in rule for each in (first, *first.unless)]
        bits = {trigger: 1 << number for number, trigger in enumerate(dict.fromkeys(triggers))}
        self._masks = _TriggerMasks(bits, declared)
        #: For each trigger: the number of its rule, its own bit, and the bits that cancel it.
        self._conditions = [
            (number, bits[trigger], sum(bits[other] for other in trigger.unless))
            for number, rule in enumerate(rules)
            for trigger in rule
        ]
        self._numbers: dict[int, list[int]] = {}

    def reads(self, field: str) -> bool:
        """Return whether `field` can trigger a rule."""
        return field in self._masks.by_field

    def rule_numbers(self, fields: Mapping[str, str], *types: str) -> Sequence[int]:
        """Return the numbers, in order, of the rules that an entry triggers."""
        masks = self._masks
        mask = reduce(or_, filter(None, map(masks.__getitem__, fields.items())), 0)
        for entry_type in types:
            mask |= masks[TYPE, entry_type]
        if mask not in self._numbers:
            numbers = {
                number
                for number, bit, unless in self._conditions
                if mask & bit and not (unless and mask & unless == unless)
            }
            self._numbers[mask] = sorted(numbers)
        return self._numbers[mask]


class _TriggerMasks(dict[tuple[str, str], int]):
    """For a field's name and value, the bits of the triggers that it meets, computed on demand."""

    def __init__(self, bits: Mapping[Trigger, int], declared: Collection[str]) -> None:
        self.by_field: dict[str, list[Trigger]] = defaultdict(list)
        for trigger in bits:
            for name in trigger.fields:
                if not trigger.pattern or name in declared or name == TYPE:
                    self.by_field[name].append(trigger)
        self._bits = bits
        signs = re.escape("".join(trigger.signs for trigger in bits))
        self._find_signs = re.compile(f"[{signs}]").findall
        self._plans: dict[_FieldWithSigns, tuple[int, list[tuple[int, _Search]]]] = {}

    def __missing__(self, field: tuple[str, str]) -> int:
        name, value = field
        mask = 0
        if name in self.by_field:
            signs = self._find_signs(value)
            key = (name, frozenset(signs)) if signs else name
            if key not in self._plans:
                self._plans[key] = self._plan(name, set(signs))
            mask, searches = self._plans[key]
            for bit, search in searches:
                if search(value):
                    mask |= bit
        self[field] = mask
        return mask

    def _plan(self, name: str, signs: set[str]) -> tuple[int, list[tuple[int, _Search]]]:
        """Return the bits that need no search, and the searches that may succeed given `signs`."""
        bits, triggers = self._bits, self.by_field[name]
        possible = [t for t in triggers if t.pattern and (not t.signs or signs & set(t.signs))]
        certain = sum(bits[trigger] for trigger in triggers if not trigger.pattern)
        return certain, [(bits[t], t.search) for t in possible]
