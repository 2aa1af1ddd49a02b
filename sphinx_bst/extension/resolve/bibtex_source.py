"""Writes the BibTeX source of entries, for the option ``:bibtex:``."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from sphinx_bst.core.characters import printable
from sphinx_bst.engine.records import Record

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_COMMAND = re.compile(r"\\[A-Za-z]+")
_DEFINED = re.compile(
    r"\\(?:[egx]?def|let|\w*command|DeclareRobustCommand)\*?\s*\{?\s*(\\[A-Za-z]+)"
)
#: The crossref, whose fields are filled in, and the fields that hold paths on the user's disk.
_LEFT_OUT = re.compile(r"crossref|file|local-url|bdsk-file-\d+")


def sources_of(formatter: Formatter, keys: Sequence[str]) -> dict[str, str]:
    """Return the source of each entry, in a form that needs no other entry or ``@string``."""
    database = formatter.catalog.as_written(keys)
    # The style has expanded jan, feb and so on to its own spelling, which is undone here.
    months = {formatter.style.macros.get(month, month): month for month in _MONTHS}
    return {record.key: _source(record, database.preambles, months) for record in database.records}


def _source(record: Record, preambles: Sequence[str], months: Mapping[str, str]) -> str:
    fields = {name: text for name, text in record.fields.items() if not _LEFT_OUT.fullmatch(name)}
    used = set(_COMMAND.findall(" ".join(fields.values())))
    needed = any(used.intersection(_DEFINED.findall(text)) for text in preambles)
    lines = [f"@preamble{{{{{text}}}}}" for text in preambles if needed]
    lines.append(f"@{record.type}{{{record.key},")
    for name, value in fields.items():
        written = months[value] if name == "month" and value in months else f"{{{value}}}"
        lines.append(f"  {name} = {written},")
    return "\n".join(map(printable, [*lines, "}"]))
