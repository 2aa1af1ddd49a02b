"""The types of the values on a style's stack, in addition to `int` and `str`."""

from __future__ import annotations

from collections.abc import Callable


class Missing(str):
    """A field that an entry lacks. It is empty, and fails the test ``type(value) is str``."""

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
        #: Pops a value into the variable. It is None for a function or a field.
        self.assign = assign


class Nothing:
    """The result of popping an empty stack. Using it causes no second error."""


Value = int | str | Quoted | Nothing

#: The types that a value may have at some point of a style.
Types = frozenset[type]

INTEGER: Types = frozenset({int})
STRING: Types = frozenset({str})
FIELD: Types = frozenset({str, Missing})
FUNCTION: Types = frozenset({Quoted})
ANY: Types = INTEGER | FIELD | FUNCTION | {Nothing}


def wrapped(number: int) -> int:
    """Wrap `number` around, as BibTeX's 32-bit integers do."""
    return (number + 2**31) % 2**32 - 2**31
