"""Gathering what one use of the magic works on: the cell's body, the databases and the styles."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core.diagnostics import BstError, Diagnostic, bad_option
from sphinx_bst.core.outputs import is_among, relative_name
from sphinx_bst.core.reading import Input, from_text
from sphinx_bst.core.text import Source
from sphinx_bst.database.files import sample_database
from sphinx_bst.database.index import index_of
from sphinx_bst.database.items import Item
from sphinx_bst.database.merging import name_of
from sphinx_bst.database.parser import parse
from sphinx_bst.formatting.flags import options_from
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.loading import LoadedInputs, load, read_chosen_style, read_inputs
from sphinx_bst.formatting.options import Options
from sphinx_bst.notebook.codes import NotebookCode, needing_extra
from sphinx_bst.style_tools.deriving import derive, unused_functions
from sphinx_bst.style_tools.style_text import StyleText

from .arguments import STYLE_FLAGS, refusal
from .contents import Content, content_of, first_citation, items_in, only, without
from .session import Session

if TYPE_CHECKING:
    from sphinx_bst.notebook.markdown.syntax import IsKey, ScannedMarkdown

#: The name of the running cell in diagnostics.
CELL = "<cell>"
NO_DATABASE = (
    'name a database with --bib FILE or %config BstMagics.bib = "FILE", '
    "or paste entries into a %%bst cell"
)

#: ``%load`` leaves itself above the text of the file, as a comment of Python.
_LOAD_COMMENT = re.compile(r"\A(\s*)# %load .*")


class ChosenStyle(NamedTuple):
    """A style that a cell uses."""

    input: Input
    #: Its text, with names of files that may be shown.
    text: StyleText
    #: Whether the user wrote it, and so wants to see even the bugs that BibTeX recovers from.
    is_typed: bool
    #: The style that ``--based-on`` names, if this one is derived from it.
    original: ChosenStyle | None = None


class CellInputs:
    """The inputs of one use of the magic. `body` is None in the line form."""

    def __init__(self, arguments: Namespace, body: str | None, session: Session) -> None:
        self._arguments = arguments
        self._session = session
        self._given_options = options_from(arguments)
        body = body and _LOAD_COMMENT.sub(r"\1", body)
        # The magic's own line is line 1, as in the editor's margin.
        self.body = from_text(CELL, f"\n{body or ''}")
        self.content = _content(arguments, body)
        #: Every text that was read, for showing the line that a diagnostic refers to.
        self.sources: list[Source] = []

    @property
    def options(self) -> Options:
        """The options, with the template, the preamble and any paper read."""
        return self._files.options

    @cached_property
    def items(self) -> list[Item]:
        """The entries, @strings and @preambles of the cell."""
        if self.content is not Content.DATABASE:
            return []
        return [item for item in parse(self.own_entries.source) if not item.is_commented]

    @cached_property
    def own_entries(self) -> Input:
        """The database in a cell of entries, without any text that cites them."""
        if self.prose is None:
            return self.body
        return self.body._replace(source=only(self.body.source, items_in(self.body.source)))

    @cached_property
    def prose(self) -> Source | None:
        """The Markdown to show. Between entries, text is only shown if it has a citation."""
        if self.content is Content.MARKDOWN:
            return self.body.source
        if self._arguments.content or self.citing_line is None:
            return None
        return without(self.body.source, items_in(self.body.source))

    @cached_property
    def citing_line(self) -> int | None:
        """In a cell of entries, the first line between them that has a citation."""
        if self.content is not Content.DATABASE:
            return None
        items = items_in(self.body.source)
        own_keys = set(map(name_of, items))

        def is_key(word: str) -> object:
            if word.lower() in own_keys or word in self._session.pasted:
                return True
            names = self._arguments.bib or self._session.default_databases
            files = self._session.read(names, self._given_options).databases
            return index_of(files, self._given_options.limits).keys.find(word)

        return first_citation(without(self.body.source, items).text, is_key)

    def searched_databases(self) -> list[list[Input]]:
        """Return the files, and then the entries of cells. The files keep their own index so."""
        files, own = self._files.databases, [self.own_entries] if self.items else []
        in_cells = [*own, *self._session.pasted.beside([*files, *own], self.options)]
        return list(filter(None, [files, in_cells])) or [self._databases]

    def hidden_entries(self) -> Iterator[Diagnostic]:
        """Yield a warning for each cited entry of a file that hides a different pasted one."""
        pasted, own = self._session.pasted, set(map(name_of, self.items))
        for key in dict.fromkeys(self._cited()) if self._files.databases else ():
            if key not in pasted or key.lower() in own:
                continue
            entry = index_of(self._files.databases, self.options.limits).item(key)
            if entry and pasted.differs_from(entry):
                file = entry.source.name
                problem = f"this {key} is used, and not the one that was pasted; --save updates it"
                yield NotebookCode.PASTED_ENTRY_HIDDEN.diagnostic(problem, file, entry.line, key)

    def formatter(self, style: ChosenStyle) -> Formatter:
        """Return the formatter for one of the `styles`."""
        options = replace(self.options, strict=style.is_typed)
        return load(options, self._databases, style=style.input)

    @cached_property
    def styles(self) -> dict[str, ChosenStyle]:
        """The styles to use, by the heading of their column. The cell's own is the first."""
        names = self._arguments.styles
        if self.content is Content.STYLE:
            return {CELL: self._own_style(), **{relative_name(n): self._style(n) for n in names}}
        # A paper, like a template on the line, comes before the default style.
        names = names or (not self.options.paper and self._session.default_styles) or [None]
        return {relative_name(name or ""): self._style(name) for name in names}

    @property
    def directories(self) -> list[Path]:
        """Where styles are looked up."""
        return self._session.style_directories(self._arguments.bib)

    def _own_style(self) -> ChosenStyle:
        if not (name := self._arguments.based_on):
            return ChosenStyle(self.body, StyleText(self.body.source), True)
        # Otherwise running the cell again would base it on its own earlier result.
        original = self._style(name, is_file=name == self._arguments.name)
        source = original.input.source
        text = derive(source, self.body.source, f"<changed {PurePath(source.name).stem}>")
        warnings = *original.input.diagnostics, *unused_functions(source, self.body.source)
        style = Input(text.source, warnings)
        return ChosenStyle(style, text.with_names(relative_name), True, original)

    def _style(self, name: str | None, *, is_file: bool = False) -> ChosenStyle:
        session = self._session
        is_named = name in session.named_styles and not is_file
        try:
            if name and is_named:
                style = session.named_styles[name]
            else:
                style = read_chosen_style(name, self.directories, self.options)
        except BstError as error:
            subject = error.diagnostic.subject or name
            raise BstError(error.diagnostic._replace(subject=subject)) from None
        self.sources.append(style.source)
        text = StyleText(style.source).with_names(relative_name)
        return ChosenStyle(style, text, is_named and name not in session.derived_styles)

    @cached_property
    def _files(self) -> LoadedInputs:
        """The options and the databases that the line or the defaults name."""
        arguments = self._arguments
        # A cell with only entries shows those entries, and not the notebook's whole database.
        is_alone = self.content is Content.DATABASE and self.prose is None
        needs_none = self.content is Content.BBL or arguments.eval or arguments.check
        needs_none |= arguments.show is not None
        names = arguments.bib or self._session.default_databases
        if not arguments.bib and (needs_none or (is_alone and arguments.find is None)):
            names = ()
        options, databases = self._session.read(names, self._given_options)
        self.sources += filter(None, [options.preamble])
        return LoadedInputs(options, databases)

    @cached_property
    def _databases(self) -> list[Input]:
        """The files, then the pasted entries if they are needed, then the cell's own entries."""
        own = [self.own_entries] if self.content is Content.DATABASE else []
        files, pasted = list(map(self._without_saved, self._files.databases)), self._session.pasted
        is_only_source = not (files or own or self.content is Content.STYLE)
        needs_pasted = is_only_source or any(key in pasted for key in self._cited())
        databases = [*files, *(pasted.beside([*files, *own], self.options) * needs_pasted), *own]
        databases = databases or self._fallback()
        self.sources += (database.source for database in databases)
        return databases

    def _fallback(self) -> list[Input]:
        """Return the databases of a cell for which the user has given none."""
        arguments = self._arguments
        if self.content is Content.STYLE:
            return [sample_database()]
        if self.prose and not arguments.cite and not first_citation(self.prose.text, bool):
            return []
        if self.options.template:
            return read_inputs(self.options).databases
        if arguments.explain is not None:
            return [sample_database()]
        raise bad_option(NO_DATABASE)

    def _without_saved(self, database: Input) -> Input:
        """Hide the entries of a file that this cell is about to replace in it."""
        if not (self.items and is_among(self._arguments.save, [database.source.name])):
            return database
        keys = {name_of(item) for item in self.items if item.is_entry}
        replaced = [item for item in parse(database.source) if name_of(item) in keys]
        return database._replace(source=without(database.source, replaced))

    def _cited(self) -> list[str]:
        """Return each word of this cell that may be a key."""
        arguments = self._arguments
        keys = [*(arguments.cite or ()), arguments.trace or "", arguments.explain or ""]
        if self.prose is not None and self._session.pasted:
            citations = scan(self.prose, self._session.pasted.__contains__).citations
            keys += (key for citation in citations for key in citation.content.keys)
        return keys


