"""The limits on the work and memory that one input may cause. Real input stays far below them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sphinx_bst.core.diagnostics import BstError, Code, Diagnostic


class LimitCode(Code):
    """Problems with the limits."""

    LIMIT_EXCEEDED = (
        "error",
        "An input is too large, is nested too deeply, or runs too long.",
        "Look for an endless loop or an unclosed brace. If the input is valid, raise the limit.",
    )
    BAD_LIMIT = (
        "error",
        "A limit has an unknown name, or its value is not a positive integer.",
        "Use a name from the table of limits.",
    )


class Limits(NamedTuple):
    """The seven limits. The manual's table is generated from these comments."""

    #: Bytes in one input file, in the text that a database's abbreviations expand to, and in the
    #: variables that a style keeps for all entries. A style's own text may have 1% of the default.
    size: int = 200_000_000
    #: Depth of braces in a field, of groups in TeX, and of blocks in a style.
    nesting: int = 1_000
    #: A style's work for one entry, or for one ``EXECUTE``. One iteration of a short loop is one
    #: step. Longer code and work on strings count by their size.
    steps: int = 10_000_000
    #: Values on a style's stack.
    stack: int = 1_000_000
    #: Characters in one field, in one string of a style, or in one line that it writes. All
    #: strings that a style holds may together take five times as many bytes.
    string: int = 20_000_000
    #: Bytes that a style writes, and characters that a ``.bbl`` prints.
    output: int = 100_000_000
    #: TeX macro expansions for one entry.
    expansions: int = 200_000

    def with_overrides(self, values: Mapping[str, object]) -> Limits:
        """Return these limits, with the user's `values` in place of some."""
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
        """Return an error about the limit `name`. `cause` is a phrase that says what went over."""
        message = (
            f"{cause}: over the limit {name}={getattr(self, name)}; if the input is valid, "
            f"raise it with --limit {name}=N, bst_limits or limits="
        )
        return LimitCode.LIMIT_EXCEEDED.diagnostic(message, file, line, key)


DEFAULT_LIMITS = Limits()
