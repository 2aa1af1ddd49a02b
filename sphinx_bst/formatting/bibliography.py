"""A finished list of references, as the Python API hands it out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from sphinx_bst.citations.citer import Citer
from sphinx_bst.diagnostics import Code, Diagnostic
from sphinx_bst.document import Document, Entry, map_lines, plain_text
from sphinx_bst.formatting.codes import ReferenceCode
from sphinx_bst.formatting.keys import Keys
from sphinx_bst.formatting.listing import Listing, citations_in
from sphinx_bst.validation import bad_option
from sphinx_bst.writers import html, json, latex, markdown, page, text

FORMATS = ("html", "markdown", "latex", "text", "json", "bbl")

_WRITERS = {
    "html": html.write,
    "markdown": markdown.write,
    "latex": latex.write,
    "text": text.write,
}


class BibliographyCode(Code):
    REPEATED_ITEM = (
        "warning",
        "Several items of a list have one key. All are shown, and citations lead to the last.",
        "Give each \\bibitem a key of its own.",
    )


class FormattedEntry(NamedTuple):
    """One reference. `text` and `html` leave out the label."""

    #: As the database spells it.
    key: str
    #: Without brackets; None in a list without labels.
    label: str | None
    #: Plain characters, without fonts or links.
    text: str
    #: A fragment that is safe to put in a page.
    html: str


class Bibliography:
    """A list of references. It displays itself in a notebook."""

    #: What the style wrote, or what was read.
    bbl: str
    #: Errors, warnings, and a note for each repair.
    diagnostics: list[Diagnostic]

    def __init__(self, listing: Listing) -> None:
        self._entries = {entry.key: entry for entry in listing.document.entries}
        self._keys = Keys(self._entries)
        self.citer = Citer(self.entry_for, listing.citation_style)
        self.document = listing.document.map_entries(self._resolved)
        self.bbl = listing.bbl
        self.diagnostics = [
            *listing.diagnostics,
            *_repeated_items(listing),
            *self._dangling_citations(listing),
        ]

    @cached_property
    def entries(self) -> list[FormattedEntry]:
        """The references, in the style's order."""
        return [
            FormattedEntry(
                entry.key,
                None if entry.label is None else plain_text(entry.label),
                text.write_blocks(entry.body),
                html.write_blocks(entry.body),
            )
            for entry in self.document.entries
        ]

    def render(self, format: str = "html", *, standalone: bool = False) -> str:
        """The list as ``html``, ``markdown``, ``latex``, ``text``, ``json`` or ``bbl``.

        With `standalone`, HTML is a whole page.
        """
        if format not in FORMATS:
            raise bad_option(f"there is no format {format!r}; use one of {', '.join(FORMATS)}")
        if standalone and format != "html":
            raise bad_option(f"only html can be a standalone page, not {format}")
        if standalone:
            return page.standalone(_with_distinct_anchors(self.document), "References")
        if format == "json":
            return json.write(self.document, self.diagnostics)
        if format == "bbl":
            return self.bbl
        return _WRITERS[format](_with_distinct_anchors(self.document))

    def entry_for(self, key: str) -> Entry | None:
        found = self._keys.find(key)
        return None if found is None else self._entries[found]

    def __repr__(self) -> str:
        return f"<Bibliography of {len(self.document.entries)} entries>"

    def __str__(self) -> str:
        return self.render("text")

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return {
            "text/html": self.render("html"),
            "text/markdown": self.render("markdown"),
            "text/latex": self.render("latex"),
            "text/plain": self.render("text"),
        }

    def _resolved(self, entry: Entry) -> Entry:
        if not any(citations_in(entry)):
            return entry
        return replace(entry, body=map_lines(entry.body, self.citer.resolve))

    def _dangling_citations(self, listing: Listing) -> Iterator[Diagnostic]:
        for entry in listing.document.entries:
            file, line = listing.locations.get(entry.key, (None, None))
            for key in dict.fromkeys(key for c in citations_in(entry) for key in c.keys):
                if self.entry_for(key) is None:
                    problem = f"the entry '{entry.key}' cites '{key}', which is not in the list"
                    yield ReferenceCode.NESTED_KEY_NOT_FOUND.diagnostic(
                        problem, file, line, entry.key
                    )


def _repeated_items(listing: Listing) -> Iterator[Diagnostic]:
    for key, count in Counter(entry.key for entry in listing.document.entries).items():
        if key and count > 1:
            file, line = listing.locations.get(key, (None, None))
            problem = f"{count} items have the key '{key}'; citations lead to the last"
            yield BibliographyCode.REPEATED_ITEM.diagnostic(problem, file, line, key)


def _with_distinct_anchors(document: Document) -> Document:
    """Of the entries that share a key, only the last keeps it for its anchor."""
    to_come = Counter(entry.key for entry in document.entries)

    def distinct(entry: Entry) -> Entry:
        to_come[entry.key] -= 1
        later = to_come[entry.key]
        return replace(entry, key=f"{entry.key},{later}") if later else entry

    return document.map_entries(distinct)
