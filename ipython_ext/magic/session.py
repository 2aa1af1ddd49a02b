"""What the magic keeps from one cell to the next.

Files are not kept here. `sphinx_bst.database.files` keeps each for as long as it is unchanged.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.files import read_database
from sphinx_bst.database.index import index_of
from sphinx_bst.database.items import Item
from sphinx_bst.database.merging import OwnText, name_of, values_of
from sphinx_bst.formatting.loading import LoadedInputs, read_inputs
from sphinx_bst.formatting.options import Options
from sphinx_bst.journal.paper import is_paper
from sphinx_bst.styles.lookup import style_directories

from .contents import items_in, only


class PastedEntries:
    """The entries of earlier cells. A later entry replaces an earlier one that has its key."""

    def __init__(self) -> None:
        self._items: dict[str, tuple[Source, Item]] = {}
        self._cell_count = 0

    def __contains__(self, key: str) -> bool:
        return key.lower() in self._items

    def __bool__(self) -> bool:
        return bool(self._items)

    def differs_from(self, entry: Item) -> bool:
        """Return whether an entry with the key of `entry` was pasted, and has other values."""
        pasted = self._items.get(entry.key.lower())
        return pasted is not None and values_of(pasted[1]) != values_of(entry)

    def add(self, text: str) -> None:
        """Keep the entries of a cell."""
        self._cell_count += 1
        cell = Source(f"<pasted entries {self._cell_count}>", text)
        self._items |= {name_of(item): (cell, item) for item in items_in(cell)}

    def databases(self, is_hidden: Callable[[str], object] = lambda key: False) -> list[Input]:
        """Return one database for each cell, without the entries whose key `is_hidden`."""
        by_cell: dict[Source, list[Item]] = {}
        # Abbreviations must be read before the entries that use them, even if they were redefined.
        for cell, item in sorted(self._items.values(), key=lambda pasted: pasted[1].is_entry):
            if not (item.is_entry and is_hidden(item.key)):
                by_cell.setdefault(cell, []).append(item)
        return [Input(only(cell, items)) for cell, items in by_cell.items()]

    def beside(self, databases: Sequence[Input], options: Options) -> list[Input]:
        """Return the pasted entries whose keys are not in `databases`."""
        if not (databases and self):
            return self.databases()
        return self.databases(index_of(databases, options.limits).keys.find)


@dataclass
class Session:
    """The state of the magic in one kernel."""

    #: From ``%config``.
    default_styles: Sequence[str] = ()
    default_databases: Sequence[str] = ()
    #: From ``--name``.
    named_styles: dict[str, Input] = field(default_factory=dict)
    named_databases: dict[str, Input] = field(default_factory=dict)
    #: The named styles that are based on another. Their bugs need not be the user's.
    derived_styles: set[str] = field(default_factory=set)
    pasted: PastedEntries = field(default_factory=PastedEntries)
    #: What ``--save`` has written to each database. Only that may be dropped by a later cell.
    saved: dict[Path, dict[str, OwnText]] = field(default_factory=dict)

    def read(self, names: Iterable[str], options: Options) -> LoadedInputs:
        """Read what `names` stand for: cells that were named, databases, or a paper."""
        inputs = [
            self.named_databases.get(name)
            or (Input(Source(name, "")) if is_paper(name) else read_database(name, options))
            for name in dict.fromkeys(names)
        ]
        return read_inputs(options, inputs)

    def style_directories(self, databases: Sequence[str] | None) -> list[Path]:
        """Return the directories in which a cell with these ``--bib`` flags finds its styles."""
        return style_directories(databases or self.default_databases)
