"""Caches the results of a `Formatter`, so that a style runs only when its input has changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from hashlib import sha256
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from sphinx_bst.core.cache import code_fingerprint
from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.reading import Input
from sphinx_bst.database.keys import Keys
from sphinx_bst.engine.records import Record
from sphinx_bst.extension.cache import BuildCache, digest
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.options import Options

if TYPE_CHECKING:
    from sphinx_bst.database.catalog import Catalog
    from sphinx_bst.formatting.formatter import Formatter

_Result = TypeVar("_Result")


class DatabaseContents(NamedTuple):
    """The keys in a set of databases, and the problems that were found in reading them."""

    #: The file of each entry, by its key, in the order of the databases.
    files: Mapping[str, str]
    #: The keys that ``:all:`` lists.
    every_key: Sequence[str]
    #: The keys of the control entries, through which the style takes options.
    controls: Sequence[str]
    diagnostics: Sequence[Diagnostic]


class CachedFormatter:
    """A style and its databases. `cited` has every key that the project cites."""

    def __init__(
        self,
        databases: Sequence[Input],
        style: Input,
        options: Options,
        cache: BuildCache,
        cited: Keys,
    ) -> None:
        self._arguments = (databases, style, options)
        self._digest = digest(code_fingerprint(), options, *map(fingerprint, [style, *databases]))
        self.style_name = PurePath(style.source.name).stem
        self._cache = cache
        self._cited = cited

    def cached(self, function: Callable[..., _Result], *arguments: object) -> _Result:
        """Return ``function(formatter, *arguments)``, which must depend on nothing else."""
        key = digest(self._digest, function.__qualname__, arguments)
        return self._cache.get_or_compute(key, lambda: function(self._formatter, *arguments))

    def listing(self, keys: Iterable[str]) -> Bibliography:
        return self.cached(_listing, self._with_controls(keys))

    def separate_entries(self, keys: Iterable[str]) -> Bibliography:
        return self.cached(_separate_entries, self._with_controls(sorted(keys)))

    def _with_controls(self, keys: Iterable[str]) -> list[str]:
        """Add the cited control entries, which apply to every run of the style."""
        return list(dict.fromkeys([*filter(self._cited.find, self.contents.controls), *keys]))

    @cached_property
    def contents(self) -> DatabaseContents:
        return self.cached(_contents)

    @cached_property
    def keys(self) -> Keys:
        return Keys(self.contents.files)

    @cached_property
    def records(self) -> Mapping[str, Record]:
        """The fields of every entry, in the form that filters compare."""
        return self.cached(_records)

    @property
    def catalog(self) -> Catalog:
        """The databases themselves, for what must not be stored."""
        return self._formatter.catalog

    @cached_property
    def _formatter(self) -> Formatter:
        # This is slow to import, and not needed if every result is in the cache.
        from sphinx_bst.formatting.formatter import Formatter

        return Formatter(*self._arguments)


@lru_cache(maxsize=8)
def fingerprint(file: Input) -> str:
    """Return a digest of the name and content of `file`."""
    content = sha256(file.source.text.encode(errors="backslashreplace")).digest()
    return digest(file.source.name, content, file.diagnostics)


def _contents(formatter: Formatter) -> DatabaseContents:
    catalog = formatter.catalog
    files = {key: location[0] for key in catalog.keys if (location := catalog.location(key))}
    diagnostics = [*catalog.diagnostics, *catalog.diagnostics_for(["*"])]
    knows_type = formatter.style.knows_type
    controls = [record.key for record in catalog.controls() if knows_type(record.type)]
    return DatabaseContents(files, catalog.every_key(), controls, diagnostics)


def _listing(formatter: Formatter, keys: Sequence[str]) -> Bibliography:
    return formatter.listing([*keys, *_cited_by_entries(formatter, keys)], named=True)


def _cited_by_entries(formatter: Formatter, keys: Sequence[str]) -> list[str]:
    """Return the keys that the entries of `keys` add with ``\\cite``, if that is cheap to tell.

    The formatter would find them too, but would then have to format every entry again.
    """
    catalog = formatter.catalog
    citing = catalog.containing("\\cite", keys)
    # The position of a crossref's parent depends on the whole selection.
    if not citing or len(citing) > len(keys) / 4 or catalog.containing("crossref", catalog.keys):
        return []
    selected = set(keys)
    controls = [record.key for record in catalog.controls() if record.key in selected]
    entries = formatter.listing([*controls, *citing]).document.entries
    return [entry.key for entry in entries if entry.key not in selected]


def _separate_entries(formatter: Formatter, keys: Sequence[str]) -> Bibliography:
    return formatter.separate_entries(keys)


def _records(formatter: Formatter) -> dict[str, Record]:
    return {record.key: record for record in formatter.catalog.records_for_filters()}
