"""The document tree: what the typesetter produces, and what every writer takes.

Nodes are immutable and compare by value. Text is a plain ``str``: NFC, free of control
characters, with single spaces and U+00A0 for a tie. It is never markup, so writers escape it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum
from string import ascii_lowercase
from typing import TYPE_CHECKING, TypeAlias, TypeVar

_Node = TypeVar("_Node")


if TYPE_CHECKING:
    from typing_extensions import dataclass_transform

    @dataclass_transform(frozen_default=True)
    def _node(cls: type[_Node]) -> type[_Node]: ...

else:
    # Only the type checker keeps nodes immutable: a frozen dataclass is much slower to create.
    _node = dataclass(slots=True, unsafe_hash=True)


class Font(Enum):
    """A font attribute of text."""

    ITALIC = "italic"
    BOLD = "bold"
    SMALL_CAPS = "small-caps"
    MONOSPACE = "monospace"
    SANS = "sans"
    UNDERLINE = "underline"
    SUBSCRIPT = "subscript"
    SUPERSCRIPT = "superscript"

    # Writers look up each font in a table, and Enum's own hash is written in Python.
    __hash__ = object.__hash__


@_node
class Styled:
    """Text in a font. Nested fonts add up, so upright words in an italic title are outside it."""

    font: Font
    children: Inlines


@_node
class Link:
    """A link out of the document. Its `url` has passed `links.trusted_url`."""

    url: str
    children: Inlines


@_node
class Math:
    """A formula, without its dollars.

    `tex` holds only commands that both LaTeX (with amsmath and amssymb) and MathJax know, and
    that do nothing but print. `text` is the same formula as plain text.
    """

    tex: str
    text: str


@_node
class Citation:
    """A citation as it was written, before labels are known.

    `command` is natbib's name for it, such as ``cite``, ``citet``, ``citealp*``, ``Citeauthor``
    or ``citeyearpar``. `citations.citer` turns it into text with `Reference` nodes.
    """

    command: str
    keys: tuple[str, ...]
    before: Inlines = ()
    after: Inlines = ()


@_node
class Reference:
    """A link to the entry that has `key`."""

    key: str
    children: Inlines


@_node
class LineBreak:
    """A forced line break."""


Inline: TypeAlias = "str | Styled | Link | Math | Citation | Reference | LineBreak"
Inlines: TypeAlias = "tuple[Inline, ...]"
#: The inline nodes that have children.
_PARENTS = (Styled, Link, Reference)


@_node
class Paragraph:
    """A paragraph of inline nodes."""

    children: Inlines


@_node
class Heading:
    """A heading that the style prints inside the bibliography."""

    children: Inlines


@_node
class Quotation:
    """An indented block, such as an annotation."""

    blocks: Blocks


@_node
class ItemList:
    """A bulleted or numbered list inside an entry."""

    items: tuple[Blocks, ...]
    numbered: bool = False


@_node
class Verbatim:
    """Lines to show as they are, such as a style's output that is not TeX."""

    text: str


Block: TypeAlias = "Paragraph | Heading | Quotation | ItemList | Verbatim"
Blocks: TypeAlias = "tuple[Block, ...]"


@_node
class AuthorYear:
    """The authors and year that a citation shows. `suffix` is the ``a`` of 2019a."""

    short_authors: Inlines
    long_authors: Inlines
    year: Inlines
    suffix: str = ""


@_node
class Entry:
    """One entry of a bibliography.

    `label` has no brackets. The typesetter leaves it None where ``\\bibitem`` gives authors and
    a year in its place; in a finished bibliography None means a list without labels.
    """

    key: str
    label: Inlines | None
    body: Blocks
    author_year: AuthorYear | None = None
    _citations: tuple[Citation, ...] | None = field(
        default=None, init=False, repr=False, compare=False
    )

    @property
    def citations(self) -> tuple[Citation, ...]:
        """The citations in `body`, as in a cross-reference. Many steps ask for them."""
        if (citations := self._citations) is None:
            citations = tuple(nodes_in(self.body, Citation))
            object.__setattr__(self, "_citations", citations)
        return citations


