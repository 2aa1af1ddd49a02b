"""Recording the steps of a run, and showing values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sphinx_bst.engine.language.builtins import Missing, Quoted, Value

#: A step keeps this many values from the top of the stack, and this much of each string.
_MAX_VALUES = 100
_MAX_LENGTH = 1_000


class Trace(NamedTuple):
    """Which steps to record: those for one entry, those within one function, or all."""

    key: str | None = None
    function: str | None = None
    max_steps: int = 200


class StackValue(NamedTuple):
    """A value on the stack, for display."""

    type: str
    #: The value as a style would write it.
    text: str


class Step(NamedTuple):
    """One word that a style has run."""

    line: int
    function: str
    token: str
    key: str | None
    #: The stack after the step, with the top last.
    stack: tuple[StackValue, ...]


def shown(
    value: Value, readable: Callable[[str], str], max_length: int | None = None
) -> StackValue:
    if isinstance(value, Missing):
        return StackValue("missing field", readable(value.field))
    if isinstance(value, str):
        is_cut = max_length is not None and len(value) > max_length
        return StackValue("string", f'"{readable(value[:max_length])}{"..." if is_cut else ""}"')
    if isinstance(value, int):
        return StackValue("integer", f"#{value}")
    if isinstance(value, Quoted):
        name = readable(value.name)
        return StackValue("function", name if name.startswith("{ ") else f"'{name}")
    return StackValue("nothing", "(nothing)")


class Tracer:
    """Records the steps that the interpreter reports and that a `Trace` asks for."""

    def __init__(
        self,
        trace: Trace,
        stack: Sequence[Value],
        current_key: Callable[[], str | None],
        readable: Callable[[str], str],
    ) -> None:
        self.steps: list[Step] = []
        self.is_cut = False
        #: The names of the functions that are running, with the innermost last.
        self.callers: list[str] = []
        self._key = trace.key and trace.key.lower()
        self._function = trace.function and trace.function.lower()
        self._max_steps = trace.max_steps
        self._stack = stack
        self._current_key = current_key
        self._readable = readable

    def wants_entry(self) -> bool:
        """Return whether any step may be recorded for the current entry."""
        return not self.is_cut and self._key in (None, "", (self._current_key() or "").lower())

    def step(self, line: int, token: str) -> None:
        if self._function and self._function not in self.callers:
            return
        if len(self.steps) >= self._max_steps:
            self.is_cut = True
            return
        readable = self._readable
        stack = tuple(shown(value, readable, _MAX_LENGTH) for value in self._stack[-_MAX_VALUES:])
        function = readable(self.callers[-1] if self.callers else token)
        self.steps.append(Step(line, function, readable(token), self._current_key(), stack))
