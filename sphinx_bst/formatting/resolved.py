"""The last step of formatting: resolve the citations inside entries, and render the list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import Literal, TypeAlias, get_args

from sphinx_bst.core.diagnostics import Diagnostic, bad_option
from sphinx_bst.core.document import Document, Entry, map_lines
from sphinx_bst.core.summary import summarized
from sphinx_bst.database.keys import Keys
from sphinx_bst.formatting.citer import Citer
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.listing import Listing, citations_in

OutputFormat: TypeAlias = Literal["html", "markdown", "latex", "text", "json", "bbl"]
FORMATS: tuple[OutputFormat, ...] = get_args(OutputFormat)


class ResolvedList:
    """A bibliography whose entries have their own citations written out, ready for a writer."""

    def __init__(self, listing: Listing) -> None:
        self._entries = {entry.key: entry for entry in listing.document.entries}
        self.keys = Keys(self._entries)
        self.citer = Citer(self.entry_for, listing.citation_style)
        citing = [entry for entry in listing.document.entries if citations_in(entry)]
        self.document = listing.document.map_entries(self._resolved) if citing else listing.document
        self.bbl = listing.bbl
        self.diagnostics = summarized(
            [
                *listing.diagnostics,
                *_repeated_items(listing),
                *self._dangling_citations(citing, listing),
            ]
        )

    def render(self, format: str = "html", *, standalone: bool = False) -> str:
        """Return the list in one of `FORMATS`. With `standalone`, HTML is a whole page."""
        if format not in FORMATS:
            raise bad_option(f"there is no format {format!r}; use one of {', '.join(FORMATS)}")
        if standalone and format != "html":
            raise bad_option(f"only html can be a standalone page, not {format}")
        if format == "bbl":
            return self.bbl
        # To start sooner, import only the writer that is needed.
        writer = import_module(f"sphinx_bst.formatting.writers.{'page' if standalone else format}")
        if format == "json":
            return str(writer.write(self.document, self.diagnostics))
        document = _with_distinct_anchors(self.document)
        return str(
            writer.standalone(document, "References") if standalone else writer.write(document)
        )

    def entry_for(self, key: str) -> Entry | None:
        """Return the entry for a key, which may be typed in another case."""
        spelling = self.keys.find(key)
        return None if spelling is None else self._entries[spelling]

    def _resolved(self, entry: Entry) -> Entry:
        if not citations_in(entry):
            return entry
        return replace(entry, body=map_lines(entry.body, self.citer.resolve))

    def _dangling_citations(self, citing: list[Entry], listing: Listing) -> Iterator[Diagnostic]:
        for entry in citing:
            file, line = listing.locations.get(entry.key, (None, None))
            for key in dict.fromkeys(key for c in citations_in(entry) for key in c.keys):
                if self.entry_for(key) is None:
                    problem = f"the entry '{entry.key}' cites '{key}', which is not in the list"
                    yield FormattingCode.NESTED_KEY_NOT_FOUND.diagnostic(
                        problem, file, line, entry.key
                    )


def _repeated_items(listing: Listing) -> Iterator[Diagnostic]:
    for key, count in Counter(entry.key for entry in listing.document.entries).items():
        if key and count > 1:
            file, line = listing.locations.get(key, (None, None))
            problem = f"{count} items have the key '{key}'; citations lead to the last"
            yield FormattingCode.REPEATED_ITEM.diagnostic(problem, file, line, key)


def _with_distinct_anchors(document: Document) -> Document:
    """Give entries that share a key distinct anchors. The last one keeps the plain anchor."""
    remaining = Counter(entry.key for entry in document.entries)
    if len(remaining) == remaining.total():
        return document

    def distinct(entry: Entry) -> Entry:
        remaining[entry.key] -= 1
        later = remaining[entry.key]
        return replace(entry, key=f"{entry.key},{later}") if later else entry

    return document.map_entries(distinct)
