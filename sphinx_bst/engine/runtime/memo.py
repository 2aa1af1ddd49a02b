"""Remembering what the string built-ins have given: styles ask the same again and again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

#: Work on a longer string may take long enough to be worth a look at the clock.
LONG_WORK = 2_000

#: A memo starts afresh when it holds about this many bytes.
_SIZE = 8_000_000
_BYTES_PER_RESULT = 200


class Memos:
    """What the memos of one run share."""

    def __init__(self, check_clock: Callable[[], None]) -> None:
        self.check_clock = check_clock
        #: Add to it in a call that does more than give a result, and it will not be remembered.
        self.effects = 0

    def of(self, function: Callable[..., object]) -> Memo:
        return Memo(self, function)


class Memo(dict[Any, Any]):
    """A function of a string and perhaps more, called with square brackets.

    A result that it has given before costs one look-up, and no call.
    """

    def __init__(self, memos: Memos, function: Callable[..., object]) -> None:
        self._memos = memos
        self._function = function
        self._room = _SIZE

    def __missing__(self, key: Any) -> Any:
        memos = self._memos
        effects = memos.effects
        arguments = key if type(key) is tuple else (key,)
        size = len(arguments[0])
        if size > LONG_WORK:
            memos.check_clock()
        result = self._function(*arguments)
        if effects == memos.effects:
            self._room -= size + _BYTES_PER_RESULT + (len(result) if type(result) is str else 0)
            if self._room < 0:
                self.clear()
                self._room = _SIZE
            self[key] = result
        return result