def scan(text: Source, is_key: IsKey) -> ScannedMarkdown:
    """Find the citations in Markdown, which needs the ``notebook`` extra."""
    with needing_extra():
        from sphinx_bst.notebook.markdown import syntax

    return syntax.scan(text, is_key)


def _content(arguments: Namespace, body: str | None) -> Content | None:
    """Return what the body contains, or None for a fragment of a style and for the line form.

    :raises BstError: If a flag does not apply to that content.
    """
    given = {"--eval": arguments.eval, "--as": arguments.content, "--based-on": arguments.based_on}
    if body is None and (flag := next(filter(given.get, given), None)):
        raise refusal(f"{flag} applies to a cell's body; start the cell with %%bst", flag)
    content = None
    if body is not None and arguments.based_on:
        content = Content.STYLE
    elif body is not None and not arguments.eval:
        content = Content(arguments.content) if arguments.content else content_of(body)
    if content not in (Content.STYLE, Content.DATABASE) and (arguments.name or arguments.save):
        flag = "--name" if arguments.name else "--save"
        raise refusal(f"'{flag}' needs a cell that contains a style or entries", flag)
    if content in (Content.MARKDOWN, Content.DATABASE) and arguments.check:
        raise refusal("'--check' generates its own entries, and needs only a style", "--check")
    for name in ("cite", *STYLE_FLAGS) if content is Content.BBL else ():
        if getattr(arguments, name) not in (None, False):
            problem = f"'--{name}' needs a style to run, and this cell contains a finished .bbl"
            raise refusal(problem, f"--{name}")
    return content
