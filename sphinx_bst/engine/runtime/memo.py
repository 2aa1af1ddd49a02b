"""Caching the results of the string built-ins, which styles often call with the same arguments."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sphinx_bst.engine.runtime.budget import RunBudget
from sphinx_bst.engine.runtime.memory import LONG_STRING

#: A memo is emptied when it holds about this many bytes.
_MAX_BYTES = 16_000_000
_BYTES_PER_RESULT = 200
_STEPS_PER_CALL = 12
#: A string function makes a Python object for each of these characters.
_DELIMITERS = "{}\\: "


class Memos:
    """The state that all memos of a run share."""

    def __init__(self, budget: RunBudget, add_string: Callable[[str], None]) -> None:
        self.budget = budget
        self.spend = budget.spend
        self.add_string = add_string
        #: A call that has a side effect increases this. Its result is then not cached.
        self.effects = 0


class Memo(dict[Any, Any]):
    """A cached function whose first argument is a string. It is called with square brackets.

    A cached result costs one dictionary look-up, and no step.
    """

    __slots__ = ("_bytes_per_character", "_function", "_memos", "_room")

    def __init__(self, memos: Memos, function: Callable[..., object], weight: int = 1) -> None:
        """`weight` is greater for a function whose result is much larger than its argument."""
        self._memos = memos
        self._function = function
        self._bytes_per_character = 4 * weight
        self._room = _MAX_BYTES

    def __missing__(self, key: Any) -> Any:
        memos = self._memos
        effects = memos.effects
        has_several = type(key) is tuple
        text = key[0] if has_several else key
        if (size := len(text)) > LONG_STRING:
            memos.spend(self._steps(text))
        else:
            memos.budget.steps += _STEPS_PER_CALL + size // 4
        result = self._function(*key) if has_several else self._function(key)
        if type(result) is str:
            size += len(result)
            if len(result) > LONG_STRING:
                memos.add_string(result)
        if effects == memos.effects:
            size = _BYTES_PER_RESULT + self._bytes_per_character * size
            self._room -= size
            if self._room < 0:
                self.clear()
                self._room = _MAX_BYTES - size
            if self._room >= 0:
                self[key] = result
        return result

    def _steps(self, text: str) -> int:
        """Return the steps for work on a long string. They also bound its temporary memory."""
        steps = len(text) // 16 + 2 * sum(map(text.count, _DELIMITERS))
        return steps if text.isascii() else steps + len(text)


class NameMemo(Memo):
    """The memo of a function on a list of names. Splitting the list is charged elsewhere."""

    __slots__ = ()

    def _steps(self, text: str) -> int:
        return _STEPS_PER_CALL
