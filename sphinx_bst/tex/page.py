"""Collecting spans into paragraphs, and paragraphs into lists, quotations and entries."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from sphinx_bst.core.document import (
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

ContainerKind = Literal["itemize", "enumerate", "quotation"]
#: LaTeX has the same limit. Deeper lists join the innermost one, which bounds writers' recursion.
_MAX_DEPTH = 6
_MAX_TRAILING_SPACES = 8


@dataclass(slots=True)
class OpenEntry:
    """The entry that is being typeset. It becomes an `Entry` when it ends."""

    key: str
    label: Inlines | None = None
    author_year: AuthorYear | None = None
    blocks: list[Block] = field(default_factory=list)


@dataclass
class _Container:
    """A list or a quotation that has not ended yet."""

    kind: ContainerKind
    items: list[Blocks] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)

    def end_item(self) -> None:
        if self.blocks:
            self.items.append(tuple(self.blocks))
            self.blocks = []


class OutputPage:
    """The output of the typesetter: the finished content, and the parts that are still open."""

    def __init__(self) -> None:
        self.content: list[Entry | Block] = []
        #: The text of the current paragraph.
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
        """Return the last character of this paragraph that is not a space, or ""."""
        for _, leaf in reversed(self.spans[-_MAX_TRAILING_SPACES:]):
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

    def begin_container(self, kind: ContainerKind) -> None:
        self.end_paragraph()
        if len(self._containers) < _MAX_DEPTH:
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
        """Begin an entry. The one before it must have ended."""
        self.entries_begun += 1
        self.entry = OpenEntry(key)
        return self.entry

    def add_entry(self, entry: Entry) -> None:
        """Add a finished entry. The one before it must have ended."""
        self.entries_begun += 1
        self.content.append(entry)

    def end_entry(self) -> None:
        """End the open paragraph, lists and entry."""
        if self.spans:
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
        """Drop everything that is open, and the content from index `since` on.

        Finished entries with another key than the open one are kept.
        """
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
