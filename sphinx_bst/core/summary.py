"""Reporting a repeated cause once, with a count."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from sphinx_bst.core.diagnostics import Diagnostic

#: Up to this many diagnostics of one cause are quicker to fix with the line of each.
_MAX_REPETITIONS = 3
_KEYS_SHOWN = 3
_STYLE_ERROR = "bst_error"


def summarized(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Return each diagnostic once. Of many with one cause, only the first keeps its severity.

    A cause is a code and a subject. The first diagnostic gets the count, and the others become
    notes, which ``--verbose`` shows. A style's error is summarized even if it is rare,
    because each repetition names the same line of the style.
    """
    results = {diagnostic: diagnostic for diagnostic in diagnostics}
    by_cause: defaultdict[tuple[str, str, str], list[Diagnostic]] = defaultdict(list)
    for item in results:
        if item.subject is not None and item.severity != "note":
            by_cause[item.code, item.severity, item.subject].append(item)
    for first, *others in by_cause.values():
        if len(others) >= (1 if first.code == _STYLE_ERROR else _MAX_REPETITIONS):
            results[first] = first._replace(message=f"{first.message} ({_count(others)})")
            for other in others:
                results[other] = other._replace(severity="note")
    return list(results.values())


def _count(others: list[Diagnostic]) -> str:
    keys = list(dict.fromkeys(diagnostic.key for diagnostic in others if diagnostic.key))
    shown = ", ".join(keys[:_KEYS_SHOWN]) + (", …" if len(keys) > _KEYS_SHOWN else "")
    return f"{len(others) + 1} times in all{shown and f', also in {shown}'}; -v lists each"


def to_show(diagnostics: Iterable[Diagnostic], *, verbose: bool) -> list[Diagnostic]:
    """Return each cause once. Notes are included only if `verbose` is set."""
    return [item for item in summarized(diagnostics) if verbose or item.severity != "note"]
