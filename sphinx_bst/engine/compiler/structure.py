"""Pass 1: find assignments, conditions and loops.

The language has no syntax for them: ``{a} {b} if$`` pushes two functions and calls a third.
Where the functions stand right there, as they nearly always do, they need not be pushed.
"""

from __future__ import annotations

from sphinx_bst.engine.language.syntax import (
    VARIABLE_ROLES,
    Assign,
    Call,
    Definition,
    If,
    Node,
    Program,
    Quote,
    While,
)


def find_structure(program: Program) -> None:
    for function in program.functions:
        function.body = _structured(function.body)


def _structured(body: list[Node]) -> list[Node]:
    result: list[Node] = []
    for node in body:
        result.append(node)
        if not isinstance(node, Call):
            continue
        match result[-3:]:
            case [*_, Quote(_, variable), Call(line, Definition(":="))]:
                if variable.role in VARIABLE_ROLES:
                    result[-2:] = [Assign(line, variable)]
            case [Quote() as first, Quote() as second, Call(line, Definition("if$"))]:
                result[-3:] = [If(line, _called(first), _called(second))]
            case [Quote() as first, Quote() as second, Call(line, Definition("while$"))]:
                result[-3:] = [While(line, _called(first), _called(second))]
    return result


def _called(quote: Quote) -> Call:
    return Call(quote.line, quote.symbol)
