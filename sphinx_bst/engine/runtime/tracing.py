"""Following a run word by word, and showing the values on its stack."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.engine.language.builtins import Missing, Quoted, Value
from sphinx_bst.engine.language.syntax import Definition, Node

if TYPE_CHECKING:
    from sphinx_bst.engine.runtime.library import RuntimeLibrary


class RunningWord(NamedTuple):
    """A word that is running, and the chain of calls that has led to it."""

    node: Node
    #: None for the built-in that a command names, as in ``ITERATE {call.type$}``.
    function: Definition | None
    #: The word that called `function`, or None if a command did.
    caller: RunningWord | None


class Trace:
    """Follows one run. A run with a trace is interpreted, so other runs pay nothing for it.

    This class records nothing. A subclass overrides `begin`, `before`, `after` and `end`.
    """

    #: The state of the run: its stack, its output and its messages.
    library: RuntimeLibrary

    def __init__(self) -> None:
        #: Whether the words of the current command are followed.
        self.is_following = False
        self._running: list[tuple[Definition | None, RunningWord | None]] = []
        self._place: RunningWord | None = None

    def begin(self, key: str | None) -> bool:
        """Return whether to follow a command that starts for the entry `key`, or for no entry."""
        return False

    def before(self, place: RunningWord) -> None:
        """Note that a word is about to run. ``if$`` and ``while$`` only pop their condition."""

    def after(self, place: RunningWord) -> None:
        """Note that a word has run, including all that it has called."""

    def end(self) -> None:
        """Note that a command which was followed has ended, or was stopped by a limit."""

    # The machine and the interpreter call the remaining methods.

    def start_command(self, key: str | None) -> None:
        self._running, self._place = [(None, None)], None
        self.is_following = self.begin(key)

    def stop_command(self) -> None:
        if self.is_following:
            self.is_following = False
            self.end()

    def enter(self, function: Definition) -> None:
        self._running.append((function, self._place))

    def leave(self) -> None:
        self._running.pop()

    def reach(self, node: Node) -> RunningWord:
        self._place = place = RunningWord(node, *self._running[-1])
        self.before(place)
        return place


class StackValue(NamedTuple):
    """A value on the stack, for display."""

    type: str
    #: The value as a style would write it.
    text: str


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
