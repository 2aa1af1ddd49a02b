"""The Python functions of a style: one for each way in which one of its functions is called."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from sphinx_bst.engine.compiler.analysis import Analysis
from sphinx_bst.engine.compiler.block import Block, FunctionScope
from sphinx_bst.engine.compiler.emitter import Statement
from sphinx_bst.engine.compiler.lowering import Lowering
from sphinx_bst.engine.compiler.operands import listed, local
from sphinx_bst.engine.compiler.variables import initial_value, place_of
from sphinx_bst.engine.language.syntax import (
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
_MOST_VERSIONS = 6


class Specialization(NamedTuple):
    """A function that takes the top of the stack as arguments, and returns the new top."""

    name: str
    results: tuple[Types, ...]
    #: Whether it also works on the list `stack`, so that its caller must hold nothing back.
    uses_stack: bool


class Linker:
    def __init__(self, analysis: Analysis, *, unicode: bool, traced: bool) -> None:
        self.analysis = analysis
        self.unicode = unicode
        self.traced = traced
        self._lowering = Lowering(self)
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
        if key not in self._versions and self._counts[function.number] >= _MOST_VERSIONS:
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
                name, tuple(it.kind for it in results), scope.uses_stack
            )
        return self._versions[key]

    def on_the_stack(self, symbol: Definition, in_entry: bool) -> str:
        """The name of a version without arguments or results. It is compiled later."""
        if (symbol, in_entry) not in self._on_the_stack:
            is_function = symbol.role is Role.FUNCTION
            function = symbol if is_function else _around(symbol, Call(symbol.line, symbol))
            name = self._on_the_stack[symbol, in_entry] = self._new_name(symbol)
            self._waiting.append((name, function, in_entry))
        return self._on_the_stack[symbol, in_entry]

    def quoted(self, symbol: Definition, in_entry: bool) -> str:
        """The name of the value that ``'symbol`` pushes."""
        if (symbol, in_entry) not in self._quoted:
            parts = [repr(symbol.name), self.on_the_stack(symbol, in_entry)]
            if symbol.role in VARIABLE_ROLES:
                setter = _around(symbol, Assign(symbol.line, symbol))
                parts.append(self.on_the_stack(setter, in_entry))
            name = self._quoted[symbol, in_entry] = f"q{len(self._quoted)}"
            self._tables[name] = Statement(f"{name} = Quoted({', '.join(parts)})", symbol.line)
        return self._quoted[symbol, in_entry]

    def export(self, symbol: Definition, *, in_entry: bool) -> None:
        """Let the machine call `symbol` by its name."""
        code = f"exports[{symbol.name!r}, {in_entry}] = {self.on_the_stack(symbol, in_entry)}"
        self._tables[code] = Statement(code, symbol.line)

    def finish(self, program: Program) -> list[Statement]:
        while self._waiting:
            name, function, in_entry = self._waiting.pop()
            block = Block(FunctionScope(in_entry, function.line))
            self._lowering.body(block, function)
            block.spill()
            self._define(f"{name}()", function, block)
        variables = [
            Statement(f"{place_of(it)} = {initial_value(it)!r}  # {it.name!a}", it.line)
            for it in program.symbols.values()
            if it.role in (Role.GLOBAL_INTEGER, Role.GLOBAL_STRING)
        ]
        return [*variables, Statement("", 0), *self._functions, *self._tables.values()]

    def _new_name(self, symbol: Definition) -> str:
        self._counts[symbol.number] += 1
        return f"f{symbol.number}_{self._counts[symbol.number]}"

    def _define(self, head: str, function: Definition, block: Block) -> None:
        body = block.statements
        if assigned := block.scope.assigned:
            body = [Statement(f"global {', '.join(sorted(assigned))}", function.line), *body]
        self._functions.append(Statement(f"def {head}:  # {function.name!a}", function.line, body))


def _around(symbol: Definition, node: Node) -> Definition:
    """A block that does one thing with a variable or a built-in function."""
    return Definition(symbol.name, Role.FUNCTION, symbol.number, symbol.line, [node], is_block=True)
