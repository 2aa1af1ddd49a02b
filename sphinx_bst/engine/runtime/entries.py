"""The entries of a run, in the form in which a style reads and changes them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.engine.language.builtins import ENTRY_MAX
from sphinx_bst.engine.language.outline import CITE_SLOT, FIRST_DECLARED_SLOT, TYPE_SLOT
from sphinx_bst.engine.language.values import Missing
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.runtime.budget import LimitError
from sphinx_bst.engine.runtime.memory import size_of
from sphinx_bst.engine.style import Style
from sphinx_bst.engine.text.alphabet import WHITE

_BYTES_PER_FIELD = 8
_BYTES_PER_VARIABLE = 90
#: Real styles need less than this, so they can format a database of any size.
_FREE_BYTES_PER_ENTRY = 3_000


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


class EntryMemory:
    """Enforces the ``size`` limit on the variables of all entries together."""

    def __init__(self, style: Style, entry_count: int, limits: Limits) -> None:
        """Raise `LimitError` if even the empty variables would be too large."""
        slots = dict(enumerate(style.outline.entry_slots, FIRST_DECLARED_SLOT))
        empty = sum(
            _BYTES_PER_FIELD if value is None else _BYTES_PER_VARIABLE
            for _, value in slots.values()
        )
        self._room = max(limits.size, DEFAULT_LIMITS.size)
        self._room += entry_count * (_FREE_BYTES_PER_ENTRY - empty)
        self._string_slots = [slot for slot, (_, value) in slots.items() if value == ""]
        self._sizes: dict[EntryState, int] = {}
        #: Usually the strings fit even at their greatest length, and `update` need not be called.
        self.is_at_risk = entry_count * len(self._string_slots) * ENTRY_MAX * 4 > self._room
        self._check()

    def update(self, entry: EntryState) -> None:
        size = sum(size_of(entry.values[slot]) for slot in self._string_slots)
        self._room -= size - self._sizes.get(entry, 0)
        self._sizes[entry] = size
        self._check()

    def _check(self) -> None:
        if self._room < 0:
            raise LimitError("size", "the variables of the entries need too much memory")
