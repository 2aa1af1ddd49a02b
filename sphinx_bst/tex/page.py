"""Collecting spans into paragraphs, and paragraphs into lists, quotations and entries."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from sphinx_bst.document import (
    AuthorYear,
    Block,
    Blocks,
    Entry,
    Inlines,
    ItemList,
    Paragraph,
    Quotation,
    plain_text,
)
from sphinx_bst.tex.inlines import SPACES, Span, inlines_of

InputKind = Literal["itemize", "enumerate", "quotation"]
#: As in LaTeX. Deeper lists are run into the deepest, so that no writer overflows its stack.
_DEEPEST = 6
_MOST_TRAILING_SPACES = 8


@dataclass
class OpenEntry:
    key: str
    label: Inlines | None = None
    author_year: AuthorYear | None = None
    blocks: list[Block] = field(default_factory=list)


@dataclass
class _Container:
    kind: InputKind
    items: list[Blocks] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)

    def end_item(self) -> None:
        if self.blocks:
            self.items.append(tuple(self.blocks))
            self.blocks = []


class OutputPage:
    def __init__(self) -> None:
        self.content: list[Entry | Block] = []
        #: The paragraph so far.
        self.spans: list[Span] = []
        self.entry: OpenEntry | None = None
        self.entries_begun = 0
        self._numbered = 0
        self.label_brackets = ("[", "]")
        self._containers: list[_Container] = []
        self._too_deep = 0

    @property
    def in_list(self) -> bool:
        return bool(self._containers) and self._containers[-1].kind != "quotation"

    def next_number(self) -> str:
        self._numbered += 1
        return str(self._numbered)

    def last_character(self) -> str:
        """The last one printed in this paragraph, spaces apart. Empty if there is none."""
        for _, leaf in reversed(self.spans[-_MOST_TRAILING_SPACES:]):
            if text := plain_text([leaf]).rstrip(SPACES):
                return text[-1]
        return ""

    def end_paragraph(self) -> None:
        if self.spans:
            children = inlines_of(self.spans)
            self.spans.clear()
            if children:
                self._append(Paragraph(children))

    def add(self, block: Block) -> None:
        self.end_paragraph()
        self._append(block)

    def begin_container(self, kind: InputKind) -> None:
        self.end_paragraph()
        if len(self._containers) < _DEEPEST:
            self._containers.append(_Container(kind))
        else:
            self._too_deep += 1

    def begin_item(self) -> None:
        self.end_paragraph()
        if self.in_list:
            self._containers[-1].end_item()

    def end_container(self) -> None:
        self.end_paragraph()
        if self._too_deep:
            self._too_deep -= 1
        elif self._containers:
            container = self._containers.pop()
            container.end_item()
            if container.items and container.kind == "quotation":
                self._append(Quotation(container.items[0]))
            elif container.items:
                self._append(ItemList(tuple(container.items), container.kind == "enumerate"))

    def begin_entry(self, key: str) -> OpenEntry:
        self.end_entry()
        self.entries_begun += 1
        self.entry = OpenEntry(key)
        return self.entry

    def end_entry(self) -> None:
        """End all that is open."""
        self.end_paragraph()
        self._too_deep = 0
        while self._containers:
            self.end_container()
        if entry := self.entry:
            self.content.append(
                Entry(entry.key, entry.label, tuple(entry.blocks), entry.author_year)
            )
            self.entry = None

    def discard(self, since: int) -> None:
        """Forget all that is open, and all but other entries from index `since` on."""
        key = self.entry and self.entry.key
        self.content[since:] = [
            p for p in self.content[since:] if isinstance(p, Entry) and p.key != key
        ]
        self.spans, self.entry, self._containers = [], None, []

    def _append(self, block: Block) -> None:
        if self._containers:
            self._containers[-1].blocks.append(block)
        elif self.entry:
            self.entry.blocks.append(block)
        else:
            self.content.append(block)
