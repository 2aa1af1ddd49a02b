"""Detecting the kind of citation of a style that nothing else is known about.

It is author-year if the style writes authors and a year in place of a label, and sorts the entries
by author. Otherwise it is numeric.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.document import Entry, plain_text
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import Style, run_style
from sphinx_bst.journal.citation_style import CitationKind
from sphinx_bst.journal.families import recognise_style
from sphinx_bst.tex import typeset

#: Names that say that a style does not sort. A short bibliography may be in order by chance.
_UNSORTED = re.compile(r"unsrt|-num", re.IGNORECASE)
_LEADING_COMMENTS = re.compile(r"(?:\s*%.*)*")
_UNLABELLED_ITEM = re.compile(r"^\\bibitem\s*\{", re.MULTILINE)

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


def kind_of_style(style: Style, limits: Limits) -> CitationKind:
    """Detect the kind of citation by running the style on three entries."""
    entries = trial_entries(style, limits)
    is_sorted = [entry.key for entry in entries] == sorted(_PROBE_KEYS)
    return _author_year_if(is_sorted and _lack_labels(entries))


@lru_cache(maxsize=16)
def trial_entries(style: Style, limits: Limits) -> Sequence[Entry]:
    """Return three invented entries, as the style writes them."""
    database = parse_database(_PROBE, style.macros, limits)
    run = run_style(style, database, _PROBE_KEYS, limits=limits)
    packages = next((family.packages for family in recognise_style(style.source.text)), ())
    try:
        return typeset(Source("probe.bbl", run.bbl), packages=packages, limits=limits)[0].entries
    except BstError:
        return ()


def is_numbered_bbl(bbl: str) -> bool:
    """Return whether a ``.bbl`` leaves it to LaTeX to number its entries."""
    return bool(_UNLABELLED_ITEM.search(bbl))


def kind_of_bbl(bbl: str, entries: Sequence[Entry], style_name: str | None) -> CitationKind:
    """Detect the kind of citation from the entries of a ``.bbl``, and from its style's name.

    If the user gives no name, it may be in the comments at the start of the ``.bbl``.
    """
    comments = _LEADING_COMMENTS.match(bbl, endpos=1000)
    if _UNSORTED.search(style_name or (comments[0] if comments else "")):
        return CitationKind.NUMERIC
    return _author_year_if(_lack_labels(entries) and _sorted_by_author(entries))


def _author_year_if(condition: bool) -> CitationKind:
    return CitationKind.AUTHOR_YEAR if condition else CitationKind.NUMERIC


def _lack_labels(entries: Sequence[Entry]) -> bool:
    return 2 * sum(entry.label is None for entry in entries) > len(entries)


def _sorted_by_author(entries: Sequence[Entry]) -> bool:
    """Return whether most neighbours are in order. Sort keys and institutions make exceptions."""
    names = [plain_text(entry.author_year.short_authors) for entry in entries if entry.author_year]
    initials = [_initials(name) for name in names if name]
    in_order = sum(min(first) <= max(second) for first, second in pairwise(initials))
    return in_order >= 0.85 * (len(initials) - 1)


def _initials(name: str) -> set[str]:
    """Return the letters under which a name may be sorted: de Vries goes under D or V."""
    letters = unicodedata.normalize("NFKD", name)
    capital = next(filter(str.isupper, letters), letters[0])
    return {letters[0].upper(), capital.upper()}
