"""Loads the project's template, databases and ``.bbl`` files."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from sphinx_bst.core.cache import code_fingerprint
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.reading import Input
from sphinx_bst.core.source import Source
from sphinx_bst.database.files import read_database
from sphinx_bst.database.keys import Keys
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.extension.cache import BuildCache, digest
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import BibliographyRequest, DocumentInfo, SourceLocation
from sphinx_bst.extension.migration.warnings import as_information, complete_for_pybtex
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter, fingerprint
from sphinx_bst.extension.resolve.style_loading import StyleLoader
from sphinx_bst.formatting.bibliography import Bibliography
from sphinx_bst.formatting.loading import load_bbl
from sphinx_bst.journal.reading import read_template
from sphinx_bst.journal.template import Template


class ProjectSources:
    """The input files of one build. Each is read once, and problems go to `diagnostics`."""

    def __init__(
        self,
        settings: Settings,
        documents: Iterable[DocumentInfo],
        cache: BuildCache,
        diagnostics: list[Diagnostic],
    ) -> None:
        self._settings = settings
        self._cache = cache
        self._diagnostics = diagnostics
        self.options = replace(settings.options, template=self._read_template())
        self.styles = StyleLoader(settings, self.options, diagnostics)
        #: The formatters that have been used, by style and databases.
        self.formatters: dict[tuple[Input, tuple[str, ...]], CachedFormatter] = {}
        citations = (citation for document in documents for citation in document.citations)
        self._cited = Keys(cited.key for citation in citations for cited in citation.cited)
        self._files: dict[str, Input] = {}
        paths = (os.path.normpath(settings.confdir / name) for name in settings.bibfiles)
        #: The absolute paths of the databases in ``bst_bibfiles``.
        self.bibfiles = tuple(dict.fromkeys(paths))
        for path in self.bibfiles:
            self.read(path, settings.location("bibfiles"))

    def fingerprint(self, requests: Iterable[BibliographyRequest]) -> str:
        """Return a digest of every file that the project and `requests` can use."""
        files = [self.styles.default, *self._files.values()]
        bbl_keys = []
        if name := self._settings.tooltips_style:
            files.append(self.styles.named(name, self._settings.location("tooltips_style")))
        for request in requests:
            if request.bbl:
                bbl_keys.append(self._bbl_formatting(request.bbl, request)[0])
            else:
                files.append(self.styles.for_request(request))
                files += [self.read(path, request.location) for path in request.files]
        return digest(self.options, [fingerprint(file) for file in dict.fromkeys(files)], bbl_keys)

    def read(self, path: str, location: SourceLocation) -> Input:
        """Return a database or a ``.bbl``. An unreadable file is empty and carries its error."""
        if path not in self._files:
            try:
                self._files[path] = read_database(Path(path), self.options)
            except BstError as error:
                problem = error.diagnostic._replace(message=f"{path}: {error.diagnostic.message}")
                self._files[path] = Input(Source(path, ""), (location.attach_to(problem),))
        return self._files[path]

    def formatter(self, style: Input, files: Sequence[str] = ()) -> CachedFormatter:
        """Return the formatter for `style` and `files`, which must have been read.

        Without `files`, it formats the databases of ``bst_bibfiles``.
        """
        # One of the project's databases may need the @string and crossref entries of another.
        uses_bibfiles = not files or any(path in self.bibfiles for path in files)
        files = tuple(dict.fromkeys([*self.bibfiles, *files] if uses_bibfiles else files))
        if (style, files) not in self.formatters:
            databases = [self._files[path] for path in files]
            formatter = CachedFormatter(databases, style, self.options, self._cache, self._cited)
            # A problem in a single entry is reported only when that entry is used.
            problems = formatter.contents.diagnostics
            self._diagnostics += [problem for problem in problems if not problem.key]
            self.formatters[style, files] = formatter
        return self.formatters[style, files]

    def report(self, listing: Bibliography, formatter: CachedFormatter) -> None:
        """Report the diagnostics of a style run.

        In a migrated project, our replacement for pybtex's style warns only where pybtex did.
        """
        settings, code = self._settings, EngineCode.STYLE_WARNING.code
        keys = {problem.key for problem in listing.problems if problem.code == code}
        excused = []
        if keys and settings.migrated and formatter.style_name.endswith("-web"):
            excused = formatter.cached(complete_for_pybtex, sorted(filter(None, keys)))
        self._diagnostics += [
            as_information(problem) if problem.code == code and problem.key in excused else problem
            for problem in listing.problems
        ]

    def bbl(self, path: str, request: BibliographyRequest) -> Bibliography:
        """Return the bibliography in the ``.bbl`` file at `path`."""
        return self._cache.get_or_compute(*self._bbl_formatting(path, request))

    def _bbl_formatting(
        self, path: str, request: BibliographyRequest
    ) -> tuple[str, Callable[[], Bibliography]]:
        """Return the cache key for a ``.bbl`` file, and the function that formats it."""
        from sphinx_bst.tex.inputs import is_biblatex_bbl  # imports the typesetter

        bbl, template = self.read(path, request.location), self.options.template
        style_options = request.style_options.over(self.options.style_options)
        options = replace(self.options, style=request.style, style_options=style_options)
        # biblatex's file has only data. Unless a style is named, its labels select a built-in one.
        names_style = request.style or template or "style" in self._settings.given_as
        needs_style = names_style and is_biblatex_bbl(bbl.source.text)
        style = self.styles.for_request(request) if needs_style else None
        key = digest(code_fingerprint(), options, fingerprint(bbl), style and fingerprint(style))
        return key, partial(load_bbl, options, bbl, style=style)

    def _read_template(self) -> Template | None:
        """Read the template. Its cache checks every file, so each build sees any change."""
        settings = self._settings
        if not settings.template:
            return None
        path = os.path.normpath(settings.confdir / settings.template)
        try:
            template = read_template(Path(path), settings.limits)
        except BstError as error:
            problem = error.diagnostic._replace(message=f"{path}: {error.diagnostic.message}")
            self._diagnostics.append(settings.location("template").attach_to(problem))
            return None
        self._diagnostics += template.diagnostics
        return template
