"""The two steps of repair: index whole databases, then read and repair the cited entries."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.source import Source
from sphinx_bst.engine import Style, read_database
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.draft import Draft, RepairLevel, SharedState
from sphinx_bst.repair.index import DatabaseIndex
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import RuleSet
from sphinx_bst.repair.rules import RULES
from sphinx_bst.repair.rules.dates import with_month_macros
from sphinx_bst.repair.rules.labels import letters_after_z, year_letters
from sphinx_bst.repair.rules.related_entries import listed_keys, related_keys

#: Each generation of parents costs one reading. After this many, reading everything is cheaper.
_MAX_READINGS = 4
_MAX_XDATA_DEPTH = 20
#: The reader's warnings that concern a single field.
FIELD_WARNINGS = (EngineCode.REPEATED_FIELD.code, EngineCode.UNDEFINED_STRING.code)


class RepairedDatabase:
    """Databases whose syntax is repaired. An entry's fields are read only when it is selected.

    `level` decides which rules run. Without `rename_clashes`, only the first of the different works
    that share a key is kept.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        style: Style,
        limits: Limits = DEFAULT_LIMITS,
        *,
        level: RepairLevel = RepairLevel.FULL,
        rename_clashes: bool = True,
    ) -> None:
        self._macros = with_month_macros(style.macros, level)
        self._limits = limits
        self._style = StyleProbe(style, limits)
        self._rules = RuleSet(RULES, self._style, level)
        index = DatabaseIndex(sources, rename_clashes=rename_clashes, is_printed=self._is_printed)
        self._index = index
        chunks = [chunk for chunk in index.entries.values() if chunk.type != "xdata"]
        records = [Record(c.key, c.type, {}, index.file_of(c), c.line) for c in chunks]
        #: Every entry that can be cited, without its fields, and the repairs of syntax.
        self.outline = Database(records, [], index.diagnostics)
        #: The keys of the entries that are commented out.
        self.commented_out = frozenset(chunk.key for chunk in chunks if chunk.commented)
        #: The keys that ``*`` does not cite. The members of a @set are listed on their own.
        self.unlisted = self.commented_out.union(
            c.key for c in chunks if c.type == "set" and not self._style.knows_type("set")
        )

    def select(self, keys: Iterable[str], *, labelled: bool = True) -> Database:
        """Return the repaired entries of `keys` and their parents, with only their diagnostics.

        `labelled` says that the style will label these entries together, in one bibliography.
        """
        cited = {key.lower() for key in keys}
        database = self.read(cited)
        repairer = _Repairer(database.records, self._rules)
        repaired = {r.key: repairer.repaired(r) for r in database.records if r.key.lower() in cited}
        # BibTeX finds a parent that is not cited only if it comes after one of its children.
        for key in list(repaired):
            child = repairer.drafts.get(key)
            while child and child.parent and child.parent.original.key not in repaired:
                repairer.check_order(child.original, child.parent.original)
                child = child.parent
                repaired[child.original.key] = child.record()
        if labelled:
            letters = letters_after_z(
                [r for k, r in repaired.items() if k.lower() in cited], self._style
            )
            repaired |= repairer.with_year_letters(repaired, letters)
        diagnostics = self._about_printed_fields(database) + repairer.diagnostics
        return Database(list(repaired.values()), database.preambles, diagnostics)

    def read(self, keys: Iterable[str]) -> Database:
        """Return the entries of `keys` and those that they refer to, before any rule."""
        known = self._index.entries.keys()
        wanted = known & {key.lower() for key in keys}
        for _ in range(_MAX_READINGS):
            if len(wanted) == len(known):
                break
            database = self._read_only(wanted)
            related = {key for record in database.records for key in related_keys(record)} & known
            if related <= wanted:
                return database
            wanted |= related
        return self._read_only(known)

    def source_of(self, key: str) -> str:
        """Return the text of an entry, without reading its fields."""
        return self._index.entries[key.lower()].text

    def _read_only(self, keys: Iterable[str], fields: Collection[str] | None = None) -> Database:
        return read_database(self._index.excerpt(keys), self._macros, self._limits, fields=fields)

    def _is_printed(self, entry_type: str, field: str) -> bool:
        """Return whether the style may print `field`, either itself or after a rule moves it."""
        if field in self._style.fields:
            return self._style.may_print(entry_type, field)
        return self._rules.triggers.reads(field)

    def _about_printed_fields(self, database: Database) -> list[Diagnostic]:
        """Return the reader's diagnostics, without those about fields that are never printed."""
        keys = {d.key for d in database.diagnostics if d.key and d.code in FIELD_WARNINGS}
        if not keys:
            return database.diagnostics
        records = [record for record in database.records if record.key in keys]
        fields = {name for r in records for name in r.fields if self._is_printed(r.type, name)}
        relevant = set(self._read_only([r.key.lower() for r in records], fields).diagnostics)
        return [d for d in database.diagnostics if d.code not in FIELD_WARNINGS or d in relevant]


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
        self.diagnostics.append(code.diagnostic(message, record.file, record.line, record.key))
