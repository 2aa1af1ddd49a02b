"""Pass 3: write statements as indented Python source."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple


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
