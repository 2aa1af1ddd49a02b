"""How a rule is declared, and how the rules are applied to an entry."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.engine.records import Record
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, Explanation, RepairLevel, describe_changes
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.triggers import Trigger, TriggerIndex

_MAX_CHANGES_SHOWN = 3

RuleFunction: TypeAlias = Callable[[Draft, StyleProbe], None]


class Rule(NamedTuple):
    """A repair. Its name appears in messages, and its description is its section in the manual."""

    name: str
    description: str
    apply: RuleFunction
    #: The rule runs if any of these holds.
    triggers: Sequence[Trigger]
    explanation: Explanation
    #: The lowest level at which the rule runs.
    level: RepairLevel


def rule(
    *triggers: Trigger,
    level: RepairLevel,
    problem: str,
    advice: str,
    code: RepairCode = RepairCode.REPAIRED,
) -> Callable[[RuleFunction], Rule]:
    """Make a rule of a function that changes a draft in place."""

    def decorate(function: RuleFunction) -> Rule:
        name, description = function.__name__, function.__doc__ or ""
        explanation = Explanation(problem, advice, code)
        return Rule(name, description, function, triggers, explanation, level)

    return decorate


def value_rule(
    trigger: Trigger, *, level: RepairLevel, problem: str, advice: str
) -> Callable[[Callable[[str], str]], Rule]:
    """Make a rule of a function that repairs each value that `trigger` matches."""

    def decorate(function: Callable[[str], str]) -> Rule:
        def apply(entry: Draft, style: StyleProbe) -> None:
            for name, value in trigger.matches(entry, style):
                entry.fields[name] = function(value)

        name, description = function.__name__, function.__doc__ or ""
        return Rule(name, description, apply, [trigger], Explanation(problem, advice), level)

    return decorate


class RuleSet:
    """The rules of one level in their order, prepared for one style."""

    def __init__(self, rules: Sequence[Rule], style: StyleProbe, level: RepairLevel) -> None:
        self._rules = rules = [each for each in rules if each.level <= level]
        self._level = level
        self._style = style
        self.triggers = TriggerIndex([each.triggers for each in rules], style.fields)

    def triggered_by(self, record: Record) -> Sequence[int]:
        """Return the numbers of the rules that may change `record` as it is written."""
        return self.triggers.rule_numbers(record.fields, record.type)

    def number_of(self, member: Rule) -> int:
        """Return the position of `member` among the rules."""
        return [each.name for each in self._rules].index(member.name)

    def apply(self, entry: Draft, numbers: Sequence[int]) -> list[Diagnostic]:
        """Apply the rules `numbers`, and those that their changes trigger. Report each change."""
        diagnostics = []
        entry.level = self._level
        entry_type, fields = entry.type, entry.original.fields
        pending = list(numbers)
        while pending:
            number = pending.pop(0)
            current = self._rules[number]
            current.apply(entry, self._style)
            if entry.fields != fields or entry.type != entry_type:
                changes = describe_changes(fields, entry.fields)
                if entry.type != entry_type:
                    changes.insert(0, f"@{entry_type} is read as @{entry.type}")
                explanation = entry.explanation or current.explanation
                if len(changes) > _MAX_CHANGES_SHOWN + 1:
                    changes[_MAX_CHANGES_SHOWN:] = ["other fields change too"]
                reading = f"so {', and '.join(changes)}"
                diagnostics.append(_diagnostic(current, entry, explanation, reading))
                if current is not self._rules[-1]:
                    entry_type, fields = entry.type, dict(entry.fields)
                    triggered = self.triggers.rule_numbers(fields, entry_type, entry.original.type)
                    pending = [later for later in triggered if later > number]
            for doubt in entry.doubts:
                diagnostics.append(_diagnostic(current, entry, doubt, "and is left as it is"))
            entry.explanation, entry.doubts = None, ()
        return diagnostics


def _diagnostic(source: Rule, entry: Draft, explanation: Explanation, reading: str) -> Diagnostic:
    record = entry.original
    problem, advice, code = explanation
    message = f"{source.name} in {record.key}: {problem}, {reading}; {advice}"
    return code.diagnostic(message, record.file, record.line, record.key, source.name)
