"""Generated Python: statements, operands, and blocks that track the top of the stack.

At run time the style's stack is the list `stack`. The compiler holds back the top values as
operands, and spills them to that list only when it must: where two branches leave different
numbers of values, or before code that uses the list itself. Because only the top is held, the code
is right for any style, even one that leaves values behind or pops an empty stack.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from typing import NamedTuple

from sphinx_bst.engine.language.builtins import ANY, FIELD, INTEGER, STRING, Types


class Statement(NamedTuple):
    """One line of Python, with its indented body if it has one."""

    code: str
    #: The line of the style that it comes from.
    line: int
    #: For a statement that ends in a colon.
    body: Sequence[Statement] | None = None


class PythonSource(NamedTuple):
    """The result of compiling a style."""

    source: str
    #: The style's line for each line of the source, both counted from 1.
    line_map: list[int]


def emit(statements: Sequence[Statement]) -> PythonSource:
    lines = list(_lines(statements, ""))
    return PythonSource("".join(code for code, _ in lines), [0, *(line for _, line in lines)])


def _lines(statements: Sequence[Statement], indent: str) -> Iterator[tuple[str, int]]:
    for code, line, body in statements:
        if code == "else:" and body and _is_one_condition(body):
            first, *others = body
            yield from _lines([first._replace(code=f"el{first.code}"), *others], indent)
            continue
        yield f"{indent}{code}\n", line
        if body is not None:
            yield from _lines(body or [Statement("pass", line)], indent + "    ")
            if not indent:
                yield "\n", line


def _is_one_condition(body: Sequence[Statement]) -> bool:
    first, *others = (statement.code for statement in body)
    return first.startswith("if ") and all(code.startswith(("else:", "elif ")) for code in others)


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
    #: For an integer that counts how many of some conditions hold, those conditions. The language
    #: has no "and" or "or", so styles add up truth values.
    terms: tuple[Condition, ...] = ()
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
        number = Operand(str(value), INTEGER, is_simple=True, constant=value, shortcut=truth)
        return number._replace(terms=(truth,)) if value in (0, 1) else number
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
    value = derived(f"(1 if {test} else 0)", INTEGER, *sources)
    return value._replace(shortcut=test, terms=(test,))


def all_of(tests: Sequence[Condition]) -> Condition:
    return reduce(lambda first, second: _chosen_test(first, second, _FALSE), tests)


def any_of(tests: Sequence[Condition]) -> Condition:
    return reduce(lambda first, second: _chosen_test(first, _TRUE, second), tests)


def choice(test: Operand, then: Operand, otherwise: Operand) -> Operand:
    """Return a conditional expression. A style's ``not``, ``and`` and ``or`` compile to this."""
    code = f"({then.code} if {test.truth} else {otherwise.code})"
    result = derived(code, then.kind | otherwise.kind, test, then, otherwise)
    if result.kind == INTEGER:
        truth = _chosen_test(test.truth, then.truth, otherwise.truth)
        if len(then.terms) == len(otherwise.terms) == 1:
            return condition(truth, result)
        return result._replace(shortcut=truth)
    lengths = then.longest, otherwise.longest
    return result._replace(
        longest=None if None in lengths else max(filter(None, lengths), default=0),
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
    if then == _FALSE:
        return _chosen_test(test.negated(), otherwise, _FALSE)
    if otherwise == _TRUE:
        return _chosen_test(test.negated(), _TRUE, then)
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


_MAX_HELD = 10
_MAX_EXPRESSION_LENGTH = 300


@dataclass
class FunctionScope:
    """The state that the blocks of one Python function share."""

    #: Whether it runs for an entry, and not under EXECUTE.
    in_entry: bool
    #: The line of the style that is being compiled.
    line: int
    locals: int = 0
    assigned: set[str] = field(default_factory=set)
    uses_stack: bool = False

    def new_local(self) -> str:
        self.locals += 1
        return f"t{self.locals}"


class Block:
    """The statements of one function, branch or loop, and the operands that it holds."""

    def __init__(self, scope: FunctionScope, held: Sequence[Operand] = (), depth: int = 0) -> None:
        self.scope = scope
        self.held = list(held)
        #: The number of conditions and loops around it.
        self.depth = depth
        self.statements: list[Statement] = []
        #: The fields and locals that enclosing conditions have shown to be strings.
        self.strings: frozenset[str] = frozenset()
        #: The global variables that are known to hold a constant here, such as a prefix to remove.
        self.constants: dict[str, Operand] = {}
        self._own_locals: set[str] = set()

    def fork(self, given: Condition | None = None) -> Block:
        """Return an inner block that starts with the same stack, and runs if `given` is true."""
        inner = Block(self.scope, depth=self.depth + 1)
        inner.strings = self.strings.union(given.strings if given else ())
        inner.constants = self.constants.copy()
        inner.held = list(map(inner._narrowed, self.held))
        return inner

    def _narrowed(self, operand: Operand) -> Operand:
        return operand.with_kind(STRING) if operand.code in self.strings else operand

    def new_local(self, kind: Types) -> Operand:
        name = self.scope.new_local()
        self._own_locals.add(name)
        return local(name, kind)

    def emit(self, code: str, body: Block | None = None) -> None:
        self.statements.append(Statement(code, self.scope.line, body.statements if body else None))

    def spend(self, steps: int) -> None:
        if steps:
            self.emit(f"spend({steps})")

    def count(self, steps: int) -> None:
        """Like `spend`, but faster. The limit is checked only by the loop around this block."""
        if steps:
            self.emit(f"budget.steps += {steps}")

    def compute(self, code: str, kind: Types) -> Operand:
        """Evaluate `code` now."""
        result = self.new_local(kind)
        self.emit(f"{result.code} = {code}")
        return result

    def evaluated(self, operand: Operand) -> Operand:
        """Store `operand` in a local variable, where later assignments cannot change it."""
        name = self.new_local(operand.kind).code
        self.store(name, operand)
        if len(operand.terms) == 1:
            truth = Condition(name)
            return Operand(name, INTEGER, is_simple=True, shortcut=truth, terms=(truth,))
        return Operand(
            name,
            operand.kind,
            is_simple=True,
            longest=operand.longest,
            is_trimmed=operand.is_trimmed,
        )

    def store(self, name: str, operand: Operand) -> None:
        if name != operand.code:
            self.emit(f"{name} = {operand.code}")
        if operand.unchecked:
            self.emit(f"if len({name}) > long: add_string({name})")

    def simple(self, operand: Operand) -> Operand:
        """Return `operand` in a form that may be repeated in the code."""
        return operand if operand.is_simple else self.evaluated(operand)

    def checked(self, operand: Operand) -> Operand:
        """Return `operand` after its length is checked against the limits."""
        return self.evaluated(operand) if operand.unchecked else operand

    def push(self, operand: Operand) -> None:
        if len(operand.code) > _MAX_EXPRESSION_LENGTH or (
            operand.shortcut and len(operand.shortcut.code) > _MAX_EXPRESSION_LENGTH
        ):
            operand = self.evaluated(operand)
        self.held.append(self._narrowed(operand))
        if len(self.held) > _MAX_HELD:
            self.spill(keep=_MAX_HELD)

    def pop(self, on_empty_stack: str) -> Operand:
        """Pop one value. `on_empty_stack` is the code that reports an empty stack."""
        if self.held:
            return self.held.pop()
        self.scope.uses_stack = True
        return self.compute(f"pop() if stack else {on_empty_stack}", ANY)

    def pop_held(self, count: int) -> list[Operand]:
        """Pop up to `count` of the held operands, and return them with the top last."""
        start = max(len(self.held) - count, 0)
        operands = self.held[start:]
        del self.held[start:]
        return operands

    def spill(self, keep: int = 0) -> None:
        """Move all held operands but the top `keep` to the run-time stack."""
        while len(self.held) > keep:
            self.scope.uses_stack = True
            self.emit(f"push({self.checked(self.held.pop(0)).code})")

    def release_stack(self) -> None:
        """Prepare for code that reads or changes the run-time stack directly."""
        self.scope.uses_stack = True
        self.spill()
        self.constants.clear()  # Such code may run any function.

    def before_change(self, variable: str | None = None) -> None:
        """Evaluate the operands that read `variable`, or any variable, before it changes."""
        if variable is None:
            self.constants.clear()
        else:
            self.constants.pop(variable, None)
        for index, operand in enumerate(self.held):
            if variable in operand.reads or (variable is None and operand.reads):
                self.held[index] = self.evaluated(operand)

    def join(self, branches: Sequence[Block]) -> None:
        """Continue after `branches`, and make each leave its values in the same locals."""
        self.held = []
        self.constants = {
            place: value
            for place, value in branches[0].constants.items()
            if all(branch.constants.get(place) == value for branch in branches)
        }
        keep = min(len(branch.held) for branch in branches)
        for branch in branches:
            branch.spill(keep)
        for alternatives in zip(*(branch.held for branch in branches), strict=True):
            kind = frozenset().union(*(operand.kind for operand in alternatives))
            if len({operand.code for operand in alternatives}) == 1:
                self.held.append(alternatives[0].with_kind(kind))
                continue
            # Reusing a local of one branch saves a copy.
            pairs = list(zip(branches, alternatives, strict=True))
            made = (value.code for branch, value in pairs if value.code in branch._own_locals)
            reusable = (code for code in made if code not in self._own_locals)
            name = next(reusable, None) or self.scope.new_local()
            self._own_locals.add(name)
            for branch, operand in pairs:
                branch.store(name, operand)
            is_trimmed = all(operand.is_trimmed for operand in alternatives)
            self.held.append(Operand(name, kind, is_simple=True, is_trimmed=is_trimmed))

    def join_as_expression(self, test: Operand, then: Block, otherwise: Block) -> bool:
        """If the branches only choose the top value, push a conditional expression."""
        if then.statements or otherwise.statements or not then.held or not otherwise.held:
            return False
        if [value.code for value in then.held[:-1]] != [
            value.code for value in otherwise.held[:-1]
        ]:
            return False
        pairs = zip(then.held[:-1], otherwise.held[:-1], strict=True)
        self.held = [first.with_kind(first.kind | second.kind) for first, second in pairs]
        self.push(choice(test, then.held[-1], otherwise.held[-1]))
        return True
