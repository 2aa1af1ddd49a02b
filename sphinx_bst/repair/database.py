"""The two steps of repair: scanning whole databases, and reading and repairing what is cited."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.engine import Style, read_database
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.repair.codes import RepairCode
from sphinx_bst.repair.index import DatabaseIndex
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import Draft, Rule, apply_rules
from sphinx_bst.repair.rules import RULES
from sphinx_bst.repair.rules.dates import MONTH_MACROS
from sphinx_bst.source import Source

#: Each generation of parents costs a reading. Past so many, it is cheaper to read everything.
_READINGS = 4
_DEEPEST_XDATA = 20
_ADDING_TEXT = ("subtitle", "version_and_publisher", "addendum", "authorless_page", "visible_link")


class RepairedDatabase:
    """Databases with their syntax mended. Only the entries that are selected are ever read."""

    def __init__(
        self,
        sources: Sequence[Source],
        style: Style,
        limits: Limits = DEFAULT_LIMITS,
        *,
        add_text: bool = True,
        rename_clashes: bool = True,
    ) -> None:
        self._text = DatabaseIndex(sources, rename_clashes=rename_clashes)
        self._rules = [rule for rule in RULES if add_text or rule.__name__ not in _ADDING_TEXT]
        self._macros = {**MONTH_MACROS, **style.macros}
        self._probe = StyleProbe(style, limits)
        self._limits = limits
        citable = [chunk for chunk in self._text.entries.values() if chunk.type != "xdata"]
        records = [Record(c.key, c.type, {}, self._text.file_of(c), c.line) for c in citable]
        #: Every entry that can be cited, without its fields, and what was mended.
        self.outline = Database(records, [], self._text.diagnostics)
        #: The keys of those that stand behind a %.
        self.commented_out = frozenset(chunk.key for chunk in citable if chunk.commented)

    def select(self, keys: Iterable[str]) -> Database:
        """The records that citing `keys` needs, repaired, with the diagnostics of that alone."""
        cited = {key.lower() for key in keys}
        read = self.read(cited)
        repairer = _Repairer(read.records, self._rules, self._probe)
        drafts = {r.key: repairer.repair(r) for r in read.records if r.key.lower() in cited}
        # BibTeX looks for a parent that is not cited itself only after it has met a child.
        for child in list(drafts.values()):
            while child.parent and child.parent.original.key not in drafts:
                repairer.check_order(child.original, child.parent.original)
                child = child.parent
                drafts[child.original.key] = child
        records = [draft.record() for draft in drafts.values()]
        return Database(records, read.preambles, read.diagnostics + repairer.diagnostics)

    def read(self, keys: Iterable[str]) -> Database:
        """The entries of `keys` and those that they take fields from, before any rule."""
        known = self._text.entries.keys()
        wanted = known & {key.lower() for key in keys}
        for _ in range(_READINGS):
            read = self._read_only(wanted)
            lenders = known & {key for record in read.records for key in _lender_keys(record)}
            if lenders <= wanted:
                return read
            wanted |= lenders
        return self._read_only(known)

    def _read_only(self, keys: Iterable[str]) -> Database:
        return read_database(self._text.excerpt(keys), self._macros, self._limits)


class _Repairer:
    def __init__(self, records: Iterable[Record], rules: Sequence[Rule], style: StyleProbe) -> None:
        self._rules = rules
        self._records = {record.key.lower(): record for record in records}
        self._style = style
        self._drafts: dict[str, Draft] = {}
        self._spellings: dict[tuple[str, str], str] = {}
        self.diagnostics: list[Diagnostic] = []

    def repair(self, record: Record) -> Draft:
        """Repair `record`, after the ancestors that it inherits from."""
        lineage: dict[str, Record] = {}
        ancestor: Record | None = record
        while ancestor and ancestor.key not in self._drafts and ancestor.key not in lineage:
            lineage[ancestor.key] = ancestor
            ancestor = self._records.get(_parent_key(ancestor))
        parent = self._drafts.get(ancestor.key) if ancestor else None
        for member in reversed(lineage.values()):
            fields, xdata = dict(member.fields), self._xdata(member)
            draft = Draft(member.type, fields, member, parent, xdata, self._spellings)
            self.diagnostics += apply_rules(self._rules, draft, self._style)
            self._drafts[member.key] = parent = draft
        return self._drafts[record.key]

    def check_order(self, child: Record, parent: Record) -> None:
        if parent.file == child.file and parent.line < child.line:
            message = f"{parent.key} stands before {child.key}, whose crossref names it"
            self._report(RepairCode.EARLY_PARENT, message, child)

    def _xdata(self, record: Record) -> list[Record]:
        """The entries that `record` names in ``xdata``, then those that they name, and so on."""
        found: dict[str, Record] = {}
        keys = _xdata_keys(record)
        for _ in range(_DEEPEST_XDATA):
            # Of several that lend one field, the last that is named wins.
            if not (new := [key for key in dict.fromkeys(reversed(keys)) if key not in found]):
                break
            keys = []
            for key in new:
                if lender := self._records.get(key):
                    found[key] = lender
                    keys += _xdata_keys(lender)
                else:
                    self._report(RepairCode.MISSING_XDATA, f"there is no @xdata {key}", record)
        return list(found.values())

    def _report(self, code: RepairCode, message: str, record: Record) -> None:
        self.diagnostics.append(code.diagnostic(message, record.file, record.line, record.key))


def _parent_key(record: Record) -> str:
    return record.fields.get("crossref", "").lower()


def _xdata_keys(record: Record) -> list[str]:
    return record.fields.get("xdata", "").lower().replace(",", " ").split()


def _lender_keys(record: Record) -> list[str]:
    return [_parent_key(record), *_xdata_keys(record)]