@_node
class Document:
    """A bibliography: its entries, and any text that the style printed around them."""

    content: tuple[Entry | Block, ...] = ()
    label_brackets: tuple[str, str] = ("[", "]")
    #: The font of each label together with its brackets.
    label_font: Font | None = None
    entries: tuple[Entry, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        entries = [part for part in self.content if type(part) is Entry]
        object.__setattr__(self, "entries", tuple(entries))

    def map_entries(self, change: Callable[[Entry], Entry]) -> Document:
        """Return this document, with `change` applied to each entry."""
        content = [change(part) if type(part) is Entry else part for part in self.content]
        return replace(self, content=tuple(content))


def suffix_letters(rank: int) -> str:
    """Return the suffix that tells equal labels apart: "a" for 1, "z" for 26, "aa" for 27."""
    letters = ""
    while rank:
        rank, index = divmod(rank - 1, len(ascii_lowercase))
        letters = ascii_lowercase[index] + letters
    return letters


def plain_text(nodes: Iterable[Inline]) -> str:
    """Return the characters of `nodes`, without fonts and links."""
    text = ""
    for node in nodes:
        if isinstance(node, str):
            text += node
        elif isinstance(node, _PARENTS):
            text += plain_text(node.children)
        elif isinstance(node, Math):
            text += node.text
        else:
            text += ", ".join(node.keys) if isinstance(node, Citation) else " "
    return text


def walk(nodes: Iterable[Inline]) -> Iterator[Inline]:
    """Yield every node, parents before their children."""
    for node in nodes:
        yield node
        if isinstance(node, _PARENTS):
            yield from walk(node.children)


def nodes_in(blocks: Iterable[Block], kind: type[_Node]) -> list[_Node]:
    """Return the nodes of class `kind`, which is not ``str``, in `blocks`, at any depth."""
    matches: list[_Node] = []
    for line in lines_of(blocks):
        _collect(line, kind, matches)
    return matches


def _collect(nodes: Inlines, kind: type[_Node], matches: list[_Node]) -> None:
    # This runs for every entry, and is several times faster than `walk`.
    for node in nodes:
        if type(node) is not str:
            if type(node) is kind:
                matches.append(node)
            if isinstance(node, _PARENTS):
                children = node.children
                if len(children) != 1 or type(children[0]) is not str:
                    _collect(children, kind, matches)


def replace_inlines(
    nodes: Iterable[Inline], replacement_for: Callable[[Inline], Iterable[Inline] | None]
) -> Inlines:
    """Return `nodes`, with each node replaced by the nodes that `replacement_for` returns for it.

    Where it returns None, the node stays, and its children are visited in the same way.
    """
    result: list[Inline] = []
    for node in nodes:
        if (replacement := replacement_for(node)) is not None:
            result += replacement
        elif isinstance(node, _PARENTS):
            result.append(replace(node, children=replace_inlines(node.children, replacement_for)))
        else:
            result.append(node)
    return tuple(result)


def replace_text(nodes: Iterable[Inline], change: Callable[[str], str]) -> Inlines:
    """Return `nodes`, with `change` applied to each string at any depth."""
    return replace_inlines(nodes, lambda node: [change(node)] if isinstance(node, str) else None)


def split_inlines(nodes: Inlines, offset: int) -> tuple[Inlines, Inlines]:
    """Split `nodes` before the character at `offset` of their plain text. A formula stays whole."""
    for index, node in enumerate(nodes):
        if offset <= 0:
            return nodes[:index], nodes[index:]
        length = len(node if isinstance(node, str) else plain_text([node]))
        halves: tuple[Inline, Inline] | None = None
        if offset < length and isinstance(node, str):
            halves = node[:offset], node[offset:]
        elif offset < length and isinstance(node, _PARENTS):
            left, right = split_inlines(node.children, offset)
            halves = (
                (replace(node, children=left), replace(node, children=right)) if right else None
            )
        if halves:
            return (*nodes[:index], halves[0]), (halves[1], *nodes[index + 1 :])
        offset -= length
    return nodes, ()


def lines_of(blocks: Iterable[Block]) -> Iterator[Inlines]:
    """Return the inline content of each paragraph and heading, at any depth."""
    lines = []
    for block in blocks:
        if isinstance(block, (Paragraph, Heading)):
            lines.append(block.children)
        elif isinstance(block, Quotation):
            lines += lines_of(block.blocks)
        elif isinstance(block, ItemList):
            for item in block.items:
                lines += lines_of(item)
        else:
            lines.append((block.text,))
    return iter(lines)  # a generator is slower, above all if it is not run to its end


def map_lines(blocks: Iterable[Block], change: Callable[[Inlines], Inlines]) -> Blocks:
    """Return `blocks`, with `change` applied to the content of each paragraph and heading."""
    result: list[Block] = []
    for block in blocks:
        match block:
            case Paragraph() | Heading():
                result.append(replace(block, children=change(block.children)))
            case Quotation():
                result.append(Quotation(map_lines(block.blocks, change)))
            case ItemList():
                items = tuple(map_lines(item, change) for item in block.items)
                result.append(replace(block, items=items))
            case Verbatim():
                result.append(block)
    return tuple(result)
