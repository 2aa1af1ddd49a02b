"""The ``steps`` limit, which stops a style that would never end.

A step is about the work of one short loop iteration. Longer code, string functions and messages
count as several steps, by their size. So the count is the same on every machine.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from itertools import chain

from sphinx_bst.core.limits import Limits

#: Loop iterations are counted in batches, so that a single one costs almost nothing.
_BATCH = [None] * 32
#: Memory and time are checked after this many steps.
_CHECK_INTERVAL = 2_000
#: Copying this many characters is one step.
_COPIED_PER_STEP = 4_000
#: Comparing strings is not counted. Instead, once a style has built a long string, each loop
#: iteration is one more step for this many of its characters.
_COMPARED_PER_STEP = 40_000
#: The backstop for work that the count underestimates. It is many times the real time of a step.
_SECONDS_PER_STEP = 6e-6
_MIN_SECONDS = 60.0
#: Pyodide has no clock for a thread, and only one thread.
thread_time: Callable[[], float] = getattr(time, "thread_time", time.process_time)


class LimitError(Exception):
    """Stops the run because `limit` is exceeded."""

    def __init__(self, limit: str, cause: str) -> None:
        super().__init__(limit, cause)
        self.limit = limit
        self.cause = cause


class RunBudget:
    """Counts the steps for one entry, or for one command outside the entries."""

    def __init__(self, limits: Limits, check_memory: Callable[[bool], None]) -> None:
        #: An endless iterator that counts its items. Every loop is ``for _ in iterations``.
        self.iterations = chain.from_iterable(self._batches())
        self._max_steps = limits.steps
        self._check_memory = check_memory
        #: Counted from the start of the run, so that many short entries are checked too. A few
        #: steps may be added directly: the next `spend` checks them.
        self.steps = 0
        self._next_check = _CHECK_INTERVAL
        self.restart()

    def restart(self) -> None:
        """Grant the full number of steps again."""
        self._last_step = self.steps + self._max_steps
        self._longest_string = 0
        self._deadline = 0.0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self._last_step:
            raise LimitError("steps", "the style seems to be in an endless loop")
        if self.steps > self._next_check:
            self._next_check = self.steps + _CHECK_INTERVAL
            # There is a deadline from the first check for an entry on.
            self._check_memory(bool(self._deadline))
            self._check_time()

    def spend_on_copy(self, length: int) -> None:
        self._longest_string = max(self._longest_string, length)
        self.spend(1 + length // _COPIED_PER_STEP)

    def _batches(self) -> Iterator[list[None]]:
        while True:
            yield _BATCH
            self.spend(len(_BATCH) * (1 + self._longest_string // _COMPARED_PER_STEP))

    def _check_time(self) -> None:
        seconds = max(self._max_steps * _SECONDS_PER_STEP, _MIN_SECONDS)
        if not self._deadline:
            self._deadline = thread_time() + seconds
        elif thread_time() > self._deadline:
            raise LimitError("steps", f"the style has used {seconds:.0f} seconds of processor time")
