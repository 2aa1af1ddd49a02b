"""Evaluates the option ``:filter:``. It has Python's syntax, but is never passed to ``eval``."""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

#: Returns the value of a name for the entry being tested.
Lookup: TypeAlias = Callable[[str], object]
_Term: TypeAlias = Callable[[Lookup], Any]

_OPERATORS: dict[type[ast.AST], Callable[[Any, Any], object]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda item, collection: item in collection,
    ast.NotIn: lambda item, collection: item not in collection,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
    ast.Mod: lambda text, pattern: _matches(text, pattern),
}


class FilterError(Exception):
    """A filter is malformed, or cannot be evaluated for an entry."""

    def __init__(self, problem: object) -> None:
        super().__init__(f"error in the :filter: expression: {problem}")


class Filter:
    """A parsed filter expression."""

    def __init__(self, expression: str) -> None:
        try:
            tree = ast.parse(expression.strip(), mode="eval").body
            self._term = _compile(tree)
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            raise FilterError(getattr(error, "msg", error)) from None
        #: The variables and fields that the expression uses.
        self.names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        #: Whether only cited entries can pass, so that the others need not be tested.
        self.needs_citation = _needs_citation(tree)
        #: Whether only entries that are cited in the bibliography's own document can pass.
        self.needs_citation_in_document = any(
            ast.unparse(term) == "docname in docnames" for term in _conjuncts(tree)
        )

    def passes(self, lookup: Lookup) -> bool:
        try:
            return bool(self._term(lookup))
        except TypeError as error:
            advice = 'fields are text, so a number needs quotes, as in year > "2020"'
            raise FilterError(advice if "'int'" in str(error) else error) from None
        except (re.error, OverflowError, RecursionError) as error:
            raise FilterError(error) from None


def _compile(node: ast.expr) -> _Term:
    match node:
        case ast.Constant(value):
            return lambda lookup: value
        case ast.Name(name):
            return lambda lookup: lookup(name)
        case ast.Set(elements):
            members = [_compile(element) for element in elements]
            return lambda lookup: frozenset(member(lookup) for member in members)
        case ast.UnaryOp(ast.Not(), operand):
            negated = _compile(operand)
            return lambda lookup: not negated(lookup)
        case ast.BoolOp(op, operands):
            combine = all if isinstance(op, ast.And) else any
            terms = [_compile(operand) for operand in operands]
            return lambda lookup: combine(term(lookup) for term in terms)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _binary(left, sign, right)
        case ast.Compare(left, signs, rights) if all(type(sign) in _OPERATORS for sign in signs):
            links = list(map(_binary, [left, *rights], signs, rights))
            return lambda lookup: all(link(lookup) for link in links)
    raise FilterError(f"'{ast.unparse(node)}' is not allowed")


def _binary(left: ast.expr, sign: ast.AST, right: ast.expr) -> _Term:
    apply, first, second = _OPERATORS[type(sign)], _compile(left), _compile(right)
    return lambda lookup: apply(first(lookup), second(lookup))


def _matches(text: str, pattern: str) -> bool:
    if re.search(pattern, text, re.IGNORECASE):
        return True
    if pattern.isascii() or "\\" not in text:
        return False
    # The database may spell a non-ASCII letter of the pattern with a TeX accent.
    from sphinx_bst.tex.accents import with_plain_letters  # imports the typesetter

    plain = with_plain_letters(text).replace("{", "").replace("}", "")
    return bool(re.search(pattern, plain, re.IGNORECASE))


def _needs_citation(tree: ast.expr) -> bool:
    for term in _conjuncts(tree):
        match term:
            case ast.Name("cited") | ast.Compare(_, [ast.In()], [ast.Name("docnames")]):
                return True
    return False


def _conjuncts(node: ast.expr) -> Iterator[ast.expr]:
    """Yield the terms that ``and`` joins, all of which must be true."""
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
        for operand in node.values:
            yield from _conjuncts(operand)
    else:
        yield node
