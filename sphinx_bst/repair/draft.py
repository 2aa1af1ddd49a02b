"""An entry while the rules work on it, and the words for what they have changed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from sphinx_bst.engine.records import Record
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.text import ungrouped

_EXCERPT_LENGTH = 60


class RepairLevel(IntEnum):
    """How much is repaired. Each level includes the lower ones."""

    #: Only what BibTeX or LaTeX would report as an error. This is the default for a whole paper.
    ERRORS = 1
    #: Also damaged text and biblatex's fields. Valid BibTeX data is printed as LaTeX prints it.
    #: This is the default under a template.
    DAMAGE = 2
    #: Everything that improves a bibliography for the web.
    FULL = 3


class Explanation(NamedTuple):
    """The parts of a rule's message, apart from the values that it changed."""

    #: What is wrong with the entry.
    problem: str
    #: What the user should write.
    advice: str
    code: RepairCode = RepairCode.REPAIRED


@dataclass(slots=True)
class SharedState:
    """What the entries of one selection know about each other."""

    #: The entries as written, including those that are referred to, by key in lower case.
    records: Mapping[str, Record]
    #: The first spelling of each accented word in a name, by year and Unicode form.
    spellings: dict[tuple[str, str], str] = field(default_factory=dict)
    #: For each name that ends in initials, whether its surname is first. Computed on first use.
    name_orders: dict[str, bool] | None = None
    #: The letters after the year, by key, for the works that a style would label beyond z.
    year_letters: dict[str, str] = field(default_factory=dict)


@dataclass(slots=True)
class Draft:
    """An entry under repair. Rules change `type` and `fields` in place."""

    type: str
    fields: dict[str, str]
    #: The entry as written.
    original: Record
    #: The entry that ``crossref`` names, already repaired.
    parent: Draft | None
    #: The entries that ``xdata`` leads to, the nearest first.
    xdata: Sequence[Record]
    shared: SharedState
    #: How much the user wants repaired. Some rules do more at a higher level.
    level: RepairLevel = RepairLevel.FULL
    #: Replaces the usual explanation of the rule that is running.
    explanation: Explanation | None = None
    #: What the rule that is running has left unchanged, but wants the user to check.
    doubts: tuple[Explanation, ...] = ()

    @property
    def is_biblatex(self) -> bool:
        """Whether the entry was written for biblatex, where some fields have another meaning."""
        return not self.original.fields.keys().isdisjoint(("date", "journaltitle", "langid"))

    @property
    def follows_biblatex(self) -> bool:
        """Whether data that is valid in both BibTeX and biblatex may be read as biblatex does."""
        parent = self.parent
        is_foreign = self.is_biblatex or bool(parent and parent.is_biblatex)
        return self.level is RepairLevel.FULL or is_foreign

    def record(self) -> Record:
        """Return the entry in its present state."""
        original = self.original
        return Record(original.key, self.type, self.fields, original.file, original.line)

    def get(self, *names: str) -> str:
        """Return the value of the first of these fields that is not empty."""
        for name in names:
            if value := self.fields.get(name):
                return value
        return ""

    def lacks(self, name: str) -> bool:
        """Return whether the field is empty, both here and in the ``crossref`` parent."""
        return not (self.fields.get(name) or (self.parent and self.parent.fields.get(name)))

    def mentions(self, text: str, *names: str) -> bool:
        """Return whether one of the fields `names` contains `text`, ignoring case and braces."""
        wanted = ungrouped(text).lower()
        return any(wanted in ungrouped(self.get(name)).lower() for name in names)

    def append(self, name: str, text: str, separator: str = ". ") -> None:
        """Add `text` to the end of a field, which may be empty."""
        value = self.get(name)
        if value.rstrip("}").endswith((".", "?", "!", ":")):
            separator = " "
        self.fields[name] = f"{value}{separator}{text}" if value else text

    def explain(self, problem: str, advice: str, code: RepairCode = RepairCode.REPAIRED) -> None:
        """Give the reason for the present change, in place of the rule's usual explanation."""
        self.explanation = Explanation(problem, advice, code)

    def doubt(
        self,
        name: str,
        value: str,
        problem: str,
        advice: str,
        code: RepairCode = RepairCode.AMBIGUOUS_VALUE,
    ) -> None:
        """Report that `value`, which is all or part of the field `name`, was left as it is."""
        problem = f"{quoted_field(name, value)} {problem}"
        self.doubts += (Explanation(problem, advice, code),)


def shortened(value: str, start: int = 0) -> str:
    """Return `value` on one line. If it is long, return an excerpt that begins at `start`."""
    if len(value) <= _EXCERPT_LENGTH:
        return " ".join(value.split())
    end = start + _EXCERPT_LENGTH
    return "…" * (start > 0) + " ".join(value[start:end].split()) + "…" * (end < len(value))


def describe_changes(before: Mapping[str, str], after: Mapping[str, str]) -> list[str]:
    """Return a clause for each difference between the fields `before` and `after` a rule."""
    removed = {name: value for name, value in before.items() if name not in after}
    clauses = []
    for name, new in after.items():
        if (old := before.get(name)) == new:
            continue
        sources = [source for source, value in removed.items() if not old or value in new][:3]
        # Show the place where a long value changes.
        start = max(0, _common_length(old, new) - _EXCERPT_LENGTH // 3) if old else 0
        written = [quoted_field(name, old, start)] if old else []
        written += [quoted_field(source, removed.pop(source)) for source in sources]
        if not written:
            clauses.append(f"{quoted_field(name, new)} is added")
        elif not sources:
            clauses.append(f"{written[0]} is read as {{{shortened(new, start)}}}")
        else:
            clauses.append(f"{' with '.join(written)} is read as {quoted_field(name, new, start)}")
    return clauses + [f"{quoted_field(name, value)} is left out" for name, value in removed.items()]


def quoted_field(name: str, value: str, start: int = 0) -> str:
    """Return a field as a database would spell it, shortened if it is long."""
    return f"{name} = {{{shortened(value, start)}}}"


def _common_length(old: str, new: str) -> int:
    differences = (index for index, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differences, min(len(old), len(new)))
