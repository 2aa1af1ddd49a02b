"""Suggesting the name that the user probably meant."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

_MAX_SUGGESTIONS = 3
#: A name of this length or longer may have two typing errors. A shorter one may have one.
_LONG_NAME = 9


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return the end of a message that suggests near names, or "" if no known name is near."""
    return suggestion(near_names(name, known))


def suggestion(names: Sequence[str]) -> str:
    """Return the end of a message that suggests `names`, or "" if there are none."""
    return f"; did you mean {' or '.join(map(repr, names))}?" if names else ""


def near_names(name: str, known: Iterable[str]) -> list[str]:
    """Return the known names that differ from `name` by the fewest typing errors.

    Mere similarity is not enough: ``plain`` is no substitute for ``plainnat``.
    """
    allowed = 2 if len(name) >= _LONG_NAME else 1
    distances = {
        other: _edit_distance(name.casefold(), other.casefold())
        for other in known
        if abs(len(other) - len(name)) <= allowed
    }
    best = min([allowed, *distances.values()])
    return [other for other, distance in distances.items() if distance == best][:_MAX_SUGGESTIONS]


def _edit_distance(first: str, second: str) -> int:
    """Count the characters that are added, removed, replaced, or swapped with a neighbour."""
    rows = [list(range(len(second) + 1))]
    for i, left in enumerate(first, 1):
        row = [i]
        for j, right in enumerate(second, 1):
            cost = min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (left != right))
            if i > 1 and j > 1 and left == second[j - 2] and right == first[i - 2]:
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]
