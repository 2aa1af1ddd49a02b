"""Which kind of citation the users of a style expect.

A style is author-year where it gives authors and a year in place of a label, and sorts by author.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from sphinx_bst.citations.style import (
    CitationKind,
)
from sphinx_bst.diagnostics import BstError
from sphinx_bst.document import Entry, plain_text
from sphinx_bst.engine import Style, read_database, run_style
from sphinx_bst.limits import Limits
from sphinx_bst.source import Source
from sphinx_bst.tex import typeset

#: These pass for author-year, but their journals print numbers.
_SORTED_BUT_NUMERIC = re.compile(r"ACM-Reference-Format|IEEEtranSN|splncs\w*nat", re.IGNORECASE)
#: These never sort, which a short list that happens to be in order does not show.
_UNSORTED = re.compile(r"apsrev|aipnum|achemso|IEEEtranN|unsrt|-num", re.IGNORECASE)
_LEADING_COMMENTS = re.compile(r"(?:\s*%.*)*")

# Invented entries. Only sorting by author gives the order a, m, z.
_PROBE_KEYS = ("m", "z", "a")
_PROBE = Source(
    "probe.bib",
    """
    @article{m, author = {Mo Moss}, title = {Ash}, journal = {J}, volume = 1, year = 2003}
    @article{z, author = {Zia Zell}, title = {Elm}, journal = {J}, volume = 1, year = 2001}
    @article{a, author = {Al Abel}, title = {Oak}, journal = {J}, volume = 1, year = 2002}
    """,
)


def kind_of_style(style: Style, name: str, limits: Limits) -> CitationKind:
    """Find out by running the style on three entries."""
    if _SORTED_BUT_NUMERIC.search(name):
        return CitationKind.NUMERIC
    database = read_database([_PROBE], style.macros, limits)
    run = run_style(style, database, _PROBE_KEYS, limits=limits)
    if list(run.keys) != sorted(_PROBE_KEYS):
        return CitationKind.NUMERIC
    try:
        document, _ = typeset(Source("probe.bbl", run.bbl), style=name, limits=limits)
    except BstError:
        return CitationKind.NUMERIC
    return _author_year_if(_lack_labels(document.entries))


def kind_of_bbl(bbl: str, entries: Sequence[Entry], style_name: str | None) -> CitationKind:
    """Judge by a finished list, and by its style's name, which may stand in its first lines."""
    comments = _LEADING_COMMENTS.match(bbl, endpos=1000)
    hint = style_name or (comments[0] if comments else "")
    if _SORTED_BUT_NUMERIC.search(hint) or _UNSORTED.search(hint):
        return CitationKind.NUMERIC
    return _author_year_if(_lack_labels(entries) and _sorted_by_author(entries))


def _author_year_if(condition: bool) -> CitationKind:
    return CitationKind.AUTHOR_YEAR if condition else CitationKind.NUMERIC


def _lack_labels(entries: Sequence[Entry]) -> bool:
    return 2 * sum(entry.label is None for entry in entries) > len(entries)


def _sorted_by_author(entries: Sequence[Entry]) -> bool:
    """Whether most neighbours are in order: sort keys and institutions make a few exceptions."""
    names = [plain_text(e.author_year.short_authors) for e in entries if e.author_year]
    initials = [_initials(name) for name in names if name]
    in_order = sum(min(first) <= max(second) for first, second in pairwise(initials))
    return in_order >= 0.85 * (len(initials) - 1)


def _initials(name: str) -> set[str]:
    """The letters that a name may be filed under: de Vries goes under D or V."""
    letters = unicodedata.normalize("NFKD", name)
    capital = next(filter(str.isupper, letters), letters[0])
    return {letters[0].upper(), capital.upper()}
