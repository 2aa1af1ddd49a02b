"""How a rule is declared, and how the rules are applied to an entry.

Most entries need no repair, so each rule declares triggers: the fields, and the patterns in them,
without which it would do nothing. `RuleSet` looks at each distinct value once, and then calls only
the rules that an entry triggers.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple, TypeAlias

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, Explanation
from sphinx_bst.repair.messages import describe_changes
from sphinx_bst.repair.probing import StyleProbe

#: In a trigger, this stands for the entry's type, both as written and as repaired.
TYPE = "@"

RuleFunction: TypeAlias = Callable[[Draft, StyleProbe], None]


@dataclass(frozen=True)
class Trigger:
    """A condition for a rule to run: the entry has one of `fields`.

    With a `pattern`, the style must also declare the field, and the value must contain a match.
    """

    fields: Collection[str]
    pattern: str = ""

    @cached_property
    def search(self) -> Callable[[str], object]:
        """The search function of the pattern, which is compiled on first use."""
        return re.compile(self.pattern).search

    def matches(self, entry: Draft, style: StyleProbe) -> list[tuple[str, str]]:
        """Return the name and value of each printed field of `entry` that matches the pattern."""
        return [
            (name, value)
            for name, value in entry.fields.items()
            if name in self.fields and self.search(value) and style.may_print(entry.type, name)
        ]


class Rule(NamedTuple):
    """A repair. Its name appears in messages, and its description is its section in the manual."""

    name: str
    description: str
    apply: RuleFunction
    #: The rule runs if any of these holds.
    triggers: Sequence[Trigger]
    explanation: Explanation
    #: Whether it prints something that the style would leave out.
    adds_text: bool


def rule(
    *triggers: Trigger,
    problem: str,
    advice: str,
    code: RepairCode = RepairCode.REPAIRED,
    adds_text: bool = False,
) -> Callable[[RuleFunction], Rule]:
    """Make a rule of a function that changes a draft in place."""

    def decorate(function: RuleFunction) -> Rule:
        explanation = Explanation(problem, advice, code)
        description = function.__doc__ or ""
        return Rule(function.__name__, description, function, triggers, explanation, adds_text)

    return decorate


def value_rule(
    trigger: Trigger, *, problem: str, advice: str
) -> Callable[[Callable[[str], str]], Rule]:
    """Make a rule of a function that repairs each value that `trigger` matches."""

    def decorate(function: Callable[[str], str]) -> Rule:
        def apply(entry: Draft, style: StyleProbe) -> None:
            for name, value in trigger.matches(entry, style):
                entry.fields[name] = function(value)

        explanation = Explanation(problem, advice)
        return Rule(function.__name__, function.__doc__ or "", apply, [trigger], explanation, False)

    return decorate


class RuleSet:
    """The rules in their order, prepared for one style."""

    def __init__(self, rules: Sequence[Rule], style: StyleProbe) -> None:
        self._rules = rules
        self._style = style
        self._masks = _TriggerMasks(rules, style.fields)

    def reads(self, field: str) -> bool:
        """Return whether `field` can trigger a rule."""
        return field in self._masks.triggers

    def apply(self, entry: Draft) -> Iterator[Diagnostic]:
        """Apply each rule that `entry` triggers, and report what it changed."""
        pending = self.triggered(entry)
        entry_type, fields = entry.type, dict(entry.fields)
        while pending:
            number = (pending & -pending).bit_length() - 1  # the lowest bit that is set
            current = self._rules[number]
            current.apply(entry, self._style)
            if entry.fields != fields or entry.type != entry_type:
                changes = describe_changes(fields, entry.fields)
                if entry.type != entry_type:
                    changes.insert(0, f"@{entry_type} is read as @{entry.type}")
                explanation = entry.explanation or current.explanation
                yield _diagnostic(current, entry, explanation, f"so {', and '.join(changes)}")
                entry_type, fields = entry.type, dict(entry.fields)
                pending = self.triggered(entry)
            for doubt in entry.doubts:
                yield _diagnostic(current, entry, doubt, "and is left as it is")
            entry.explanation, entry.doubts = None, ()
            pending &= -2 << number  # only later rules remain

    def triggered(self, entry: Draft) -> int:
        """Return a mask in which bit n is set if `entry` triggers rule n."""
        masks = self._masks
        for_type = masks[TYPE, entry.type] | masks[TYPE, entry.original.type]
        return reduce(or_, map(masks.__getitem__, entry.fields.items()), for_type)


class _TriggerMasks(dict[tuple[str, str], int]):
    """For a field's name and value, the mask of the rules that it triggers, computed on demand."""

    def __init__(self, rules: Sequence[Rule], declared_fields: Collection[str]) -> None:
        self.triggers: dict[str, list[tuple[int, Trigger]]] = defaultdict(list)
        for number, each in enumerate(rules):
            for trigger in each.triggers:
                for name in trigger.fields:
                    if not trigger.pattern or name in declared_fields or name == TYPE:
                        self.triggers[name].append((1 << number, trigger))

    def __missing__(self, field: tuple[str, str]) -> int:
        name, value = field
        mask = 0
        for bit, trigger in self.triggers.get(name, ()):
            if trigger.search(value):
                mask |= bit
        self[field] = mask
        return mask


def _diagnostic(source: Rule, entry: Draft, explanation: Explanation, reading: str) -> Diagnostic:
    record = entry.original
    problem, advice, code = explanation
    message = f"{source.name} in {record.key}: {problem}, {reading}; {advice}"
    return code.diagnostic(message, record.file, record.line, record.key)
