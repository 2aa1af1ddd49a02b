"""A bibliography whose entries have been formatted, but not yet given anchors and links."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sphinx_bst.core.document import Document, Entry
from sphinx_bst.extension.document_info import BibliographyRequest, ScopeRange
from sphinx_bst.extension.filters import Filter
from sphinx_bst.extension.resolve.sources import ProjectFormatter
from sphinx_bst.formatting.bibliography import Bibliography


@dataclass(eq=False)
class FormattedBibliography:
    """The entries of one ``bibliography`` directive, and the style run that they came from."""

    request: BibliographyRequest
    #: The entries still have their database keys, and citations inside them are unresolved.
    document: Document
    #: The whole output of the style, which other bibliographies may share.
    listing: Bibliography
    #: None if the entries come from a ``.bbl`` file.
    formatter: ProjectFormatter | None = None
    #: For each entry that has a dash in place of its authors, the same entry with the names.
    spelled_out: Mapping[str, Entry] = field(default_factory=dict)
    #: Whether the project cites any of its entries.
    has_cited_entries: bool = True

    @property
    def is_publication_list(self) -> bool:
        """Whether its numbers are its own, and need not be those that citations show."""
        return bool(self.request.group_by or self.request.reversed or not self.has_cited_entries)

    @cached_property
    def lists_only_cited(self) -> bool:
        """Whether it lists cited works only, unlike a list of somebody's publications."""
        return Filter(self.request.filter).needs_citation

    @cached_property
    def filters_by_docname(self) -> bool:
        return "docname" in Filter(self.request.filter).names

    @cached_property
    def scope_range(self) -> ScopeRange:
        return self.request.scope_range

    @property
    def has_labels(self) -> bool:
        """Whether it shows the style's labels, unlike a bulleted or an enumerated list."""
        return self.request.list_type == "citation"

    @property
    def keys(self) -> list[str]:
        return [entry.key for entry in self.document.entries]
