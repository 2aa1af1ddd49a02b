"""The project's databases, styles and ready-made lists."""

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
    """Reads each file once a build, and gathers in `diagnostics` all that the build has to say."""

    def __init__(
        self, settings: Settings, cache: BuildCache, documents: Iterable[DocumentInfo]
    ) -> None:
        self.settings = settings
        self.options = settings.options
        self.diagnostics: list[Diagnostic] = []
        self.formatters: dict[tuple[str, tuple[str, ...]], CachedFormatter] = {}
        self._cache = cache
        self._cited = Keys(
            one.key
            for document_info in documents
            for c in document_info.citations
            for one in c.cited
        )
        self._files: dict[str, Input] = {}
        self._styles: dict[str, Input] = {}
        paths = (os.path.normpath(settings.folder / name) for name in settings.bibfiles)
        self.bibfiles = tuple(dict.fromkeys(paths))
        for path in self.bibfiles:
            self.read(path, settings.location("bibfiles"))
        self.default_style = self._usable(settings.style, settings.location("style"), DEFAULT_STYLE)

    def style(self, name: str | None, location: SourceLocation) -> str:
        """The style to use where `name` is asked for: the project's own, if that is not there."""
        if not name:
            return self.default_style
        if self.settings.migrated:
            name = migration.STYLES.get(name, name)
        return self._usable(name, location, self.default_style)

    def read(self, path: str, location: SourceLocation) -> Input:
        """A database or a ``.bbl``, which is empty, with its error, if it cannot be read."""
        if path not in self._files:
            try:
                self._files[path] = loading.read_file(Path(path), self.options)
            except BstError as error:
                found = error.diagnostic._replace(message=f"{path}: {error.diagnostic.message}")
                self._files[path] = Input(Source(path, ""), (location.of(found),))
        return self._files[path]

    def formatter(self, style: str, files: Sequence[str] = ()) -> CachedFormatter:
        """`files`, which have been `read`, under `style`. No files means the project's."""
        # One of the project's databases may need the @string and crossref entries of another.
        has_own = not files or any(path in self.bibfiles for path in files)
        files = tuple(dict.fromkeys([*self.bibfiles, *files] if has_own else files))
        if (style, files) not in self.formatters:
            databases = [self._files[path] for path in files]
            formatter = CachedFormatter(
                databases, self._styles[style], self.options, self._cache, self._cited
            )
            self.diagnostics += [found for found in formatter.contents.diagnostics if not found.key]
            self.formatters[style, files] = formatter
        return self.formatters[style, files]

    def bbl(self, path: str, style_hint: str | None, location: SourceLocation) -> Listing:
        bbl = self.read(path, location)
        name = digest(code_fingerprint(), self.options, fingerprint(bbl), style_hint)
        return self._cache.get_or_compute(name, lambda: from_bbl(bbl, style_hint, self.options))

    def _usable(self, name: str, location: SourceLocation, fallback: str) -> str:
        if name in self._styles:
            return name
        folder = self.settings.folder
        folders = [folder, *(folder / path for path in self.settings.path)]
        try:
            self._styles[name] = read_style(name, folders, self.options)
        except BstError as error:
            self.diagnostics.append(location.of(self._explained(error.diagnostic)))
            if fallback not in self._styles:
                self._styles[fallback] = read_style(fallback, [], Options())
            return fallback
        return name

    def _explained(self, found: Diagnostic) -> Diagnostic:
        if found.code == StyleCode.STYLE_NOT_FOUND.code and self.settings.migrated:
            return SphinxCode.PLUGIN_STYLE.diagnostic(
                f"{found.message} ({migration.PLUGIN_ADVICE})"
            )
        return found._replace(message=": ".join(filter(None, [found.file, found.message])))
