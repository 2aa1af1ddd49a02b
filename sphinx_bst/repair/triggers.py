"""The conditions under which a rule runs. Most entries meet few of them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from sphinx_bst.repair.draft import Draft
from sphinx_bst.repair.probing import StyleProbe

#: In a trigger, this stands for the entry's type, both as written and as repaired.
TYPE = "@"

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
    """Finds the rules that an entry triggers. Each item of `rules` holds the triggers of a rule."""

    def __init__(self, rules: Sequence[Sequence[Trigger]], declared: Collection[str]) -> None:
        #: For each field, its triggers with the numbers of their rules.
        self._by_field: dict[str, list[tuple[int, Trigger]]] = defaultdict(list)
        for number, triggers in enumerate(rules):
            for trigger in triggers:
                for name in trigger.fields:
                    if not trigger.pattern or name in declared or name == TYPE:
                        self._by_field[name].append((number, trigger))

    def reads(self, field: str) -> bool:
        """Return whether `field` can trigger a rule."""
        return field in self._by_field

    def rule_numbers(self, fields: Mapping[str, str], *types: str) -> Sequence[int]:
        """Return the numbers, in order, of the rules that an entry triggers."""
        values = [*fields.items(), *((TYPE, entry_type) for entry_type in types)]
        numbers = {
            number
            for name, value in values
            for number, trigger in self._by_field.get(name, ())
            if (not trigger.pattern or _is_met(trigger, value))
            and not (trigger.unless and all(_holds(other, values) for other in trigger.unless))
        }
        return sorted(numbers)


def _is_met(trigger: Trigger, value: str) -> bool:
    for sign in trigger.signs:
        if sign in value:
            return bool(trigger.search(value))
    return not trigger.signs and bool(trigger.search(value))


def _holds(trigger: Trigger, values: Sequence[tuple[str, str]]) -> bool:
    return any(name in trigger.fields and _is_met(trigger, value) for name, value in values)
