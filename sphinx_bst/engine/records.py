"""A database in memory."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sphinx_bst.diagnostics import Diagnostic


class Record(NamedTuple):
    """One entry as the database has it: abbreviations expanded, nothing inherited yet."""

    key: str
    #: In lower case, as are the names of fields.
    type: str
    fields: Mapping[str, str]
    file: str
    line: int


class Database(NamedTuple):
    records: list[Record]
    preambles: list[str]
    #: A diagnostic that concerns one entry carries its key.
    diagnostics: list[Diagnostic]
