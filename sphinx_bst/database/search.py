"""Finding entries by their key, names, year or title, without formatting them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from sphinx_bst.core.text import printable
from sphinx_bst.database.index import CONTROL_TYPE, DatabaseIndex
from sphinx_bst.engine import format_name, split_names
from sphinx_bst.engine.records import Record
from sphinx_bst.tex.accents import with_plain_letters

_SEARCHED_FIELDS = ("author", "editor", "title", "year", "date")
_TEX_MARKUP = re.compile(r"\\(?P<symbol>[&%$#_])|\\(?P<logo>\w*TeX\w*)|\\[A-Za-z]+ *|[{}$\\]")
_FORMULA = re.compile(r"\$[^$]*\$")
#: In a formula, a command without an argument is best shown by its name, as in "log" or "alpha".
_NAMED_SYMBOL = re.compile(r"\\([A-Za-z]+)(?![A-Za-z{])")
#: Letters that Unicode does not split into a base and an accent.
_BASE_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})

#: What is searched in each entry, by its key. It is dropped with the index.
_texts: WeakKeyDictionary[DatabaseIndex, dict[str, str]] = WeakKeyDictionary()


class EntrySummary(NamedTuple):
    """An entry in a few words of plain text."""

    key: str
    authors: str
    year: str
    title: str


def find_entries(
    index: DatabaseIndex, words: Sequence[str], limit: int | None = None
) -> list[EntrySummary]:
    """Return the entries that contain all `words`, ignoring case, accents and subscripts."""
    if index not in _texts:
        # One entry at a time, so that the fields of a huge database are never all in memory.
        records = (index.records([key], _SEARCHED_FIELDS)[0] for key in _works(index))
        _texts[index] = {record.key: _searched_text(record) for record in records}
    wanted = [_folded(word) for word in words]
    matches = (key for key, text in _texts[index].items() if all(word in text for word in wanted))
    return _summaries(index, matches, limit)


def complete_key(index: DatabaseIndex, start: str, limit: int) -> list[EntrySummary]:
    """Return the entries whose key begins with `start`, or else those that contain it."""
    return keys_starting(index, start, limit) or find_entries(index, [start], limit)


def keys_starting(index: DatabaseIndex, start: str, limit: int) -> list[EntrySummary]:
    """Return the entries whose key begins with `start`. Only their fields are read."""
    lower = start.lower()
    return _summaries(index, (key for key in _works(index) if key.lower().startswith(lower)), limit)


def _works(index: DatabaseIndex) -> list[str]:
    return index.every_key(lambda entry_type: not CONTROL_TYPE.search(entry_type))


def _summaries(index: DatabaseIndex, keys: Iterable[str], limit: int | None) -> list[EntrySummary]:
    return list(map(_summary, index.records(islice(keys, limit), _SEARCHED_FIELDS)))


def _searched_text(record: Record) -> str:
    fields = " ".join(record.fields.get(name, "") for name in _SEARCHED_FIELDS)
    return _folded(f"{record.key} {_plain(fields)}")


def _summary(record: Record) -> EntrySummary:
    fields = record.fields
    names = split_names(fields.get("author") or fields.get("editor") or "")
    surnames = [format_name(name, "{vv~}{ll}") for name in names[:2]]
    is_short = len(names) <= 2 and "others" not in surnames
    authors = " and ".join(surnames) if is_short else f"{surnames[0]} et al."
    year = fields.get("year") or fields.get("date", "")[:4]
    return EntrySummary(record.key, *map(_plain, (authors, year, fields.get("title", ""))))


def _plain(tex: str) -> str:
    """Return TeX without its markup. This is rough, but fast enough for a whole database."""
    text = _FORMULA.sub(lambda formula: _NAMED_SYMBOL.sub(r"\1", formula[0]), tex)
    text = _TEX_MARKUP.sub(lambda m: m["symbol"] or m["logo"] or "", with_plain_letters(text))
    return printable(
        " ".join(text.replace("~", " ").replace("---", "—").replace("--", "–").split())
    )


def _folded(text: str) -> str:
    text = text.replace("_", "").replace("^", "")  # CO$_2$ is searched for as co2
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_BASE_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
