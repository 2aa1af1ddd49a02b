"""Looking up citation keys, and suggesting similar ones for a key that does not exist."""

from __future__ import annotations

import difflib
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.database.codes import DatabaseCode

#: The key that cites every entry, as in ``\nocite{*}``.
EVERY_ENTRY = "*"

#: Comparing strings takes quadratic time, so suggestions consider only this many characters.
_LONGEST_COMPARED = 200
#: In a large database, difflib sees this many keys on each side of a key in each sorted order.
_NEIGHBOURS = 50


def split_keys(text: str) -> list[str]:
    """Return the keys in a string such as ``a, b``."""
    return [key for part in text.split(",") if (key := part.strip())]


def key_list(keys: str | Iterable[str]) -> list[str]:
    """Return the keys that a caller of the Python API passed, as a list or in one string."""
    keys = split_keys(keys) if isinstance(keys, str) else list(keys)
    if not all(isinstance(key, str) for key in keys):
        raise TypeError("each citation key must be a str")
    return keys


class Keys:
    """An ordered set of citation keys. As in BibTeX, look-up ignores case.

    `aliases` returns the key for each alias, which is in lower case. It is called only when needed.
    """

    def __init__(
        self, keys: Iterable[str], aliases: Callable[[], Mapping[str, str]] = dict
    ) -> None:
        self._exact = dict.fromkeys(keys)
        self._by_lower_case = {key.lower(): key for key in reversed(self._exact)}
        self._aliases = aliases

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def find(self, key: str) -> str | None:
        """Return the key of the entry that `key` names, or None if there is no such entry."""
        if key in self._exact:
            return key
        return self._by_lower_case.get(key.lower()) or self.aliases.get(key.lower())

    @cached_property
    def aliases(self) -> Mapping[str, str]:
        """The key for each alias, which is in lower case."""
        return self._aliases()

    def near(self, key: str, cutoff: float = 0.7) -> list[str]:
        """Return up to three keys whose similarity to `key` is `cutoff` or more, the best first."""
        key = key.lower()[:_LONGEST_COMPARED]
        candidates, by_end = self._sorted
        if len(candidates) > 4 * _NEIGHBOURS:
            # difflib takes seconds for a huge database. A mistyped key keeps its start or its end.
            same_end = (backwards[::-1] for backwards in _neighbours(by_end, key[::-1]))
            shorter = {key[:at] + key[at + 1 :] for at in range(len(key))}
            known = filter(self._by_lower_case.__contains__, shorter)
            candidates = list({*_neighbours(candidates, key), *same_end, *known})
        matches = difflib.get_close_matches(key, candidates, n=3, cutoff=cutoff)
        return [self._by_lower_case.get(match, match) for match in matches]

    def not_found(self, key: str, file: str | None = None, line: int | None = None) -> Diagnostic:
        """Return the error for a missing key, with suggestions."""
        message = f"no entry has the key '{key}'"
        if near := self.near(key):
            message += "; did you mean " + " or ".join(f"'{other}'" for other in near) + "?"
        return DatabaseCode.KEY_NOT_FOUND.diagnostic(message, file, line, key)

    @cached_property
    def _sorted(self) -> tuple[list[str], list[str]]:
        """The keys and aliases in lower case, and the same spelled backwards."""
        keys = sorted(
            key for key in {*self._by_lower_case, *self.aliases} if len(key) <= _LONGEST_COMPARED
        )
        return keys, sorted(key[::-1] for key in keys)


def _neighbours(ordered: list[str], key: str) -> list[str]:
    middle = bisect(ordered, key)
    return ordered[max(0, middle - _NEIGHBOURS) : middle + _NEIGHBOURS]
