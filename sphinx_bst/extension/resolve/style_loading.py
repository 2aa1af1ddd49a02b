"""Loads the style of the project, and the styles that directives name."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.reading import Input
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import BibliographyRequest, SourceLocation
from sphinx_bst.extension.migration import plugins
from sphinx_bst.extension.migration.settings import OLD_DEFAULT_STYLE, PYBTEX_STYLES
from sphinx_bst.formatting.loading import read_chosen_style
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.styles.codes import StyleCode
from sphinx_bst.styles.lookup import available_styles
from sphinx_bst.styles.options import StyleOptions
from sphinx_bst.styles.reading import style_hint


class StyleLoader:
    """Reads each style once. A style that cannot be read is reported, and another is used."""

    def __init__(self, settings: Settings, options: Options, diagnostics: list[Diagnostic]) -> None:
        self._settings = settings
        self._options = options
        self._diagnostics = diagnostics
        confdir = settings.confdir
        self._directories = [confdir, *(confdir / path for path in settings.path)]
        self._results: dict[tuple[str | None, StyleOptions], _LoadedStyle | Diagnostic] = {}
        #: The name of the project's style, or None for the style of the template.
        self._default_name = self._project_style_name()
        self.default = self._load(self._default_name).file

    def for_request(self, request: BibliographyRequest) -> Input:
        """Return the style of a ``bibliography`` directive, with its style options applied."""
        name = self._name(request.style, request.location)
        if request.style_options.assignments:
            # Without the project's options, so that the warning is about the directive's alone.
            warning = self._load(name, request.style_options).ignored_options
            self._diagnostics += map(request.location.attach_to, warning)
        return self._load(name, request.style_options.over(self._options.style_options)).file

    def named(self, name: str, location: SourceLocation) -> Input:
        """Return the style `name`, with the project's style options applied."""
        return self._load(self._name(name, location)).file

    def report_unused_options(self) -> None:
        """Warn if none of the styles that have been loaded can use ``bst_style_options``."""
        styles = [style for style in self._results.values() if isinstance(style, _LoadedStyle)]
        if all(style.ignored_options or not style.had_options for style in styles):
            warning = self._load(self._default_name).ignored_options
            self._diagnostics += map(self._settings.location("style_options").attach_to, warning)

    def _project_style_name(self) -> str | None:
        settings = self._settings
        fallback = OLD_DEFAULT_STYLE if settings.migrated else DEFAULT_STYLE
        if settings.given_as.get("style") == "bibtex_default_style":
            return self._old_name(settings.style, settings.location("style"))
        if self._options.template and "style" not in settings.given_as:
            return self._readable(None, settings.location("template"), fallback)
        return self._readable(settings.style, settings.location("style"), fallback)

    def _name(self, name: str | None, location: SourceLocation) -> str | None:
        if not name:
            return self._default_name
        if self._settings.migrated:
            return self._old_name(name, location)
        return self._readable(name, location, self._default_name)

    def _old_name(self, name: str, location: SourceLocation) -> str | None:
        """Return the style for a name that was written for pybtex, and may be a plug-in's."""
        name = PYBTEX_STYLES.get(name, name)
        # TeX Live's apa.bst follows no current edition, and its citations need a package.
        if name == "apa" and not any((path / "apa.bst").is_file() for path in self._directories):
            return "apa-web"
        problem = self._result(name, self._options.style_options)
        if not isinstance(problem, Diagnostic):
            return name
        has_own_style = self._settings.given_as.get("style") == "bst_style"
        substitute = self._default_name if has_own_style else plugins.substitute_style(name)
        if problem.code == StyleCode.STYLE_NOT_FOUND.code and name == style_hint(name):
            known = [style.name for style in available_styles(self._directories)]
            problem = plugins.formatting_warning(name, known)
        self._report(problem, location, substitute)
        return substitute

    def _readable(
        self, name: str | None, location: SourceLocation, fallback: str | None
    ) -> str | None:
        """Return `name` if that style can be read. Otherwise report it, and return `fallback`."""
        problem = self._result(name, self._options.style_options)
        if not isinstance(problem, Diagnostic):
            return name
        self._report(problem, location, fallback)
        return fallback

    def _report(
        self, problem: Diagnostic, location: SourceLocation, substitute: str | None
    ) -> None:
        message = ": ".join(filter(None, [problem.file, problem.message]))
        message += " " if message.endswith("?") else ". "
        name = style_hint(self._load(substitute).file.source.name)
        message += f"The style '{name}' is used in its place"
        self._diagnostics.append(location.attach_to(problem._replace(message=message)))

    def _load(self, name: str | None, style_options: StyleOptions | None = None) -> _LoadedStyle:
        """Return a style that is known to be readable, or that is built in."""
        result = self._result(name, style_options or self._options.style_options)
        if isinstance(result, Diagnostic):
            # A damaged file in the project hides the built-in style of the same name.
            file = read_chosen_style(DEFAULT_STYLE, [], Options())
            return _LoadedStyle(file, had_options=False, ignored_options=())
        return result

    def _result(self, name: str | None, style_options: StyleOptions) -> _LoadedStyle | Diagnostic:
        if (name, style_options) not in self._results:
            options = replace(self._options, style_options=style_options)
            try:
                file = read_chosen_style(name, self._directories, options)
            except BstError as error:
                self._results[name, style_options] = error.diagnostic
            else:
                self._results[name, style_options] = _LoadedStyle.of(file, style_options)
        return self._results[name, style_options]


class _LoadedStyle(NamedTuple):
    file: Input
    had_options: bool
    #: The warning that this style takes no options, or nothing.
    ignored_options: tuple[Diagnostic, ...]

    @classmethod
    def of(cls, file: Input, style_options: StyleOptions) -> _LoadedStyle:
        code = StyleCode.STYLE_OPTIONS_IGNORED.code
        ignored = tuple(problem for problem in file.diagnostics if problem.code == code)
        others = tuple(problem for problem in file.diagnostics if problem.code != code)
        return cls(file._replace(diagnostics=others), bool(style_options.assignments), ignored)
