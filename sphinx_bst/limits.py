"""How much work one input may cause. Every default is above anything real."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sphinx_bst.diagnostics import BstError, Code, Diagnostic


class LimitCode(Code):
    LIMIT_EXCEEDED = (
        "error",
        "An input is larger, deeper or longer-running than a limit allows.",
        "Look for an endless loop or an unclosed brace; if the input is sound, raise the limit.",
    )
    BAD_LIMIT = (
        "error",
        "A limit has an unknown name, or a value that is no positive integer.",
        "Use a name from the table of limits.",
    )


class Limits(NamedTuple):
    #: Bytes in one input file, and characters that a database's abbreviations expand to.
    size: int = 200_000_000
    #: Depth of braces, groups and blocks.
    nesting: int = 1_000
    #: Turns of a style's loops for one entry, or for one command outside the entries. A slow
    #: turn counts as several: 3,000,000 stand for one second of processor time.
    steps: int = 10_000_000
    #: Values on a style's stack.
    stack: int = 1_000_000
    #: Characters in one string that a style or a database builds. Those on a style's stack may
    #: together have five times as many.
    string: int = 20_000_000
    #: Characters that a style writes, or that a ``.bbl`` prints.
    output: int = 200_000_000
    #: TeX macro expansions for one entry.
    expansions: int = 200_000

    def with_overrides(self, values: Mapping[str, object]) -> Limits:
        """These limits with some replaced by the user's."""
        checked: dict[str, int] = {}
        for name, value in values.items():
            if name not in self._fields:
                problem = f"there is no limit {name!r}; the limits are {', '.join(self._fields)}"
                raise BstError(LimitCode.BAD_LIMIT.diagnostic(problem))
            if not isinstance(value, int) or value < 1:
                problem = f"the limit {name!r} must be a positive integer, not {value!r}"
                raise BstError(LimitCode.BAD_LIMIT.diagnostic(problem))
            checked[name] = value
        return self._replace(**checked)

    def exceeded(
        self,
        name: str,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        key: str | None = None,
    ) -> Diagnostic:
        """Report that `cause` went past the limit called `name`, and how to raise it."""
        message = (
            f"{cause}: over the limit {name}={getattr(self, name)}; if the input is sound, "
            f"raise it with --limit {name}=N, bst_limits or limits="
        )
        return LimitCode.LIMIT_EXCEEDED.diagnostic(message, file, line, key)


DEFAULT_LIMITS = Limits()
