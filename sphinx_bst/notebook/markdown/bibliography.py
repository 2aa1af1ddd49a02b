"""The bibliography of some Markdown texts, and the text of each citation in them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Inlines, Reference, lines_of, walk
from sphinx_bst.core.source import Source
from sphinx_bst.database.keys import EVERY_ENTRY
from sphinx_bst.formatting.citer import Cited, is_raised, joined, with_first_marked
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.resolved import ResolvedList
from sphinx_bst.formatting.roles import FULL, NOCITE, without_full_stop
from sphinx_bst.journal.citation_style import CitationKind
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.markdown.forms import CitationContent
from sphinx_bst.notebook.markdown.scanning import line_at
from sphinx_bst.notebook.markdown.syntax import ScannedMarkdown, TypedCitation

_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"


class MarkdownBibliography:
    """The entries that `texts` cite, followed by those in `extra_keys`."""

    def __init__(
        self, formatter: Formatter, texts: Sequence[ScannedMarkdown], extra_keys: Sequence[str] = ()
    ) -> None:
        self._formatter = formatter
        self._texts = texts
        self._keys = formatter.catalog.keys
        self._contents = [citation.content for text in texts for citation in text.citations]
        self._seen: set[str] = set()
        # Unknown keys are left out here, because `citation_problems` can report their lines.
        cited = (key for content in self._contents for key in content.keys)
        known = (key for key in cited if key == EVERY_ENTRY or self._keys.find(key))
        #: The keys that the style is run on, in citation order.
        self.cite = [*known, *extra_keys]
        listing = formatter.listing(self.cite, named=True)
        self._is_superscript = listing.citation_style.kind is CitationKind.SUPER
        self.resolved = ResolvedList(listing)

    def text_of(self, citation: TypedCitation) -> Inlines | None:
        """Return the text of a citation, or None if one of its keys is not in the bibliography.

        Call this in reading order, because some journals name all authors in a first citation.
        """
        content = citation.content
        if self._missing_keys(content):
            return None
        command, citer = content.command, self.resolved.citer
        tie = (_NO_BREAK_SPACE,) if citation.has_tie else ()
        if command == NOCITE:
            return tie
        if command == FULL:
            return (*tie, *citer.resolve(joined("; ", map(self._in_full, content.cited))))
        text = citer.resolve(citer.cite(command, with_first_marked(content.cited, self._seen)))
        if content.title:
            first = next(node for node in walk(text) if isinstance(node, Reference))
            return (Reference(first.key, (content.title,)),)
        if content.in_footnote and citation.is_attached and not self._is_superscript:
            # A footnote's mark is typed without a space, but here it is a citation in the text.
            return (_NO_BREAK_SPACE, *text)
        return text if is_raised(text) else (*tie, *text)

    def citation_problems(self) -> Iterator[Diagnostic]:
        """Yield a diagnostic for each citation that cannot be resolved."""
        for text in self._texts:
            source = text.source
            for citation in text.citations:
                for key in self._missing_keys(citation.content):
                    offset = source.text.find(key, citation.start, citation.end)
                    yield self._not_listed(key, source, max(citation.start, offset))
            yield from (unsupported.diagnostic(source) for unsupported in text.unsupported)

    def _not_listed(self, key: str, source: Source, offset: int) -> Diagnostic:
        line = line_at(source.text, offset)
        if self._keys.find(key) is None:
            return self._keys.not_found(key, source.name, line)
        problem = f"the style wrote no \\bibitem for '{key}'"
        return NotebookCode.NOT_IN_LIST.diagnostic(problem, source.name, line, key)

    def _missing_keys(self, content: CitationContent) -> list[str]:
        exempt = EVERY_ENTRY if content.command == NOCITE else None
        entry_for = self.resolved.entry_for
        return [key for key in content.keys if key != exempt and entry_for(key) is None]

    def _in_full(self, cited: Cited) -> Inlines:
        entry = self._separate_entries.entry_for(cited.key)
        text = without_full_stop(joined(" ", lines_of(entry.body if entry else ())))
        return joined(", ", [joined(" ", [cited.before, text]), cited.after])

    @cached_property
    def _separate_entries(self) -> ResolvedList:
        """The entries of full citations. In the bibliography, a dash may replace their authors."""
        full = (content for content in self._contents if content.command == FULL)
        keys = [work.key for content in full for work in content.cited]
        return ResolvedList(self._formatter.separate_entries(keys))
