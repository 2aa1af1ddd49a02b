"""The layout that all writers share: grouping entries into lists, and placing their labels."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple, TypeAlias

from sphinx_bst.core.document import (
    Block,
    Blocks,
    Citation,
    Document,
    Entry,
    Inlines,
    Paragraph,
    Styled,
    plain_text,
)
from sphinx_bst.core.text import printable

#: Returns the anchor for a citation key. It consists of letters, digits, ``-`` and ``_``.
Anchor: TypeAlias = Callable[[str], str]

#: Longer labels, such as "[Hale and Quinn, 1987]", would leave their column mostly empty.
_LONGEST_LABEL_IN_COLUMN = 14


class EntryList(NamedTuple):
    """Consecutive entries, each with its label in brackets, or with () if it has no label."""

    items: list[tuple[Inlines, Entry]]

    def column_label(self) -> Inlines:
        """Return the widest label, or () if the labels are too wide for a column of their own."""
        widths = [len(plain_text(label)) if label else 0 for label, _ in self.items]
        widest = max(widths)
        return self.items[widths.index(widest)][0] if widest <= _LONGEST_LABEL_IN_COLUMN else ()

    def is_numbered(self) -> bool:
        """Return whether all labels are numbers, which are aligned to the right."""
        return all(plain_text(entry.label or ()).isdigit() for _, entry in self.items)


def parts_of(document: Document) -> Iterator[EntryList | Block]:
    """Yield the content of `document`, with consecutive entries grouped into lists."""
    for _, neighbours in groupby(document.content, key=type):
        items: list[tuple[Inlines, Entry]] = []
        for part in neighbours:
            if isinstance(part, Entry):
                items.append((_full_label(part.label, document) if part.label else (), part))
            else:
                yield part
        if items:
            yield EntryList(items)


def _full_label(bare: Inlines, document: Document) -> Inlines:
    opening, closing = document.label_brackets
    if len(bare) == 1 and isinstance(text := bare[0], str):
        label: Inlines = (opening + text + closing,)
    else:
        label = (opening, *bare, closing)
    return (Styled(document.label_font, label),) if document.label_font else label


def split_lead(blocks: Blocks) -> tuple[Inlines, Blocks]:
    """Return the content of the first paragraph, which follows the label, and the other blocks."""
    if blocks and isinstance(blocks[0], Paragraph):
        return blocks[0].children, blocks[1:]
    return (), blocks


def unresolved(citation: Citation) -> str:
    """Return the placeholder for a citation that has not been resolved."""
    return f"[{printable(', '.join(citation.keys))}]"
