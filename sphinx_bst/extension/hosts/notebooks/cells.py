"""Replacing the citations and the bibliography in a notebook's cells by placeholders."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

from sphinx.environment import BuildEnvironment

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.document import plain_text
from sphinx_bst.core.text import Source
from sphinx_bst.database.files import read_databases
from sphinx_bst.database.index import index_of
from sphinx_bst.extension.document_info import (
    BibliographyRequest,
    Origin,
    PlacedCitation,
    PlacedMention,
    Scope,
    SourceLocation,
)
from sphinx_bst.extension.domain import CiteDomain
from sphinx_bst.extension.hosts.notebooks.placeholders import Placeholder, Placeholders
from sphinx_bst.extension.read.assumptions import assume
from sphinx_bst.formatting.citations import NOCITE, CitationRequest
from sphinx_bst.formatting.citer import Cited
from sphinx_bst.formatting.loading import read_inputs
from sphinx_bst.formatting.roles import FOOTNOTE_COMMANDS, ROLE_COMMANDS
from sphinx_bst.journal.citation_style import COMMAND_MEANINGS
from sphinx_bst.notebook import stored
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.file import NotebookCell
from sphinx_bst.notebook.markdown.scanning import Edit, edited, line_at
from sphinx_bst.notebook.markdown.syntax import ScannedMarkdown, TypedCitation
from sphinx_bst.notebook.settings import NotebookSettings
from sphinx_bst.notebook.update import TypedNotebook

#: For each command, the name of its role after ``cite:``.
_ROLE_NAMES = {command: name for name, command in ROLE_COMMANDS.items()}
#: It is not empty, so that it can be told from the user's empty cells, and restored.
_HIDDEN_CELL = "<!-- hidden by sphinx-bst -->"
_DIRECTIVE = re.compile(r"^ {0,3}(?:```+|~~~+|:::+) *\{bibliography\}", re.MULTILINE)


class CellRewriter:
    """Rewrites the cells of the notebook at `path`. `is_myst` says that myst-nb will parse them.

    :raises BstError: If what is stored in the cells is damaged.
    """

    def __init__(
        self,
        env: BuildEnvironment,
        path: str,
        cells: Sequence[NotebookCell],
        metadata: Mapping[str, object] | None = None,
        *,
        is_myst: bool,
    ) -> None:
        self._path = path
        self._cells = cells
        self._is_myst = is_myst
        self._typed = TypedNotebook(path, cells)
        own = _stored_databases(path, cells, metadata)
        self._own_databases = tuple(map(os.path.normpath, own))
        self._in_project = partial(assume, env, _is_key, None)
        self._in_own_databases = partial(assume, env, _is_key, self._own_databases)
        # An included file adds to those of its document.
        self.placeholders = Placeholders.of(env) or Placeholders()
        self.diagnostics: list[Diagnostic] = []

    def rewritten(self) -> Sequence[NotebookCell]:
        """Return the cells with placeholders."""
        stored_keys = self._typed.stored_keys
        if stored_keys and not any(map(self._is_key, stored_keys)):
            problem = (
                "this notebook keeps its own citations, because none of them is in bst_bibfiles; "
                "add its database there to make them citations of the project"
            )
            self.diagnostics.append(NotebookCode.NOT_IN_PROJECT.diagnostic(problem, self._path))
            return self._cells

        texts = self._typed.scan(self._is_key, in_directives=self._is_myst)
        edits = {position: list(self._citation_edits(text)) for position, text in texts.items()}
        # The notebook's own directive makes a cell that only holds a stored list redundant.
        sources = (text.source.text for text in texts.values())
        has_directive = self._is_myst and any(map(_DIRECTIVE.search, sources))
        redundant = self._typed.generated_cells() if has_directive else []
        for position in redundant:
            edits[position] = [Edit(0, len(texts[position].source.text), _HIDDEN_CELL)]
        self.diagnostics += [*self._typed.extra_markers(), *self._typed.lost_edits()]
        # The project's databases come first, so that a work reads the same in every document.
        keys = (key for text in texts.values() for c in text.citations for key in c.content.keys)
        needs_own = any(not self._in_project(key) and self._in_own_databases(key) for key in keys)
        if (place := self._typed.place_of_bibliography()) and place[0] not in redundant:
            source, offset = texts[place[0]].source, place[1]
            location = SourceLocation(source.name, line_at(source.text, offset))
            placeholder = self._bibliography(location, needs_own)
            edits[place[0]].append(stored.insertion(offset, source.text, placeholder))
        elif needs_own and not has_directive:
            # No other bibliography can list these works, so it goes where JupyterLab shows it.
            placeholder = self._bibliography(SourceLocation(self._path, 1), needs_own)
            return self._recorded(self._typed.written(edits, placeholder))
        return self._recorded(
            [
                cell._replace(source=edited(texts[cell.position].source.text, edits[cell.position]))
                if cell.is_markdown
                else cell
                for cell in self._cells
            ]
        )

    def _recorded(self, cells: Sequence[NotebookCell]) -> Sequence[NotebookCell]:
        """Record the original of each rewritten cell. That of an added cell is None."""
        originals = {cell.position: cell.source for cell in self._cells}
        for cell in cells:
            if cell.is_markdown:
                self.placeholders.original_cells[cell.source] = originals.get(cell.position)
        return cells

    def _is_key(self, word: str) -> bool:
        return self._in_project(word) or self._in_own_databases(word)

    def _citation_edits(self, text: ScannedMarkdown) -> Iterator[Edit]:
        def is_left_to_myst(start: int) -> bool:
            return self._is_myst and text.source.text[start] == "{"

        for unsupported in text.unsupported:
            if not is_left_to_myst(unsupported.start):
                self.diagnostics.append(unsupported.diagnostic(text.source))
        for mention in text.mentions:
            location = SourceLocation(text.source.name, line_at(text.source.text, mention.start))
            self.placeholders.mentions += [
                PlacedMention(mention.word, location, self._own_databases)
            ]
        # The parser would take the text between two prices for a formula, with its citations.
        offsets = [offset for offset, block in text.prices if not block.is_html]
        for start, end in pairwise(offsets):
            if any(start < citation.start < end for citation in text.citations):
                yield Edit(start, start, "\\")
        for citation in text.citations:
            # MyST knows the roles, except inside raw HTML.
            if citation.block.is_html or not is_left_to_myst(citation.start):
                placeholder = self.placeholders.add(self._placeholder(citation, text.source))
                space = "\N{NO-BREAK SPACE}" if citation.has_tie else ""
                yield Edit(citation.start, citation.end, space + placeholder)

    def _placeholder(self, citation: TypedCitation, source: Source) -> Placeholder:
        content = citation.content
        location = SourceLocation(source.name, line_at(source.text, citation.start))
        name = _ROLE_NAMES.get(COMMAND_MEANINGS.get(content.command, content.command), "p")
        command = FOOTNOTE_COMMANDS.get(name, NOCITE) if content.in_footnote else content.command
        requests = [
            PlacedCitation(
                command,
                content.cited,
                content.in_footnote,
                content.title,
                content.tex_notes,
                location=location,
            )
        ]
        if keys_in_notes := content.keys[len(content.cited) :]:
            requests.append(
                PlacedCitation(NOCITE, tuple(map(Cited, keys_in_notes)), location=location)
            )
        role = f"{'foot' * content.in_footnote}cite:{name}"
        role = f"{{{role}}}" if self._is_myst else f":{role}:"
        typed = source.text[citation.start : citation.end].removeprefix("~")
        return Placeholder(typed, f"{role}`{_role_text(content)}`", tuple(requests))

    def _bibliography(self, location: SourceLocation, needs_own: bool) -> str:
        files = self._own_databases if needs_own else ()
        request = BibliographyRequest(location, files, scope=Scope.PAGE, origin=Origin.MARKER)
        return self.placeholders.add(Placeholder("", "", (request,)))


def _is_key(domain: CiteDomain, files: tuple[str, ...] | None, word: str) -> bool:
    """Return whether `word` is a key in the databases `files`, or else in the project's."""
    if files == ():
        return False
    if files not in domain.keys_by_files:
        options = domain.settings.options
        databases = read_databases(files or options.bib, options)
        with suppress(BstError):  # the resolver reports a template that cannot be read
            databases = read_inputs(options, databases or None).databases
        index = index_of(databases, options.limits, rename_clashes=options.rename_clashes)
        domain.keys_by_files[files] = index.keys
    return domain.keys_by_files[files].find(word) is not None


def _stored_databases(
    path: str, cells: Sequence[NotebookCell], metadata: Mapping[str, object] | None
) -> list[str]:
    """Return the databases in the notebook's own settings, if they exist here."""
    with suppress(BstError):  # Sphinx needs none of the settings
        if settings := NotebookSettings.stored_in(path, cells, metadata):
            return [file for file in settings.databases if Path(file).is_file()]
    return []


def _role_text(content: CitationRequest) -> str:
    def braced(note: str) -> str:
        return note and f"{{{note}}}"

    target = ", ".join(
        f"{braced(plain_text(work.before))}{work.key}{braced(plain_text(work.after))}"
        for work in content.cited
    )
    return f"{content.title} <{target}>" if content.title else target
