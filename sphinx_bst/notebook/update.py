"""Bringing a notebook's citations and its list of references up to date.

Each run takes the cells back to what was typed, and resolves that afresh. So the result depends
on nothing that an earlier run wrote, and a second run changes nothing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.document import Document, Entry, map_lines
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.notebook import stored
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.edits import Edit, edited
from sphinx_bst.notebook.file import Cell, NotebookFile
from sphinx_bst.notebook.markdown.citations import Citations
from sphinx_bst.notebook.markdown.mentions import Mention, find_mentions
from sphinx_bst.notebook.markdown.scanning import line_at
from sphinx_bst.notebook.scripts import scripts_as_formulas
from sphinx_bst.source import Source
from sphinx_bst.writers import html, markdown

_HEADING = "## References"
_ENDS_WITH_THE_HEADING = re.compile(r"(?im)^#+ +(?:references|bibliography)\s*\Z")
_ONLY_A_HEADING = re.compile(r"\s*(#+ .*)?\s*")


@dataclass
class _Draft:
    """A cell as it was typed: without its list, and with its citations unresolved."""

    cell: Cell
    typed: Source
    mentions: list[Mention] = field(default_factory=list)
    #: Offsets in `typed`: where each marker wants the list, and where earlier lists stood.
    markers: list[int] = field(default_factory=list)
    old_lists: list[int] = field(default_factory=list)

    @property
    def is_only_for_the_list(self) -> bool:
        is_bare = _ONLY_A_HEADING.fullmatch(self.typed.text) and not (self.mentions or self.markers)
        return bool(self.old_lists and is_bare)


def update(notebook: NotebookFile, formatter: Formatter) -> tuple[bytes, list[Diagnostic]]:
    """The new content of the file, and what there is to say about it."""
    drafts = [_draft(cell, notebook.name) for cell in notebook.cells]
    mentions = [mention for draft in drafts for mention in draft.mentions]
    citations = Citations(formatter, mentions)
    diagnostics = [*citations.bibliography.diagnostics, *_later_markers(drafts)]
    for draft in drafts:
        diagnostics += citations.problems(draft.typed, draft.mentions)

    document = citations.bibliography.document
    if citations.cite and not document.entries:
        # A broken style must not undo the work of earlier runs.
        return notebook.with_cells(notebook.cells), diagnostics
    home, offset = _place_for_list(drafts) if document.entries else (None, 0)
    cells = []
    for draft in _in_order(drafts, home):
        edits = list(_resolved(draft, citations))
        if draft is home:
            edits.append(_list_at(offset, draft.typed.text, _markdown_of(document)))
        cells.append(draft.cell._replace(source=edited(draft.typed.text, edits)))
    return notebook.with_cells(cells), diagnostics


def _draft(cell: Cell, file_name: str) -> _Draft:
    name = f"{file_name}:cell {(cell.place or 0) + 1}"
    if not cell.is_markdown:
        return _Draft(cell, Source(name, cell.source))
    text = stored.as_typed(Source(name, cell.source))
    text, old_lists = _without_lists(Source(name, text))
    markers = stored.find_markers(text)
    return _Draft(cell, Source(name, text), find_mentions(text), markers, old_lists)


def _without_lists(cell: Source) -> tuple[str, list[int]]:
    """The cell's text without its stored lists, and the offsets in it at which they stood."""
    text, places, position = "", [], 0
    for start, end in stored.find_lists(cell):
        text += cell.text[position:start].rstrip()
        places.append(len(text))
        position = end
    return text + cell.text[position:], places


def _place_for_list(drafts: Sequence[_Draft]) -> tuple[_Draft, int]:
    """Under the first marker; else where the list was; else in a new cell."""
    places = [(draft, offset) for draft in drafts for offset in draft.markers]
    places += [(draft, offset) for draft in drafts for offset in draft.old_lists]
    if places:
        return places[0]
    last = next((draft for draft in reversed(drafts) if draft.typed.text.strip()), None)
    has_own = last and last.cell.is_markdown and _ENDS_WITH_THE_HEADING.search(last.typed.text)
    heading = "" if has_own else _HEADING
    end = len(heading)
    return _Draft(Cell(None, True, heading), Source("", heading), old_lists=[end]), end


def _in_order(drafts: Sequence[_Draft], home: _Draft | None) -> list[_Draft]:
    """The cells to write. One that is only for the list comes last, or goes if it is not used."""
    kept = [draft for draft in drafts if not draft.is_only_for_the_list]
    if home is None or not home.is_only_for_the_list:
        return kept
    # Jupyter adds an empty cell whenever the last one is run, which is no reason to move.
    filled = [number for number, draft in enumerate(kept, 1) if draft.typed.text.strip()]
    place = len(kept) if home.cell.place is None else max([*filled, home.cell.place])
    return [*kept[:place], home, *kept[place:]]


def _resolved(draft: _Draft, citations: Citations) -> Iterator[Edit]:
    for mention in draft.mentions:
        if (nodes := citations.text_of(mention)) is not None:
            if mention.in_html:
                shown = html.write_inlines(nodes)
            else:
                shown = markdown.write_inlines(scripts_as_formulas(nodes))
            typed = draft.typed.text[mention.start : mention.end]
            yield Edit(mention.start, mention.end, stored.citation(typed, shown))


def _markdown_of(document: Document) -> str:
    def portable(entry: Entry) -> Entry:
        return replace(entry, body=map_lines(entry.body, scripts_as_formulas))

    return markdown.write(document.map_entries(portable))


def _list_at(offset: int, text: str, entries: str) -> Edit:
    """The list as a block of its own, with a blank line between it and any text."""
    rest = text[offset:].lstrip("\r\n")
    before, after = "\n\n" if offset else "", "\n\n" if rest else ""
    return Edit(offset, len(text) - len(rest), before + stored.reference_list(entries) + after)


def _later_markers(drafts: Sequence[_Draft]) -> Iterator[Diagnostic]:
    markers = [(draft.typed, offset) for draft in drafts for offset in draft.markers]
    for cell, offset in markers[1:]:
        problem = "the list goes under the first <!-- bibliography -->, and not under this one"
        yield NotebookCode.SECOND_MARKER.diagnostic(problem, cell.name, line_at(cell.text, offset))
