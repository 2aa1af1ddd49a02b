"""What each page will show. In a plan, the key of an entry or a `Reference` is its anchor."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sphinx_bst.document import (
    Document,
    Inlines,
    Reference,
    replace_inlines,
)


class LinkTarget(NamedTuple):
    """Where a link leads, and its tooltip."""

    docname: str
    anchor: str
    tooltip: str = ""


class ResolvedCitation(NamedTuple):
    text: Inlines
    #: The anchor that entries link back to, if any does.
    anchor: str | None = None


class ResolvedBibliography(NamedTuple):
    document: Document
    form: str
    enumtype: str
    start: int
    anchor: str | None
    #: Where each entry is cited.
    backlinks: Mapping[str, Sequence[LinkTarget]]
    #: Each entry's BibTeX source, if the list offers it.
    sources: Mapping[str, str]


@dataclass
class ResolvedDocument:
    #: Citations and lists, by the serial numbers of their markers. An empty list is left out.
    citations: list[ResolvedCitation] = field(default_factory=list)
    lists: dict[int, ResolvedBibliography] = field(default_factory=dict)
    #: The citations that ``:any:`` roles stand for, by their target.
    mentions: dict[str, Inlines] = field(default_factory=dict)
    #: Where the page's references lead. One that is missing here leads nowhere.
    targets: dict[str, LinkTarget] = field(default_factory=dict)


class ResolvedProject(NamedTuple):
    documents: Mapping[str, ResolvedDocument]
    #: For other projects: each key's entry, with its authors and year in place of a tooltip.
    inventory: Mapping[str, LinkTarget]
    #: The text of each citation that stands in a heading, by its page and serial number.
    in_headings: Mapping[tuple[str, int], str]


def map_references(nodes: Inlines, change: Callable[[Reference], Inlines]) -> Inlines:
    return replace_inlines(
        nodes, lambda node: change(node) if isinstance(node, Reference) else None
    )
