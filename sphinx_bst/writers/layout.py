"""What the writers agree on: how entries form lists, and how a label reads."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple, TypeAlias

from sphinx_bst.characters import printable
from sphinx_bst.document import (
    Block,
    Blocks,
    Citation,
    Document,
    Entry,
    Inlines,
    Paragraph,
    plain_text,
)

#: Gives the anchor of the entry that has a key, in letters, digits, ``-`` and ``_``.
Anchor: TypeAlias = Callable[[str], str]

#: Longer labels, such as "[Hale and Quinn, 1987]", would leave their column mostly empty.
_LONGEST_LABEL_IN_COLUMN = 14


class EntryList(NamedTuple):
    """Entries that follow each other, each with its label in brackets; () where it has none."""

    items: list[tuple[Inlines, Entry]]

    def column_label(self) -> Inlines:
        """The label that sets the width of the labels' column; () if they run into the text."""
        longest = max((label for label, _ in self.items), key=lambda label: len(plain_text(label)))
        return longest if len(plain_text(longest)) <= _LONGEST_LABEL_IN_COLUMN else ()

    def is_numbered(self) -> bool:
        """Numbers stand at the right of their column, and other labels at the left."""
        return all(plain_text(entry.label or ()).isdigit() for _, entry in self.items)


def parts_of(document: Document) -> Iterator[EntryList | Block]:
    """The document's content, with neighbouring entries gathered into lists."""
    opening, closing = document.label_brackets
    for _, neighbours in groupby(document.content, key=type):
        items: list[tuple[Inlines, Entry]] = []
        for part in neighbours:
            if isinstance(part, Entry):
                items.append(((opening, *part.label, closing) if part.label else (), part))
            else:
                yield part
        if items:
            yield EntryList(items)


def split_lead(blocks: Blocks) -> tuple[Inlines, Blocks]:
    """The content of the opening paragraph, which shares the label's line, and the rest."""
    if blocks and isinstance(blocks[0], Paragraph):
        return blocks[0].children, blocks[1:]
    return (), blocks


def unresolved(citation: Citation) -> str:
    """What stands for a citation that was never given its labels."""
    return f"[{printable(', '.join(citation.keys))}]"
