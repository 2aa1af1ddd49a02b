"""Loads the project's databases, styles and ``.bbl`` files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from sphinx_bst.cache import code_fingerprint
from sphinx_bst.diagnostics import BstError, Diagnostic
from sphinx_bst.extension import migration
from sphinx_bst.extension.cache import BuildCache, digest
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import DocumentInfo, SourceLocation
from sphinx_bst.extension.resolve.cached_formatter import CachedFormatter, fingerprint
from sphinx_bst.formatting.keys import Keys
from sphinx_bst.formatting.listing import Listing, from_bbl
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.inputs import loading
from sphinx_bst.inputs.loading import Input
from sphinx_bst.inputs.styles import read_style
from sphinx_bst.source import Source
from sphinx_bst.styles.codes import StyleCode


class ProjectSources:
    """The input files of one build. Each is read once, and problems go to `diagnostics`."""

    def __init__(
        self,
        settings: Settings,
        documents: Iterable[DocumentInfo],
        cache: BuildCache,
        diagnostics: list[Diagnostic],
    ) -> None:
        self.options = settings.options
        #: The formatters that have been used, by style and databases.
        self.formatters: dict[tuple[str, tuple[str, ...]], CachedFormatter] = {}
        self._settings = settings
        self._cache = cache
        self._diagnostics = diagnostics
        citations = (citation for document in documents for citation in document.citations)
        self._cited = Keys(cited.key for citation in citations for cited in citation.cited)
        self._files: dict[str, Input] = {}
        self._styles: dict[str, Input] = {}
        paths = (os.path.normpath(settings.confdir / name) for name in settings.bibfiles)
        #: The absolute paths of the databases in ``bst_bibfiles``.
        self.bibfiles = tuple(dict.fromkeys(paths))
        for path in self.bibfiles:
            self.read(path, settings.location("bibfiles"))
        self.default_style = self._load_style(
            settings.style, settings.location("style"), DEFAULT_STYLE
        )

    def style(self, name: str | None, location: SourceLocation) -> str:
        """Load the style `name` and return its name, or else return the project's style."""
        if not name:
            return self.default_style
        if self._settings.migrated:
            name = migration.STYLES.get(name, name)
        return self._load_style(name, location, self.default_style)

    def read(self, path: str, location: SourceLocation) -> Input:
        """Return a database or a ``.bbl``. An unreadable file is empty and carries its error."""
        if path not in self._files:
            try:
                self._files[path] = loading.read_file(Path(path), self.options)
            except BstError as error:
                problem = error.diagnostic._replace(message=f"{path}: {error.diagnostic.message}")
                self._files[path] = Input(Source(path, ""), (location.attach_to(problem),))
        return self._files[path]

    def formatter(self, style: str, files: Sequence[str] = ()) -> CachedFormatter:
        """Return the formatter for `style` and `files`, which must both have been loaded.

        Without `files`, it formats the databases of ``bst_bibfiles``.
        """
        # One of the project's databases may need the @string and crossref entries of another.
        uses_bibfiles = not files or any(path in self.bibfiles for path in files)
        files = tuple(dict.fromkeys([*self.bibfiles, *files] if uses_bibfiles else files))
        if (style, files) not in self.formatters:
            databases = [self._files[path] for path in files]
            formatter = CachedFormatter(
                databases, self._styles[style], self.options, self._cache, self._cited
            )
            # A problem in a single entry is reported only when that entry is used.
            problems = formatter.contents.diagnostics
            self._diagnostics += [problem for problem in problems if not problem.key]
            self.formatters[style, files] = formatter
        return self.formatters[style, files]

    def bbl(self, path: str, style_hint: str | None, location: SourceLocation) -> Listing:
        """Return the typeset ``.bbl`` file at `path`."""
        bbl = self.read(path, location)
        key = digest(code_fingerprint(), self.options, fingerprint(bbl), style_hint)
        return self._cache.get_or_compute(key, lambda: from_bbl(bbl, style_hint, self.options))

    def _load_style(self, name: str, location: SourceLocation, fallback: str) -> str:
        if name in self._styles:
            return name
        confdir = self._settings.confdir
        directories = [confdir, *(confdir / path for path in self._settings.path)]
        try:
            self._styles[name] = read_style(name, directories, self.options)
        except BstError as error:
            self._diagnostics.append(location.attach_to(self._explained(error.diagnostic)))
            if fallback not in self._styles:
                self._styles[fallback] = read_style(fallback, [], Options())
            return fallback
        return name

    def _explained(self, problem: Diagnostic) -> Diagnostic:
        if problem.code == StyleCode.STYLE_NOT_FOUND.code and self._settings.migrated:
            return SphinxCode.PLUGIN_STYLE.diagnostic(
                f"{problem.message} ({migration.PLUGIN_ADVICE})"
            )
        return problem._replace(message=": ".join(filter(None, [problem.file, problem.message])))
