"""Running one cell, or the line form, which is a cell without a body."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

from ipython_ext.magic import views
from ipython_ext.magic.contents import Content, content_of, unshown_text
from ipython_ext.magic.debugging import evaluated, traced
from ipython_ext.magic.views import View
from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.keys import EVERY_ENTRY
from sphinx_bst.formatting.listing import from_bbl
from sphinx_bst.formatting.resolved import ResolvedList
from sphinx_bst.frontend.flags import options_from
from sphinx_bst.inputs import loading
from sphinx_bst.inputs.loading import Input
from sphinx_bst.inputs.styles import read_style, style_directories, style_hint
from sphinx_bst.links import anchor_for
from sphinx_bst.notebook.extra import needing_extra
from sphinx_bst.validation import bad_option
from sphinx_bst.writers.layout import Anchor

#: What messages call the cell.
CELL = "<cell>"


class Session(NamedTuple):
    """What a cell takes from the notebook around it."""

    default_styles: Sequence[str]
    default_databases: Sequence[str]
    kept_styles: Mapping[str, Input]
    execution_count: int


class Column(NamedTuple):
    """The result under one style."""

    view: View
    diagnostics: Sequence[Diagnostic]
    bibliography: ResolvedList | None = None


class Cell:
    """One use of the magic. `body` is None in the line form."""

    def __init__(self, arguments: Namespace, body: str | None, session: Session) -> None:
        self._arguments = arguments
        self._session = session
        self._options = options_from(arguments)
        # The magic's line is line 1, as in the editor's margin.
        self.body = loading.from_text(CELL, f"\n{body or ''}")
        self._content = _content(arguments, body)
        inputs = [*(arguments.bib or ()), *session.default_databases, arguments.preamble]
        if loading.is_among(arguments.save, inputs):
            raise bad_option(f"'{arguments.save}' is an input; save the style to another file")
        #: Every text that was read, for showing the line that a message is about.
        self.sources = list(filter(None, [self._options.preamble]))

    def run(self) -> dict[str, Column]:
        """The result under each style, by the style's name."""
        if self._arguments.eval:
            return {
                CELL: Column(*evaluated(self.body.source, self._options.limits, self._arguments))
            }
        if self._content is Content.BBL:
            return {CELL: self._convert()}
        columns = {}
        for name, style in self._styles().items():
            self.sources.append(style.source)
            # The author of a style wants to see its bugs, even those that BibTeX recovers from.
            options = replace(self._options, strict=self._is_typed(name))
            columns[name] = self._format(name, Formatter(self._databases, style, options))
        return columns

    def _is_typed(self, style_name: str) -> bool:
        """Return whether the style was written in this cell or an earlier one."""
        return style_name == CELL or style_name in self._session.kept_styles

    def _convert(self) -> Column:
        hint = style_hint(next(iter(self._arguments.styles), None))
        bibliography = ResolvedList(from_bbl(self.body, hint, self._options))
        view = _raw(bibliography.bbl) if self._arguments.to else self._list(CELL, bibliography)
        return Column(view, bibliography.diagnostics, bibliography)

    def _format(self, name: str, formatter: Formatter) -> Column:
        cite = self._arguments.cite
        if self._content is Content.MARKDOWN:
            return self._cite(name, formatter, cite or ())
        cite = cite or [EVERY_ENTRY]
        if self._arguments.trace is not None:
            return Column(*traced(formatter, cite, self._arguments))
        bibliography = ResolvedList(formatter.listing(cite, named=bool(self._arguments.output)))
        if self._arguments.to or (self._is_typed(name) and not bibliography.document.entries):
            # This need not be TeX, so what the typesetter made of it is of no concern.
            return Column(_raw(bibliography.bbl), formatter.run(cite).diagnostics, bibliography)
        diagnostics = bibliography.diagnostics
        if self._content is Content.DATABASE:
            diagnostics = [*unshown_text(self.body.source), *diagnostics]
        return Column(self._list(name, bibliography), diagnostics, bibliography)

    def _cite(self, name: str, formatter: Formatter, also: Sequence[str]) -> Column:
        with needing_extra():
            from ipython_ext.magic.prose import prose
            from sphinx_bst.notebook.markdown.citations import Citations
            from sphinx_bst.notebook.markdown.mentions import find_mentions

        source = self.body.source
        mentions = find_mentions(source.text)
        citations = Citations(formatter, mentions, also)
        if self._arguments.trace is not None:
            return Column(*traced(formatter, citations.cite, self._arguments))
        bibliography, anchor = citations.bibliography, self._anchors(name)
        diagnostics = [*citations.problems(source, mentions), *bibliography.diagnostics]
        if self._arguments.to:
            return Column(_raw(bibliography.bbl), diagnostics, bibliography)
        references = views.of_document(bibliography.document, anchor)
        view = views.stacked([prose(source.text, citations, anchor), references])
        return Column(view, diagnostics, bibliography)

    def _list(self, style_name: str, bibliography: ResolvedList) -> View:
        if not bibliography.document.content:
            return views.NOTHING
        return views.of_document(bibliography.document, self._anchors(style_name))

    def _anchors(self, style_name: str) -> Anchor:
        """Anchors that differ from those of the page's other lists, but not from run to run."""
        identity = (self._session.execution_count, self._arguments, self.body, style_name)
        tag = sha256(ascii(identity).encode()).hexdigest()[:6]
        return lambda key: f"{anchor_for(key)}-{tag}"

    def _styles(self) -> dict[str, Input]:
        names = self._arguments.styles
        if self._content is Content.STYLE:
            return {CELL: self.body, **{name: self._style(name) for name in names}}
        return {name: self._style(name) for name in names or self._session.default_styles}

    def _style(self, name: str) -> Input:
        if kept := self._session.kept_styles.get(name):
            return kept
        folders = style_directories(self._arguments.bib or self._session.default_databases)
        return read_style(name, folders, self._options)

    @cached_property
    def _databases(self) -> list[Input]:
        # A cell of entries is about those entries, and not the notebook's whole database.
        defaults = () if self._content is Content.DATABASE else self._session.default_databases
        paths = dict.fromkeys(self._arguments.bib or defaults)
        databases = [loading.read_file(path, self._options) for path in paths]
        if self._content is Content.DATABASE:
            databases.append(self.body)
        elif not databases and self._content is Content.STYLE:
            databases.append(loading.sample_database())
        elif not databases:
            raise bad_option('name a database with --bib FILE or %config BstMagics.bib = "FILE"')
        self.sources += (database.source for database in databases)
        return databases


def _content(arguments: Namespace, body: str | None) -> Content | None:
    """What the body holds, if the flags can be used on that. None for a fragment, or no body."""
    if body is None and (arguments.eval or arguments.content):
        raise bad_option("--eval and --as are about a cell's body; start the cell with %%bst")
    content = None
    if body is not None and not arguments.eval:
        content = Content(arguments.content) if arguments.content else content_of(body)
    if content is not Content.STYLE and (arguments.name or arguments.save):
        flag = "--name" if arguments.name else "--save"
        raise bad_option(f"'{flag}' needs a cell that holds a style program")
    if content is Content.BBL and (arguments.trace is not None or arguments.cite):
        flag = "--cite" if arguments.cite else "--trace"
        raise bad_option(f"'{flag}' needs a style to run, and this cell holds a finished .bbl")
    return content


def _raw(output: str) -> View:
    return views.verbatim(output.lstrip("\n")) if output.strip() else views.NOTHING
