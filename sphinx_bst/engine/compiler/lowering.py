"""Pass 2: turn the functions of a style into Python functions.

`Lowering` translates one body. `Linker` keeps a translation for each function and each combination
of argument types that it is called with.
"""

from __future__ import annotations

from collections import Counter
from enum import IntEnum
from typing import NamedTuple, Protocol

from sphinx_bst.engine.compiler import operations
from sphinx_bst.engine.compiler.analysis import Analysis
from sphinx_bst.engine.compiler.block import (
    Block,
    FunctionScope,
    Operand,
    Statement,
    constant,
    listed,
    local,
    type_test,
)
from sphinx_bst.engine.compiler.operations import place_of
from sphinx_bst.engine.language.builtins import ANY, FUNCTION, INTEGER, Types
from sphinx_bst.engine.language.syntax import (
    GLOBAL_ROLES,
    VARIABLE_ROLES,
    Assign,
    Call,
    Definition,
    If,
    Literal,
    Node,
    Program,
    Quote,
    Role,
    While,
)

#: CPython refuses 21 nested loops. A deeper block becomes a function of its own.
_DEEPEST_BLOCK = 18
#: Lowering is recursive. A function below this depth is compiled later.
_DEEPEST_RECURSION = 40
#: Inlining multiplies the words of a style. Real styles stay below half of this.
_MAX_WORDS = 100_000


class CodeTooLargeError(Exception):
    """The style is too large to be compiled in reasonable memory."""


class _Carry(IntEnum):
    """How a loop passes operands to its next iteration. They are tried in this order."""

    WITH_TYPES = 0
    WITHOUT_TYPES = 1
    ON_THE_STACK = 2


class Specialization(NamedTuple):
    """A Python function that takes the top of the stack as arguments, and returns the new top."""

    name: str
    results: tuple[Types, ...]
    #: Whether it also uses the list `stack`, so that its caller must first spill all operands.
    uses_stack: bool


class Callees(Protocol):
    """Provides the Python functions that lowered code calls."""

    def version(
        self, function: Definition, in_entry: bool, kinds: tuple[Types, ...]
    ) -> Specialization:
        """Return the version of `function` for arguments of these types."""

    def on_the_stack(self, target: Definition, in_entry: bool) -> str:
        """Return the name of a version without arguments or results."""

    def quoted(self, target: Definition, in_entry: bool) -> str:
        """Return the name of the value that ``'target`` pushes."""


