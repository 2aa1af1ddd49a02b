"""Replacing parts of a text and leaving the rest unchanged."""

import re
from collections.abc import Iterable
from typing import NamedTuple


class Edit(NamedTuple):
    """The replacement of the characters from `start` to `end` by `text`."""

    start: int
    end: int
    text: str


def edited(text: str, edits: Iterable[Edit]) -> str:
    """Return `text` with `edits` applied. They must not overlap."""
    pieces = []
    position = 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        pieces += [text[position : edit.start], edit.text]
        position = edit.end
    return "".join([*pieces, text[position:]])


def backticks_for(code: str, at_least: int = 1) -> str:
    """Return a Markdown delimiter that is longer than any run of backticks in `code`."""
    return "`" * max([at_least, *(len(run) + 1 for run in re.findall("`+", code))])
