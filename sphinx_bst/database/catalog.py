"""The entries that a style can be given. Only those that are asked for are read and repaired."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.reading import Input
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.index import CONTROL_TYPE, index_of
from sphinx_bst.database.items import Item
from sphinx_bst.database.keys import EVERY_ENTRY
from sphinx_bst.engine import Style, format_name, split_names
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.repair import RepairLevel
from sphinx_bst.repair.entries import Repair
from sphinx_bst.repair.rules import CONSULTED_FIELDS
from sphinx_bst.styles.declarations import read_declarations

_NAME_LISTS = ("author", "editor")
_SURNAME_FIRST = "{vv{ } }{ll{ }}{, jj{ }}{, ff{ }}"
#: Through these, repair may give an entry any field, and not only one that the style declares.
_BORROWING_FIELDS = ("xdata", "entryset")
#: What is read of a selected entry, whatever the style, for aliases, citations and links on titles.
_FIELDS_OF_FORMATTER = frozenset(
    {"ids", "author", "editor", "key", "organization", "institution", "title", "year"}
    | {"doi", "url", "eprint", "eprinttype", "archiveprefix"}
)


class _BorrowsError(Exception):
    """An entry may take any field of another, so no field can be skipped."""


class Catalog:
    """The entries of some databases, read for one style.

    The style matters because it defines abbreviations, and decides what needs repair.

    :param level: How much to repair. With None, the style gets what BibTeX would give it.
    :param rename_clashes: Whether different works that share a key in one file all get a key.
    """

    def __init__(
        self,
        databases: Sequence[Input],
        style: Style,
        limits: Limits = DEFAULT_LIMITS,
        *,
        level: RepairLevel | None = RepairLevel.FULL,
        max_authors: int | None = None,
        rename_clashes: bool = True,
    ) -> None:
        self._style = style
        self._max_authors = max_authors
        self._at_full_level = partial(Catalog, databases, style, limits, max_authors=max_authors)
        self._index = index_of(databases, limits, level=level, rename_clashes=rename_clashes)
        self._repair = Repair(style, limits, level) if level else _NoRepair(style)
        self._expander = self._index.expander(self._repair.macros)
        self._usable_fields = style.fields | CONSULTED_FIELDS | _FIELDS_OF_FORMATTER
        self._fields: dict[tuple[str, str], str] = {}
        self.keys = self._index.keys
        #: The problems that concern no single entry.
        self.diagnostics = [
            *(diagnostic for database in databases for diagnostic in database.diagnostics),
            *self._index.diagnostics,
            *self._expander.diagnostics,
        ]

    def every_key(self) -> list[str]:
        """Return the keys that ``\\nocite{*}`` cites."""
        return self._index.every_key(self._repair.is_listed)

    def controls(self) -> list[Item]:
        """Return the entries that set a style's options, and are not printed."""
        return self._index.controls

    def aliases_of(self, records: Iterable[Record]) -> dict[str, str]:
        """Return the key for each alias of these entries. The aliases are in lower case."""
        keys = {record.key for record in records if "ids" in record.fields}
        return {a: key for a, key in self.keys.aliases.items() if key in keys} if keys else {}

    def location(self, key: str) -> tuple[str, int] | None:
        """Return the file and line of an entry."""
        entry = self._index.item(key)
        return (entry.source.name, entry.line) if entry else None

    def resolve(self, cite: Iterable[str]) -> tuple[list[str], list[Diagnostic]]:
        """Return the keys that `cite` means, each once and as the database spells it."""
        keys: list[str] = []
        diagnostics = []
        for typed in dict.fromkeys(cite):
            if typed == EVERY_ENTRY:
                keys += self.every_key()
            elif (key := self.keys.find(typed)) is None:
                diagnostics.append(self.keys.not_found(typed))
            else:
                keys.append(key)
                entry = self._index.entries[key.lower()]
                if key.lower() in self._index.commented_out and entry.has_at:
                    diagnostics.append(_commented_out_warning(entry))
        return list(dict.fromkeys(keys)), diagnostics

    def diagnostics_for(self, keys: Collection[str]) -> list[Diagnostic]:
        """Return the syntax errors and repeated keys of some entries. ``*`` stands for all.

        An error inside a field that is never printed is only a note.
        """
        diagnostics = []
        for diagnostic, field in self._index.problems(None if EVERY_ENTRY in keys else keys):
            entry = self._index.entries.get((diagnostic.key or "").lower())
            is_harmless = field and entry and not self._repair.is_printed(entry.type, field)
            diagnostics.append(diagnostic._replace(severity="note") if is_harmless else diagnostic)
        return diagnostics

    def select(
        self, keys: Sequence[str], *, labelled: bool = True, shortened: bool = True
    ) -> Database:
        """Return a database for citing `keys`, repaired, and `shortened` to ``max_authors``.

        `labelled` says that the style will label these entries together, in one bibliography.
        """
        cited = {entry.key for entry in map(self._index.item, keys) if entry}
        database = self._repair.apply(self._read_usable(keys), cited, labelled=labelled)
        if shortened and (most := self._max_authors):
            records = [shorten_name_lists(record, most) for record in database.records]
            return database._replace(records=records)
        return database

    def records(self, keys: Sequence[str]) -> list[Record]:
        """Return the entries of `keys` as the style sees them, with their inherited fields."""
        return with_inherited_fields(self.select(keys, labelled=False), keys)

    def as_written(self, keys: Sequence[str]) -> Database:
        """Return the entries of `keys` before any repair, with their inherited fields."""
        database = self._read(keys)
        return Database(with_inherited_fields(database, keys), database.preambles, [])

    def count_changed_by_full_repair(self, keys: Sequence[str]) -> int:
        """Return how many of these entries would reach the style otherwise under full repair."""
        own, full = (catalog._as_declared(keys) for catalog in (self, self._at_full_level()))
        return sum(own[key] != full.get(key) for key in own)

    def entry_type(self, key: str) -> str:
        """Return the type of an entry as it is written, in lower case."""
        return self._index.entries[key.lower()].type

    def field(self, key: str, name: str) -> str:
        """Return a field as the user wrote it, for a filter to compare. It is empty if missing.

        Names have their surname first, and repair fills gaps, such as the year from a date.
        """
        if (key, name := name.lower()) not in self._fields:
            wanted = {name, "crossref", *_BORROWING_FIELDS}
            (record,) = with_inherited_fields(self._read([key], wanted), [key])
            borrows = not record.fields.keys().isdisjoint(_BORROWING_FIELDS)
            if name not in record.fields and (borrows or name in self._style.fields):
                (record,) = self.records([key])
            text = record.fields.get(name, "")
            self._fields[key, name] = _surnames_first(text) if name in _NAME_LISTS else text
        return self._fields[key, name]

    def private_field(self, key: str, name: str) -> str:
        """Return a field with any local path or password in it. Never show or store the result."""
        if (entry := self._index.item(key)) is None:
            return ""
        record = self._expander.record(entry, self._index.place(entry), frozenset({name}))
        return record.fields.get(name, "")

    def has_field(self, name: str) -> bool:
        """Return whether an entry has the field, or may get it because the style declares it."""
        return name.lower() in self._style.fields or self._index.has_field(name.lower())

    def field_names(self) -> set[str]:
        """Return the names for which `has_field` is true. This parses every entry."""
        written = (name for entry in self._index.entries.values() for name, _ in entry.pieces)
        return {name.lower() for name in set(written) if name} | self._style.fields

    def _read_usable(self, keys: Sequence[str]) -> Database:
        """Like `_read`, but skip the fields that nothing uses, which are often most of the text."""
        with suppress(_BorrowsError):
            return self._read(keys, self._usable_fields, may_borrow=False)
        return self._read(keys)

    def _read(
        self, keys: Iterable[str], fields: Collection[str] | None = None, *, may_borrow: bool = True
    ) -> Database:
        """Return the entries of `keys` and those that they refer to, in the databases' order."""
        index, expander, repair = self._index, self._expander, self._repair
        expander.start_again()
        records: dict[int, Record] = {}
        pending = list(filter(None, keys))
        for key in pending:
            if (entry := index.item(key)) and (place := index.place(entry)) not in records:
                record = index.record(entry, expander, fields, repair.is_printed)
                if record.fields.get("crossref"):
                    record = self._with_alias_resolved(record)
                    pending.append(record.fields["crossref"])
                records[place] = record
                if lenders := repair.lending_keys(record):
                    if not may_borrow:
                        raise _BorrowsError
                    pending += filter(None, lenders)
        ordered = [records[place] for place in sorted(records)]
        clashes = [d for r in ordered if "ids" in r.fields for d in index.alias_clashes(r.key)]
        return Database(ordered, expander.preambles, expander.diagnostics + clashes)

    def _with_alias_resolved(self, record: Record) -> Record:
        name = record.fields["crossref"]
        if name.lower() not in self._index.entries and (key := self.keys.find(name)):
            return record._replace(fields={**record.fields, "crossref": key})
        return record

    def _as_declared(self, keys: Sequence[str]) -> dict[str, tuple[str, dict[str, str]]]:
        """Return the type of each entry, and those of its fields that the style declares."""
        declared = self._style.fields
        return {
            key: (entry_type, {name: text for name, text in fields.items() if name in declared})
            for key, entry_type, fields, _, _ in self.records(keys)
        }


