"""Laying out the steps of a traced run as a table."""

from collections.abc import Sequence

from sphinx_bst.core.characters import printable
from sphinx_bst.engine import StackValue, Step

HEADINGS = ("line", "function", "step", "stack afterwards (top last)")

_VALUES_SHOWN = 6
_CHARACTERS_SHOWN = 40


def trace_rows(steps: Sequence[Step]) -> list[tuple[str, str, str, str]]:
    """Return one row of printable text for each step, with the columns of `HEADINGS`."""
    return [
        (str(step.line), _shortened(step.function), _shortened(step.token), _stack(step.stack))
        for step in steps
    ]


def cut_notice(steps: Sequence[Step]) -> str:
    """Return the sentence that follows a trace that was too long."""
    return f"Cut after {len(steps)} steps; --trace-steps N shows more."


def trace_text(steps: Sequence[Step], *, cut: bool) -> str:
    """Return the table as plain text. `cut` says that there were more steps."""
    rows = [HEADINGS, *trace_rows(steps)]
    line, function, token = (max(len(row[column]) for row in rows) for column in range(3))
    lines = [f"{a:>{line}}  {b:<{function}}  {c:<{token}}  {d}".rstrip() for a, b, c, d in rows]
    return "\n".join([*lines, cut_notice(steps)] if cut else lines) + "\n"


def _stack(values: Sequence[StackValue]) -> str:
    shown = [_shortened(value.text) for value in values[-_VALUES_SHOWN:]]
    return " ".join(["…", *shown] if len(values) > _VALUES_SHOWN else shown)


def _shortened(text: str) -> str:
    if len(text) > _CHARACTERS_SHOWN:
        half = _CHARACTERS_SHOWN // 2
        text = f"{text[:half]}…{text[-half:]}"
    return printable(text)
