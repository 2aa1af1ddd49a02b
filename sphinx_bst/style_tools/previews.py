"""Formatting the same entries with many styles, in several processes."""

from __future__ import annotations

import os
import pickle
import re
import signal
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from hashlib import sha256
from itertools import chain
from textwrap import fill, indent, shorten
from typing import NamedTuple

from sphinx_bst.core.cache import cached
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.document import Document, Entry, Inlines, plain_text
from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import printable
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.index import DatabaseIndex, index_of
from sphinx_bst.database.items import Item
from sphinx_bst.database.keys import EVERY_ENTRY
from sphinx_bst.formatting.citations import CitationRequest
from sphinx_bst.formatting.citer import Cited
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.formatting.writers import text
from sphinx_bst.journal.citation_style import CitationKind
from sphinx_bst.styles import StyleFile
from sphinx_bst.styles.lookup import read_style, read_style_file
from sphinx_bst.tex.codes import TexCode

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


#: With fewer styles than this, starting a process takes more time than it saves.
_STYLES_PER_PROCESS = 12
_MAX_PROCESSES = 8
#: For more entries than this, compiling a style is faster than interpreting it.
_MAX_ENTRIES_TO_INTERPRET = 50
#: Each task sends the sample to a process again, so a task has several styles.
_STYLES_PER_TASK = 4
_MAX_LINE_LENGTH = 400
_INDENT = "    "


class Sample(NamedTuple):
    """The entries that every style formats, with their databases and the user's options."""

    databases: Sequence[Input]
    keys: Sequence[str]
    options: Options

    def first(self, count: int) -> Sample:
        """Return a sample of the first `count` entries."""
        keys = self.keys[:count]
        options = replace(self.options, interpret_style=len(keys) <= _MAX_ENTRIES_TO_INTERPRET)
        return Sample(excerpt(self.databases, keys), keys, options)


class Preview(NamedTuple):
    """The result of formatting a sample with one style."""

    style: StyleFile
    document: Document = Document()
    #: The sample's first entry, wherever the style has sorted it.
    entry: Entry | None = None
    #: ``numeric``, ``alphabetic``, ``author-year`` or ``superscript``; ``no list`` without entries.
    kind: str = "no list"
    #: A citation of `entry`.
    citation: Inlines = ()
    #: Why the bibliography is missing, or may look wrong.
    problem: Diagnostic | None = None


class StyleSummary(NamedTuple):
    """One style in a listing."""

    name: str
    origin: str
    kind: str
    citation: str
    entry: str
    #: How to get the style, if it is not installed.
    advice: str = ""

    @classmethod
    def of(cls, preview: Preview) -> StyleSummary:
        """Show the entry, or else the error, or else whatever the style has printed."""
        if preview.entry:
            shown = text.write(Document((preview.entry,), preview.document.label_brackets))
        else:
            shown = str(preview.problem or text.write(preview.document))
        entry = shorten(shown, _MAX_LINE_LENGTH, placeholder=" …") or "(prints nothing)"
        style, citation = preview.style, text.write_inlines(preview.citation)
        return cls(printable(style.name), style.origin, preview.kind, citation, entry)

    def lines(self, name_width: int, origin_width: int, columns: int | None = None) -> str:
        """Return its lines in a listing, wrapped for a terminal that has so many `columns`."""
        heading = f"{self.name:<{name_width}}  {self.origin:<{origin_width}}  {self.kind:<11}  "
        width = max(columns - len(_INDENT), 1) if columns else None
        body = "\n".join(
            filter(None, [fill(self.entry, width) if width else self.entry, self.advice])
        )
        return f"{(heading + self.citation).rstrip()}\n{indent(body, _INDENT)}\n"


