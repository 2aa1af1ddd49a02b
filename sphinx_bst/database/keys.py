"""Looking up citation keys, and suggesting similar ones for a key that does not exist."""

from __future__ import annotations

import difflib
import heapq
from collections.abc import Iterable, Iterator
from functools import cached_property

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.database.codes import DatabaseCode

#: The key that cites every entry, as in ``\nocite{*}``.
EVERY_ENTRY = "*"

#: Comparing strings takes quadratic time, so suggestions consider only this many characters.
_LONGEST_COMPARED = 200
#: How many candidates go on to the slow comparison.
_CLOSELY_COMPARED = 20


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
    """An ordered set of citation keys. As in BibTeX, look-up ignores case."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._exact = dict.fromkeys(keys)
        self._by_lower_case = {key.lower(): key for key in reversed(self._exact)}

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def find(self, key: str) -> str | None:
        """Return `key` as its entry spells it, or None if there is no such entry."""
        return key if key in self._exact else self._by_lower_case.get(key.lower())

    def not_found(self, key: str, file: str | None = None, line: int | None = None) -> Diagnostic:
        """Return the error for a missing key, with suggestions."""
        message = f"no entry has the key '{key}'"
        if near := self._near(key.lower()[:_LONGEST_COMPARED]):
            message += "; did you mean " + " or ".join(f"'{other}'" for other in near) + "?"
        return DatabaseCode.KEY_NOT_FOUND.diagnostic(message, file, line, key)

    def _near(self, key: str) -> list[str]:
        # difflib is too slow for a large database, so shared pairs of letters select candidates.
        wanted, known = _letter_pairs(key), self._pairs
        likely = heapq.nsmallest(_CLOSELY_COMPARED, known, key=lambda k: len(wanted ^ known[k]))
        matches = difflib.get_close_matches(key, likely, n=3, cutoff=0.7)
        return [self._by_lower_case[match] for match in matches]

    @cached_property
    def _pairs(self) -> dict[str, frozenset[str]]:
        keys = self._by_lower_case
        return {key: _letter_pairs(key) for key in keys if len(key) <= _LONGEST_COMPARED}


def _letter_pairs(key: str) -> frozenset[str]:
    return frozenset(key[start : start + 2] for start in range(len(key) - 1))
