"""Suggesting the name that the user probably meant."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

_MAX_SUGGESTIONS = 3
#: A name of this length or longer may lack or add two characters, and a shorter name one.
_LONG_NAME = 9


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return the end of a message that suggests near names, or "" if no known name is near."""
    return suggestion(near_names(name, known))


def suggestion(names: Sequence[str]) -> str:
    """Return the end of a message that suggests `names`, or "" if there are none."""
    return f"; did you mean {' or '.join(map(repr, names))}?" if names else ""


def near_names(name: str, known: Iterable[str]) -> list[str]:
    """Return the known names that `name` may be a typing error for, the nearest first.

    Mere similarity is not enough: ``plain`` is no substitute for ``plainnat``.
    """
    from difflib import get_close_matches  # only a mistake needs it

    allowed = 2 if len(name) >= _LONG_NAME else 1
    spellings = {
        other.casefold(): other for other in known if abs(len(other) - len(name)) <= allowed
    }
    matches = get_close_matches(name.casefold(), spellings, _MAX_SUGGESTIONS, cutoff=0.75)
    return [spellings[match] for match in matches[: 1 if name.casefold() in spellings else None]]
