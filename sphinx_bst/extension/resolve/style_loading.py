"""Loads the style of the project, and the styles that directives name."""

from __future__ import annotations

from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.reading import Input
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.document_info import BibliographyRequest, SourceLocation
from sphinx_bst.extension.hosts.sphinxcontrib_bibtex import OLD_DEFAULT_STYLE, PYBTEX_STYLES
from sphinx_bst.extension.resolve.inputs import ProjectInputs, own_papers
from sphinx_bst.formatting.loading import read_chosen_style
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.journal.citation_style import CitationKind
from sphinx_bst.styles.codes import StyleCode
from sphinx_bst.styles.lookup import style_hint
from sphinx_bst.styles.options import NO_STYLE_OPTIONS, StyleOptions

_OPTIONS_IGNORED = StyleCode.STYLE_OPTIONS_IGNORED.code
_NOT_FOUND = StyleCode.STYLE_NOT_FOUND.code


class _StyleChoice(NamedTuple):
    #: None is the template's style, or else the default.
    name: str | None
    #: The options that apply unless the user sets them.
    defaults: StyleOptions = NO_STYLE_OPTIONS
    #: The paper whose template it is for, if that is not the project's.
    papers: tuple[str, ...] = ()


class StyleLoader:
    """Chooses and reads styles. A style that cannot be read is reported, and another is used."""

    def __init__(
        self, settings: Settings, inputs: ProjectInputs, diagnostics: list[Diagnostic]
    ) -> None:
        self._settings = settings
        self._inputs = inputs
        self._diagnostics = diagnostics
        self._project_options = settings.options.style_options
        #: Whether a style has been loaded that takes options.
        self._options_are_used = False
        self._default = self._project_style()
        self.default = self._load(self._default)

    def for_request(self, request: BibliographyRequest) -> Input:
        """Return the style of a ``bibliography`` directive, with its style options applied."""
        if papers := own_papers(request.files, self._settings):
            choice = self._readable(request.style, request.location, papers)
        elif request.style:
            choice = self._choose(request.style, request.location)
        else:
            choice = self._default
        if request.style_options.assignments:
            # Without the project's options, so that the warning is about the directive's alone.
            self._report_ignored(choice, request.style_options, request.location)
        return self._load(choice, request.style_options)

    def named(self, name: str, location: SourceLocation) -> Input:
        """Return the style `name`, with the project's style options applied."""
        return self._load(self._choose(name, location, is_old=True))

    def report_unused_options(self) -> None:
        """Warn if none of the styles that have been loaded can use ``bst_style_options``."""
        if not self._options_are_used:
            location = self._settings.location("style_options")
            self._report_ignored(self._default, self._project_options, location)

    def _project_style(self) -> _StyleChoice:
        settings = self._settings
        name, location = settings.options.style, settings.location("style")
        self._default = _StyleChoice(DEFAULT_STYLE)
        if settings.pybtex_style_names:
            self._default = self._web_style(PYBTEX_STYLES[OLD_DEFAULT_STYLE])
        if name is not None and settings.given_as["style"] != "bst_style":
            return self._pybtex_style(name, location, is_setting=True)
        if name is not None:
            return self._readable(name, location)
        if self._inputs.databases(settings.options.bib).options.template:
            is_named = "template" in settings.given_as
            return self._readable(None, settings.location("template" if is_named else "bibfiles"))
        return self._default

    def _choose(self, name: str, location: SourceLocation, *, is_old: bool = False) -> _StyleChoice:
        if is_old or self._settings.pybtex_style_names:
            return self._pybtex_style(name, location, is_setting=False)
        return self._readable(name, location)

    def _pybtex_style(
        self, name: str, location: SourceLocation, *, is_setting: bool
    ) -> _StyleChoice:
        """Return the style for a name that was written for pybtex, and may be a plug-in's."""
        inputs, known = self._inputs, []
        substitute = inputs.substitute_for(name)
        has_own_file = inputs.has_own_style(name)
        if not substitute.is_registered or (has_own_file and name not in PYBTEX_STYLES):
            if name in PYBTEX_STYLES:
                return self._web_style(PYBTEX_STYLES[name])
            # TeX Live's apa.bst follows no current edition, and its citations need a package.
            if name == "apa" and not has_own_file:
                return _StyleChoice("apa-web")
            result = self._read(_StyleChoice(name), self._project_options)
            is_missing = isinstance(result, Diagnostic) and result.code == _NOT_FOUND
            if not is_missing or name != style_hint(name):
                return self._readable(name, location)
            known = inputs.style_names()
        warning = substitute.warning(name, known, is_setting=is_setting)
        self._diagnostics.append(location.attach_to(warning))
        if not is_setting and self._settings.given_as.get("style") == "bst_style":
            return self._default
        return self._web_style(substitute.style, **substitute.options)

    def _web_style(self, name: str, **options: str) -> _StyleChoice:
        """Return the replacement for one of pybtex's styles."""
        by_year = self._settings.options.citation_style.kind is CitationKind.AUTHOR_YEAR
        if by_year and name == PYBTEX_STYLES["alpha"]:
            # It would sort by its labels, which no citation shows.
            options["sort"] = "author"
        return _StyleChoice(name, StyleOptions.from_mapping(options))

    def _readable(
        self, name: str | None, location: SourceLocation, papers: tuple[str, ...] = ()
    ) -> _StyleChoice:
        """Return the style `name` if it can be read. Otherwise report it, and use the default."""
        choice = _StyleChoice(name, papers=papers)
        problem = self._read(choice, self._project_options)
        if not isinstance(problem, Diagnostic):
            return choice
        message = ": ".join(filter(None, [problem.file, problem.message]))
        message += " " if message.endswith("?") else ". "
        substitute = style_hint(self._load(self._default).source.name)
        message += f"The style '{substitute}' is used in its place"
        self._diagnostics.append(location.attach_to(problem._replace(message=message)))
        return self._default

    def _load(self, choice: _StyleChoice, own: StyleOptions = NO_STYLE_OPTIONS) -> Input:
        """Return a style that is known to be readable, or that is built in."""
        language = self._project_options.default_language
        defaults = choice.defaults._replace(default_language=language)
        style = self._read(choice, own.over(self._project_options.over(defaults)))
        if isinstance(style, Diagnostic):
            # A damaged file in the project hides the built-in style of the same name.
            return read_chosen_style(DEFAULT_STYLE, [], Options())
        others = tuple(item for item in style.diagnostics if item.code != _OPTIONS_IGNORED)
        self._options_are_used |= others == style.diagnostics
        return style._replace(diagnostics=others)

    def _report_ignored(
        self, choice: _StyleChoice, options: StyleOptions, location: SourceLocation
    ) -> None:
        if isinstance(style := self._read(choice, options), Input):
            ignored = (item for item in style.diagnostics if item.code == _OPTIONS_IGNORED)
            self._diagnostics += map(location.attach_to, ignored)

    def _read(self, choice: _StyleChoice, options: StyleOptions) -> Input | Diagnostic:
        return self._inputs.style(choice.name, options, choice.papers or self._settings.options.bib)
