"""What the magic keeps from one cell to the next, and where a cell's databases come from."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sphinx_bst.core.reading import Input
from sphinx_bst.database.files import read_database
from sphinx_bst.formatting.options import Options
from sphinx_bst.notebook.search import DatabaseSearch, search_in
from sphinx_bst.styles.reading import style_directories

from .entries import PastedEntries


@dataclass
class Session:
    """The state of the magic in one kernel."""

    #: From ``%config``.
    default_styles: Sequence[str] = ()
    default_databases: Sequence[str] = ()
    #: From ``--name``.
    named_styles: dict[str, Input] = field(default_factory=dict)
    named_databases: dict[str, Input] = field(default_factory=dict)
    pasted: PastedEntries = field(default_factory=PastedEntries)

    def read_databases(self, names: Iterable[str], options: Options) -> list[Input]:
        """Return the databases that `names` stand for: cells that were named, or files."""
        return [
            self.named_databases.get(name) or read_database(name, options)
            for name in dict.fromkeys(names)
        ]

    def style_directories(self, databases: Sequence[str] | None) -> list[Path]:
        """Return the directories in which a cell with these ``--bib`` flags finds its styles."""
        return style_directories(databases or self.default_databases)

    def pasted_beside(self, databases: Sequence[Input], options: Options) -> list[Input]:
        """Return the pasted entries whose keys are not in `databases`."""
        if not databases or not self.pasted.databases():
            return self.pasted.databases()
        return self.pasted.databases(search_in(tuple(databases), options.limits).keys.find)

    def search(self, databases: Sequence[Input], options: Options) -> DatabaseSearch:
        """Return a search in `databases` and in the pasted entries."""
        return search_in((*databases, *self.pasted_beside(databases, options)), options.limits)
