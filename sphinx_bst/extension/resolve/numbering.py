"""Assigns the final labels to bibliographies that share a run of a style."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from sphinx_bst.core.document import Document, Entry, Inlines, plain_text
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography


def assign_labels(group: Sequence[FormattedBibliography]) -> None:
    """Continue the numbers from one bibliography to the next, and add each ``:labelprefix:``."""
    series = [group]
    if _have_common_entries(group):
        # A publication list that repeats cited works must not leave gaps in their numbers.
        publication_lists = [member for member in group if member.request.is_publication_list]
        others = [member for member in group if not member.request.is_publication_list]
        series = [publication_lists, others]
    for members in series:
        numbers = _running_numbers(members)
        for member in members:
            prefix = (member.request.labelprefix,) if member.request.labelprefix else ()
            labels = {}
            for entry in member.document.entries:
                label = numbers.get(entry.key, entry.label) if member.has_labels else None
                labels[entry.key] = label and (*prefix, *label)
            member.document = _with_labels(member.document, labels)


def number_enumerated_lists(bibliographies: Iterable[FormattedBibliography]) -> None:
    """Resolve ``:start: continue``. Arabic numbers become labels, so citations can show them."""
    following = 1
    for bibliography in bibliographies:
        if bibliography.request.list_type == "enumerated":
            start = bibliography.request.start or following
            bibliography.request = bibliography.request._replace(start=start)
            following = start + len(bibliography.keys)
            if bibliography.request.enumtype == "arabic":
                numbers = _numbers(bibliography.keys, start)
                bibliography.document = _with_labels(bibliography.document, numbers)


def _running_numbers(members: Sequence[FormattedBibliography]) -> dict[str, Inlines]:
    """Return numbers that run through `members`, or nothing if the style's labels must stay.

    They stay if they come from a ``.bbl``, if they are not 1, 2, 3 and so on, or if an entry is in
    two bibliographies, since it cannot have a running number in both.
    """
    if not members or members[0].formatter is None or _have_common_entries(members):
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
