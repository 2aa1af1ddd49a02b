"""The labels of lists that are cut from one run of a style."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from sphinx_bst.document import Document, Inlines, plain_text
from sphinx_bst.extension.resolve.formatted_bibliography import FormattedBibliography


def label(lists: Sequence[FormattedBibliography]) -> None:
    """Let running numbers run on from list to list, as with splitbib, and add the prefixes."""
    series = [lists]
    if _overlap(lists):
        # A publication list that repeats the references must leave no gaps in their numbers.
        publications = [one for one in lists if one.request.is_publication_list]
        series = [publications, [one for one in lists if one not in publications]]
    for members in series:
        numbers = _running_numbers(members)
        for one in members:
            labels = {
                entry.key: numbers.get(entry.key, entry.label) for entry in one.document.entries
            }
            one.document = _with_labels(one.document, _as_shown(labels, one))


def count_on(enumerated: Iterable[FormattedBibliography]) -> None:
    """Settle where each enumerated list starts. Citations can show its numbers, if arabic."""
    following = 1
    for one in enumerated:
        start = one.request.start or following
        one.request = one.request._replace(start=start)
        following = start + len(one.document.entries)
        if one.request.enumtype == "arabic":
            one.document = _with_labels(one.document, _numbers(_keys([one]), start))


def _running_numbers(lists: Sequence[FormattedBibliography]) -> dict[str, Inlines]:
    """Numbers in the order of `lists`; none where the style's own labels must stay.

    An entry that stands in two lists cannot be in step with both.
    """
    if not lists or lists[0].formatter is None or _overlap(lists):
        return {}
    labels = (plain_text(entry.label or ()) for entry in lists[0].listing.document.entries)
    if any(text != str(number) for number, text in enumerate(labels, 1)):
        return {}
    counts_down = all(one.request.reversed for one in lists)
    return _numbers(_keys(lists[::-1] if counts_down else lists), start=1)


def _as_shown(
    labels: Mapping[str, Inlines | None], one: FormattedBibliography
) -> dict[str, Inlines | None]:
    if one.request.form != "citation":
        return dict.fromkeys(labels)
    prefix = (one.request.labelprefix,) if one.request.labelprefix else ()
    return {key: text and (*prefix, *text) for key, text in labels.items()}


def _overlap(lists: Sequence[FormattedBibliography]) -> bool:
    keys = _keys(lists)
    return len(keys) != len(set(keys))


def _keys(lists: Iterable[FormattedBibliography]) -> list[str]:
    return [entry.key for one in lists for entry in one.document.entries]


def _numbers(keys: Iterable[str], start: int) -> dict[str, Inlines]:
    return {key: (str(number),) for number, key in enumerate(keys, start)}


def _with_labels(document: Document, labels: Mapping[str, Inlines | None]) -> Document:
    return document.map_entries(lambda entry: replace(entry, label=labels[entry.key]))
