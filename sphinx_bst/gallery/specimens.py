"""The same entries under many styles, for choosing among them."""

from __future__ import annotations

import os
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain
from typing import NamedTuple

from sphinx_bst.citations.citer import Cited
from sphinx_bst.citations.style import (
    CitationKind,
)
from sphinx_bst.diagnostics import BstError, Diagnostic
from sphinx_bst.document import Document, Entry, Inlines, plain_text
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.keys import EVERY_ENTRY
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.formatting.resolved import ResolvedList
from sphinx_bst.gallery.excerpt import excerpt
from sphinx_bst.inputs.loading import Input
from sphinx_bst.inputs.styles import read_style, read_style_file
from sphinx_bst.styles import StyleFile
from sphinx_bst.tex.codes import TexCode

#: With fewer styles than this, a process costs more to start than it saves.
_STYLES_PER_PROCESS = 12
_MOST_PROCESSES = 8


class Sample(NamedTuple):
    """What every style is asked to format."""

    databases: Sequence[Input]
    keys: Sequence[str]
    options: Options

    def first(self, count: int) -> Sample:
        keys = self.keys[:count]
        return Sample(excerpt(self.databases, keys), keys, self.options)


class Specimen(NamedTuple):
    """What one style made of the sample."""

    style: StyleFile
    document: Document = Document()
    #: The first that the sample asks for, wherever the style has put it.
    entry: Entry | None = None
    #: ``numeric``, ``alphabetic``, ``author-year`` or ``superscript``; ``no list`` without entries.
    kind: str = "no list"
    #: A citation of `entry`.
    citation: Inlines = ()
    #: Why the list is missing, or may look wrong.
    problem: Diagnostic | None = None


def take_sample(
    databases: Sequence[Input], cite: Sequence[str] | None, options: Options
) -> tuple[Sample, list[Diagnostic]]:
    """The entries of `cite`, or else all, and what is wrong with them under any style."""
    catalog = Formatter(databases, read_style(DEFAULT_STYLE, [], options), options).catalog
    keys, unresolved = catalog.resolve(cite or [EVERY_ENTRY])
    diagnostics = [*unresolved, *catalog.diagnostics]
    if not keys:
        errors = (found for found in diagnostics if found.severity == "error")
        nothing = FormattingCode.NO_ENTRIES.diagnostic("found no entry", databases[0].source.name)
        raise BstError(next(errors, nothing))
    return Sample(databases, keys, options), diagnostics


def specimens(styles: Sequence[StyleFile], sample: Sample) -> Generator[Specimen, None, None]:
    """A specimen of each style, in order. Compiling hundreds of styles takes every processor."""
    make = partial(_specimen, sample=sample)
    processes = min(os.cpu_count() or 1, len(styles) // _STYLES_PER_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        yield from map(make, styles)
        return
    pool = ProcessPoolExecutor(processes, initializer=_leave_interrupts_to_the_parent)
    try:
        yield from pool.map(make, styles)
    finally:
        pool.shutdown(cancel_futures=True)


def _specimen(style: StyleFile, sample: Sample) -> Specimen:
    options = sample.options
    try:
        formatter = Formatter(sample.databases, read_style_file(style, options), options)
        bibliography = ResolvedList(formatter.listing(sample.keys))
    except BstError as failure:
        return Specimen(style, problem=failure.diagnostic)
    # What is wrong with the databases is no fault of the style's.
    known = set(formatter.catalog.diagnostics)
    problem = _gravest([found for found in bibliography.diagnostics if found not in known])
    document = bibliography.document
    if not document.entries:
        return Specimen(style, document, problem=problem)
    entry = next((e for e in document.entries if e.key == sample.keys[0]), document.entries[0])
    citation = bibliography.citer.cite("citep", [Cited(entry.key)])
    return Specimen(
        style, document, entry, _kind(formatter.citation_style.kind, entry), citation, problem
    )


def _gravest(diagnostics: Sequence[Diagnostic]) -> Diagnostic | None:
    """The first error; or else an unknown macro, the sign of a style that needs its package."""
    errors = (found for found in diagnostics if found.severity == "error")
    macros = (found for found in diagnostics if found.code == TexCode.UNKNOWN_MACRO.code)
    return next(chain(errors, macros), None)


def _kind(kind: CitationKind, entry: Entry) -> str:
    if kind is CitationKind.AUTHOR_YEAR:
        return "author-year"
    if kind is CitationKind.SUPER:
        return "superscript"
    return "alphabetic" if any(map(str.isalpha, plain_text(entry.label or ()))) else "numeric"


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