class Lowering:
    """Turns the words of a function into the statements of a `Block`."""

    def __init__(self, callees: Callees, analysis: Analysis, *, unicode: bool) -> None:
        self._callees = callees
        self._analysis = analysis
        self._unicode = unicode
        self._recursion = self._words = 0
        # Without this record, each retry of an outer loop would repeat those of the inner ones.
        self._carries: dict[int, _Carry] = {}

    def body(self, block: Block, function: Definition) -> None:
        if self._analysis.is_metered(function):
            block.spend(self._analysis.steps(function))
        self._words += len(function.body)
        if self._words > _MAX_WORDS:
            raise CodeTooLargeError
        self._recursion += 1
        for node in function.body:
            self._node(block, node)
        self._recursion -= 1

    def _node(self, block: Block, node: Node) -> None:
        block.scope.line = node.line
        if type(node) is Call:
            self._call(block, node.target)
        elif type(node) is Literal:
            block.push(constant(node.value))
        elif type(node) is If:
            self._if(block, node)
        elif type(node) is Assign:
            operations.assign(block, node.variable)
        elif type(node) is While:
            self._while(block, node)
        elif type(node) is Quote:
            block.push(local(self._callees.quoted(node.target, block.scope.in_entry), FUNCTION))

    def _call(self, block: Block, target: Definition) -> None:
        if target.role is Role.BUILTIN:
            operations.apply_builtin(block, target.name, unicode=self._unicode)
        elif target.role is Role.FUNCTION:
            self._call_function(block, target)
        elif target.role is Role.GLOBAL_INTEGER and target not in self._analysis.changeable:
            block.push(constant(target.initial_value))
        else:
            operations.read(block, target)

    def _call_function(self, block: Block, function: Definition) -> None:
        in_entry = block.scope.in_entry
        if self._recursion > _DEEPEST_RECURSION:
            block.release_stack()
            block.emit(f"{self._callees.on_the_stack(function, in_entry)}()")
            return
        if block.depth < _DEEPEST_BLOCK and (
            function.is_block or self._analysis.is_small(function)
        ):
            self.body(block, function)
            return
        count = self._analysis.reach(function)
        arguments = [block.checked(operand) for operand in block.pop_held(count)]
        version = self._callees.version(
            function, in_entry, tuple(value.kind for value in arguments)
        )
        if version.uses_stack:
            block.release_stack()
        block.before_change()
        results = [block.new_local(kind) for kind in version.results]
        call = f"{version.name}({listed(arguments)})"
        block.emit(f"{listed(results)} = {call}" if results else call)
        for result in results:
            block.push(result)

    def _if(self, block: Block, node: If) -> None:
        test = block.pop("bad_condition('if$')")
        if isinstance(test.constant, int):
            self._node(block, node.then if test.constant > 0 else node.otherwise)
            return
        if test.kind != INTEGER:
            test = block.simple(test)
        then, otherwise = block.fork(test.truth), block.fork(test.truth.negated())
        self._node(then, node.then)
        self._node(otherwise, node.otherwise)
        block.scope.line = node.line
        if is_integer := type_test(test, INTEGER):
            neither = block.fork()
            neither.emit(f"bad_condition('if$', {test.code})")
            block.join([neither, then, otherwise])
            block.emit(f"if not {is_integer}:", neither)
            block.emit(f"elif {test.truth}:", then)
        elif block.join_as_expression(test, then, otherwise):
            return
        else:
            block.join([then, otherwise])
            if not then.statements:
                block.emit(f"if {test.truth.negated()}:", otherwise)
                return
            block.emit(f"if {test.truth}:", then)
        if otherwise.statements:
            block.emit("else:", otherwise)

    def _while(self, block: Block, node: While) -> None:
        block.constants.clear()
        while True:
            carry = self._carries.get(id(node), _Carry.WITH_TYPES)
            if carry is _Carry.ON_THE_STACK:
                block.spill()
            kinds = [value.kind if carry is _Carry.WITH_TYPES else ANY for value in block.held]
            carried = [block.new_local(kind) for kind in kinds]
            loop = block.fork()
            loop.held = list(carried)
            held_on_exit = self._iteration(loop, node)
            loop.spill(keep=len(carried))
            if len(loop.held) < len(carried):
                self._carries[id(node)] = _Carry.ON_THE_STACK
            elif not all(value.kind <= kind for value, kind in zip(loop.held, kinds, strict=True)):
                self._carries[id(node)] = _Carry.WITHOUT_TYPES
            else:
                break
        block.scope.line = node.line
        _move(block, carried)
        _move(loop, carried)
        block.emit("for _ in iterations:", loop)
        block.held = held_on_exit

    def _iteration(self, loop: Block, node: While) -> list[Operand]:
        """Lower one iteration, and return the operands that are held where the loop ends."""
        loop.count(self._analysis.steps(node))
        self._node(loop, node.condition)
        loop.scope.line = node.line
        test = loop.pop("bad_condition('while$')")
        if test.kind != INTEGER:
            test = loop.simple(test)
        if is_integer := type_test(test, INTEGER):
            loop.emit(f"if not {is_integer}: bad_condition('while$', {test.code}); break")
        loop.emit(f"if {test.truth.negated()}: break")
        held_on_exit = list(loop.held)
        self._node(loop, node.body)
        return held_on_exit


def _move(block: Block, targets: list[Operand]) -> None:
    """Assign the held values to `targets`, all at once, because they may read each other."""
    sources = [block.checked(operand) for operand in block.held]
    moves = [(a, b) for a, b in zip(targets, sources, strict=True) if a.code != b.code]
    if moves:
        block.emit(f"{listed([a for a, _ in moves])} = {listed([b for _, b in moves])}")


#: Further versions of a function test the types of their arguments at run time.
_MAX_VERSIONS = 6


