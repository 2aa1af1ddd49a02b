"""Values as the compiler knows them: by the expression that will compute them."""

from __future__ import annotations

from typing import NamedTuple

from sphinx_bst.engine.language.values import FIELD, INTEGER, STRING, Kind


class Operand(NamedTuple):
    """An expression without effects, so that it can wait until its value is needed."""

    code: str
    kind: Kind
    #: The variables of the style that it reads. It cannot wait past a change to them.
    reads: frozenset[str] = frozenset()
    #: A name or a literal, which costs nothing to repeat.
    is_simple: bool = False
    constant: int | str | None = None
    #: For an integer, a quicker expression for whether it is positive.
    shortcut: str | None = None
    #: Joined strings that have not yet been held against the limit on length.
    is_unchecked: bool = False
    #: A field as it was read, which never holds mere white space.
    is_trimmed: bool = False

    @property
    def truth(self) -> str:
        """What if$ and while$ test."""
        return self.shortcut or f"{self.code} > 0"


def constant(value: int | str) -> Operand:
    if isinstance(value, str):
        return Operand(repr(value), STRING, is_simple=True, constant=value, is_trimmed=not value)
    return Operand(str(value), INTEGER, is_simple=True, constant=value, shortcut=str(value > 0))


def local(name: str, kind: Kind) -> Operand:
    return Operand(name, kind, is_simple=True)


def derived(code: str, kind: Kind, *sources: Operand) -> Operand:
    return Operand(code, kind, frozenset().union(*(source.reads for source in sources)))


def condition(test: str, *sources: Operand) -> Operand:
    """1 or 0. Python's True and False never reach the stack, where their type would be wrong."""
    return derived(f"(1 if {test} else 0)", INTEGER, *sources)._replace(shortcut=test)


def negation(test: str) -> str:
    return f"not ({test})" if " " in test else f"not {test}"


def choice(test: Operand, then: Operand, otherwise: Operand) -> Operand:
    """One of two operands. This is what a style's own not, and and or come down to."""
    code = f"({then.code} if {test.truth} else {otherwise.code})"
    result = derived(code, then.kind | otherwise.kind, test, then, otherwise)
    return result._replace(
        shortcut=_choice_of_truths(test.truth, then.truth, otherwise.truth)
        if result.kind == INTEGER
        else None,
        is_unchecked=then.is_unchecked or otherwise.is_unchecked,
        is_trimmed=then.is_trimmed and otherwise.is_trimmed,
    )


def _choice_of_truths(test: str, then: str, otherwise: str) -> str:
    match then, otherwise:
        case "True", "False":
            return test
        case "False", "True":
            return negation(test)
        case _, "False":
            return f"({test} and {then})"
        case "True", _:
            return f"({test} or {otherwise})"
    return f"({then} if {test} else {otherwise})"


def type_test(operand: Operand, wanted: Kind) -> str | None:
    """An expression for whether a simple operand is of the kind wanted; None if it surely is."""
    if operand.kind <= wanted:
        return None
    if operand.kind.isdisjoint(wanted):
        return "False"
    if wanted == FIELD:
        return f"isinstance({operand.code}, str)"
    (only,) = wanted
    return f"type({operand.code}) is {only.__name__}"
