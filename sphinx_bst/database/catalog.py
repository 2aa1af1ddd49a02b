"""The entries that a style can be given, and the selection of those that are cited."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from sphinx_bst.core.diagnostics import Diagnostic, has_errors
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.reading import Input
from sphinx_bst.core.source import Source
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.keys import EVERY_ENTRY, Keys
from sphinx_bst.engine import Style, format_name, read_database, split_names
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.repair import RepairedDatabase, RepairLevel
from sphinx_bst.repair.braces import group_pattern
from sphinx_bst.repair.database import FIELD_WARNINGS
from sphinx_bst.styles.declarations import read_declarations

_NAME_LISTS = ("author", "editor")
_SURNAME_FIRST = "{vv{ } }{ll{ }}{, jj{ }}{, ff{ }}"
#: The types of the entries by which IEEEtran, REVTeX, achemso and others take their options.
_CONTROL_TYPE = re.compile("control|bstctl")
#: All that a database without entries may contain. Old versions of JabRef write no % in the header.
_NO_CONTENT = (
    rf"(?:\s|%.*|@(?i:comment|string|preamble)\s*(?:{group_pattern(8)}|.*)"
    r"|This file was created with JabRef.*|Encoding: .*)*"
)


class Catalog:
    """The entries of some databases, read for one style.

    The style matters because it defines abbreviations, and decides what needs repair. Two switches
    restrict repair. Without `add_text`, it adds nothing that the style leaves out, such as a link.
    Without `rename_clashes`, only the first of the different works that share a key is kept.
    """

    def __init__(
        self,
        databases: Sequence[Input],
        style: Style,
        limits: Limits = DEFAULT_LIMITS,
        *,
        repair: bool = True,
        max_authors: int | None = None,
        level: RepairLevel = RepairLevel.FULL,
        add_text: bool = True,
        rename_clashes: bool = True,
    ) -> None:
        level = level if add_text else RepairLevel.DAMAGE
        self._max_authors = max_authors
        sources = [database.source for database in databases]
        self._repaired = (
            RepairedDatabase(sources, style, limits, level=level, rename_clashes=rename_clashes)
            if repair
            else None
        )
        if self._repaired is None:
            self._database = _read_without_repair(sources, style, limits)
            self._commented_out: frozenset[str] = frozenset()
            self._unlisted = self._commented_out
        else:
            self._database = self._repaired.outline
            self._commented_out = self._repaired.commented_out
            self._unlisted = self._repaired.unlisted
        self._records = {record.key: record for record in reversed(self._database.records)}
        self.keys = Keys(record.key for record in self._database.records)
        self.diagnostics = [item for database in databases for item in database.diagnostics]
        self.diagnostics += self._database.diagnostics
        if not self._records and not has_errors(self.diagnostics):
            self.diagnostics += filter(None, map(_text_without_entries, sources))

    def every_key(self) -> list[str]:
        """Return the keys that ``\\nocite{*}`` cites."""
        return [key for key in self.keys if key not in self._unlisted]

    def containing(self, word: str, keys: Iterable[str]) -> list[str]:
        """Return those of `keys` that have the lower-case `word` in a field or a field's name."""
        if self._repaired is not None:
            return [key for key in keys if word in self._repaired.source_of(key).lower()]
        return [key for key in keys if word in repr(self._records[key].fields).lower()]

    def controls(self) -> list[Record]:
        """Return the entries that set a style's options, and are not printed."""
        return [record for record in self._database.records if is_control(record)]

    def location(self, key: str) -> tuple[str, int] | None:
        """Return the file and line of an entry."""
        record = self._records.get(self.keys.find(key) or "")
        return None if record is None else (record.file, record.line)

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
                if key in self._commented_out:
                    diagnostics.append(_commented_out_warning(self._records[key]))
        return list(dict.fromkeys(keys)), diagnostics

    def select(self, keys: Sequence[str], *, labelled: bool = True) -> Database:
        """Return a database for citing `keys`, repaired and with long lists of names cut.

        `labelled` says that the style will label these entries together, in one bibliography.
        """
        if self._repaired is None:
            database = self._database._replace(diagnostics=[])
        else:
            database = self._repaired.select(keys, labelled=labelled)
        if most := self._max_authors:
            records = [shorten_name_lists(record, most) for record in database.records]
            return database._replace(records=records)
        return database

    def records(self, keys: Sequence[str]) -> list[Record]:
        """Return the entries of `keys` as the style sees them, with their inherited fields."""
        return with_inherited_fields(self.select(keys, labelled=False), keys)

    def records_for_filters(self) -> list[Record]:
        """Return every entry as the user wrote it, for filters to select from.

        Names have their surname first, and repair fills gaps, such as the year from a date.
        """
        keys = list(self.keys)
        repaired = {record.key: record.fields for record in self.records(keys)}
        return [
            surnames_first(
                record._replace(fields={**repaired.get(record.key, {}), **record.fields})
            )
            for record in self.as_written(keys).records
        ]

    def as_written(self, keys: Sequence[str]) -> Database:
        """Return the entries of `keys` before any repair, with their inherited fields."""
        database = self._database if self._repaired is None else self._repaired.read(keys)
        return Database(with_inherited_fields(database, keys), database.preambles, [])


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
    return bool(_CONTROL_TYPE.search(record.type))