class _NoRepair:
    """Has the methods of `Repair`, and changes nothing."""

    def __init__(self, style: Style) -> None:
        self.macros = style.macros
        self._printed = style.fields - read_declarations(style.macros).hidden_fields

    def lending_keys(self, record: Record) -> list[str]:
        return []

    def is_printed(self, entry_type: str, field: str) -> bool:
        return field in self._printed

    def is_listed(self, entry_type: str) -> bool:
        return True

    def apply(self, database: Database, cited: Collection[str], *, labelled: bool) -> Database:
        return database


def with_inherited_fields(database: Database, keys: Iterable[str]) -> list[Record]:
    """Return the records of those `keys` that `database` has, with their crossref's fields."""
    by_key = {record.key.lower(): record for record in reversed(database.records)}
    records = []
    for record in filter(None, (by_key.get(key.lower()) for key in keys)):
        parent = by_key.get(record.fields.get("crossref", "").lower())
        records.append(
            record._replace(fields={**parent.fields, **record.fields}) if parent else record
        )
    return records


def is_control(record: Record) -> bool:
    """Return whether `record` sets a style's options, and is not a work."""
    return bool(CONTROL_TYPE.search(record.type))


def shorten_name_lists(record: Record, maximum: int) -> Record:
    """Return `record` with at most `maximum` authors and editors, then "and others"."""
    fields = dict(record.fields)
    for name in _NAME_LISTS:
        names = split_names(fields.get(name, ""))
        if len(names) > maximum:
            fields[name] = " and ".join([*names[:maximum], "others"])
    return record._replace(fields=fields)


def without_crossref(record: Record) -> Record:
    """Return `record` without its ``crossref`` field."""
    fields = {name: value for name, value in record.fields.items() if name != "crossref"}
    return record._replace(fields=fields)


def _surnames_first(names: str) -> str:
    """Return each name in BibTeX's form "von Last, Jr, First"."""
    return " and ".join(format_name(name, _SURNAME_FIRST) for name in split_names(names))


def _commented_out_warning(entry: Item) -> Diagnostic:
    problem = (
        f"the entry '{entry.key}' is commented out, but is used because it is cited; remove the"
        " % or @comment, or the citation"
    )
    code = DatabaseCode.COMMENTED_OUT_ENTRY
    return code.diagnostic(problem, entry.source.name, entry.line, entry.key, "key")