def take_sample(
    databases: Sequence[Input], cite: Sequence[str] | None, options: Options
) -> tuple[Sample, list[Diagnostic]]:
    """Return a sample of the entries in `cite`, or of all, and the diagnostics of the databases."""
    options = replace(options, interpret_style=True)
    catalog = Formatter(databases, read_style(DEFAULT_STYLE, [], options), options).catalog
    keys, unresolved = catalog.resolve(cite or [EVERY_ENTRY])
    diagnostics = [*unresolved, *catalog.diagnostics, *catalog.diagnostics_for(keys)]
    if not keys:
        nothing = DatabaseCode.NO_ENTRIES.diagnostic("found no entry", databases[0].source.name)
        raise BstError(next(_errors(diagnostics), nothing))
    return Sample(databases, keys, options), diagnostics


def previews(styles: Sequence[StyleFile], sample: Sample) -> Generator[Preview, None, None]:
    """Yield a preview of each style, in order, as soon as it is ready."""
    make = partial(_cached_preview, sample=sample)
    # The user sees the first style before any process starts, and forked processes inherit the
    # modules and the TeX macros that it has loaded.
    yield from map(make, styles[:1])
    processes = min(os.cpu_count() or 1, len(styles) // _STYLES_PER_PROCESS, _MAX_PROCESSES)
    if processes < 2:
        yield from map(make, styles[1:])
        return
    from concurrent.futures import ProcessPoolExecutor  # slow to import

    pool = ProcessPoolExecutor(processes, initializer=_ignore_interrupts)
    try:
        yield from pool.map(make, styles[1:], chunksize=_STYLES_PER_TASK)
    finally:
        pool.shutdown(cancel_futures=True)


def _cached_preview(style: StyleFile, sample: Sample) -> Preview:
    """Return the preview from the cache on disk. An interpreted style is not cached otherwise."""
    try:
        program = read_style_file(style, sample.options)
    except BstError as failure:
        return Preview(style, problem=failure.diagnostic)
    digest = sha256(ascii((style, program, sample)).encode()).hexdigest()
    # The cache directory is private to the user, and already contains executable code.
    stored = cached(f"preview {digest}", lambda: pickle.dumps(_preview(style, program, sample)))
    preview: Preview = pickle.loads(stored)
    return preview


def _preview(style: StyleFile, program: Input, sample: Sample) -> Preview:
    try:
        formatter = Formatter(sample.databases, program, sample.options)
        bibliography = formatter.listing(sample.keys)
    except BstError as failure:
        return Preview(style, problem=failure.diagnostic)
    # The problems of the databases are reported once, and not for each style.
    reported = {*formatter.catalog.diagnostics, *formatter.catalog.diagnostics_for(sample.keys)}
    problem = _main_problem([item for item in bibliography.diagnostics if item not in reported])
    document = bibliography.resolved
    if not document.entries:
        return Preview(style, document, problem=problem)
    first = (entry for entry in document.entries if entry.key == sample.keys[0])
    entry = next(first, document.entries[0])
    citation = bibliography.resolve(CitationRequest("citep", (Cited(entry.key),))).text
    kind = _kind(formatter.citation_style.kind, entry)
    return Preview(style, document, entry, kind, citation, problem)


def _main_problem(diagnostics: Sequence[Diagnostic]) -> Diagnostic | None:
    """Return the first error, or else an unknown macro: the style then needs a LaTeX package."""
    macros = (item for item in diagnostics if item.code == TexCode.UNKNOWN_MACRO.code)
    return next(chain(_errors(diagnostics), macros), None)


def _errors(diagnostics: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    return (diagnostic for diagnostic in diagnostics if diagnostic.severity == "error")


def _kind(kind: CitationKind, entry: Entry) -> str:
    if kind is CitationKind.AUTHOR_YEAR:
        return "author-year"
    if kind is CitationKind.SUPER:
        return "superscript"
    return "alphabetic" if any(map(str.isalpha, plain_text(entry.label or ()))) else "numeric"


def _ignore_interrupts() -> None:
    """Let only the main process handle Ctrl+C, so that the workers print no tracebacks."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
