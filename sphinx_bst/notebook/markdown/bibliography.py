"""The bibliography of some Markdown texts, and the text of each citation in them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Inlines
from sphinx_bst.core.text import Source
from sphinx_bst.formatting.citer import is_raised
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.notebook.markdown.scanning import line_at
from sphinx_bst.notebook.markdown.syntax import ScannedMarkdown, TypedCitation, mistyped_keys

_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"


class MarkdownBibliography:
    """The entries that `texts` cite, followed by those in `extra_keys`."""

    def __init__(
        self, formatter: Formatter, texts: Sequence[ScannedMarkdown], extra_keys: Sequence[str] = ()
    ) -> None:
        self._formatter = formatter
        self._texts = texts
        self.keys = formatter.catalog.keys
        typed = [citation for text in texts for citation in text.citations]
        resolved = formatter.resolve([citation.content for citation in typed], extra_keys)
        self._citations = dict(zip(map(id, typed), resolved.citations, strict=True))
        #: The keys that the style was run on, in citation order.
        self.cite = resolved.cite
        self.bibliography = resolved.bibliography

    def text_of(self, citation: TypedCitation) -> Inlines | None:
        """Return the text of a citation, or None if one of its keys is not in the bibliography."""
        text, missing, _ = self._citations[id(citation)]
        if missing:
            return None
        if is_raised(text) or citation.content.title:
            return text
        # A footnote's mark is typed without a space, but here it is a citation in the text.
        needs_tie = citation.has_tie or (citation.content.in_footnote and citation.is_attached)
        return (_NO_BREAK_SPACE, *text) if needs_tie else text

    def missing_keys(self, source: Source, citation: TypedCitation) -> Iterator[Diagnostic]:
        """Yield an error for each key of a citation that is not in the bibliography."""
        for key in self._citations[id(citation)].missing:
            offset = source.text.find(key, citation.start, citation.end)
            line = line_at(source.text, max(citation.start, offset))
            yield self._formatter.missing_key(key, source.name, line)

    def citation_problems(self) -> Iterator[Diagnostic]:
        """Yield a diagnostic for each citation that cannot be resolved, or seems mistyped."""
        for text in self._texts:
            for citation in text.citations:
                yield from self.missing_keys(text.source, citation)
                for problem in self._citations[id(citation)].problems:
                    line = line_at(text.source.text, citation.start)
                    yield problem._replace(file=text.source.name, line=line)
            yield from (unsupported.diagnostic(text.source) for unsupported in text.unsupported)
            yield from mistyped_keys(text, self.keys.near)
