"""A list between its formatting and its plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sphinx_bst.document import Document, Entry
from sphinx_bst.extension.document_info import BibliographyRequest
from sphinx_bst.extension.filters import Filter
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter
from sphinx_bst.formatting.listing import Listing


@dataclass(eq=False)
class FormattedBibliography:
    request: BibliographyRequest
    #: Its entries have their own keys, and the citations inside them are not resolved.
    document: Document
    #: The run of the style that it is cut from.
    listing: Listing
    #: None for a ready-made ``.bbl``.
    formatter: CachedFormatter | None = None
    #: The entries that begin with a dash for their authors, with the names written out.
    spelled_out: Mapping[str, Entry] = field(default_factory=dict)

    @cached_property
    def serves_citations(self) -> bool:
        """Whether it holds what is cited, and not, say, all that somebody has written."""
        return Filter(self.request.filter).needs_citation
