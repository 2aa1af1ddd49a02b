"""What a style's stack can hold, beside `int` and `str`."""

from __future__ import annotations

from collections.abc import Callable


class Missing(str):
    """A field that an entry lacks. It reads as empty, but is no string: test with `type`."""

    field: str

    @classmethod
    def of(cls, field: str) -> Missing:
        missing = cls()
        missing.field = field
        return missing


class Quoted:
    """A function or variable on the stack, as ``'name`` and ``{ ... }`` put it there."""

    def __init__(
        self, name: str, run: Callable[[], None], assign: Callable[[], None] | None = None
    ) -> None:
        self.name = name
        self.run = run
        #: Pops a value into the variable; None for what is no variable.
        self.assign = assign


class Nothing:
    """What an empty stack gives. It can be pushed again, and causes no second complaint."""


Value = int | str | Quoted | Nothing

#: The types that a value may have at some point of a style.
Types = frozenset[type]

INTEGER: Types = frozenset({int})
STRING: Types = frozenset({str})
FIELD: Types = frozenset({str, Missing})
FUNCTION: Types = frozenset({Quoted})
ANY: Types = INTEGER | FIELD | FUNCTION | {Nothing}


def wrapped(number: int) -> int:
    """BibTeX's integers have 32 bits."""
    return (number + 2**31) % 2**32 - 2**31
