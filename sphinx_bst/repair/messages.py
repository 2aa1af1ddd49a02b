"""The parts of repair's messages that quote values."""

from __future__ import annotations

from collections.abc import Mapping

_EXCERPT_LENGTH = 60


def shortened(value: str, start: int = 0) -> str:
    """Return `value` on one line. If it is long, return an excerpt that begins at `start`."""
    if len(value) <= _EXCERPT_LENGTH:
        return " ".join(value.split())
    end = start + _EXCERPT_LENGTH
    return "…" * (start > 0) + " ".join(value[start:end].split()) + "…" * (end < len(value))


def describe_changes(before: Mapping[str, str], after: Mapping[str, str]) -> list[str]:
    """Return a clause for each difference between the fields `before` and `after` a rule."""
    removed = {name: value for name, value in before.items() if name not in after}
    clauses = []
    for name, new in after.items():
        if (old := before.get(name)) == new:
            continue
        sources = [source for source, value in removed.items() if not old or value in new][:3]
        # Show the place where a long value changes.
        start = max(0, _common_length(old or "", new) - _EXCERPT_LENGTH // 3)
        written = [quoted_field(name, old, start)] if old else []
        written += [quoted_field(source, removed.pop(source)) for source in sources]
        if not written:
            clauses.append(f"{quoted_field(name, new)} is added")
        elif not sources:
            clauses.append(f"{written[0]} is read as {{{shortened(new, start)}}}")
        else:
            clauses.append(f"{' with '.join(written)} is read as {quoted_field(name, new, start)}")
    return clauses + [f"{quoted_field(name, value)} is left out" for name, value in removed.items()]


def _common_length(old: str, new: str) -> int:
    differences = (index for index, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differences, min(len(old), len(new)))


def quoted_field(name: str, value: str, start: int = 0) -> str:
    """Return a field as a database would spell it, shortened if it is long."""
    return f"{name} = {{{shortened(value, start)}}}"