class Linker:
    """Collects the Python functions of a style. It provides the `Callees` of `Lowering`."""

    def __init__(self, analysis: Analysis, *, unicode: bool) -> None:
        self._analysis = analysis
        self._lowering = Lowering(self, analysis, unicode=unicode)
        self._counts: Counter[int] = Counter()
        self._versions: dict[tuple[Definition, bool, tuple[Types, ...]], Specialization] = {}
        self._on_the_stack: dict[tuple[Definition, bool], str] = {}
        self._waiting: list[tuple[str, Definition, bool]] = []
        self._quoted: dict[tuple[Definition, bool], str] = {}
        self._functions: list[Statement] = []
        self._tables: dict[str, Statement] = {}

    def version(
        self, function: Definition, in_entry: bool, kinds: tuple[Types, ...]
    ) -> Specialization:
        key = (function, in_entry, kinds)
        if key not in self._versions and self._counts[function.number] >= _MAX_VERSIONS:
            kinds = (ANY,) * len(kinds)
            key = (function, in_entry, kinds)
        if key not in self._versions:
            scope = FunctionScope(in_entry, function.line)
            block = Block(scope, [local(scope.new_local(), kind) for kind in kinds])
            name = self._new_name(function)
            head = f"{name}({listed(block.held)})"
            self._lowering.body(block, function)
            results = [block.checked(operand) for operand in block.held]
            if results:
                block.emit(f"return {listed(results)}")
            self._define(head, function, block)
            self._versions[key] = Specialization(
                name, tuple(result.kind for result in results), scope.uses_stack
            )
        return self._versions[key]

    def on_the_stack(self, target: Definition, in_entry: bool) -> str:
        if (target, in_entry) not in self._on_the_stack:
            is_function = target.role is Role.FUNCTION
            function = target if is_function else _around(target, Call(0, target))
            name = self._on_the_stack[target, in_entry] = self._new_name(target)
            self._waiting.append((name, function, in_entry))
        return self._on_the_stack[target, in_entry]

    def quoted(self, target: Definition, in_entry: bool) -> str:
        if (target, in_entry) not in self._quoted:
            parts = [repr(target.name), self.on_the_stack(target, in_entry)]
            if target.role in VARIABLE_ROLES:
                setter = _around(target, Assign(0, target))
                parts.append(self.on_the_stack(setter, in_entry))
            name = self._quoted[target, in_entry] = f"q{len(self._quoted)}"
            self._tables[name] = Statement(f"{name} = Quoted({', '.join(parts)})", target.line)
        return self._quoted[target, in_entry]

    def export(self, target: Definition, *, in_entry: bool) -> None:
        """Let the machine call `target` by its name."""
        code = f"exports[{target.name!r}, {in_entry}] = {self.on_the_stack(target, in_entry)}"
        self._tables[code] = Statement(code, target.line)

    def finish(self, program: Program) -> list[Statement]:
        while self._waiting:
            name, function, in_entry = self._waiting.pop()
            block = Block(FunctionScope(in_entry, function.line))
            # Such a function can be called recursively, through call.type$ or a quote.
            if not self._analysis.is_metered(function):
                block.spend(self._analysis.steps(function))
            self._lowering.body(block, function)
            block.spill()
            self._define(f"{name}()", function, block)
        variables = [
            Statement(
                f"{place_of(variable)} = {variable.initial_value!r}  # {name!a}", variable.line
            )
            for name, variable in program.definitions.items()
            if variable.role in GLOBAL_ROLES
        ]
        return [*variables, Statement("", 0), *self._functions, *self._tables.values()]

    def _new_name(self, target: Definition) -> str:
        self._counts[target.number] += 1
        return f"f{target.number}_{self._counts[target.number]}"

    def _define(self, head: str, function: Definition, block: Block) -> None:
        body = block.statements
        if assigned := block.scope.assigned:
            body = [Statement(f"global {', '.join(sorted(assigned))}", function.line), *body]
        self._functions.append(Statement(f"def {head}:  # {function.name!a}", function.line, body))


def _around(target: Definition, node: Node) -> Definition:
    """Return a block whose only word uses a variable or a built-in function.

    It has no line, so that errors are reported at its caller.
    """
    block = Definition(target.name, Role.FUNCTION, target.number, is_block=True)
    block.body.append(node)
    return block
