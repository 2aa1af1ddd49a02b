"""What a cell shows, in the four formats that notebook viewers choose from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sphinx_bst.core.document import Block, Document, Font, Paragraph, Styled, Verbatim
from sphinx_bst.core.links import anchor_for
from sphinx_bst.core.text import printable
from sphinx_bst.database.search import EntrySummary
from sphinx_bst.formatting.writers import html, latex, markdown, text
from sphinx_bst.formatting.writers.layout import Anchor

# Only style attributes reach every viewer. They set no colour, so they suit any theme.
_ROW = "display:flex;flex-wrap:wrap;column-gap:2em"
_COLUMN = "flex-grow:1;flex-basis:18em;min-width:0"
_HANGING = "font-family:monospace;white-space:pre-wrap;padding-left:4em;text-indent:-4em"
_TABLE = "margin-left:0;table-layout:auto;font-size:0.9em"
_HEADING_CELL = "text-align:left;padding:0.2em 0.8em"
_CELL = f"{_HEADING_CELL};vertical-align:top;font-family:monospace;white-space:pre-wrap"


@dataclass(frozen=True)
class View:
    """One output of a cell, in each format."""

    html: str
    markdown: str
    latex: str
    text: str

    @property
    def bundle(self) -> dict[str, str]:
        """The output by MIME type, as Jupyter takes it."""
        return {
            "text/html": self.html,
            "text/markdown": self.markdown,
            "text/latex": self.latex,
            "text/plain": self.text.rstrip("\n"),
        }


def of_document(document: Document, anchor: Anchor = anchor_for) -> View:
    """Return the view of a document tree."""
    return View(*(writer.write(document, anchor) for writer in (html, markdown, latex, text)))


def verbatim(lines: str) -> View:
    """Return the view of preformatted text."""
    return _of_block(Verbatim("\n".join(map(printable, lines.split("\n")))))


def wrapped(lines: str) -> View:
    """Return the view of a listing, whose long lines are broken between words in HTML."""
    rows = (
        f'<div style="{_HANGING}">{html.escape(printable(x))}</div>' for x in lines.splitlines()
    )
    return replace(verbatim(lines), html="\n".join(rows) + "\n")


def remark(words: str) -> View:
    """Return the view of a short message in italics."""
    return _of_block(Paragraph((Styled(Font.ITALIC, (printable(words),)),)))


def stacked(views: Sequence[View]) -> View:
    """Return `views` one under the other."""
    return View(
        "".join(view.html for view in views),
        "\n".join(view.markdown for view in views),
        "".join(view.latex for view in views),
        "\n".join(view.text for view in views),
    )


def side_by_side(views: Mapping[str, View]) -> View:
    """Return `views` in columns under their names. Formats without columns stack them."""
    if len(views) == 1:
        return next(iter(views.values()))
    columns = [
        stacked([_of_block(Paragraph((Styled(Font.BOLD, (printable(name),)),))), view])
        for name, view in views.items()
    ]
    row = "".join(f'<div style="{_COLUMN}">{column.html}</div>' for column in columns)
    return replace(stacked(columns), html=f'<div class="bst-columns" style="{_ROW}">{row}</div>')


def search_results(entries: Sequence[EntrySummary]) -> View:
    """Return the table that ``--find`` shows."""
    if not entries:
        return remark("No entry matches.")
    rows = [(printable(key), *rest) for key, *rest in entries]
    key_width, authors_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    lines = "".join(
        f"{key:<{key_width}}  {authors:<{authors_width}}  {year:<4}  {title}".rstrip() + "\n"
        for key, authors, year, title in rows
    )
    return replace(verbatim(lines), html=html_table(EntrySummary._fields, rows))


def _of_block(block: Block) -> View:
    return of_document(Document((block,)))


def html_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Return a table of printable text, in a fixed-width font."""

    def row(cells: Sequence[str], tag: str, style: str) -> str:
        markup = "".join(f'<{tag} style="{style}">{html.escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{markup}</tr>\n"

    head = row(headings, "th", _HEADING_CELL)
    body = "".join(row(cells, "td", _CELL) for cells in rows)
    return f'<table style="{_TABLE}"><thead>{head}</thead><tbody>\n{body}</tbody></table>\n'


NOTHING = remark("No output.")
