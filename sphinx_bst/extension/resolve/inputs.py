"""Everything that resolving learns from outside: files, tags, plug-ins and other projects.

The resolver has no other way to Sphinx or to the disk. Each look-up is recorded with a digest of
its answer, so `cache` can tell whether a result is still valid without a list of its inputs.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import wraps
from hashlib import sha256
from typing import Any, TypeAlias, TypeVar, cast

from sphinx.application import Sphinx

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.document import Entry
from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.files import read_databases
from sphinx_bst.extension.conditions import BuildCondition, ConditionChecker
from sphinx_bst.extension.config import Settings
from sphinx_bst.extension.hosts import intersphinx, sphinxcontrib_bibtex
from sphinx_bst.formatting.loading import LoadedInputs, read_chosen_style, read_inputs
from sphinx_bst.formatting.options import Options
from sphinx_bst.journal.paper import is_paper
from sphinx_bst.styles.lookup import available_styles
from sphinx_bst.styles.options import StyleOptions

#: The name of a method of `ProjectInputs`, and its arguments.
Question: TypeAlias = tuple[str, tuple[Hashable, ...]]
_Method = TypeVar("_Method", bound=Callable[..., Any])


def digest(*values: object) -> str:
    """Return a hash of `values`, each of which must have a ``repr`` that describes it fully."""
    return sha256(repr(values).encode(errors="backslashreplace")).hexdigest()


def recorded(method: _Method) -> _Method:
    """Make a method answer each question once. Its arguments are stored in the build directory."""

    @wraps(method)
    def ask(self: ProjectInputs, *arguments: Hashable) -> object:
        question = method.__name__, arguments
        if question not in self.answers:
            self.answers[question] = method(self, *arguments)
        return self.answers[question]

    return cast("_Method", ask)


class ProjectInputs:
    """The look-ups of one build. A problem is returned as a diagnostic, and never raised."""

    def __init__(self, app: Sphinx, settings: Settings, conditions: ConditionChecker) -> None:
        self._app = app
        self._settings = settings
        self._conditions = conditions
        self._directories = [settings.confdir / path for path in ("", *settings.path)]
        self.answers: dict[Question, object] = {}
        self._digests: dict[Question, str] = {}
        #: Whether the result of this build may be stored in the build directory.
        self.may_store = True

    def unrecorded(self) -> Sphinx:
        """Return the application, for what cannot be recorded. The result is then not stored."""
        self.may_store = False
        return self._app

    def digests(self) -> dict[Question, str]:
        """Return the digest of each answer so far."""
        return {question: self.digest_of(*question) for question in list(self.answers)}

    def digest_of(self, name: str, arguments: tuple[Hashable, ...]) -> str:
        """Return the digest of what the method `name` answers."""
        if (name, arguments) not in self._digests:
            self._digests[name, arguments] = fingerprint(getattr(self, name)(*arguments))
        return self._digests[name, arguments]

    def still_gives(self, digests: Mapping[Question, str]) -> bool:
        """Ask the questions of an earlier build, and return whether each has the same answer."""
        return all(self.digest_of(*question) == old for question, old in digests.items())

    @recorded
    def is_html(self) -> bool:
        return self._app.builder.format == "html"

    @recorded
    def are_met(self, conditions: tuple[BuildCondition, ...]) -> bool:
        """Return whether this build shows content that is under `conditions`."""
        return self._conditions.are_met(conditions)

    @recorded
    def are_met_by_any_builder(self, conditions: tuple[BuildCondition, ...]) -> bool:
        return self._conditions.are_met_by_any_builder(conditions)

    @recorded
    def options(self) -> tuple[Options, Diagnostic | None]:
        """Return the project's options with its template, and the reason if that is unreadable."""
        options = self._settings.options
        try:
            return read_inputs(options, ()).options, None
        except BstError as error:
            return replace(options, template_file=None), error.diagnostic

    @recorded
    def bbl(self, path: str) -> Input:
        """Return a ``.bbl``. An unreadable file is empty, and carries its error."""
        return read_databases([path], self._settings.options)[0]

    @recorded
    def databases(self, paths: tuple[str, ...]) -> LoadedInputs:
        """Return the databases at `paths`, and the options that apply to them.

        A paper stands for its databases. Without any paths, the template's are read.
        """
        options = replace(self.options()[0], bib=paths)
        if own_papers(paths, self._settings):
            options = replace(options, template=None, template_file=None)
        databases = read_databases(paths, options)
        try:
            return read_inputs(options, databases or None)
        except BstError as error:
            unusable = [Input(Source("", ""), (error.diagnostic,))] if paths else []
            others = [database for database in databases if not is_paper(database.source.name)]
            return LoadedInputs(options, [*others, *unusable])

    @recorded
    def style(
        self, name: str | None, style_options: StyleOptions, paths: tuple[str, ...]
    ) -> Input | Diagnostic:
        """Return a style for the databases at `paths`. None is the template's, or the default."""
        options = replace(self.databases(paths).options, style_options=style_options)
        try:
            return read_chosen_style(name, self._directories, options)
        except BstError as error:
            return error.diagnostic

    @recorded
    def has_own_style(self, name: str) -> bool:
        """Return whether the project itself has the style `name`."""
        return any((path / f"{name}.bst").is_file() for path in self._directories)

    @recorded
    def style_names(self) -> list[str]:
        return [style.name for style in available_styles(self._directories)]

    @recorded
    def substitute_for(self, pybtex_style: str) -> sphinxcontrib_bibtex.Substitute:
        return sphinxcontrib_bibtex.substitute_for(pybtex_style)

    @recorded
    def external_keys(self) -> list[str]:
        return intersphinx.external_keys(self._app)

    @recorded
    def external_entry(self, key: str, inventory: str | None, docname: str) -> Entry | None:
        return intersphinx.external_entry(self._app, key, inventory, docname)


def own_papers(paths: Iterable[str], settings: Settings) -> tuple[str, ...]:
    """Return the papers that only a directive names. Each brings its own template and style."""
    return tuple(path for path in paths if is_paper(path) and path not in settings.options.bib)


def fingerprint(answer: object) -> str:
    """Return a short text that changes whenever `answer` does."""
    if isinstance(answer, Source):
        # The repr of a large database would take longer than its hash.
        return digest(answer.name, sha256(answer.text.encode(errors="backslashreplace")).digest())
    return digest(*map(fingerprint, answer)) if isinstance(answer, tuple | list) else digest(answer)
