"""Resolving the citations of a whole notebook, and placing its bibliography.

Each run first takes the cells back to what was typed. So the result does not depend on what an
earlier run wrote, and a second run changes nothing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.source import Source
from sphinx_bst.database.keys import Keys
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.notebook import stored
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.file import NotebookCell
from sphinx_bst.notebook.markdown.bibliography import MarkdownBibliography
from sphinx_bst.notebook.markdown.scanning import Edit, MarkdownSearch, edited, line_at
from sphinx_bst.notebook.markdown.syntax import (
    IsKey,
    ScannedMarkdown,
    citations_between_dollars,
    scan,
)
from sphinx_bst.notebook.markup import CellMarkup

_DEFAULT_HEADING = "## References"
_HEADING = r"(?m:^\ {0,3}\#+\ +(?P<title>[^\r\n]*))"
_BIBLIOGRAPHY_TITLE = re.compile(r"[\W\d]*(?:references|bibliography)\W*", re.IGNORECASE)
_ONLY_A_HEADING = re.compile(r"\s*(#+ .*)?\s*")


class ResolvedNotebook(NamedTuple):
    """The result of resolving a notebook."""

    #: None if there are citations but no entry for any of them. Then nothing must be written,
    #: because a wrong database or a broken style would undo the work of earlier runs.
    cells: list[NotebookCell] | None
    diagnostics: list[Diagnostic]
    resolved_count: int
    unresolved_count: int
    entry_count: int
    style_name: str


@dataclass(eq=False)
class _TypedCell:
    cell: NotebookCell
    source: Source
    #: Offsets in `source`: where stored bibliographies stood, and where markers ask for one.
    list_offsets: list[int] = field(default_factory=list)
    marker_offsets: list[int] = field(default_factory=list)

    @property
    def is_generated(self) -> bool:
        """Whether the cell held a bibliography, and has nothing else but a heading."""
        is_bare = _ONLY_A_HEADING.fullmatch(self.source.text) and not self.marker_offsets
        cites = is_bare and scan(self.source, lambda word: True).citations
        return bool(self.list_offsets and is_bare and not cites)

    @property
    def is_empty(self) -> bool:
        return not self.source.text.strip()


class TypedNotebook:
    """A notebook's cells as the user typed them, without anything that a run has stored."""

    def __init__(self, name: str, cells: Sequence[NotebookCell]) -> None:
        #: Notes about words that were moved out of stored citations.
        self.diagnostics: list[Diagnostic] = []
        #: The typed form of each citation that was stored.
        self.stored_citations: list[str] = []
        self._cells = [self._as_typed(cell, cell.as_source(name)) for cell in cells]

    def restored_cells(self) -> list[NotebookCell]:
        """Return the cells as they were before the first run."""
        kept = (typed for typed in self._cells if not typed.is_generated)
        return [typed.cell._replace(source=typed.source.text) for typed in kept]

    def generated_cells(self) -> list[int | None]:
        """Return the positions of the cells that a run added for the bibliography."""
        return [typed.cell.position for typed in self._cells if typed.is_generated]

    @cached_property
    def stored_keys(self) -> list[str]:
        """The keys of the citations that were stored, without those in their notes."""
        earlier = scan(Source("", "\n\n".join(self.stored_citations)), lambda word: True)
        return [work.key for citation in earlier.citations for work in citation.content.cited]

    def scan(
        self, is_key: IsKey, *, in_directives: bool = False
    ) -> dict[int | None, ScannedMarkdown]:
        """Return the citations of each Markdown cell, by the cell's position in the file."""
        # A bare @key that was resolved before is still a citation if its entry has gone.
        was_key = Keys(self.stored_keys).find
        return {
            typed.cell.position: scan(
                typed.source,
                lambda word: is_key(word) or was_key(word),
                in_directives=in_directives,
            )
            for typed in self._cells
            if typed.cell.is_markdown
        }

    def place_of_bibliography(self) -> tuple[int | None, int] | None:
        """Return the cell's position and the offset, if a marker or a stored list gives a place."""
        return next(((typed.cell.position, offset) for typed, offset in self._places()), None)

    def has_citations(self) -> bool:
        """Return whether there is any citation that can be recognised without a database."""
        return any(text.citations for text in self.scan(lambda word: False).values())

    def resolve(self, formatter: Formatter, markup: CellMarkup) -> ResolvedNotebook:
        """Return the cells with their citations written out, and with the bibliography."""
        texts = self.scan(formatter.catalog.keys.find)
        bibliography = MarkdownBibliography(formatter, list(texts.values()))
        document = bibliography.bibliography.resolved
        diagnostics = [
            *self.diagnostics,
            *bibliography.bibliography.diagnostics,
            *self.extra_markers(),
            *bibliography.citation_problems(),
            *(problem for text in texts.values() for problem in citations_between_dollars(text)),
        ]
        edits = {
            position: list(_citation_edits(text, bibliography, markup))
            for position, text in texts.items()
        }
        resolved = sum(map(len, edits.values()))
        total = sum(len(text.citations) for text in texts.values())
        summary = resolved, total - resolved, len(document.entries), formatter.style_name
        if not document.entries:
            result = None if total else self.restored_cells()
            return ResolvedNotebook(result, diagnostics, *summary)

        cells, home, offset = self._with_place_for_list()
        list_edit = stored.insertion(offset, home.source.text, markup.bibliography(document))
        edits.setdefault(home.cell.position, []).append(list_edit)
        if markup.prologue:
            first = next(typed for typed in cells if edits.get(typed.cell.position))
            edits[first.cell.position].insert(0, Edit(0, 0, f"{markup.prologue}\n\n"))
        result = [
            typed.cell._replace(
                source=edited(typed.source.text, edits.get(typed.cell.position, []))
            )
            for typed in cells
        ]
        return ResolvedNotebook(result, diagnostics, *summary)

    def _as_typed(self, cell: NotebookCell, source: Source) -> _TypedCell:
        if not cell.is_markdown:
            return _TypedCell(cell, source)
        typed = stored.as_typed(source)
        self.diagnostics += typed.diagnostics
        self.stored_citations += typed.stored_citations
        markers = stored.find_markers(typed.source.text)
        return _TypedCell(cell, typed.source, typed.list_offsets, markers)

    def _places(self) -> list[tuple[_TypedCell, int]]:
        """Return the places for the bibliography, the best first."""
        markers = [(typed, offset) for typed in self._cells for offset in typed.marker_offsets]
        return markers + [(typed, offset) for typed in self._cells for offset in typed.list_offsets]

    def _with_place_for_list(self) -> tuple[list[_TypedCell], _TypedCell, int]:
        """Return the cells to write, the one that gets the bibliography, and the offset in it.

        The bibliography goes under the first marker, or else where it was, or else in a new cell.
        """
        cells = [typed for typed in self._cells if not typed.is_generated]
        section_end = _end_of_references_section(cells)
        if places := self._places():
            home, offset = places[0]
            if not home.is_generated:
                return cells, home, offset
        else:
            heading = "" if section_end else _DEFAULT_HEADING
            home = _TypedCell(NotebookCell(None, True, heading), Source("", heading))
            offset = len(heading)

        # Jupyter adds an empty cell whenever the last one is run, which is no reason to move.
        last_filled = max((n for n, typed in enumerate(cells, 1) if not typed.is_empty), default=0)
        earliest = section_end if home.is_empty and section_end else last_filled
        if home.cell.position is not None:
            place = max(earliest, home.cell.position)
        else:
            place = len(cells) if earliest == last_filled else earliest
        return [*cells[:place], home, *cells[place:]], home, offset

    def extra_markers(self) -> Iterator[Diagnostic]:
        """Yield a warning for each ``<!-- bibliography -->`` after the first."""
        markers = [(cell.source, offset) for cell in self._cells for offset in cell.marker_offsets]
        for source, offset in markers[1:]:
            problem = "the bibliography goes under the first <!-- bibliography -->, not this one"
            line = line_at(source.text, offset)
            yield NotebookCode.SECOND_MARKER.diagnostic(problem, source.name, line)


def _citation_edits(
    text: ScannedMarkdown, bibliography: MarkdownBibliography, markup: CellMarkup
) -> Iterator[Edit]:
    for citation in text.citations:
        start, end, block = citation.start, citation.end, citation.block
        if (nodes := bibliography.text_of(citation)) is not None:
            typed = text.source.text[start:end]
            yield Edit(start, end, markup.citation(typed, nodes, block))


def _end_of_references_section(cells: Sequence[_TypedCell]) -> int:
    """Return the index of the cell after a "References" section that the user wrote, or 0.

    The section ends before the next cell that has a heading or code.
    """
    end, is_inside = 0, False
    for count, typed in enumerate(cells, 1):
        if typed.is_empty:
            continue
        if not typed.cell.is_markdown:
            is_inside = False
        elif titles := [match["title"] for match, _ in MarkdownSearch(typed.source.text, _HEADING)]:
            is_inside = bool(_BIBLIOGRAPHY_TITLE.fullmatch(titles[-1]))
        if is_inside:
            end = count
    return end
