"""Definitions that last until the end of their group."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Scoped(Generic[_Value]):
    """A table with an undo log, so that looking up is one access whatever the depth of groups."""

    def __init__(self, initial: Mapping[str, _Value], changed: set[str] | None = None) -> None:
        self.current = dict(initial)
        #: The key of each value that changes is added to this set.
        self._changed = set() if changed is None else changed
        #: For each key, the group depths at which it was assigned and the values before.
        self._history: dict[str, list[tuple[int, _Value | None]]] = {}
        #: The assignments that leaving a group must undo, innermost last.
        self._log: list[tuple[int, str]] = []
        #: What the keys that were assigned since `mark` had before.
        self._at_mark: dict[str, _Value | None] = {}

    def assign(self, key: str, value: _Value | None, depth: int) -> None:
        """Give `key` a value, or none, until the group at `depth` ends. Depth 0 is global."""
        self._at_mark.setdefault(key, self.current.get(key))
        if not depth:
            self._history.pop(key, None)
        elif not (history := self._history.setdefault(key, [])) or history[-1][0] != depth:
            history.append((depth, self.current.get(key)))
            self._log.append((depth, key))
        self._set(key, value)

    def leave(self, depth: int) -> None:
        """Undo what was assigned in the group at `depth`."""
        while self._log and self._log[-1][0] >= depth:
            _, key = self._log.pop()
            if (history := self._history.get(key)) and history[-1][0] >= depth:
                self._set(key, history.pop()[1])

    def mark(self) -> None:
        """Remember the current state for `return_to_mark`."""
        self._at_mark = {}

    def return_to_mark(self) -> None:
        """Undo every assignment since `mark`, the global ones too."""
        for key, value in self._at_mark.items():
            self._set(key, value)

    def copy(self) -> Scoped[_Value]:
        """Return an independent table with the same values and the same open groups."""
        other = Scoped(self.current)
        other._history = {key: list(history) for key, history in self._history.items() if history}
        other._log = list(self._log)
        return other

    def _set(self, key: str, value: _Value | None) -> None:
        if value != self.current.get(key):
            self._changed.add(key)
        if value is None:
            self.current.pop(key, None)
        else:
            self.current[key] = value
