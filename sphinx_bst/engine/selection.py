"""Selecting and ordering the cited entries, and filling in the fields of crossref parents."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.text.alphabet import ascii_lower

EVERY_ENTRY = "*"


class CitedEntries:
    """Keeps the cited entries, in a single pass as BibTeX does.

    An uncited parent is therefore found only if it comes after one of its children.
    Keys are compared in lower case.
    """

    def __init__(self, cite: Iterable[str], types: Container[str], min_crossrefs: int) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.records: dict[str, Record] = {}
        self._types = types
        self._min_crossrefs = min_crossrefs
        self._takes_all = False
        #: The spelling of each key in its citation, which cite$ returns.
        self._cited: dict[str, str] = {}
        #: The keys so far, in order. Keys that are cited after ``*`` keep the database's order.
        self._order: dict[str, str] = {}
        self._children: Counter[str] = Counter()
        #: The entry that a crossref to each key leads to.
        self._parents: dict[str, str] = {}
        for key in cite:
            if key == EVERY_ENTRY:
                self._takes_all = True
            else:
                self._cited.setdefault(ascii_lower(key), key)
                if not self._takes_all:
                    self._order.setdefault(ascii_lower(key), key)

    def wants(self, key: str) -> bool:
        return self._takes_all or ascii_lower(key) in self._order

    def has(self, key: str) -> bool:
        return ascii_lower(key) in self.records

    def add(self, record: Record) -> None:
        folded = ascii_lower(record.key)
        key = self._order[folded] = self._cited.get(folded, record.key)
        self.records[folded] = record if key == record.key else record._replace(key=key)
        if record.type not in self._types:
            problem = f"the style does not define @{record.type[:60]}, the type of {key}"
            self._report(EngineCode.UNKNOWN_ENTRY_TYPE, problem, record, record.type)
        if not self._takes_all and (parent := record.fields.get("crossref")) is not None:
            self._order.setdefault(ascii_lower(parent), parent)
            self._children[ascii_lower(parent)] += 1

    def finish(self) -> list[Record]:
        """Return the selected entries in order of citation, with their inherited fields."""
        records = self.records
        order = self._order | {k: key for k, key in self._cited.items() if k not in self._order}
        children = [k for k in order if k in records and "crossref" in records[k].fields]
        self._parents = self._mistaken_parents() | {k: k for k in records}
        for folded in children:
            child = records[folded]
            if parent := self._parent_of(child):
                name = order[ascii_lower(child.fields["crossref"])]
                fields = {**parent.fields, **child.fields, "crossref": name}
                records[folded] = child._replace(fields=fields)
        for folded in children:
            child = records[folded]
            if not self._keeps_crossref(child):
                fields = {name: text for name, text in child.fields.items() if name != "crossref"}
                records[folded] = child._replace(fields=fields)
        for folded, key in order.items():
            if folded not in records:
                problem = f'no database has the entry "{key}"'
                self.diagnostics.append(EngineCode.MISSING_ENTRY.diagnostic(problem, key=key))
        return [records[k] for k in order if k in records and self._is_listed(k)]

    def _mistaken_parents(self) -> dict[str, str]:
        """Return the wrong parents that BibTeX finds for missing keys cited after ``*``.

        BibTeX remembers such a key by its position in the ``.aux``. A crossref to the key leads to
        the entry that has taken this position since.
        """
        return dict(zip(self._cited, self._order, strict=False))

    def _parent_of(self, child: Record) -> Record | None:
        folded = self._parents.get(ascii_lower(child.fields["crossref"]))
        return None if folded is None else self.records.get(folded)

    def _keeps_crossref(self, child: Record) -> bool:
        name = child.fields["crossref"]
        if (parent := self._parent_of(child)) is None:
            problem = f'the crossref of {child.key} names "{name}", and no such entry follows it'
            self._report(EngineCode.BAD_CROSSREF, problem, child, name)
            return False
        if "crossref" in parent.fields:
            problem = f"the crossref of {child.key} names {parent.key}, which has a crossref too"
            self._report(EngineCode.NESTED_CROSSREF, problem, child, name)
        return self._is_listed(ascii_lower(name))

    def _is_listed(self, folded: str) -> bool:
        return (
            self._takes_all
            or folded in self._cited
            or self._children[folded] >= self._min_crossrefs
        )

    def _report(self, code: EngineCode, message: str, record: Record, subject: str) -> None:
        place = record.file, record.line
        self.diagnostics.append(code.diagnostic(message, *place, record.key, subject))