def shorten_name_lists(record: Record, maximum: int) -> Record:
    """Return `record` with at most `maximum` authors and editors, then "and others"."""
    fields = dict(record.fields)
    for name in _NAME_LISTS:
        names = split_names(fields.get(name, ""))
        if len(names) > maximum:
            fields[name] = " and ".join([*names[:maximum], "others"])
    return record._replace(fields=fields)


def surnames_first(record: Record) -> Record:
    """Return `record` with each name in BibTeX's form "von Last, Jr, First"."""
    fields = dict(record.fields)
    for role in fields.keys() & _NAME_LISTS:
        names = (format_name(name, _SURNAME_FIRST) for name in split_names(fields[role]))
        fields[role] = " and ".join(names)
    return record._replace(fields=fields)


def without_crossref(record: Record) -> Record:
    """Return `record` without its ``crossref`` field."""
    fields = {name: value for name, value in record.fields.items() if name != "crossref"}
    return record._replace(fields=fields)


def _read_without_repair(sources: Sequence[Source], style: Style, limits: Limits) -> Database:
    """Read all fields, but report problems only in those that the style uses, as BibTeX does."""
    database = read_database(sources, style.macros, limits)
    if not any(diagnostic.code in FIELD_WARNINGS for diagnostic in database.diagnostics):
        return database
    used = set(style.fields) - read_declarations(style.macros).hidden_fields
    relevant = read_database(sources, style.macros, limits, fields=used).diagnostics
    return database._replace(diagnostics=relevant)


def _text_without_entries(source: Source) -> Diagnostic | None:
    """Return a warning for a file without entries, unless it is blank or has only comments."""
    ignored = re.match(_NO_CONTENT, source.text)
    if ignored is None or ignored.end() == len(source.text):
        return None
    problem = "this file has text, but no entry such as @book{key, title = {...}}"
    if r"\bibitem" in source.text:
        problem += "; give a formatted bibliography to `sphinx-bst convert`, or to :bbl: in Sphinx"
    line = source.text.count("\n", 0, ignored.end()) + 1
    return DatabaseCode.NO_ENTRIES.diagnostic(problem, source.name, line)


def _commented_out_warning(record: Record) -> Diagnostic:
    problem = (
        f"the entry '{record.key}' is commented out, but is used because it is cited; remove the"
        " % or @comment, or the citation"
    )
    return DatabaseCode.COMMENTED_OUT_ENTRY.diagnostic(
        problem, record.file, record.line, record.key
    )
