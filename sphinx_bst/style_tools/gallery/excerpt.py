"""Reducing large databases to a few entries, so that hundreds of styles need not read the rest.

This works on the text and not on parsed entries, because each style has its own abbreviations.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import chain

from sphinx_bst.core.reading import Input

_ITEM_START = r"@\w+\s*[{(]"
_BEFORE_AN_ITEM = re.compile(rf"^(?=[ \t]*{_ITEM_START})", re.MULTILINE)
_ITEM = re.compile(_ITEM_START)
_WORD = re.compile(r'[^\s,{}"]+')
_KEY = re.compile(rf"\s*{_ITEM_START}\s*({_WORD.pattern})\s*,")


def excerpt(databases: Sequence[Input], keys: Iterable[str]) -> list[Input]:
    """Return `databases`, with empty lines in place of the entries that `keys` do not need."""
    files = [_BEFORE_AN_ITEM.split(database.source.text) for database in databases]
    needed = _needed_keys(keys, chain.from_iterable(files))

    def cut(piece: str) -> str:
        key = _key_of(piece)
        return piece if key is None or key in needed else "\n" * piece.count("\n")

    return [
        database._replace(source=database.source._replace(text="".join(map(cut, pieces))))
        for database, pieces in zip(databases, files, strict=True)
    ]


def _needed_keys(keys: Iterable[str], pieces: Iterable[str]) -> set[str]:
    """Return `keys` and every word of their entries, recursively, all in lower case.

    Any word may be a key in ``crossref``, ``xdata`` or ``\\cite``.
    """
    unread: dict[str | None, list[str]] = {}
    for piece in pieces:
        unread.setdefault(_key_of(piece), []).append(piece)
    needed: set[str] = set()
    pending = [*keys, *unread.pop(None, ())]
    while pending:
        for word in _WORD.findall(pending.pop().lower()):
            needed.add(word)
            pending += unread.pop(word, ())
    return needed


def _key_of(piece: str) -> str | None:
    """Return the key in lower case if `piece` is exactly one entry, and otherwise None."""
    entry = _KEY.match(piece)
    return entry[1].lower() if entry and not _ITEM.search(piece, entry.end()) else None
