"""Gives each bibliography its formatter, and reports the files that are unusable."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeAlias

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.reading import Input
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import BibliographyRequest, SourceLocation
from sphinx_bst.extension.migration import as_information, complete_for_pybtex
from sphinx_bst.extension.resolve.cache import StyleRuns
from sphinx_bst.extension.resolve.inputs import ProjectInputs, fingerprint
from sphinx_bst.extension.resolve.style_loading import StyleLoader
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.loading import LoadedInputs, load_bbl
from sphinx_bst.journal.paper import is_paper
from sphinx_bst.tex.inputs import is_biblatex_bbl

#: Returns the bibliography of an earlier build for some keys, or calls the function that makes it.
Reuse: TypeAlias = Callable[[Sequence[str], Callable[[], Bibliography]], Bibliography]


class ProjectFormatter(Formatter):
    """A formatter that gives each run the control entries which the project cites anywhere."""

    def __init__(
        self, loaded: LoadedInputs, style: Input, cited_keys: Iterable[str], reuse: Reuse
    ) -> None:
        super().__init__(loaded.databases, style, loaded.options)
        self.files = [database.source.name for database in loaded.databases]
        self._reuse = reuse
        cited = {key.lower() for key in cited_keys}
        self._cited_controls = [
            entry.key
            for entry in self.catalog.controls()
            if entry.key.lower() in cited and self.style.knows_type(entry.type)
        ]

    def bibliography(self, keys: Sequence[str]) -> Bibliography:
        """Return the bibliography for `keys`, which are in citation order, after a paper's."""
        if self.options.paper and self.paper_keys.issuperset(keys):
            return self._of_paper
        cite = [*self._cited_controls, *keys]
        return self._reuse(cite, lambda: self.listing(cite, named=True))

    def separate_entries(self, cite: Sequence[str]) -> Bibliography:
        return super().separate_entries([*self._cited_controls, *cite])

    @cached_property
    def every_key(self) -> list[str]:
        """The keys that ``:all:`` lists."""
        return self.catalog.every_key()

    @cached_property
    def paper_keys(self) -> frozenset[str]:
        """The keys in the paper's own bibliography, if a paper has given the databases."""
        entries = self._of_paper.document.entries if self.options.paper else ()
        return frozenset(entry.key for entry in entries)

    @cached_property
    def _of_paper(self) -> Bibliography:
        return self.listing(self._cited_controls, named=True)


class ProjectSources:
    """The formatters of one build. Problems are appended to `diagnostics`."""

    def __init__(
        self,
        settings: Settings,
        inputs: ProjectInputs,
        runs: StyleRuns,
        cited_keys: Sequence[str],
        diagnostics: list[Diagnostic],
    ) -> None:
        self._settings = settings
        self._runs = runs
        self._cited_keys = cited_keys
        self._diagnostics = diagnostics
        self.inputs = inputs
        #: The absolute paths of the databases in ``bst_bibfiles``.
        self.bibfiles = settings.options.bib
        #: The formatters that have been used, by style and databases.
        self.formatters: dict[tuple[Input, tuple[str, ...]], ProjectFormatter] = {}
        if problem := inputs.options()[1]:
            self._report_unreadable(problem, settings.location("template"))
        self.check(self.bibfiles, settings.location("bibfiles"))
        self.options = inputs.databases(self.bibfiles).options
        self._diagnostics += self.options.template.diagnostics if self.options.template else ()
        self.styles = StyleLoader(settings, inputs, diagnostics)

    def check(self, paths: Sequence[str], location: SourceLocation) -> None:
        """Report those of the files that `location` names which cannot be read."""
        for file in self.inputs.databases(self._with_bibfiles(paths)).databases:
            is_named_elsewhere = file.source.name in self.bibfiles and paths is not self.bibfiles
            for problem in () if file.source.text or is_named_elsewhere else file.diagnostics:
                self._report_unreadable(problem, location)

    def databases_of(self, files: Sequence[str]) -> Sequence[str]:
        """Return `files`, with the names of its databases in place of each paper."""
        if not any(map(is_paper, files)):
            return files
        return [file.source.name for file in self.inputs.databases(tuple(files)).databases]

    def formatter(self, style: Input, files: Sequence[str] = ()) -> ProjectFormatter:
        """Return the formatter for `style` and `files`, or else for those of ``bst_bibfiles``."""
        files = self._with_bibfiles(files)
        if (style, files) not in self.formatters:
            options, databases = self.inputs.databases(files)
            loaded = LoadedInputs(options, [file for file in databases if file.source.text])
            identity = fingerprint(style), self.inputs.digest_of("databases", (files,))
            reuse = partial(self._runs.get, identity)
            formatter = ProjectFormatter(loaded, style, self._cited_keys, reuse)
            self._diagnostics += formatter.catalog.diagnostics
            self.formatters[style, files] = formatter
        return self.formatters[style, files]

    def report(self, listing: Bibliography, formatter: Formatter) -> None:
        """Report the diagnostics of a style run."""
        code = EngineCode.STYLE_WARNING.code
        keys = {problem.key for problem in listing.problems if problem.code == code}
        excused = []
        # Our replacement for one of pybtex's styles then warns only where pybtex did.
        if keys and self._settings.only_old_warnings and formatter.style_name.endswith("-web"):
            excused = complete_for_pybtex(formatter, sorted(filter(None, keys)))
        self._diagnostics += [
            as_information(problem) if problem.code == code and problem.key in excused else problem
            for problem in listing.problems
        ]

    def bbl(self, path: str, request: BibliographyRequest) -> Bibliography | None:
        """Return the bibliography in the ``.bbl`` file at `path`, if that can be read."""
        bbl = self.inputs.bbl(path)
        if bbl.diagnostics and not bbl.source.text:
            self._report_unreadable(bbl.diagnostics[0], request.location)
            return None
        style_options = request.style_options.over(self.options.style_options)
        options = replace(self.options, style=request.style, style_options=style_options)
        # biblatex's file has only data. Unless a style is named, its labels select a built-in one.
        names_style = request.style or options.template or "style" in self._settings.given_as
        needs_style = names_style and is_biblatex_bbl(bbl.source.text)
        return load_bbl(
            options, bbl, style=self.styles.for_request(request) if needs_style else None
        )

    def _with_bibfiles(self, files: Sequence[str]) -> tuple[str, ...]:
        # One of the project's databases may need the @string and crossref entries of another.
        uses_bibfiles = not files or any(path in self.bibfiles for path in files)
        return tuple(dict.fromkeys([*self.bibfiles, *files] if uses_bibfiles else files))

    def _report_unreadable(self, problem: Diagnostic, location: SourceLocation) -> None:
        message = ": ".join(filter(None, [problem.file, problem.message]))
        self._diagnostics.append(location.attach_to(problem._replace(message=message)))
