"""Finding entries by their key, names, year or title, without formatting them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from sphinx_bst.core.characters import printable
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.reading import Input
from sphinx_bst.database.catalog import is_control
from sphinx_bst.engine import format_name, split_names
from sphinx_bst.engine.records import Record
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.styles.reading import read_style
from sphinx_bst.tex.accents import with_plain_letters

_SEARCHED_FIELDS = ("author", "editor", "title", "year", "date")
_TEX_MARKUP = re.compile(r"\\(?P<symbol>[&%$#_])|\\(?P<logo>\w*TeX\w*)|\\[A-Za-z]+ *|[{}$\\]")
_FORMULA = re.compile(r"\$[^$]*\$")
#: In a formula, a command without an argument is best shown by its name, as in "log" or "alpha".
_NAMED_SYMBOL = re.compile(r"\\([A-Za-z]+)(?![A-Za-z{])")
#: Letters that Unicode does not split into a base and an accent.
_BASE_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


class EntrySummary(NamedTuple):
    """An entry in a few words of plain text."""

    key: str
    authors: str
    year: str
    title: str


class DatabaseSearch:
    """The entries of some databases, for looking up keys and searching."""

    def __init__(self, databases: Sequence[Input], limits: Limits) -> None:
        options = Options(limits=limits)
        style = read_style(DEFAULT_STYLE, [], options)
        self._catalog = Formatter(databases, style, options).catalog
        self.keys = self._catalog.keys
        #: Problems with the files as a whole, such as their encoding.
        self.diagnostics = [problem for problem in self._catalog.diagnostics if not problem.key]

    def find(self, words: Sequence[str], limit: int | None = None) -> list[EntrySummary]:
        """Return the entries that contain all `words`, ignoring case and accents."""
        wanted = [_folded(word) for word in words]
        matches = [record for record, text in self._texts if all(word in text for word in wanted)]
        return list(map(_summary, matches[:limit]))

    def complete(self, start: str, limit: int) -> list[EntrySummary]:
        """Return the entries whose key begins with `start`, or else those that contain it."""
        lower = start.lower()
        matches = [record for record, _ in self._texts if record.key.lower().startswith(lower)]
        return list(map(_summary, matches[:limit])) or self.find([start], limit)

    @cached_property
    def _texts(self) -> list[tuple[Record, str]]:
        records = self._catalog.as_written(self._catalog.every_key()).records
        return [(record, _searched_text(record)) for record in records if not is_control(record)]


@lru_cache(maxsize=4)
def search_in(databases: tuple[Input, ...], limits: Limits = DEFAULT_LIMITS) -> DatabaseSearch:
    """Return the search for `databases`. It is cached, because completion asks on each Tab."""
    return DatabaseSearch(databases, limits)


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
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_BASE_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
