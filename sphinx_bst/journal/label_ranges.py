"""Sorting labels, and finding ranges such as 1–3 or A4–A9 among them."""

import re
from collections.abc import Sequence

from sphinx_bst.core.document import Inlines, plain_text

#: More digits than these are not a running number, and int() refuses very long strings.
_NUMBER = re.compile(r"[0-9]{1,9}")


def label_order(label: Inlines) -> tuple[str, int]:
    """Return a label's prefix and running number, so that 9 sorts before 10.

    The number is -1 if the label has none. A prefix is a separate string before the number, so
    the 84 of Roy84 is not a running number.
    """
    match label:
        case (str(number),) if _NUMBER.fullmatch(number):
            return "", int(number)
        case (str(prefix), str(number)) if _NUMBER.fullmatch(number):
            return prefix, int(number)
    return plain_text(label), -1


def consecutive_runs(labels: Sequence[Inlines]) -> list[list[int]]:
    """Return the positions in `labels`, grouped into runs of consecutive numbers."""
    runs: list[list[int]] = []
    expected = None
    for position, label in enumerate(labels):
        prefix, number = label_order(label)
        if (prefix, number) == expected:
            runs[-1].append(position)
        else:
            runs.append([position])
        expected = (prefix, number + 1) if number >= 0 else None
    return runs
