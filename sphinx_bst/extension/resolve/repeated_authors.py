"""Restores the author names where reordering separates a dashed entry from its predecessor.

Some styles print a dash when an entry has the same authors as the entry before it. That dash is
wrong in a tooltip, and after a filter, ``:group-by:`` or ``:reversed:`` has changed the order.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from sphinx_bst.core.document import Document, Entry, Inlines, lines_of, map_lines, plain_text
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography

_DASH = re.compile(r"\s*[—–―⸺⸻_]|\s*--|\s\s")


def spell_out(entries: Sequence[Entry], formatter: CachedFormatter) -> dict[str, Entry]:
    """Return, by key, the `entries` that begin with a dash, formatted again with their authors."""
    dashed = {entry.key: entry for entry in entries[1:] if _begins_with_dash(entry)}
    if not dashed:
        return {}
    return {
        entry.key: _with_year_suffix(entry, dashed[entry.key])
        for entry in formatter.separate_entries(dashed).document.entries
        if entry.key in dashed
    }


def restore_after_reordering(bibliography: FormattedBibliography) -> Document:
    """Return the entries, with a dash only where the predecessor is the one that the style saw."""
    document, spelled_out = bibliography.document, bibliography.spelled_out
    if not spelled_out:
        return document
    unchanged_pairs = _adjacent_keys(document) & _adjacent_keys(bibliography.listing.document)
    moved = spelled_out.keys() - {key for _, key in unchanged_pairs}
    return document.map_entries(
        lambda entry: (
            replace(entry, body=spelled_out[entry.key].body) if entry.key in moved else entry
        )
    )


def _adjacent_keys(document: Document) -> set[tuple[str, str]]:
    return {
        (first.key, second.key)
        for first, second in pairwise(document.content)
        if isinstance(first, Entry) and isinstance(second, Entry)
    }


def _begins_with_dash(entry: Entry) -> bool:
    return bool(_DASH.match(plain_text(next(lines_of(entry.body), ()))))


def _with_year_suffix(separate: Entry, listed: Entry) -> Entry:
    """Return `separate`, with the suffix (the b of 2001b) that `listed` has."""
    data = listed.author_year
    year = plain_text(data.year) if data else ""
    if not (data and data.suffix and year):
        return separate
    # The year must not be part of a URL, a DOI or a range of pages.
    bare_year = re.compile(rf"(?<![\w./–-]){re.escape(year)}(?![\w/–-]|\.\w)")

    def add_suffix(line: Inlines) -> Inlines:
        return tuple(
            bare_year.sub(lambda match: match[0] + data.suffix, node, count=1)
            if isinstance(node, str)
            else node
            for node in line
        )

    return replace(separate, body=map_lines(separate.body, add_suffix))
