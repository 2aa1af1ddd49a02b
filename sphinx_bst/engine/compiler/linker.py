"""The Python functions of a style: one for each function and combination of argument types."""

from __future__ import annotations

from collections import Counter

from sphinx_bst.engine.compiler.analysis import Analysis
from sphinx_bst.engine.compiler.block import Block, FunctionScope
from sphinx_bst.engine.compiler.emitter import Statement
from sphinx_bst.engine.compiler.lowering import Lowering, Specialization
from sphinx_bst.engine.compiler.operands import listed, local
from sphinx_bst.engine.compiler.variables import place_of
from sphinx_bst.engine.language.syntax import (
    GLOBAL_ROLES,
    VARIABLE_ROLES,
    Assign,
    Call,
    Definition,
    Node,
    Program,
    Role,
)
from sphinx_bst.engine.language.values import ANY, Types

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
