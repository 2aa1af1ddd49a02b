"""What a rule is, and what it works on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.engine.records import Record
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.probing import StyleProbe

_EXCERPT_LENGTH = 60


@dataclass(slots=True)
class Draft:
    """A record under repair. Rules change `type` and `fields` in place."""

    type: str
    fields: dict[str, str]
    #: As the database has it.
    original: Record
    #: The entry that ``crossref`` names, already repaired.
    parent: Draft | None
    #: The entries that ``xdata`` leads to, the nearest first.
    xdata: Sequence[Record]
    #: The accented words in the names of all entries so far, by their year and their reading.
    spellings: dict[tuple[str, str], str]
    #: Set by a rule whose change the user should check.
    guessed: bool = False

    def record(self) -> Record:
        return self.original._replace(type=self.type, fields=self.fields)

    def get(self, *names: str) -> str:
        """The value of the first of these fields that has one."""
        for name in names:
            if value := self.fields.get(name):
                return value
        return ""

    def lacks(self, name: str) -> bool:
        """Whether the field will be empty, even after what ``crossref`` hands down."""
        return not (self.fields.get(name) or (self.parent and self.parent.fields.get(name)))

    def append(self, name: str, text: str, separator: str = ". ") -> None:
        value = self.get(name)
        if value.rstrip("}").endswith((".", "?", "!", ":")):
            separator = " "
        self.fields[name] = f"{value}{separator}{text}" if value else text

    def rewrite(self, names: Iterable[str], change: Callable[[str], str]) -> None:
        for name in names:
            if value := self.fields.get(name):
                self.fields[name] = change(value)

    def rewrite_text(
        self, style: StyleProbe, signs: Iterable[str], change: Callable[[str], str]
    ) -> None:
        """Change those of the style's fields that hold TeX text with one of the `signs` in it."""
        for name in style.text_fields.intersection(self.fields):
            value = self.fields[name]
            for sign in signs:
                if sign in value:
                    self.fields[name] = change(value)
                    break


#: A rule goes by its function's name, and its docstring describes it in the manual.
Rule: TypeAlias = Callable[[Draft, StyleProbe], None]


def apply_rules(rules: Iterable[Rule], entry: Draft, style: StyleProbe) -> Iterator[Diagnostic]:
    """Apply each rule in turn, and report what it changed."""
    kind, fields = entry.type, dict(entry.fields)
    for rule in rules:
        rule(entry, style)
        if entry.fields == fields and entry.type == kind:
            continue
        changes = [f"@{kind} is read as @{entry.type}"] if entry.type != kind else []
        changes += [f"{name} is left out" for name in fields if name not in entry.fields]
        changes += [
            f"{name} = {{{_excerpt(value, fields.get(name, ''))}}}"
            for name, value in entry.fields.items()
            if fields.get(name) != value
        ]
        code = RepairCode.GUESSED_REPAIR if entry.guessed else RepairCode.REPAIRED
        record = entry.original
        message = f"{rule.__name__} in {record.key}: {', '.join(changes)}"
        yield code.diagnostic(message, record.file, record.line, record.key)
        kind, fields, entry.guessed = entry.type, dict(entry.fields), False


def _excerpt(new: str, old: str) -> str:
    """`new`, or if it is long the part where it first differs from `old`."""
    if len(new) <= _EXCERPT_LENGTH:
        return new
    differences = (at for at, pair in enumerate(zip(new, old, strict=False)) if pair[0] != pair[1])
    start = max(0, next(differences, min(len(new), len(old))) - _EXCERPT_LENGTH // 3)
    end = start + _EXCERPT_LENGTH
    return "…" * (start > 0) + new[start:end] + "…" * (end < len(new))
