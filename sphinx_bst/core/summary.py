"""Reporting a repeated cause once, with a count."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable

from sphinx_bst.core.diagnostics import Diagnostic

#: A few warnings are quicker to fix with the line of each.
_MAX_REPETITIONS = 3
_KEYS_SHOWN = 3
_STYLE_ERROR = "bst_error"
#: Numbers, and the values that a message quotes in braces after a space.
_DETAILS = re.compile(r"[0-9]+|(?<= )\{.*\}")


def summarized(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Return each diagnostic once. Of many with one cause, only the first keeps its severity.

    The first gets the count. The others become notes, which ``--verbose`` shows. Errors are not
    summarized, because each means that something was lost, except those of one line of a style.
    """
    results = {diagnostic: diagnostic for diagnostic in diagnostics}
    by_cause: defaultdict[Hashable, list[Diagnostic]] = defaultdict(list)
    for diagnostic in results:
        is_summarized = diagnostic.severity != "error" or diagnostic.code == _STYLE_ERROR
        if is_summarized and diagnostic.severity != "note":
            by_cause[_cause(diagnostic)].append(diagnostic)
    for first, *others in by_cause.values():
        if len(others) >= (1 if first.code == _STYLE_ERROR else _MAX_REPETITIONS):
            results[first] = first._replace(message=f"{first.message} ({_count(others)})")
            for other in others:
                results[other] = other._replace(severity="note")
    return list(results.values())


def _cause(diagnostic: Diagnostic) -> Hashable:
    """Return a value that is equal for diagnostics that differ only in entry, numbers, values."""
    if not diagnostic.key:
        return diagnostic
    if diagnostic.code == _STYLE_ERROR:  # Its message starts with the built-in function.
        return diagnostic.severity, diagnostic.location, diagnostic.message.partition(" ")[0]
    words = re.split(r"([\s'\"():;,]+)", diagnostic.message)
    # A repeated key is replaced by KEY-2.
    without_key = "".join(
        word for word in words if diagnostic.key not in (word.rstrip("."), word.rpartition("-")[0])
    )
    if without_key == diagnostic.message:  # the key itself contains a separator
        without_key = without_key.replace(diagnostic.key, "")
    return diagnostic.code, diagnostic.severity, _DETAILS.sub("", without_key)


def _count(others: list[Diagnostic]) -> str:
    keys = list(dict.fromkeys(str(diagnostic.key) for diagnostic in others))
    shown = ", ".join(keys[:_KEYS_SHOWN]) + (", …" if len(keys) > _KEYS_SHOWN else "")
    return f"{len(others) + 1} times in all, also in {shown}; -v lists each"


def to_show(diagnostics: Iterable[Diagnostic], *, verbose: bool) -> list[Diagnostic]:
    """Return each cause once. Notes are included only if `verbose` is set."""
    return [item for item in summarized(diagnostics) if verbose or item.severity != "note"]
