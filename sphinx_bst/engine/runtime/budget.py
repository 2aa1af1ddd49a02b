"""Ending a style that would never end, at almost no cost to the others."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from time import thread_time

from sphinx_bst.limits import Limits

_RATION = range(32)
#: The clock starts after this many turns for one entry. Most entries need fewer.
_UNTIMED_TURNS = 4 * len(_RATION)
#: A slow turn counts as several, so that long strings do not stretch the limit to hours.
_STEPS_PER_SECOND = 2_500_000
_SHORTEST_SECONDS = 0.5
#: The strings on the stack may together be this many times as long as one may be.
_LONGEST_STRINGS_ON_STACK = 5


class LimitError(Exception):
    """Ends the run."""

    def __init__(self, limit: str, cause: str) -> None:
        super().__init__(limit, cause)
        self.limit = limit
        self.cause = cause


class Gauge:
    """The characters in a list that changes only at its end, without counting them all anew."""

    def __init__(self, values: Sequence[object]) -> None:
        self._values = values
        self._counted = self._total = 0

    def estimate(self, limit: int) -> int:
        """Exact where it is above `limit`."""
        self._total += _characters(self._values[self._counted :])
        self._counted = len(self._values)
        if self._total > limit:
            self._total = _characters(self._values)
        return self._total


def _characters(values: Sequence[object]) -> int:
    return sum(len(value) for value in values if isinstance(value, str))


class Budget:
    """Every loop of a style is ``for _ in turns``, and the limits are checked between rations."""

    def __init__(self, limits: Limits, stack: Sequence[object], check: Callable[[], None]) -> None:
        self.turns = chain.from_iterable(self._rations())
        #: By the current entry, or by the current command outside the entries.
        self.spent = 0
        self._limits = limits
        self._stack = stack
        self._on_stack = Gauge(stack)
        self._check_others = check

    def _rations(self) -> Iterator[range]:
        steps = self._limits.steps
        deadline = 0.0
        while True:
            yield _RATION
            self.spent += len(_RATION)
            if self._stack:
                self._check_stack()
            if self.spent == _UNTIMED_TURNS:
                deadline = thread_time() + max(steps / _STEPS_PER_SECOND, _SHORTEST_SECONDS)
            is_late = self.spent > _UNTIMED_TURNS and thread_time() > deadline
            if is_late or self.spent > steps:
                raise LimitError("steps", "the style seems to be in an endless loop")
            if self.spent > _UNTIMED_TURNS:
                self._check_others()

    def _check_stack(self) -> None:
        most = _LONGEST_STRINGS_ON_STACK * self._limits.string
        if len(self._stack) > self._limits.stack:
            raise LimitError("stack", "the style's stack keeps growing")
        if self._on_stack.estimate(most) > most:
            raise LimitError("string", "the strings on the style's stack keep growing")
