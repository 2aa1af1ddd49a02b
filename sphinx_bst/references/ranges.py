"""The order of labels, and which of them make a range such as 1–3 or A4–A9."""

import re
from collections.abc import Sequence

#: A longer run of digits is no running number, and int() refuses very long ones.
_NUMBER = re.compile(r"(?<![0-9])[0-9]{1,9}\Z")


def label_order(label: str) -> tuple[str, int]:
    """A label's prefix and number, so that 9 sorts before 10."""
    number = _NUMBER.search(label)
    return (label[: number.start()], int(number[0])) if number else (label, -1)


def consecutive_runs(labels: Sequence[str]) -> list[list[int]]:
    """The positions in `labels`, grouped wherever a label is the one after its neighbour."""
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
