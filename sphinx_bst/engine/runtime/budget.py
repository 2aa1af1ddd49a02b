"""Ending a style that would never end, at almost no cost to the others."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from time import thread_time

from sphinx_bst.limits import Limits

_RATION = 32
#: From the first string that is longer, the limits are checked after every turn.
_LONG_STRING = 250_000
#: A slow turn counts as several, so that long strings do not stretch the limit to hours.
_STEPS_PER_SECOND = 3_000_000
_SHORTEST_SECONDS = 0.5
#: The strings on the stack may together be this many times as long as one may be.
_LONGEST_STRINGS_ON_STACK = 5
_ENDLESS = "the style seems to be in an endless loop"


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


class RunBudget:
    """Every loop of a style is ``for _ in turns``, and the limits are checked between rations."""

    def __init__(self, limits: Limits, stack: Sequence[object], check: Callable[[], None]) -> None:
        self.turns = chain.from_iterable(self._rations())
        #: Both are for one entry, or one command outside the entries, and start at 0.
        self.spent = 0
        self.deadline = 0.0
        self.long = min(limits.string, _LONG_STRING)
        self._ration = [None] * _RATION
        self._limits = limits
        self._stack = stack
        self._on_stack = Gauge(stack)
        self._check_others = check

    def check_clock(self) -> None:
        """The clock starts at an entry's first check. Most entries are done before that."""
        if not self.deadline:
            seconds = max(self._limits.steps / _STEPS_PER_SECOND, _SHORTEST_SECONDS)
            self.deadline = thread_time() + seconds
        elif thread_time() > self.deadline:
            raise LimitError("steps", _ENDLESS)

    def weigh(self, text: str) -> None:
        """Compiled code reports each string that it has made longer than `long`."""
        if len(text) > self._limits.string:
            raise LimitError("string", "a string of the style keeps growing")
        del self._ration[1:]

    def _rations(self) -> Iterator[list[None]]:
        while True:
            yield self._ration
            self.spent += len(self._ration)
            if self._stack:
                self.check_stack()
            if self.spent > self._limits.steps:
                raise LimitError("steps", _ENDLESS)
            if self.spent > len(self._ration):
                self._check_others()
                self.check_clock()

    def check_stack(self) -> None:
        most = _LONGEST_STRINGS_ON_STACK * self._limits.string
        if len(self._stack) > self._limits.stack:
            raise LimitError("stack", "the style's stack keeps growing")
        if self._on_stack.estimate(most) > most:
            raise LimitError("string", "the strings on the style's stack keep growing")
