"""The list of references for some Markdown, and the text of each citation in it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sphinx_bst.citations.style import (
    CitationKind,
)
from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.document import Inlines
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.keys import EVERY_ENTRY
from sphinx_bst.formatting.resolved import ResolvedList
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.markdown.mentions import WITHOUT_AUTHORS, Mention
from sphinx_bst.notebook.markdown.scanning import line_at
from sphinx_bst.source import Source


class Citations:
    """The works that `mentions` cite, followed by those in `also`."""

    def __init__(
        self, formatter: Formatter, mentions: Sequence[Mention], also: Sequence[str] = ()
    ) -> None:
        self._formatter = formatter
        self._keys = formatter.catalog.keys
        # A key that is not known is left for `problems`, which can say where it stands.
        cited = (key for mention in mentions for key in mention.keys)
        self.cite = [*(key for key in cited if key == EVERY_ENTRY or self._keys.find(key)), *also]
        self.bibliography = ResolvedList(formatter.listing(self.cite, named=True))

    def text_of(self, mention: Mention) -> Inlines | None:
        """What a citation reads as. None if one of its keys is not in the list."""
        if self._missing(mention):
            return None
        command = mention.command
        if command == "nocite":
            return ()
        if command == WITHOUT_AUTHORS:
            by_year = self._formatter.citation_style.kind is CitationKind.AUTHOR_YEAR
            command = "citeyearpar" if by_year else "citep"
        citer = self.bibliography.citer
        return citer.resolve(citer.cite(command, mention.cited))

    def problems(self, source: Source, mentions: Sequence[Mention]) -> Iterator[Diagnostic]:
        """An error for each key of `mentions`, which stand in `source`, that is not in the list."""
        for mention in mentions:
            for key in self._missing(mention):
                offset = max(mention.start, source.text.find(key, mention.start, mention.end))
                line = line_at(source.text, offset)
                if self._keys.find(key) is None:
                    yield self._keys.not_found(key, source.name, line)
                else:
                    problem = f"the style wrote no \\bibitem for '{key}'"
                    yield NotebookCode.NOT_IN_LIST.diagnostic(problem, source.name, line, key)

    def _missing(self, mention: Mention) -> list[str]:
        exempt = EVERY_ENTRY if mention.command == "nocite" else None
        entry_for = self.bibliography.entry_for
        return [key for key in mention.keys if key != exempt and entry_for(key) is None]
