"""Reducing large databases to a few entries, so that each process need not parse the rest."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from sphinx_bst.core.reading import Input
from sphinx_bst.database.index import DatabaseIndex, index_of
from sphinx_bst.database.items import Item

_WORD = re.compile(r'[^\s,{}"]+')


def excerpt(databases: Sequence[Input], keys: Iterable[str]) -> list[Input]:
    """Return `databases`, with empty lines in place of the entries that `keys` do not need."""
    index = index_of(databases)
    needed = _needed(index, keys)
    needless = [
        entry for entry in index.entries.values() if entry.is_regular and entry not in needed
    ]
    return [
        _without(database, [entry for entry in needless if entry.source == database.source])
        for database in databases
    ]


def _needed(index: DatabaseIndex, keys: Iterable[str]) -> set[Item]:
    """Return the entries of `keys` and of every word in them, recursively.

    Any word may be a key in ``crossref``, ``xdata`` or ``\\cite``.
    """
    needed: set[Item] = set()
    pending = list(keys)
    while pending:
        if (entry := index.item(pending.pop())) and entry not in needed:
            needed.add(entry)
            pending += _WORD.findall(entry.text)
    return needed


def _without(database: Input, entries: Iterable[Item]) -> Input:
    text, parts, position = database.source.text, [], 0
    for entry in entries:
        parts += [text[position : entry.start], "\n" * entry.text.count("\n")]
        position = entry.end
    text = "".join([*parts, text[position:]])
    return database._replace(source=database.source._replace(text=text))
