"""Assigns the final labels to bibliographies that share a run of a style."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from operator import attrgetter

from sphinx_bst.core.document import Document, Entry, Inlines, lines_of, plain_text
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography
from sphinx_bst.extension.resolve.sources import ProjectFormatter
from sphinx_bst.formatting.labels import with_year_suffix


def assign_labels(group: Sequence[FormattedBibliography]) -> None:
    """Continue the numbers from one bibliography to the next, and add each ``:labelprefix:``."""
    for members in _series(group):
        numbers = _running_numbers(members)
        for member in members:
            prefix = (member.request.labelprefix,) if member.request.labelprefix else ()
            labels = {}
            for entry in member.document.entries:
                label = numbers.get(entry.key, entry.label) if member.has_labels else None
                labels[entry.key] = label and (*prefix, *label)
            member.document = _with_labels(member.document, labels)


def _series(group: Sequence[FormattedBibliography]) -> Iterator[Sequence[FormattedBibliography]]:
    """Divide `group` into the bibliographies whose numbers continue from one to the next."""
    if not _have_common_entries(group):
        yield group
        return
    # A publication list that repeats works must have no gaps in its numbers, and leave none.
    yield [member for member in group if not member.is_publication_list]
    publication_lists = [member for member in group if member.is_publication_list]
    if not _have_common_entries(publication_lists):
        yield publication_lists
        return
    for _, members in groupby(publication_lists, attrgetter("request.position.docname")):
        on_page = list(members)
        yield from ([member] for member in on_page) if _have_common_entries(on_page) else [on_page]


def number_enumerated_lists(bibliographies: Iterable[FormattedBibliography]) -> None:
    """Resolve ``:start: continue``. Arabic numbers become labels, so citations can show them."""
    following = 1
    for bibliography in bibliographies:
        if bibliography.request.list_type == "enumerated":
            start = bibliography.request.start or following
            bibliography.request = bibliography.request._replace(start=start)
            following = start + len(bibliography.keys)
            if bibliography.request.enumtype == "arabic":
                step = -1 if bibliography.request.reversed else 1
                numbers = _numbers(bibliography.keys[::step], start)
                bibliography.document = _with_labels(bibliography.document, numbers)


def _running_numbers(members: Sequence[FormattedBibliography]) -> dict[str, Inlines]:
    """Return numbers that run through `members`, or nothing if the style's labels must stay.

    They stay if they come from a ``.bbl`` or a paper, if they are not 1, 2, 3 and so on, or if an
    entry is in two bibliographies, since it cannot have a running number in both.
    """
    formatter = members[0].formatter if members else None
    if formatter is None or formatter.options.paper or _have_common_entries(members):
        return {}
    labels = (plain_text(entry.label or ()) for entry in members[0].listing.document.entries)
    if any(label != str(number) for number, label in enumerate(labels, 1)):
        return {}
    counts_down = all(member.request.reversed for member in members)
    return _numbers(_keys(members[::-1] if counts_down else members), start=1)


def _have_common_entries(members: Sequence[FormattedBibliography]) -> bool:
    keys = _keys(members)
    return len(keys) != len(set(keys))


def _keys(members: Iterable[FormattedBibliography]) -> list[str]:
    return [key for member in members for key in member.keys]


def _numbers(keys: Iterable[str], start: int) -> dict[str, Inlines]:
    return {key: (str(number),) for number, key in enumerate(keys, start)}


def _with_labels(document: Document, labels: Mapping[str, Inlines | None]) -> Document:
    def relabel(entry: Entry) -> Entry:
        label = labels[entry.key]
        return entry if label == entry.label else replace(entry, label=label)

    return document.map_entries(relabel)


_DASH = re.compile(r"\s*[—–―⸺⸻_]|\s*--|\s\s")


def spell_out(entries: Sequence[Entry], formatter: ProjectFormatter) -> dict[str, Entry]:
    """Return, by key, the `entries` that begin with a dash, formatted again with their authors."""
    dashed = {entry.key: entry for entry in entries[1:] if _begins_with_dash(entry)}
    if not dashed:
        return {}
    return {
        entry.key: with_year_suffix(entry, dashed[entry.key].author_year)
        for entry in formatter.separate_entries(sorted(dashed)).document.entries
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
