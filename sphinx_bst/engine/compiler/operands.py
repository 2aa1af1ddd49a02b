"""Values at compile time: the Python expressions that will compute them, and their types."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from sphinx_bst.engine.language.values import FIELD, INTEGER, STRING, Types

#: A string of at most this length need not be checked against the limits.
SHORT_STRING = 100


class Condition(NamedTuple):
    """A Python condition that can be negated, and what it implies about types."""

    code: str
    is_negated: bool = False
    #: The code of values that must be strings, if `code` is true, and if it is false.
    strings_if_true: frozenset[str] = frozenset()
    strings_if_false: frozenset[str] = frozenset()

    def __str__(self) -> str:
        return f"not {self.code}" if self.is_negated else self.code

    def negated(self) -> Condition:
        return Condition(
            self.code, not self.is_negated, self.strings_if_true, self.strings_if_false
        )

    @property
    def strings(self) -> frozenset[str]:
        """The values that must be strings if the condition is true."""
        return self.strings_if_false if self.is_negated else self.strings_if_true


_TRUE, _FALSE = Condition("True"), Condition("False")


class Operand(NamedTuple):
    """An expression without side effects, so that it can be evaluated when it is needed."""

    code: str
    kind: Types
    #: The variables of the style that it reads. It must be evaluated before they change.
    reads: frozenset[str] = frozenset()
    #: A name or a literal, which costs nothing to repeat.
    is_simple: bool = False
    constant: int | str | None = None
    #: For an integer, a faster test of whether it is positive.
    shortcut: Condition | None = None
    #: For a string, its maximum length, if that is known.
    longest: int | None = None
    #: For a new string whose length is not checked yet, the number of possibly long strings in it.
    unchecked: int = 0
    #: True for a string that cannot consist of white space, such as an unchanged field.
    is_trimmed: bool = False

    @property
    def truth(self) -> Condition:
        """The test that if$ and while$ apply."""
        return self.shortcut or Condition(f"{self.code} > 0")

    def with_kind(self, kind: Types) -> Operand:
        return self if kind == self.kind else self._replace(kind=kind)

    def fits(self, length: int) -> bool:
        return self.longest is not None and self.longest <= length


@lru_cache(maxsize=1024)
def constant(value: int | str) -> Operand:
    if isinstance(value, int):
        truth = _TRUE if value > 0 else _FALSE
        return Operand(str(value), INTEGER, is_simple=True, constant=value, shortcut=truth)
    known = Operand(repr(value), STRING, is_simple=True, constant=value)
    return known._replace(longest=len(value), is_trimmed=not value)


def local(name: str, kind: Types) -> Operand:
    return Operand(name, kind, is_simple=True)


def derived(code: str, kind: Types, *sources: Operand) -> Operand:
    return Operand(code, kind, frozenset().union(*(source.reads for source in sources)))


def listed(operands: Iterable[Operand]) -> str:
    return ", ".join(operand.code for operand in operands)


def condition(test: Condition, *sources: Operand) -> Operand:
    """Return 1 or 0. Python's True and False would have the wrong type on the stack."""
    return derived(f"(1 if {test} else 0)", INTEGER, *sources)._replace(shortcut=test)


def choice(test: Operand, then: Operand, otherwise: Operand) -> Operand:
    """Return a conditional expression. A style's ``not``, ``and`` and ``or`` compile to this."""
    code = f"({then.code} if {test.truth} else {otherwise.code})"
    result = derived(code, then.kind | otherwise.kind, test, then, otherwise)
    if result.kind == INTEGER:
        return result._replace(shortcut=_chosen_test(test.truth, then.truth, otherwise.truth))
    return result._replace(
        unchecked=max(then.unchecked, otherwise.unchecked),
        is_trimmed=then.is_trimmed and otherwise.is_trimmed,
    )


def _chosen_test(test: Condition, then: Condition, otherwise: Condition) -> Condition:
    if (then, otherwise) == (_TRUE, _FALSE):
        return test
    if (then, otherwise) == (_FALSE, _TRUE):
        return test.negated()
    if otherwise == _FALSE:
        return Condition(f"({test} and {then})", strings_if_true=test.strings | then.strings)
    if then == _TRUE:
        strings = test.negated().strings | otherwise.negated().strings
        return Condition(f"({test} or {otherwise})", strings_if_false=strings)
    return Condition(f"({then} if {test} else {otherwise})")


def type_test(operand: Operand, wanted: Types) -> str | None:
    """Return a test of whether a simple operand has a `wanted` type, or None if it must have."""
    if operand.kind <= wanted:
        return None
    if operand.kind.isdisjoint(wanted):
        return "False"
    if wanted == FIELD:
        return f"isinstance({operand.code}, str)"
    (only,) = wanted
    return f"type({operand.code}) is {only.__name__}"
