"""Results that are kept from one build to the next."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping
from hashlib import sha256
from typing import TypeVar, cast

_Result = TypeVar("_Result")


def digest(*values: object) -> str:
    """A name for `values`, each of which must show all that it is in its ``repr``."""
    return sha256(repr(values).encode(errors="backslashreplace")).hexdigest()


class BuildCache:
    """Results by the digest of all that they depend on, so none is ever stale.

    They stay pickled, because Sphinx copies its environment to and from each parallel reader.
    """

    def __init__(self, earlier: Mapping[str, bytes]) -> None:
        self._earlier = earlier
        self._values: dict[str, object] = {}
        #: What this build has used, which is all that the next one gets.
        self.used: dict[str, bytes] = {}

    def get_or_compute(self, name: str, compute: Callable[[], _Result]) -> _Result:
        if name not in self._values:
            if name in self._earlier:
                self.used[name] = self._earlier[name]
                self._values[name] = pickle.loads(self.used[name])
            else:
                self._values[name] = compute()
                self.used[name] = pickle.dumps(self._values[name])
        return cast("_Result", self._values[name])
