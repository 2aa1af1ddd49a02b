"""Running a style over databases, and typesetting what it writes."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from pathlib import PurePath
from typing import NamedTuple

from sphinx_bst.core.diagnostics import BstError, Diagnostic, has_errors
from sphinx_bst.core.document import Citation, Document, Entry
from sphinx_bst.core.links import public_bbl
from sphinx_bst.core.reading import Input, from_text
from sphinx_bst.core.text import Source
from sphinx_bst.database.catalog import (
    Catalog,
    is_control,
    with_inherited_fields,
    without_crossref,
)
from sphinx_bst.database.keys import EVERY_ENTRY
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import Run, Style, Trace, load_style, load_style_for_paper, run_style
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.formatting import papers
from sphinx_bst.formatting.authors import (
    author_years,
    unmarked_citations,
    with_bibtex_names,
    without_namesakes,
)
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.checks import (
    blank_entries,
    excuse_style_bugs,
    keys_in_bbl,
    unpaired_braces,
)
from sphinx_bst.formatting.citations import (
    FULL,
    CitationRequest,
    CitationText,
    CitedWork,
    resolve,
    resolve_in_entry,
)
from sphinx_bst.formatting.citer import names_authors
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.labels import assign_labels
from sphinx_bst.formatting.options import Options, Progress
from sphinx_bst.formatting.roles import with_macros
from sphinx_bst.formatting.title_links import link_titles
from sphinx_bst.journal.citation_style import (
    CitationKind,
)
from sphinx_bst.journal.class_macros import typeset_with_fallback
from sphinx_bst.journal.precedence import settings_for_bbl, settings_for_style
from sphinx_bst.repair import RepairLevel
from sphinx_bst.styles.declarations import read_declarations
from sphinx_bst.styles.languages import ENGLISH
from sphinx_bst.tex import typeset
from sphinx_bst.tex.codes import TexCode

#: The depth to which entries may cite other entries. Each level costs one run, as in LaTeX.
_LONGEST_CHAIN = 8

# A notebook formats with the same few styles again and again.
_loaded_style = lru_cache(maxsize=16)(load_style)
_loaded_for_paper = lru_cache(maxsize=4)(load_style_for_paper)


class StyleRun(NamedTuple):
    """The result of one style run, its input database, and its diagnostics."""

    run: Run
    database: Database
    diagnostics: tuple[Diagnostic, ...]


class ResolvedText(NamedTuple):
    """The citations of a text, and the bibliography of the works that they cite."""

    #: One for each request, in the same order.
    citations: list[CitationText]
    bibliography: Bibliography
    #: The keys that the style was run on, in citation order.
    cite: list[str]


class Formatter:
    """One style and its databases, ready to format any selection of their entries."""

    def __init__(
        self,
        databases: Sequence[Input],
        style: Input,
        options: Options,
        progress: Progress | None = None,
    ) -> None:
        self.options = options
        self._style_file = style
        self.style_name = PurePath(style.source.name).stem
        self.style = _style_to_run(style.source, options)
        self._declarations = read_declarations(self.style.macros)
        self.catalog = Catalog(
            databases,
            self.style,
            options.limits,
            max_authors=options.max_authors,
            level=_repair_level(options),
            rename_clashes=options.rename_clashes,
        )
        paper = options.paper
        #: The keys to list if the user names none. A paper's own keys are always listed.
        self.default_cite = [] if paper else [EVERY_ENTRY]
        self._typed_keys = papers.typed_keys(paper, options.limits)
        if paper and (typed := paper.typed_list):
            entries = papers.typed_entries(typed, paper.template.macros, options.limits)
            self._journal = settings_for_bbl(typed, paper.template.style_name, options, entries)
        else:
            self._journal = settings_for_style(self.style, options)
        #: The keys that come before all others: the template's control entries, and the paper's.
        self._first_keys = [
            *filter(self.catalog.keys.find, self._journal.control_keys),
            *self._typed_keys,
            *(papers.listed_keys(paper, self.catalog) if paper else ()),
        ]
        self.citation_style = self._journal.citation_style
        self._style_diagnostics = (
            *self._journal.diagnostics,
            *(papers.paper_diagnostics(paper, self.catalog) if paper else ()),
            *style.diagnostics,
            *self.style.diagnostics,
        )
        self._progress = progress

    def for_text(self, database: str) -> Formatter:
        """Return a formatter with this style for other entries, whose names it does not shorten."""
        options = replace(self.options, max_authors=None, paper=None)
        return Formatter([from_text("<entries>", database)], self._style_file, options)

    def run(self, cite: Sequence[str] = (EVERY_ENTRY,), trace: Trace | None = None) -> StyleRun:
        """Write the ``.bbl`` for a paper's keys and then for `cite`, which is in citation order."""
        own_keys, _ = self.catalog.resolve(self._first_keys)
        cite = [*self._first_keys, *cite]
        keys, unresolved = self.catalog.resolve(cite)
        database = self.catalog.select(keys)
        run = self._run_style(database, keys, trace)
        reading = self._reading_diagnostics(database, [*cite, *run.keys])
        diagnostics = self._excused([*reading, *unresolved, *run.diagnostics], run)
        if paper := self.options.paper:
            run = run._replace(bbl=papers.with_items(run.bbl, paper.endnotes))
            diagnostics = papers.with_paper_severities(diagnostics, {*keys} - {*own_keys})
            diagnostics += papers.order_warning(paper, own_keys, run.keys)
        return StyleRun(run, database, tuple(diagnostics))

    def listing(self, cite: Sequence[str] = (EVERY_ENTRY,), *, named: bool = False) -> Bibliography:
        """Return the bibliography for `cite`, and for the entries that those entries cite.

        With `named`, every entry has authors and a year, as textual citations need.
        """
        paper = self.options.paper
        if paper and not {*cite} <= {*self._first_keys}:
            # What the paper's entries cite is part of its list, and so comes before other works.
            cite = [*self._run_until_complete([])[0].run.keys, *cite]
        output, document, diagnostics = self._run_until_complete(cite)
        diagnostics = [*output.diagnostics, *diagnostics]
        diagnostics += self._left_out(output, document, diagnostics)
        if paper and not paper.typed_list and _repair_level(self.options) is RepairLevel.ERRORS:
            diagnostics += papers.repair_notice(paper, self.catalog, output.run.keys)
        nested = (c for entry in document.entries for c in entry.citations)
        naming = (c for c in nested if names_authors(c.command, self.citation_style))
        to_name = output.run.keys if named else self._keys_of(naming)
        return self._finished(document, output.database, output.run.bbl, diagnostics, set(to_name))

    def _run_until_complete(
        self, cite: Sequence[str]
    ) -> tuple[StyleRun, Document, list[Diagnostic]]:
        """Run the style and typeset its output, again while an entry cites an unlisted one."""
        for _ in range(_LONGEST_CHAIN):
            output = self.run(cite)
            document, diagnostics = self._typeset(output.run)
            nested = [c for entry in document.entries for c in entry.citations]
            present = {*cite, *output.run.keys}
            if not (missing := [key for key in self._keys_of(nested) if key not in present]):
                break
            cite = [*cite, *missing]
        return output, document, diagnostics

    def resolve(
        self, requests: Sequence[CitationRequest], extra_keys: Sequence[str] = ()
    ) -> ResolvedText:
        """Return the text of citations that are in reading order, and their bibliography.

        The works in `extra_keys` are listed as if they were cited last. The front end knows where
        each citation stands, so it reports the missing keys, with `missing_key`.
        """
        noted = [with_macros(request, self.options) for request in requests]
        requests = [request for request, _ in noted]
        typed = (key for request in requests for key in request.keys)
        cite = [key for key in typed if key == EVERY_ENTRY or self.catalog.keys.find(key)]
        cite += extra_keys
        bibliography = self.listing(cite, named=True)
        # In the bibliography, a dash may stand for the authors of an entry.
        in_full = [work.key for r in requests if r.command == FULL for work in r.cited]
        separate = self.separate_entries(in_full) if in_full else None

        def look_up(key: str) -> CitedWork | None:
            work = bibliography.look_up(key)
            if not (work and separate and (alone := separate.look_up(key))):
                return work
            text = partial(resolve_in_entry, alone.entry.body, bibliography.look_up, work.style)
            return work._replace(full_text=text)

        seen: set[str] = set()
        citations = [
            resolve(request, look_up, self.citation_style, seen)._replace(problems=problems)
            for request, problems in noted
        ]
        return ResolvedText(citations, bibliography, cite)

    def missing_key(self, key: str, file: str | None, line: int | None) -> Diagnostic:
        """Return the error for a key that `resolve` did not find."""
        if self.catalog.keys.find(key) is None:
            return self.catalog.keys.not_found(key, file, line)
        problem = f"the style wrote no \\bibitem for '{key}'"
        return FormattingCode.NOT_IN_LIST.diagnostic(problem, file, line, key)

    def separate_entries(self, cite: Sequence[str]) -> Bibliography:
        """Return entries that can each be shown alone, as in a footnote. Ignore their labels.

        Crossref fields are inlined, repeated authors are spelled out, and years get no a/b suffix.
        """
        control_keys = filter(self.catalog.keys.find, self._journal.control_keys)
        keys, unresolved = self.catalog.resolve([*control_keys, *cite])
        database = self.catalog.select(keys, labelled=False)
        diagnostics = [*self._reading_diagnostics(database, cite), *unresolved]
        entries: list[Entry] = []
        records = list(map(without_crossref, with_inherited_fields(database, keys)))
        controls = list(filter(is_control, records))
        for works in without_namesakes(record for record in records if not is_control(record)):
            batch = [*controls, *works]
            run = self._run_style(database._replace(records=batch), [r.key for r in batch])
            document, tex_diagnostics = self._typeset(run)
            unwanted = {*self._typed_keys} - {record.key for record in works}
            entries += (entry for entry in document.entries if entry.key not in unwanted)
            diagnostics += [*self._excused(list(run.diagnostics), run), *tex_diagnostics]
        return self._finished(Document(tuple(entries)), database, "", diagnostics, set(keys))

    def _excused(self, diagnostics: list[Diagnostic], run: Run) -> list[Diagnostic]:
        if self.options.strict or not has_errors(diagnostics):
            return diagnostics
        return excuse_style_bugs(diagnostics, set(run.keys) & keys_in_bbl(run.bbl))

    def _keys_of(self, citations: Iterable[Citation]) -> list[str]:
        keys = (self.catalog.keys.find(key) for citation in citations for key in citation.keys)
        return list(filter(None, keys))

    def _left_out(
        self, output: StyleRun, document: Document, known: Iterable[Diagnostic]
    ) -> list[Diagnostic]:
        """Return a warning for each entry that the style omitted without reporting an error."""
        if document.content and not document.entries:
            return []
        explained = {diagnostic.key for diagnostic in known if diagnostic.severity == "error"}
        missing = set(output.run.keys) - {entry.key for entry in document.entries} - explained
        return [
            FormattingCode.ENTRY_LEFT_OUT.diagnostic(
                f"the style '{self.style_name}' wrote nothing for '{r.key}'",
                r.file,
                r.line,
                r.key,
                self.style_name,
            )
            for r in output.database.records
            if r.key in missing and not is_control(r)
        ]

    def _run_style(self, database: Database, keys: list[str], trace: Trace | None = None) -> Run:
        if not (self.options.paper and (typed := self.options.paper.typed_list)):
            return self._run_with_controls(database, keys, trace)
        ready_made = set(self._typed_keys)
        run = self._run_with_controls(database, [k for k in keys if k not in ready_made], trace)
        bbl = papers.with_items(public_bbl(typed)[0].text, run.bbl if run.keys else "")
        return run._replace(bbl=bbl, keys=[*self._typed_keys, *run.keys])

    def _run_with_controls(self, database: Database, keys: list[str], trace: Trace | None) -> Run:
        limits, progress = self.options.limits, self._stage("formatting")
        controls = self._class_controls
        database = database._replace(records=[*controls, *database.records])
        control_keys = [record.key for record in controls]
        cite = [*control_keys, *keys]
        run = run_style(self.style, database, cite, limits=limits, trace=trace, progress=progress)
        if self.options.paper and "\N{REPLACEMENT CHARACTER}" in run.bbl:
            # The style has cut a character in half, which would be an error in LaTeX.
            whole = _loaded_style(self.style.source, limits, False)
            run = run_style(whole, database, cite, limits=limits, trace=trace, progress=progress)
        if controls and run.diagnostics:
            # The user cannot change the class's control entry, about which REVTeX's style warns.
            diagnostics = [
                item._replace(severity="note") if item in self._control_warnings else item
                for item in run.diagnostics
            ]
            run = run._replace(diagnostics=diagnostics)
        return run._replace(keys=[key for key in run.keys if key not in control_keys])

    @cached_property
    def _control_warnings(self) -> set[Diagnostic]:
        """The warnings that the style gives for the class's control entries and no other entry."""
        controls, limits = self._class_controls, self.options.limits
        database = Database(controls, [], [])
        run = run_style(self.style, database, [record.key for record in controls], limits=limits)
        return {item for item in run.diagnostics if item.severity == "warning"}

    @cached_property
    def _class_controls(self) -> list[Record]:
        """The control entries of the journal's class, unless the databases have their own."""
        if not self._journal.control_entries:
            return []
        source = Source("<control entry>", self._journal.control_entries)
        records = parse_database(source, self.style.macros, self.options.limits).records
        own_types = {record.type for record in self.catalog.controls()}
        return [r for r in records if self.style.knows_type(r.type) and r.type not in own_types]

    def _reading_diagnostics(self, database: Database, cite: Sequence[str]) -> list[Diagnostic]:
        """Return the diagnostics of the style, of the files, and of the entries in `cite`."""
        catalog = self.catalog
        entries = catalog.diagnostics_for([*cite, *(record.key for record in database.records)])
        return [*self._style_diagnostics, *catalog.diagnostics, *entries, *database.diagnostics]

    def _finished(
        self,
        document: Document,
        database: Database,
        bbl: str,
        diagnostics: Sequence[Diagnostic],
        to_name: Container[str],
    ) -> Bibliography:
        keys = [entry.key for entry in document.entries]
        records = {record.key: record for record in with_inherited_fields(database, keys)}
        nameless = (entry.key for entry in document.entries if entry.author_year is None)
        wanted = [records[key] for key in nameless if key in records and key in to_name]
        if self.style.is_for_upbibtex:
            wanted = list(map(with_bibtex_names, wanted))
        if names := author_years(wanted, database.preambles, self.options):
            document = document.map_entries(
                lambda entry: replace(entry, author_year=entry.author_year or names.get(entry.key))
            )
        locations = {key: (record.file, record.line) for key, record in records.items()}
        diagnostics = [*diagnostics, *blank_entries(document.entries, locations)]
        if self.options.link_titles:
            hidden = self._declarations.hidden_fields
            document = link_titles(document, records, hidden, database.preambles, self.options)
        if not self.options.template and self.options.repair:
            document = unmarked_citations(document)
        document = assign_labels(document, self.citation_style, records, self._declarations.words)
        aliases = self.catalog.aliases_of(records.values())
        # Only the styles that declare themselves take a language.
        options = self.options.style_options if self._declarations.citation_kind else None
        language = options.effective_language if options else ENGLISH
        return Bibliography(
            document, self.citation_style, bbl, tuple(diagnostics), locations, aliases, language
        )

    def _typeset(self, run: Run) -> tuple[Document, list[Diagnostic]]:
        typeset_bbl = partial(
            typeset,
            preamble=self.options.preamble,
            numeric=self.citation_style.kind is not CitationKind.AUTHOR_YEAR,
            limits=self.options.limits,
            progress=self._stage("typesetting"),
        )
        bbl = Source(f"<output of {self.style_name}>", run.bbl)
        try:
            document, diagnostics = typeset_with_fallback(
                typeset_bbl, bbl, self._journal, self.options.preamble
            )
        except BstError as error:
            return Document(), [error.diagnostic]
        # What TeX reports after a brace of the style is no fault of the database.
        braces = unpaired_braces(run.bbl, set(run.keys), self.style.source.name)
        if self.options.strict and not has_errors(run.diagnostics):  # else it is a consequence
            braces = [warning._replace(severity="error") for warning in braces]
        spoiled = {(TexCode.BAD_TEX.code, warning.key) for warning in braces}
        others = (item for item in diagnostics if (item.code, item.key) not in spoiled)
        return document, [*braces, *map(self._located_in_database, others)]

    def _located_in_database(self, diagnostic: Diagnostic) -> Diagnostic:
        """Move a diagnostic to its entry in the database, because the user has no ``.bbl``."""
        if diagnostic.key is None or not (location := self.catalog.location(diagnostic.key)):
            return diagnostic
        return diagnostic._replace(file=location[0], line=location[1])

    def _stage(self, name: str) -> Callable[[int, int], None] | None:
        return partial(self._progress, name) if self._progress else None


def _style_to_run(source: Source, options: Options) -> Style:
    """Load the style. A paper's list keeps BibTeX's order, in which Öyen comes after Zell."""
    paper = options.paper
    if paper and paper.template.style_name and not (options.full_repair or options.style):
        return _loaded_for_paper(source, options.limits, bool(paper.encoding))
    return _loaded_style(source, options.limits, options.interpret_style)


def _repair_level(options: Options) -> RepairLevel | None:
    if not options.repair:
        return None
    if options.full_repair or not options.template:
        return RepairLevel.FULL
    return RepairLevel.ERRORS if options.paper else RepairLevel.DAMAGE
