"""Applying the rules to the entries of a bibliography, and to those that they inherit from."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.engine import Style
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, RepairLevel, SharedState
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import RuleSet
from sphinx_bst.repair.rules import RULES
from sphinx_bst.repair.rules.dates import with_month_macros
from sphinx_bst.repair.rules.labels import letters_after_z, year_letters
from sphinx_bst.repair.rules.related_entries import lending_keys, listed_keys

_MAX_XDATA_DEPTH = 20


class Repair:
    """The rules of one level, prepared for one style."""

    def __init__(self, style: Style, limits: Limits, level: RepairLevel) -> None:
        #: The abbreviations with which to read the entries.
        self.macros = with_month_macros(style.macros, level)
        self._style = StyleProbe(style, limits)
        self._rules = RuleSet(RULES, self._style, level)

    def lending_keys(self, record: Record) -> list[str]:
        """Return the keys of the other entries that are needed for `record`, except its parent."""
        return lending_keys(record)

    def is_printed(self, entry_type: str, field: str) -> bool:
        """Return whether the style may print `field`, either itself or after a rule moves it."""
        if field in self._style.fields:
            return self._style.may_print(entry_type, field)
        return self._rules.triggers.reads(field)

    def is_listed(self, entry_type: str) -> bool:
        """Return whether ``*`` cites such entries. The members of a @set are listed themselves."""
        return entry_type != "set" or self._style.knows_type("set")

    def apply(self, database: Database, cited: Collection[str], *, labelled: bool) -> Database:
        """Return the `cited` entries and their parents. `database` has all the related entries.

        `labelled` says that the style will label these entries together, in one bibliography.
        """
        repairer = _Repairer(database.records, self._rules)
        repaired = {r.key: repairer.repaired(r) for r in database.records if r.key in cited}
        letters = letters_after_z(repaired.values(), self._style) if labelled else {}
        # BibTeX finds a parent that is not cited only if it comes after one of its children.
        for key in list(repaired):
            child = repairer.drafts.get(key)
            while child and child.parent and child.parent.original.key not in repaired:
                repairer.check_order(child.original, child.parent.original)
                child = child.parent
                repaired[child.original.key] = child.record()
        repaired |= repairer.with_year_letters(repaired, letters)
        diagnostics = database.diagnostics + repairer.diagnostics
        return Database(list(repaired.values()), database.preambles, diagnostics)


class _Repairer:
    """Applies the rules to the entries of one selection, each entry once."""

    def __init__(self, records: Iterable[Record], rules: RuleSet) -> None:
        self._records = {record.key.lower(): record for record in records}
        self._shared = SharedState(self._records)
        self._rules = rules
        #: The entries that triggered a rule, and their ancestors, by key.
        self.drafts: dict[str, Draft] = {}
        self.diagnostics: list[Diagnostic] = []

    def repaired(self, record: Record) -> Record:
        """Repair `record`, after the ancestors that it inherits from."""
        if record.key not in self.drafts:
            if "crossref" in record.fields:
                self._repair_lineage(record)
            elif numbers := self._rules.triggered_by(record):
                self._repair(record, None, numbers)
            else:
                return record
        return self.drafts[record.key].record()

    def with_year_letters(
        self, records: Mapping[str, Record], letters: dict[str, str]
    ) -> dict[str, Record]:
        """Return those of the repaired `records` that have `letters`, with these in their years."""
        self._shared.year_letters = letters
        numbers = [self._rules.number_of(year_letters)]
        drafts = [
            Draft(r.type, dict(r.fields), r, None, (), self._shared)
            for r in map(records.__getitem__, letters)
        ]
        for draft in drafts:
            self.diagnostics += self._rules.apply(draft, numbers)
        return {draft.original.key: draft.record() for draft in drafts}

    def _repair_lineage(self, record: Record) -> None:
        lineage: dict[str, Record] = {}
        ancestor: Record | None = record
        while ancestor and ancestor.key not in self.drafts and ancestor.key not in lineage:
            lineage[ancestor.key] = ancestor
            ancestor = self._records.get(ancestor.fields.get("crossref", "").lower())
        parent = self.drafts.get(ancestor.key) if ancestor else None
        for member in reversed(lineage.values()):
            parent = self._repair(member, parent, self._rules.triggered_by(member))

    def _repair(self, record: Record, parent: Draft | None, numbers: Sequence[int]) -> Draft:
        xdata = self._xdata(record) if "xdata" in record.fields else ()
        draft = Draft(record.type, dict(record.fields), record, parent, xdata, self._shared)
        self.diagnostics += self._rules.apply(draft, numbers)
        self.drafts[record.key] = draft
        return draft

    def check_order(self, child: Record, parent: Record) -> None:
        if parent.file == child.file and parent.line < child.line:
            message = (
                f"the crossref of {child.key} names {parent.key}, which comes before it; it is"
                " used, but BibTeX would not find it; move it after its children"
            )
            self._report(RepairCode.EARLY_PARENT, message, child)

    def _xdata(self, record: Record) -> list[Record]:
        """Return the entries that `record` names in ``xdata``, then those that they name."""
        sources: dict[str, Record] = {}
        keys = listed_keys(record, "xdata")
        for _ in range(_MAX_XDATA_DEPTH):
            # If several entries have a field, the one that is named last wins.
            if not (new := [key for key in dict.fromkeys(reversed(keys)) if key not in sources]):
                break
            keys = []
            for key in new:
                if source := self._records.get(key):
                    sources[key] = source
                    keys += listed_keys(source, "xdata")
                else:
                    message = (
                        f"there is no @xdata {key}, so no field is taken from it; add it, or"
                        " correct the key"
                    )
                    self._report(RepairCode.MISSING_XDATA, message, record)
        return list(sources.values())

    def _report(self, code: RepairCode, message: str, record: Record) -> None:
        self.diagnostics.append(
            code.diagnostic(message, record.file, record.line, record.key, code.code)
        )
