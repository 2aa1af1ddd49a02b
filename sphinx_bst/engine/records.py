"""A database in memory."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic


class Record(NamedTuple):
    """One database entry. Abbreviations are expanded, and crossref fields are not filled in."""

    key: str
    #: In lower case, as are the names of fields.
    type: str
    fields: Mapping[str, str]
    file: str
    line: int


class Database(NamedTuple):
    """The contents of one or more ``.bib`` files."""

    records: list[Record]
    preambles: list[str]
    #: A diagnostic that concerns one entry carries its key.
    diagnostics: list[Diagnostic]
