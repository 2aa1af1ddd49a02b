"""Some styles print a dash for the authors of the entry before. Out of that order, it misleads."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from sphinx_bst.document import Document, Entry, Inlines, lines_of, map_lines, plain_text
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter

_DASH = re.compile(r"\s*[—–―⸺⸻_]|\s*--|\s\s")


def spell_out(entries: Sequence[Entry], formatter: CachedFormatter) -> dict[str, Entry]:
    """Those of `entries` that begin with a dash, with their authors in its place."""
    dashed = {entry.key: entry for entry in entries[1:] if _is_dashed(entry)}
    if not dashed:
        return {}
    separate = formatter.separate_entries(dashed).document.entries
    return {one.key: _with_suffix_of(dashed[one.key], one) for one in separate if one.key in dashed}


def restore_after_reordering(
    shown: Document, original: Document, spelled_out: Mapping[str, Entry]
) -> Document:
    """`shown`, with a dash only where an entry still follows the one that it followed."""
    neighbours = _neighbours(shown) & _neighbours(original) if spelled_out else set()
    misplaced = spelled_out.keys() - {key for _, key in neighbours}
    return shown.map_entries(
        lambda entry: (
            replace(entry, body=spelled_out[entry.key].body) if entry.key in misplaced else entry
        )
    )


def _neighbours(document: Document) -> set[tuple[str, str]]:
    pairs = pairwise(document.content)
    return {(a.key, b.key) for a, b in pairs if isinstance(a, Entry) and isinstance(b, Entry)}


def _is_dashed(entry: Entry) -> bool:
    return bool(_DASH.match(plain_text(next(lines_of(entry.body), ()))))


def _with_suffix_of(listed: Entry, separate: Entry) -> Entry:
    """`separate`, with the b of 2001b that the entry has in its list."""
    data = listed.author_year
    year = plain_text(data.year) if data else ""
    if not (data and data.suffix and year):
        return separate
    bare_year = re.compile(rf"(?<![\w./–-]){re.escape(year)}(?![\w/–-]|\.\w)")

    def lettered(line: Inlines) -> Inlines:
        return tuple(
            bare_year.sub(lambda match: match[0] + data.suffix, node, count=1)
            if isinstance(node, str)
            else node
            for node in line
        )

    return replace(separate, body=map_lines(separate.body, lettered))
