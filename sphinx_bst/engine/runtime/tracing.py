"""Recording the steps of a run, and showing values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sphinx_bst.engine.language.values import Missing, Quoted, Value

#: A step keeps this much of the top of the stack.
_MOST_VALUES = 100


class Trace(NamedTuple):
    """Which steps to record: those for one entry, those within one function, or all."""

    key: str | None = None
    function: str | None = None
    max_steps: int = 200


class StackValue(NamedTuple):
    type: str
    #: As a style would spell it.
    text: str


class Step(NamedTuple):
    line: int
    function: str
    token: str
    key: str | None
    #: After the step, with the top last.
    stack: tuple[StackValue, ...]


def shown(value: Value, external: Callable[[str], str]) -> StackValue:
    if isinstance(value, Missing):
        return StackValue("missing field", external(value.field))
    if isinstance(value, str):
        return StackValue("string", f'"{external(value)}"')
    if isinstance(value, int):
        return StackValue("integer", f"#{value}")
    if isinstance(value, Quoted):
        name = external(value.name)
        return StackValue("function", name if name.startswith("{ ") else f"'{name}")
    return StackValue("nothing", "(nothing)")


class Tracer:
    """What code that was compiled for tracing calls, around each function and after each word."""

    def __init__(
        self,
        trace: Trace,
        stack: Sequence[Value],
        current_key: Callable[[], str | None],
        external: Callable[[str], str],
    ) -> None:
        self.steps: list[Step] = []
        self.is_cut = False
        self._key = trace.key and trace.key.lower()
        self._function = trace.function and trace.function.lower()
        self._max_steps = trace.max_steps
        self._stack = stack
        self._current_key = current_key
        self._external = external
        self._callers: list[str] = []

    def namespace(self) -> dict[str, object]:
        return {"enter": self._callers.append, "leave": self._callers.pop, "step": self._step}

    def _step(self, line: int, token: str) -> None:
        if self.is_cut or (self._function and self._function not in self._callers):
            return
        key = self._current_key()
        if self._key and self._key != (key or "").lower():
            return
        if len(self.steps) >= self._max_steps:
            self.is_cut = True
            return
        external = self._external
        stack = tuple(shown(value, external) for value in self._stack[-_MOST_VALUES:])
        function = external(self._callers[-1] if self._callers else token)
        self.steps.append(Step(line, function, external(token), key, stack))
