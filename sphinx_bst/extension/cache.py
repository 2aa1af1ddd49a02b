"""Keeps formatted results in Sphinx's environment, from one build to the next."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping
from hashlib import sha256
from typing import TypeVar, cast

_Result = TypeVar("_Result")


def digest(*values: object) -> str:
    """Return a hash of `values`, each of which must have a ``repr`` that describes it fully."""
    return sha256(repr(values).encode(errors="backslashreplace")).hexdigest()


class BuildCache:
    """A cache whose keys are digests of all inputs, so that no value is ever stale.

    The values stay pickled, because Sphinx copies its environment for each parallel reader.
    """

    def __init__(self, earlier: Mapping[str, bytes]) -> None:
        self._earlier = earlier
        self._values: dict[str, object] = {}
        #: The values that this build has used. Only these are kept for the next build.
        self.used: dict[str, bytes] = {}

    def get_or_compute(self, key: str, compute: Callable[[], _Result]) -> _Result:
        """Return the cached value for `key`, or compute and store it."""
        if key not in self._values:
            if key in self._earlier:
                self.used[key] = self._earlier[key]
                self._values[key] = pickle.loads(self.used[key])
            else:
                self._values[key] = compute()
                self.used[key] = pickle.dumps(self._values[key])
        return cast("_Result", self._values[key])
