"""The two steps of repair: reading whole databases, and repairing what is cited."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.engine import Style, read_database
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.references.repair.codes import RepairCode
from sphinx_bst.references.repair.mending import mend
from sphinx_bst.references.repair.probing import StyleProbe
from sphinx_bst.references.repair.rule import Draft, apply_rules
from sphinx_bst.references.repair.rules import RULES
from sphinx_bst.references.repair.rules.dates import MONTH_SPELLINGS
from sphinx_bst.source import Source


class MendedDatabase(NamedTuple):
    #: Every entry that can be cited, with its fields not yet repaired.
    database: Database
    #: The keys of those that stand behind a %.
    commented_out: frozenset[str]
    #: By key in lower case: those entries, and the @xdata ones, which only lend their fields.
    index: Mapping[str, Record]


def read_mended(
    sources: Sequence[Source], style: Style, limits: Limits = DEFAULT_LIMITS
) -> MendedDatabase:
    """Read databases, mending their syntax where the engine's reader would lose something."""
    text = mend(sources)
    # An unknown month such as `Sept` stands for its own name, which a rule takes up later.
    macros = {**{spelling: spelling for spelling in MONTH_SPELLINGS}, **style.macros}
    read = read_database(text.sources, macros, limits)
    diagnostics = text.diagnostics + [
        d for d in read.diagnostics if d.key not in text.commented_out
    ]
    file_order: dict[str | None, int] = {source.name: at for at, source in enumerate(sources)}
    diagnostics.sort(key=lambda d: (file_order.get(d.file, 0), d.line or 0))
    citable = [record for record in read.records if record.type != "xdata"]
    index = {record.key.lower(): record for record in read.records}
    return MendedDatabase(Database(citable, read.preambles, diagnostics), text.commented_out, index)


def repair_cited(
    mended: MendedDatabase, keys: Sequence[str], style: Style, limits: Limits = DEFAULT_LIMITS
) -> Database:
    """The records that citing `keys` needs, repaired, with the diagnostics of that alone."""
    wanted = {key.lower() for key in keys}
    cited = [
        record
        for record in mended.database.records
        if record.key.lower() in wanted
        or ("*" in wanted and record.key not in mended.commented_out)
    ]
    repairer = _Repairer(mended, StyleProbe(style, limits))
    drafts = {record.key: repairer.repair(record) for record in cited}
    # BibTeX looks for a parent that is not cited itself only after it has met a child.
    for child in list(drafts.values()):
        if child.parent and child.parent.original.key not in drafts:
            drafts[child.parent.original.key] = child.parent
            repairer.check_order(child.original, child.parent.original)
    records = [
        draft.original._replace(type=draft.type, fields=draft.fields) for draft in drafts.values()
    ]
    return Database(records, mended.database.preambles, repairer.diagnostics)


class _Repairer:
    def __init__(self, mended: MendedDatabase, style: StyleProbe) -> None:
        self.index = mended.index
        self.style = style
        self.drafts: dict[str, Draft] = {}
        self.diagnostics: list[Diagnostic] = []

    def repair(self, record: Record) -> Draft:
        """Repair `record`, after the ancestors that it inherits from."""
        line: dict[str, Record] = {}
        ancestor: Record | None = record
        while ancestor and ancestor.key not in self.drafts and ancestor.key not in line:
            line[ancestor.key] = ancestor
            ancestor = self.index.get(ancestor.fields.get("crossref", "").lower())
        parent = self.drafts.get(ancestor.key) if ancestor else None
        for member in reversed(line.values()):
            draft = Draft(member.type, self._with_xdata(member), member, parent)
            self.diagnostics += apply_rules(RULES, draft, self.style)
            self.drafts[member.key] = parent = draft
        return self.drafts[record.key]

    def check_order(self, child: Record, parent: Record) -> None:
        if parent.file == child.file and parent.line < child.line:
            message = f"{parent.key} stands before {child.key}, whose crossref names it"
            self._report(RepairCode.EARLY_PARENT, message, child)

    def _with_xdata(self, record: Record) -> dict[str, str]:
        """The fields of `record`, and those that it takes from biblatex's @xdata entries."""
        fields = dict(record.fields)
        if "xdata" not in fields:
            return fields
        seen = {""}
        pending = fields["xdata"].split(",")
        while pending:
            name = pending.pop().strip()
            if name.lower() in seen:
                continue
            seen.add(name.lower())
            if lender := self.index.get(name.lower()):
                fields = {**lender.fields, **fields}
                pending += lender.fields.get("xdata", "").split(",")
            else:
                self._report(RepairCode.MISSING_XDATA, f"there is no @xdata entry {name}", record)
        if taken := [name for name in fields if name not in record.fields]:
            message = f"xdata in {record.key}: it takes {', '.join(taken)}"
            self._report(RepairCode.REPAIRED, message, record)
        return fields

    def _report(self, code: RepairCode, message: str, record: Record) -> None:
        self.diagnostics.append(code.report(message, record.file, record.line, record.key))
