"""Running one use of the magic. The line form is treated as a cell without a body."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core import reading as loading
from sphinx_bst.core.diagnostics import Diagnostic, bad_option
from sphinx_bst.core.links import anchor_for
from sphinx_bst.core.outputs import FileKind, check_output
from sphinx_bst.core.reading import Input
from sphinx_bst.core.source import Source
from sphinx_bst.database.files import sample_database
from sphinx_bst.database.keys import EVERY_ENTRY
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.flags import options_from
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.loading import load, load_bbl, read_chosen_style, read_inputs
from sphinx_bst.formatting.writers.layout import Anchor
from sphinx_bst.notebook.codes import NotebookCode, needing_extra
from sphinx_bst.tex.inputs import is_biblatex_bbl

from . import entries, views
from .contents import Content, content_of, first_citation
from .debugging import evaluated, traced
from .session import Session
from .views import View

if TYPE_CHECKING:
    from sphinx_bst.notebook.markdown.syntax import IsKey, ScannedMarkdown

#: The name of the running cell in diagnostics.
CELL = "<cell>"

_NO_DATABASE = (
    'name a database with --bib FILE or %config BstMagics.bib = "FILE", '
    "or paste entries into a %%bst cell"
)


class Column(NamedTuple):
    """The result under one style."""

    view: View
    diagnostics: Sequence[Diagnostic]
    bibliography: Bibliography | None = None


class Invocation:
    """One use of the magic. `body` is None in the line form."""

    def __init__(
        self, arguments: Namespace, body: str | None, session: Session, execution_count: int
    ) -> None:
        self._arguments = arguments
        self._session = session
        self._execution_count = execution_count
        self._options = read_inputs(options_from(arguments), ()).options
        # The magic's own line is line 1, as in the editor's margin.
        self.body = loading.from_text(CELL, f"\n{body or ''}")
        self.content = _content(arguments, body)
        if self.content is Content.STYLE:
            inputs = [*self._options.input_files, *session.default_databases]
            check_output(arguments.save, FileKind.STYLE, inputs)
        else:
            check_output(arguments.save, FileKind.DATABASE, self._options.input_files)
        #: Every text that was read, for showing the line that a diagnostic refers to.
        self.sources = list(filter(None, [self._options.preamble]))

    def run(self) -> dict[str, Column]:
        """Return the result under each style, by the style's name."""
        if self._arguments.eval:
            limits = self._options.limits
            return {CELL: Column(*evaluated(self.body.source, limits, self._arguments))}
        if self._arguments.find is not None:
            return {CELL: self._find()}
        if self.content is Content.BBL:
            return self._convert()
        columns = {}
        for name, style in self._styles().items():
            self.sources.append(style.source)
            # The author of a style wants to see its bugs, even those that BibTeX recovers from.
            options = replace(self._options, strict=self._is_typed(name))
            columns[name] = self._format(name, load(options, self._databases, style=style))
        return columns

    @cached_property
    def own_entries(self) -> Input:
        """The database in a cell of entries, without any text that cites them."""
        if self._prose is None:
            return self.body
        return self.body._replace(source=entries.only(self.body.source, self._entry_spans))

    def _find(self) -> Column:
        databases = self._files(use_defaults=True)
        if self.content is Content.DATABASE:
            databases.append(self.own_entries)
        if not databases and not self._session.pasted.databases():
            raise bad_option(_NO_DATABASE)
        search = self._session.search(databases, self._options)
        words = " ".join(self._arguments.find).split()
        return Column(views.search_results(search.find(words)), search.diagnostics)

    def _convert(self) -> dict[str, Column]:
        """Format a ``.bbl``. The default style applies only to biblatex's, which has no layout."""
        names: Sequence[str | None] = self._arguments.styles
        is_data = is_biblatex_bbl(self.body.source.text)
        names = (names or self._session.default_styles) if is_data else names[:1]
        columns = {}
        for name in names or [None]:
            bibliography = self._listing_of_bbl(name)
            view = self._list(name or CELL, bibliography)
            view = _raw(bibliography.bbl) if self._arguments.to else view
            columns[name or CELL] = Column(view, bibliography.diagnostics, bibliography)
        return columns

    def _listing_of_bbl(self, style: str | None) -> Bibliography:
        return load_bbl(
            replace(self._options, style=style),
            self.body,
            style=self._session.named_styles.get(style or ""),
            directories=self._session.style_directories(self._arguments.bib),
        )

    def _format(self, name: str, formatter: Formatter) -> Column:
        if self._prose is not None:
            return self._cite(name, formatter, self._prose)
        cite = self._arguments.cite or [EVERY_ENTRY]
        if self._arguments.trace is not None:
            return Column(*traced(formatter, cite, self._arguments))
        bibliography = formatter.listing(cite, named=bool(self._arguments.output))
        if self._arguments.to or (self._is_typed(name) and not bibliography.document.entries):
            # The output need not be TeX, so the typesetter's diagnostics do not apply.
            return Column(_raw(bibliography.bbl), formatter.run(cite).diagnostics, bibliography)
        diagnostics = [*self._hidden_text_warning(), *bibliography.diagnostics]
        return Column(self._list(name, bibliography), diagnostics, bibliography)

    def _cite(self, name: str, formatter: Formatter, text: Source) -> Column:
        with needing_extra():
            from sphinx_bst.notebook.markdown.bibliography import MarkdownBibliography

            from .prose import prose

        scanned = _scan(text, formatter.catalog.keys.find)
        bibliography = MarkdownBibliography(formatter, [scanned], self._arguments.cite or ())
        if self._arguments.trace is not None:
            return Column(*traced(formatter, bibliography.cite, self._arguments))
        resolved, anchor = bibliography.bibliography, self._anchors(name)
        diagnostics = [*bibliography.citation_problems(), *resolved.diagnostics]
        if self._arguments.to:
            return Column(_raw(resolved.bbl), diagnostics, resolved)
        references = views.of_document(resolved.resolved, anchor)
        view = views.stacked([prose(scanned, bibliography, anchor), references])
        return Column(view, diagnostics, resolved)

    def _list(self, style_name: str, bibliography: Bibliography) -> View:
        if not bibliography.document.content:
            return views.NOTHING
        return views.of_document(bibliography.resolved, self._anchors(style_name))

    def _anchors(self, style_name: str) -> Anchor:
        """Return anchors that differ from those of other cells, but are the same in each run."""
        identity = (self._execution_count, self._arguments, self.body, style_name)
        tag = sha256(ascii(identity).encode()).hexdigest()[:6]
        return lambda key: f"{anchor_for(key)}-{tag}"

    def _is_typed(self, style_name: str) -> bool:
        """Return whether the style was written in this cell or an earlier one."""
        return style_name == CELL or style_name in self._session.named_styles

    def _styles(self) -> dict[str, Input]:
        names = self._arguments.styles
        if self.content is Content.STYLE:
            return {CELL: self.body, **{name: self._style(name) for name in names}}
        names = names or self._session.default_styles or [None]
        return {name or "": self._style(name) for name in names}

    def _style(self, name: str | None) -> Input:
        if name in self._session.named_styles:
            return self._session.named_styles[name]
        directories = self._session.style_directories(self._arguments.bib)
        return read_chosen_style(name, directories, self._options)

    @cached_property
    def _entry_spans(self) -> list[entries.EntrySpan]:
        return entries.find_entries(self.body.source.text)

    @cached_property
    def _prose(self) -> Source | None:
        """The Markdown to show. Between entries, text is only shown if it has a citation."""
        if self.content is Content.MARKDOWN:
            return self.body.source
        if self.content is not Content.DATABASE or self._arguments.content:
            return None
        text = entries.without(self.body.source, self._entry_spans)
        return text if first_citation(text.text, self._is_key) else None

    def _is_key(self, word: str) -> object:
        own = Input(entries.only(self.body.source, self._entry_spans))
        databases = [*self._files(use_defaults=True), own]
        return self._session.search(databases, self._options).keys.find(word)

    def _hidden_text_warning(self) -> list[Diagnostic]:
        if self.content is not Content.DATABASE or not self._arguments.content:
            return []
        text = entries.without(self.body.source, self._entry_spans).text
        if line := first_citation(text, self._is_key):
            problem = "this text is not shown, because of --as bib"
            return [NotebookCode.TEXT_AMONG_ENTRIES.diagnostic(problem, CELL, line)]
        return []

    def _files(self, *, use_defaults: bool) -> list[Input]:
        names = self._arguments.bib or (self._session.default_databases if use_defaults else ())
        return self._session.read_databases(names, self._options)

    @cached_property
    def _databases(self) -> list[Input]:
        """The files, then the pasted entries if they are needed, then the cell's own entries."""
        own = [self.own_entries] if self.content is Content.DATABASE else []
        # A cell with only entries shows those entries, and not the notebook's whole database.
        files = self._files(use_defaults=not own or self._prose is not None)
        is_only_source = not (files or own or self.content is Content.STYLE)
        needs_pasted = is_only_source or any(key in self._session.pasted for key in self._cited())
        pasted = self._session.pasted_beside([*files, *own], self._options) if needs_pasted else []
        databases = [*files, *pasted, *own]
        if not databases and self.content is Content.STYLE:
            databases.append(sample_database())
        elif not databases:
            raise bad_option(_NO_DATABASE)
        self.sources += (database.source for database in databases)
        return databases

    def _cited(self) -> list[str]:
        """Return each word of this cell that may be a key."""
        keys = [*(self._arguments.cite or ()), self._arguments.trace or ""]
        if self._prose is not None:
            citations = _scan(self._prose, self._session.pasted.__contains__).citations
            keys += (key for citation in citations for key in citation.content.keys)
        return keys


def _scan(text: Source, is_key: IsKey) -> ScannedMarkdown:
    with needing_extra():
        from sphinx_bst.notebook.markdown.syntax import scan

    return scan(text, is_key)


def _content(arguments: Namespace, body: str | None) -> Content | None:
    """Return what the body contains, or None for a fragment of a style and for the line form.

    :raises BstError: If a flag does not apply to that content.
    """
    if body is None and (arguments.eval or arguments.content):
        raise bad_option("--eval and --as apply to a cell's body; start the cell with %%bst")
    content = None
    if body is not None and not arguments.eval:
        content = Content(arguments.content) if arguments.content else content_of(body)
    if content not in (Content.STYLE, Content.DATABASE) and (arguments.name or arguments.save):
        flag = "--name" if arguments.name else "--save"
        raise bad_option(f"'{flag}' needs a cell that contains a style or entries")
    if content is Content.BBL and (arguments.trace is not None or arguments.cite):
        flag = "--cite" if arguments.cite else "--trace"
        raise bad_option(f"'{flag}' needs a style to run, and this cell contains a finished .bbl")
    return content


def _raw(output: str) -> View:
    return views.verbatim(output.lstrip("\n")) if output.strip() else views.NOTHING
