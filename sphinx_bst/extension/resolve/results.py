"""The resolved citations and bibliographies, ready to become nodes.

Several bibliographies can list the same key. So in these values, the ``key`` of an `Entry` or a
`Reference` is the entry's anchor, which is unique in the project.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

from sphinx_bst.core.document import (
    Blocks,
    Document,
    Heading,
    Inlines,
    Link,
    Paragraph,
    Reference,
    plain_text,
    replace_inlines,
    split_inlines,
)

#: A URL that starts with this is a copied file. It is relative to the output directory.
DOWNLOADS = "_downloads/"


@dataclass(unsafe_hash=True)
class GroupHeading(Heading):  # type: ignore[misc]  # only the type checker freezes nodes
    """A heading of ``:group-by:``."""

    #: The English names of the enclosing group, if there is one, and of its own.
    path: tuple[str, ...]
    anchor: str = ""


class GroupedBibliography(NamedTuple):
    """What a table of contents needs to know about a bibliography."""

    serial: int
    #: The ids of the sections around it.
    sections: Sequence[str]
    headings: Sequence[GroupHeading]


class LinkTarget(NamedTuple):
    """The destination of a link inside the project, and the link's tooltip."""

    docname: str
    anchor: str
    tooltip: str = ""
    #: For an entry, the content of its preview card.
    card: Blocks = ()
    #: The label of an entry, with its brackets, or the section or page of a citation.
    name: str = ""


class ResolvedCitation(NamedTuple):
    """The final text of a citation."""

    text: Inlines
    #: The id that entries link back to, or None if none does.
    anchor: str | None = None
    #: The anchors of its entries in the bibliography's order, including those that a range hides.
    entries: Sequence[str] = ()


class ResolvedBibliography(NamedTuple):
    """The final content of a ``bibliography`` directive."""

    document: Document
    list_type: str
    enumtype: str
    start: int
    anchor: str | None
    #: The citations that each entry links back to.
    backlinks: Mapping[str, Sequence[LinkTarget]]
    #: The BibTeX source of each entry. Empty without the option ``:bibtex:``.
    sources: Mapping[str, str]
    #: A second anchor for an entry, which is unique only within its document.
    aliases: Mapping[str, str]
    #: The abstract of each entry. Empty without the option ``:abstract:``.
    abstracts: Mapping[str, Blocks]
    #: The fields of the style option ``links``.
    link_fields: Sequence[str]
    has_filter_box: bool
    #: Whether `start` is the number of the last entry, and not of the first.
    counts_down: bool


@dataclass
class ResolvedDocument:
    """Everything that the extension writes into one document."""

    #: Both are indexed by the ``serial`` of the pending node. Empty bibliographies are omitted.
    citations: list[ResolvedCitation] = field(default_factory=list)
    bibliographies: dict[int, ResolvedBibliography] = field(default_factory=dict)
    #: The citation for each target of an ``:any:`` role that is a key.
    any_targets: dict[str, Inlines] = field(default_factory=dict)
    #: The destination of each `Reference`. A reference that is not here is written without a link.
    targets: dict[str, LinkTarget] = field(default_factory=dict)


class ResolvedDocuments(Mapping[str, ResolvedDocument]):
    """Documents by name. They are kept pickled, since a build writes one at a time, or few."""

    def __init__(self, documents: Mapping[str, ResolvedDocument]) -> None:
        self._pickles = {docname: pickle.dumps(document) for docname, document in documents.items()}
        #: Equal documents have equal digests, though their pickles may differ.
        self.digests = {
            docname: sha256(ascii(document).encode()).digest()
            for docname, document in documents.items()
        }

    def __getitem__(self, docname: str) -> ResolvedDocument:
        return _unpickled(self._pickles[docname])

    def __iter__(self) -> Iterator[str]:
        return iter(self._pickles)

    def __len__(self) -> int:
        return len(self._pickles)


_unpickled: Callable[[bytes], ResolvedDocument] = lru_cache(maxsize=4)(pickle.loads)


class ResolvedProject(NamedTuple):
    """The result of resolving the whole project."""

    documents: ResolvedDocuments
    #: The entries for ``objects.inv``, by key. The tooltip is used as the display name.
    inventory: Mapping[str, LinkTarget]
    #: The plain text of each citation in a heading, by docname and serial.
    heading_citations: Mapping[tuple[str, int], str]
    #: The bibliographies that have group headings, by docname.
    groups: Mapping[str, Sequence[GroupedBibliography]] = {}


def split_named_links(body: Blocks, fields: Sequence[str]) -> tuple[Blocks, dict[str, str]]:
    """Return an entry's text without the links such as "[pdf]" at its end, and their URLs."""
    if not (fields and body and isinstance(body[-1], Paragraph)):
        return body, {}
    line, urls = body[-1].children, {}
    for field_name in reversed(fields):
        ending = f" [{field_name}]"
        text = plain_text(line)
        if text.endswith(ending):
            line, link = split_inlines(line, len(text) - len(ending))
            urls[field_name] = next((node.url for node in link if isinstance(node, Link)), "")
    return (*body[:-1], Paragraph(line)), dict(reversed(urls.items()))


def map_references(nodes: Inlines, change: Callable[[Reference], Inlines]) -> Inlines:
    """Return `nodes`, with each `Reference` replaced by what `change` returns for it."""
    return replace_inlines(
        nodes, lambda node: change(node) if isinstance(node, Reference) else None
    )
