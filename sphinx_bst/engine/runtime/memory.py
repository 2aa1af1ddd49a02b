"""The ``string`` and ``stack`` limits, which bound the memory of a running style.

Strings can be held on the stack, in global variables, in the local variables of compiled code, and
in the unfinished line of output. Adding them all up is slow. So it is done only when the style may
have allocated a part of its allowance since the last time.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import FrameType

from sphinx_bst.core.limits import Limits
from sphinx_bst.engine.runtime.budget import LimitError
from sphinx_bst.engine.runtime.output import BblWriter
from sphinx_bst.engine.style import COMPILED

#: The style's code reports each new string that is longer than this.
LONG_STRING = 1_000
#: All strings together may have this many times the size of the longest that is allowed.
_TOTAL_FACTOR = 5
_MIN_TOTAL = 5_000_000
_MAX_BYTES_PER_CHARACTER = 4


def size_of(text: str) -> int:
    """Return the bytes that the characters of `text` may take in memory."""
    return len(text) if text.isascii() else len(text) * _MAX_BYTES_PER_CHARACTER


class MemoryMeter:
    """Watches the values that a style holds."""

    def __init__(
        self,
        limits: Limits,
        stack: Sequence[object],
        variables: Mapping[str, object],
        output: BblWriter,
    ) -> None:
        self._limits = limits
        self._stack = stack
        self._variables = variables
        self._output = output
        self._max_total = max(_TOTAL_FACTOR * limits.string, _MIN_TOTAL)
        #: The bytes that may have been allocated since the last measurement.
        self._unmeasured = 0
        self._value_count = 0

    def add_string(self, text: str) -> None:
        """Account for a new long string."""
        if len(text) > self._limits.string:
            raise LimitError("string", "a string of the style keeps growing")
        self._add(size_of(text))

    def count_values(self, with_locals: bool) -> None:
        """Account for the growth in the number of values. Each may be a new short string.

        Local variables are slow to count, and become many only if one entry takes many steps.
        """
        if len(self._stack) > self._limits.stack:
            raise LimitError("stack", "the style's stack keeps growing")
        count = len(self._stack) + len(self._output.pieces)
        if with_locals:
            count += sum(frame.f_code.co_nlocals for frame in _compiled_frames())
        growth, self._value_count = max(count - self._value_count, 0), count
        self._add(growth * LONG_STRING * _MAX_BYTES_PER_CHARACTER)

    def _add(self, size: int) -> None:
        self._unmeasured += size
        if self._unmeasured > self._max_total // 2:
            self._unmeasured = 0
            self._measure()

    def _measure(self) -> None:
        self._output.check_line()
        places: list[Iterable[object]] = [
            self._stack,
            self._output.pieces,
            self._variables.values(),
        ]
        places += (frame.f_locals.values() for frame in _compiled_frames())
        strings = {id(value): value for place in places for value in place if type(value) is str}
        if sum(map(size_of, strings.values())) > self._max_total:
            raise LimitError("string", "the strings that the style holds keep growing")


def _compiled_frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe()
    while frame:
        if frame.f_code.co_filename == COMPILED:
            yield frame
        frame = frame.f_back
