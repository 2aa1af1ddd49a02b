"""The entries of a run, in the form in which a style reads and changes them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sphinx_bst.engine.language.outline import CITE_SLOT, FIRST_DECLARED_SLOT, TYPE_SLOT
from sphinx_bst.engine.language.values import Missing
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.style import Style
from sphinx_bst.engine.text.alphabet import WHITE


class EntryState:
    """The fields and variables of one entry."""

    __slots__ = ("position", "record", "values")

    def __init__(self, position: int, record: Record, values: list[Any]) -> None:
        #: The position in the order of citation. It decides between equal sort keys.
        self.position = position
        self.record = record
        #: `language.outline` defines the layout.
        self.values = values


def entry_states(style: Style, records: Sequence[Record]) -> list[EntryState]:
    """Return the initial state of each entry, with the fields that the style declares."""
    blank: list[Any] = [""] * FIRST_DECLARED_SLOT
    field_slots = {}
    for name, initial_value in style.outline.entry_slots:
        if initial_value is None:
            field_slots[name] = len(blank)
        blank.append(Missing.of(name) if initial_value is None else initial_value)
    entries = []
    for position, record in enumerate(records):
        values = blank.copy()
        for name, text in record.fields.items():
            if name in field_slots:
                values[field_slots[name]] = text.strip(WHITE)
        values[CITE_SLOT] = record.key
        if record.type in style.entry_types:
            values[TYPE_SLOT] = record.type
        entries.append(EntryState(position, record, values))
    return entries
