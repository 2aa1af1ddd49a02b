"""Keeps formatted results in Sphinx's environment, from one build to the next."""

from __future__ import annotations

import io
import pickle
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from hashlib import sha256
from operator import attrgetter
from typing import Any, TypeVar, cast

from sphinx_bst.core import document

_Result = TypeVar("_Result")


def digest(*values: object) -> str:
    """Return a hash of `values`, each of which must have a ``repr`` that describes it fully."""
    return sha256(repr(values).encode(errors="backslashreplace")).hexdigest()


def pickled(value: object) -> bytes:
    """Pickle a value that has no cycles. Equal values give equal bytes, unless they have sets."""
    file = io.BytesIO()
    pickler = pickle.Pickler(file, pickle.HIGHEST_PROTOCOL)
    pickler.fast = True  # no references to repeated objects, which depend on their identity
    pickler.dispatch_table = _NODE_REDUCERS
    pickler.dump(value)
    return file.getvalue()


def _reducer(node_class: Any) -> Callable[[Any], Any]:
    names = [field.name for field in fields(node_class)]
    if len(names) < 2:
        return lambda node: (node_class, tuple(getattr(node, name) for name in names))
    values = attrgetter(*names)
    return lambda node: (node_class, values(node))


# By default, a frozen dataclass with slots looks up its fields for each object, which is slow.
_NODE_REDUCERS = {
    value: _reducer(value)
    for value in vars(document).values()
    if isinstance(value, type) and is_dataclass(value)
}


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
                self.used[key] = pickled(self._values[key])
        return cast("_Result", self._values[key])
