"""The order of labels, and which of them make a range such as 1–3 or A4–A9."""

import re
from collections.abc import Sequence

from sphinx_bst.document import Inlines, plain_text

#: A longer run of digits is no running number, and int() refuses very long ones.
_NUMBER = re.compile(r"[0-9]{1,9}")


def label_order(label: Inlines) -> tuple[str, int]:
    """A label's prefix and running number, so that 9 sorts before 10; -1 if it has none.

    A prefix is a string of its own before the number: the 84 of Roy84 is no running number.
    """
    match label:
        case (str(number),) if _NUMBER.fullmatch(number):
            return "", int(number)
        case (str(prefix), str(number)) if _NUMBER.fullmatch(number):
            return prefix, int(number)
    return plain_text(label), -1


def consecutive_runs(labels: Sequence[Inlines]) -> list[list[int]]:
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
