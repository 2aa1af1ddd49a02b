"""The Markdown that JupyterLab renders in place of each cell's own, and the entries' cards."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from zlib import crc32

from ipython_ext.lab.request import NotebookRequest
from sphinx_bst.core.confinement import may_read
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.document import Document, Inlines, Math, plain_text
from sphinx_bst.core.files import FileCode
from sphinx_bst.core.links import anchor_for
from sphinx_bst.formatting.writers import html as html_writer
from sphinx_bst.formatting.writers import markdown
from sphinx_bst.formatting.writers.layout import EntryList, parts_of, split_lead
from sphinx_bst.notebook import stored
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.file import NotebookCell
from sphinx_bst.notebook.markdown.bibliography import MarkdownBibliography
from sphinx_bst.notebook.markdown.scanning import Edit, TextBlock, parser
from sphinx_bst.notebook.markdown.syntax import ScannedMarkdown
from sphinx_bst.notebook.markup import CellMarkup
from sphinx_bst.notebook.settings import directory_of
from sphinx_bst.notebook.update import ResolvedNotebook

#: It stands before the list, so that the browser can be told which cell has it.
_LIST_MARK = "<!-- sphinx-bst list -->"
_FORMULA = re.compile(r"(?<!\\)\$([^$]+)\$")
_ANY_PUNCTUATION = re.compile(r"[^\w ]|_")


class LiveMarkup(CellMarkup):
    """Writes Markdown for the screen only, and marks each key that is not found."""

    def edits(self, text: ScannedMarkdown, bibliography: MarkdownBibliography) -> list[Edit]:
        edits, source = super().edits(text, bibliography), text.source
        for citation in text.citations:
            if errors := list(bibliography.missing_keys(source, citation)):
                near = [key for error in errors for key in bibliography.keys.near(error.key or "")]
                edits.append(_mark(text, citation.start, citation.end, errors, near))
        for mention in text.mentions:
            if meant := mention.near_keys(bibliography.keys.near):
                warning = mention.diagnostic(source, meant)
                edits.append(_mark(text, mention.start, mention.end, [warning], meant))
        return edits

    def citation(self, typed: str, nodes: Inlines, block: TextBlock) -> str:
        return html_writer.write_inlines(nodes) if block.is_html else markdown.write_inlines(nodes)

    def bibliography(self, document: Document) -> str:
        blocks = [_LIST_MARK]
        for part in parts_of(document):
            if isinstance(part, EntryList):
                blocks += _entries(part)
            else:
                blocks.append(markdown.write_blocks((part,)))
        return "\n\n".join(blocks) + "\n"


def display(request: NotebookRequest) -> dict[str, object]:
    """Return what to show for a notebook.

    ``cells`` has the Markdown for each cell that differs from its source, by position, and
    ``footer`` that for below the last cell. ``cards`` has the HTML of each entry, by anchor and in
    the list's order, and ``listCell`` the position of their cell. With ``watched`` and ``stamp``,
    `changed` tells when all this is out of date.
    """
    reply: dict[str, object] = {}
    try:
        reply["isResolved"] = request.typed.is_resolved
        reply |= _shown(request)
    except BstError as error:
        reply["problems"] = request.problems([error.diagnostic])
    if reply.get("isResolved") and "cards" not in reply:
        reply |= _stored_cards(request)
    consulted, root = request.confinement.consulted, request.confinement.root
    watched = [path.relative_to(root).as_posix() for path in consulted]
    return {**reply, "watched": watched, "stamp": _stamp(consulted.values())}


def changed(request: NotebookRequest) -> dict[str, object]:
    """Return the present ``stamp`` of the files that an earlier `display` has consulted."""
    for path in request.watched:
        may_read(request.confinement.root / path)
    return {"stamp": _stamp(request.confinement.consulted.values())}


def _shown(request: NotebookRequest) -> dict[str, object]:
    typed = request.typed
    if typed.is_resolved and request.own_settings() is None:
        return {"status": "This notebook shows the text that sphinx-bst notebook has stored."}
    if not typed.has_citations(lambda word: True):
        return {}
    settings = request.settings()
    if not settings.names_databases:
        if typed.has_citations() and not may_read(directory_of(request.path)):
            problem = "this directory is a link that leaves the server's root, so it is not read"
            raise BstError(FileCode.FILE_UNREADABLE.diagnostic(problem, request.path))
        return {"status": "There is no .bib file beside this notebook."}
    try:
        formatter = settings.formatter(request.path, progress=request.check_time)
    except BstError as error:
        if not (typed.has_citations() or request.own_settings()):
            return {}  # an @ that is probably no citation is no reason to complain
        return _kept(request, [error.diagnostic])
    result = typed.resolve(formatter, LiveMarkup())
    if not (result.resolved_count or result.unresolved_count or result.document.entries):
        result = result._replace(
            diagnostics=[d for d in result.diagnostics if (d.file or "").startswith(request.path)]
        )
    if typed.is_resolved and (result.has_failed or result.lost_edits):
        return _kept(request, [*result.lost_edits, *result.diagnostics])
    return {
        **_placed(result.cells, request.cells),
        "cards": dict(_cards(result.document)),
        "status": _status(result),
        "problems": request.problems(result.diagnostics),
    }


def _kept(request: NotebookRequest, causes: Sequence[Diagnostic]) -> dict[str, object]:
    """Return the reply that leaves the cells as they are."""
    if request.typed.is_resolved:
        problem = "the text that sphinx-bst notebook has stored is shown, and may be out of date"
        causes = [*causes, NotebookCode.STORED_TEXT_KEPT.diagnostic(problem)]
    return {"problems": request.problems(causes)}


def _placed(cells: Sequence[NotebookCell], originals: Sequence[NotebookCell]) -> dict[str, object]:
    """The browser adds no cell, so a new one joins the section before it, or is the footer."""
    texts = {cell.position: "" for cell in originals if cell.is_markdown}
    previous = None
    for cell in cells:
        if cell.position is None and cell.source.startswith(_LIST_MARK):
            texts[previous] += f"\n\n{cell.source}"
        elif cell.is_markdown:
            texts[cell.position] = cell.source
            previous = cell.position if cell.source.strip() else previous
    footer = texts.pop(None, "")
    return {
        "cells": {at: text for at, text in texts.items() if text != originals[at or 0].source},
        "footer": footer,
        "listCell": next((at for at, text in texts.items() if _LIST_MARK in text), None),
    }


def _entries(entries: EntryList) -> Iterator[str]:
    """Yield a paragraph for each entry. The style sheet aligns labels that are in a column."""
    layout = ""
    if width := len(plain_text(entries.column_label())):
        kind, per_character = ("numbered", 0.5) if entries.is_numbered() else ("labelled", 0.62)
        layout = f' class="bst-{kind}" style="width:{width * per_character + 0.6:.1f}em"'
    for label, entry in entries.items:
        lead, rest = split_lead(entry.body)
        label_text = markdown.write_inlines(label)
        yield (
            f'<span id="{anchor_for(entry.key)}"{layout}>{label_text}</span> '
            f'<span class="bst-text">{markdown.write_inlines(lead)}</span>'
        )
        if rest:
            yield markdown.write_blocks(rest)


def _cards(document: Document) -> Iterator[tuple[str, str]]:
    for part in parts_of(document):
        for label, entry in part.items if isinstance(part, EntryList) else ():
            mark = f'<span class="bst-label">{html_writer.write_inlines(label)}</span> '
            text = html_writer.write_blocks(entry.body)
            yield anchor_for(entry.key), f"<div>{mark if label else ''}{text}</div>"


def _stored_cards(request: NotebookRequest) -> dict[str, object]:
    """Return the cards of a stored list. The card's script filters their HTML."""

    def as_html(text: str) -> str:
        parts = _FORMULA.split(text)
        marked = parser().renderInline("\ufdd0".join(parts[::2])).split("\ufdd0")
        formulas = (html_writer.write_inlines([Math(tex, tex)]) for tex in parts[1::2])
        return f"<div>{''.join(piece + next(formulas, '') for piece in marked)}</div>"

    for cell in request.cells:
        if cell.is_markdown and (entries := stored.entries_in(cell.source)):
            cards = {anchor: as_html(text) for anchor, text in entries.items()}
            return {"cards": cards, "listCell": cell.position}
    return {}


def _mark(
    text: ScannedMarkdown, start: int, end: int, causes: Sequence[Diagnostic], near: Sequence[str]
) -> Edit:
    """Return the edit that shows a citation as it was typed, with its problem and near keys."""
    title = _ANY_PUNCTUATION.sub(_reference, "; ".join(cause.message for cause in causes))
    typed = _inert(" ".join(text.source.text[start:end].split()))
    hint = f'<span class="bst-near">{_inert(" or ".join(near))}?</span>' if near else ""
    opening = f'<span class="bst-unknown bst-{causes[0].severity}" title="{title}">'
    return Edit(start, end, f"{opening}{typed}</span>{hint}")


def _inert(text: str) -> str:
    """Return `text` in a form that is only text for Markdown, HTML and MathJax."""
    return re.sub("&#(?:36|92);", r"<span>\g<0></span>", _ANY_PUNCTUATION.sub(_reference, text))


def _reference(character: re.Match[str]) -> str:
    return f"&#{ord(character[0])};"


def _status(result: ResolvedNotebook) -> str:
    count = len(result.document.entries)
    return f"{count} {'entry' if count == 1 else 'entries'} in the style {result.style_name}."


def _stamp(states: Iterable[object]) -> int:
    return crc32(repr(list(states)).encode())
