"""Resolving the citations of a whole notebook, and placing its bibliography.

Each run first takes the cells back to what was typed. So the result does not depend on what an
earlier run wrote, and a second run changes nothing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sphinx_bst.core.diagnostics import BstError, Diagnostic, OptionCode
from sphinx_bst.core.document import Document
from sphinx_bst.core.text import Source
from sphinx_bst.database.keys import Keys
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.notebook import stored
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.file import NotebookCell
from sphinx_bst.notebook.markdown.bibliography import MarkdownBibliography
from sphinx_bst.notebook.markdown.scanning import Edit, MarkdownSearch, edited, line_at
from sphinx_bst.notebook.markdown.syntax import IsKey, ScannedMarkdown, scan
from sphinx_bst.notebook.markup import CellMarkup
from sphinx_bst.notebook.settings import NotebookSettings

_DEFAULT_HEADING = "## References"
_LINE = r"[^\r\n]+"
_TITLE_WORD = re.compile("references|bibliography", re.IGNORECASE)
_BIBLIOGRAPHY_TITLE = re.compile(rf"[\W\d]*(?:{_TITLE_WORD.pattern})\W*", re.IGNORECASE)
_ONLY_A_HEADING = re.compile(r"\s*(#+ .*)?\s*")


class ResolvedNotebook(NamedTuple):
    """The result of resolving a notebook."""

    cells: list[NotebookCell]
    #: The entries, with the citations inside them written out.
    document: Document
    diagnostics: list[Diagnostic]
    #: An error for each edit of generated text, which `cells` do not have.
    lost_edits: list[Diagnostic]
    resolved_count: int
    unresolved_count: int
    style_name: str

    @property
    def has_failed(self) -> bool:
        """Whether there are citations, but no entry for any of them.

        Then nothing must be written: a wrong database would undo the work of earlier runs.
        """
        return bool(self.unresolved_count and not self.document.entries)


@dataclass(eq=False)
class _TypedCell:
    cell: NotebookCell
    source: Source
    #: Offsets in `source`: where stored bibliographies stood, and where markers ask for one.
    list_offsets: list[int] = field(default_factory=list)
    marker_offsets: list[int] = field(default_factory=list)

    @cached_property
    def is_generated(self) -> bool:
        """Whether the cell held a bibliography, and has nothing else but a heading."""
        if not self.list_offsets or self.marker_offsets:
            return False
        is_bare = _ONLY_A_HEADING.fullmatch(self.source.text)
        return bool(is_bare and not scan(self.source, lambda word: True).citations)

    @property
    def is_empty(self) -> bool:
        return not self.source.text.strip()


class TypedNotebook:
    """A notebook's cells as the user typed them, without anything that a run has stored.

    :raises BstError: If what is stored is damaged.
    """

    def __init__(self, name: str, cells: Sequence[NotebookCell]) -> None:
        self._name = name
        self._citations: list[stored.StoredCitation] = []
        self.stored_lists: list[stored.StoredList] = []
        self._cells = [self._as_typed(cell, cell.as_source(name)) for cell in cells]
        #: The typed form of each citation that was stored. The dollar of a price is stored so too.
        self.stored_citations = [old.typed for old in self._citations if old.typed != "$"]

    @property
    def is_resolved(self) -> bool:
        """Whether a run has stored anything."""
        return bool(self._citations or self.stored_lists)

    def lost_edits(self, new_list: str = "") -> list[Diagnostic]:
        """Return an error for each edit of generated text. The typed cells do not have those."""
        return list(stored.find_edits(self._citations, self.stored_lists, new_list))

    def restored_cells(self) -> list[NotebookCell]:
        """Return the cells as they were before the first run."""
        return self.written({}, None)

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

    def has_citations(self, is_key: IsKey = lambda word: False) -> bool:
        """Return whether there is a citation. By default, a bare ``@word`` does not count."""
        return bool(self.stored_citations) or any(
            scan(typed.source, is_key).citations for typed in self._cells if typed.cell.is_markdown
        )

    def completed(self, settings: NotebookSettings, how_to_name: str) -> NotebookSettings:
        """Return `settings`, with the databases beside the notebook if it names none.

        :raises BstError: If there are citations, and no database is known.
        """
        # A resolved notebook had settings of its own, and the defaults may not be those.
        if not self.is_resolved:
            settings = settings.or_databases_beside(self._name)
        if not settings.names_databases and self.has_citations():
            problem = f"this notebook has no stored database; name one with {how_to_name}"
            raise BstError(OptionCode.BAD_OPTION.diagnostic(problem, self._name))
        return settings

    def resolve(self, formatter: Formatter, markup: CellMarkup) -> ResolvedNotebook:
        """Return the cells with their citations written out, and with the bibliography."""
        texts = self.scan(formatter.catalog.keys.find)
        bibliography = MarkdownBibliography(formatter, list(texts.values()))
        document = bibliography.bibliography.resolved
        edits = {position: markup.edits(text, bibliography) for position, text in texts.items()}
        if markup.prologue and edits and document.entries:
            first = next(filter(None, edits.values()), next(iter(edits.values())))
            first.insert(0, Edit(0, 0, f"{markup.prologue}\n\n"))
        citations = [citation for text in texts.values() for citation in text.citations]
        unresolved = sum(bibliography.text_of(citation) is None for citation in citations)
        return ResolvedNotebook(
            self.written(edits, markup.bibliography(document) if document.entries else None),
            document,
            [
                *bibliography.bibliography.diagnostics,
                *self.extra_markers(),
                *bibliography.citation_problems(),
            ],
            self.lost_edits(CellMarkup().bibliography(document)) if self.is_resolved else [],
            len(citations) - unresolved,
            unresolved,
            formatter.style_name,
        )

    def written(
        self, edits: Mapping[int | None, Sequence[Edit]], bibliography: str | None
    ) -> list[NotebookCell]:
        """Return the cells with `edits`, which are by position, and with `bibliography` placed."""
        cells = [typed for typed in self._cells if not typed.is_generated]
        if bibliography is not None:
            cells, home, offset = self._with_place_for_list()
            insertion = stored.insertion(offset, home.source.text, bibliography)
            edits = {**edits, home.cell.position: [*edits.get(home.cell.position, ()), insertion]}
        return [
            cell._replace(source=edited(source.text, edits.get(cell.position, ())))
            for cell, source in ((typed.cell, typed.source) for typed in cells)
        ]

    def extra_markers(self) -> Iterator[Diagnostic]:
        """Yield a warning for each ``<!-- bibliography -->`` after the first."""
        markers = [(cell.source, offset) for cell in self._cells for offset in cell.marker_offsets]
        for source, offset in markers[1:]:
            problem = "the bibliography goes under the first <!-- bibliography -->, not this one"
            line = line_at(source.text, offset)
            yield NotebookCode.SECOND_MARKER.diagnostic(problem, source.name, line)

    def _as_typed(self, cell: NotebookCell, source: Source) -> _TypedCell:
        if not cell.is_markdown:
            return _TypedCell(cell, source)
        typed = stored.as_typed(source)
        self._citations += typed.citations
        self.stored_lists += typed.lists
        markers = stored.find_markers(typed.source.text)
        return _TypedCell(cell, typed.source, typed.list_offsets, markers)

    def _places(self) -> list[tuple[_TypedCell, int]]:
        """Return the places for the bibliography, the best first."""
        markers = [(typed, offset) for typed in self._cells for offset in typed.marker_offsets]
        return markers + [(typed, offset) for typed in self._cells for offset in typed.list_offsets]

    def _with_place_for_list(self) -> tuple[list[_TypedCell], _TypedCell, int]:
        """Return the cells to write, the one that gets the bibliography, and the offset in it.

        The bibliography goes under the first marker, or else where it was, or else at the end of
        the user's section for it, or else in a new last cell.
        """
        cells = [typed for typed in self._cells if not typed.is_generated]
        places = self._places()
        if places and not places[0][0].is_generated:
            return cells, *places[0]
        section_end, offset_in_cell = _end_of_references_section(cells)
        if offset_in_cell is not None:
            return cells, cells[section_end - 1], offset_in_cell
        if places:
            home, offset = places[0]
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


def _end_of_references_section(cells: Sequence[_TypedCell]) -> tuple[int, int | None]:
    """Return the number of the last cell of a "References" section that the user wrote, or 0.

    The section ends at the next heading or code. If that is in the same cell, the second value is
    the offset of the section's end.
    """
    end: tuple[int, int | None] = (0, None)
    is_inside = False
    for number, typed in enumerate(cells, 1):
        if typed.is_empty:
            continue
        is_inside &= typed.cell.is_markdown
        text = typed.source.text if typed.cell.is_markdown else ""
        if not (is_inside or _TITLE_WORD.search(text)):
            continue
        for line, block in MarkdownSearch(text, _LINE):
            if not block.is_heading:
                continue
            if is_inside and (before := text[: block.start].rstrip()):
                end = number, len(before)
            is_inside = bool(_BIBLIOGRAPHY_TITLE.fullmatch(line[0]))
        if is_inside:
            end = number, None
    return end
