"""The settings in ``conf.py``. `Settings` drives their registration, validation and manual."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from sphinx.application import Sphinx
from sphinx.config import Config

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.reading import from_text
from sphinx_bst.extension import validators
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import SourceLocation
from sphinx_bst.extension.hosts import mathjax
from sphinx_bst.extension.migration.settings import OLD_DEFAULT_STYLE, translated
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.journal.citation_style import style_of_format, style_of_kind
from sphinx_bst.styles.options import StyleOptions

Validator: TypeAlias = Callable[[object], object]

_ASSIGNMENT = re.compile(r"\s*((?:bst|bibtex)_\w+)\s*(?:\+?=|:)")


class Setting(NamedTuple):
    """The metadata of one field of `Settings`."""

    validator: Validator
    #: The type of its value in ``conf.py``. Every setting may also be None, which means unset.
    value_type: type
    #: Its default, as it would be written in ``conf.py``.
    default: object
    #: The text for the manual, in reStructuredText.
    help: str
    #: Its name in sphinxcontrib-bibtex, after ``bibtex_``.
    old: str | None = None
    #: Whether it also has a ``bst_`` name.
    new: bool = True
    #: Whether documents must be read again when it changes. `outdated` detects all other changes.
    rereads: bool = False

    def names(self, attribute: str) -> list[str]:
        """Return its names in ``conf.py``. The first that is set takes effect."""
        return [f"bst_{attribute}"] * self.new + [f"bibtex_{self.old}"] * bool(self.old)


def _setting(
    value_type: type, default: object, validator: Validator, help: str, old: str = ""
) -> Any:
    setting = Setting(validator, value_type, default, help, old)
    normal_form = None if default is None else validator(default)
    return field(default_factory=lambda: normal_form, metadata={"setting": setting})


def _old_setting(old: str, validator: Validator, help: str) -> Any:
    setting = Setting(validator, str, "", help, old, new=False, rereads=True)
    return field(default="", metadata={"setting": setting})


# ruff: noqa: RUF009  (the two functions above make fields, as dataclasses.field does)
@dataclass(frozen=True)
class Settings:
    """The validated settings. The field ``style`` is ``bst_style`` in ``conf.py``, and so on."""

    bibfiles: tuple[str, ...] = _setting(
        list, [], validators.paths, "The databases, relative to ``conf.py``.", old="bibfiles"
    )
    template: str | None = _setting(
        str,
        None,
        validators.path,
        "The journal's sample ``.tex`` file, or your own paper, relative to ``conf.py``. Its class "
        "sets the style, the citations, the labels and macros. See :doc:`templates`.",
    )
    style: str = _setting(
        str,
        DEFAULT_STYLE,
        validators.path,
        "The name or path of a style. If it is unset, a template's style comes before the default. "
        "A name is looked up beside ``conf.py``, in ``bst_path``, on ``BSTINPUTS``, in a TeX "
        "installation, and among the built-in styles.",
        old="default_style",
    )
    style_options: StyleOptions = _setting(
        dict,
        {},
        StyleOptions.from_mapping,
        "The :doc:`options <style-options>` of the built-in ``-web`` styles, such as "
        '``{"names": "initials"}``. The default ``language`` is that of the project.',
    )
    path: tuple[str, ...] = _setting(
        list, [], validators.paths, "More directories to search for styles."
    )
    encoding: str | None = _setting(
        str,
        None,
        validators.encoding,
        "The encoding of databases and ``.bbl`` files. ``None`` detects it.",
        old="encoding",
    )
    repair: bool = _setting(
        bool,
        True,
        validators.boolean,
        "Repair entries before the style sees them. ``sphinx-build -v`` lists each repair.",
    )
    max_authors: int | None = _setting(
        int,
        None,
        validators.positive_integer,
        "Shorten longer lists of names to this many, and add “et al.”",
    )
    link_titles: bool = _setting(
        bool,
        True,
        validators.boolean,
        "Link the title of an entry that has a DOI, URL or arXiv number but shows no link.",
    )
    preamble: str = _setting(
        str,
        "",
        validators.text,
        "TeX that defines macros for the entries, or that sets up citations as in a LaTeX "
        "preamble, for example with ``\\setcitestyle``.",
    )
    citation_style: str | None = _setting(
        str,
        None,
        validators.citation_kind,
        '``"numeric"`` (labels, including alphabetic ones), ``"authoryear"`` or ``"super"``. '
        "``None`` takes it from the template or the style.",
        old="reference_style",
    )
    citation_format: Mapping[str, object] = _setting(
        dict,
        {},
        validators.citation_format,
        "The punctuation, order and fonts of citations and labels. See :ref:`citation-format`.",
    )
    compress: bool = _setting(
        bool,
        False,
        validators.boolean,
        "Sort the keys of a citation, and join numbers into ranges: [1–3, 7]. If it is unset, the "
        "template or the style decides.",
    )
    tooltips: bool = _setting(
        bool,
        True,
        validators.boolean,
        "In HTML, a citation shows its entry in a :ref:`preview card <preview-card>`.",
        old="tooltips",
    )
    backrefs: bool = _setting(
        bool, True, validators.boolean, "In HTML, an entry links back to where it is cited."
    )
    bibtex_fields: tuple[str, ...] = _setting(
        list,
        [],
        validators.field_names,
        "More fields for ``:bibtex:`` to show, such as ``abstract``. See :ref:`bibtex-source`.",
    )
    limits: Limits = _setting(
        dict, {}, validators.limits, 'Limits to change, by name: ``{"steps": 50_000_000}``.'
    )

    tooltips_style: str = _old_setting(
        "tooltips_style", validators.path, "A style for tooltips, in place of the bibliography's."
    )
    foot_reference_style: str = _old_setting(
        "foot_reference_style", validators.text, 'Only ``"foot"``, which changes nothing.'
    )
    bibliography_header: str = _old_setting(
        "bibliography_header",
        validators.text,
        "Markup to put above each bibliography that has entries.",
    )
    footbibliography_header: str = _old_setting(
        "footbibliography_header", validators.text, "The same for each ``footbibliography``."
    )
    cite_id: str = _old_setting(
        "cite_id",
        validators.template("bibliography_count", "key"),
        "An entry's anchor, made of ``{key}`` and ``{bibliography_count}``.",
    )
    footcite_id: str = _old_setting(
        "footcite_id",
        validators.template("footbibliography_count", "key"),
        "A footnote's anchor, made of ``{key}`` and ``{footbibliography_count}``.",
    )
    bibliography_id: str = _old_setting(
        "bibliography_id",
        validators.template("bibliography_count"),
        "A bibliography's anchor, made of ``{bibliography_count}``.",
    )
    footbibliography_id: str = _old_setting(
        "footbibliography_id",
        validators.template("footbibliography_count"),
        "A ``footbibliography``'s anchor, made of ``{footbibliography_count}``.",
    )

    #: The directory of ``conf.py``.
    confdir: Path = Path()
    #: Sphinx's setting ``language``.
    language: str = "en"
    #: One line of TeX that defines the project's macros for MathJax.
    mathjax_macros: str = ""
    #: Whether the project sets ``bibtex_bibfiles`` or ``bibtex_default_style``.
    migrated: bool = False
    #: The name under which ``conf.py`` sets each field. A field that has its default is absent.
    given_as: Mapping[str, str] = field(default_factory=dict)
    #: The line of ``conf.py`` that assigns to each name.
    locations: Mapping[str, SourceLocation] = field(default_factory=dict)

    @property
    def options(self) -> Options:
        """The options for formatting, without the template, which is read for each build."""
        compression = {"sort": self.compress, "ranges": self.compress}
        citation_format = {
            **(compression if "compress" in self.given_as else {}),
            **self.citation_format,
        }
        # On one line, so that diagnostics have the line numbers of bst_preamble.
        preamble = self.mathjax_macros + self.preamble
        return Options(
            encoding=self.encoding,
            repair=self.repair,
            max_authors=self.max_authors,
            link_titles=self.link_titles,
            # sphinxcontrib-bibtex lists only the first of several entries with one key.
            rename_clashes=not self.migrated,
            preamble=from_text("<bst_preamble>", preamble).source if preamble else None,
            limits=self.limits,
            citation_style=style_of_kind(self.citation_style).over(
                style_of_format(citation_format)
            ),
            style_options=self.style_options.with_default_language(self.language),
        )

    def location(self, attribute: str) -> SourceLocation:
        """Return the line of ``conf.py`` that sets the field `attribute`."""
        default = SourceLocation(str(self.confdir / "conf.py"), None)
        return self.locations.get(self.given_as.get(attribute, ""), default)


def every_setting() -> Iterator[tuple[str, Setting]]:
    """Yield each field of `Settings` that ``conf.py`` can set, with its metadata."""
    return ((item.name, item.metadata["setting"]) for item in fields(Settings) if item.metadata)


def register_settings(app: Sphinx) -> None:
    for attribute, setting in every_setting():
        rebuild: Literal["env", ""] = "env" if setting.rereads else ""
        for name in setting.names(attribute):
            default = copy(_registered_default(name, setting))
            app.add_config_value(name, default, rebuild, [setting.value_type, type(None)])


def read_settings(config: Config, confdir: Path) -> tuple[Settings, list[Diagnostic]]:
    """Return the project's settings. An invalid setting is reported, and keeps its default."""
    values: dict[str, Any] = {}
    given_as = {}
    locations = _assignments(confdir / "conf.py")
    given = [name for name in _every_name() if _is_given(name, config)]
    diagnostics = list(_misspellings(locations, given))
    for attribute, setting in every_setting():
        if not (name := next(filter(given.__contains__, setting.names(attribute)), None)):
            continue
        value, problems = translated(name, config[name])
        try:
            values[attribute], given_as[attribute] = setting.validator(value), name
        except BstError as error:
            problems.append(error.diagnostic)
        location = locations.get(name, SourceLocation(str(confdir / "conf.py"), None))
        diagnostics += [
            location.attach_to(problem._replace(message=f"{name}: {problem.message}"))
            for problem in problems
        ]
    migrated = any(
        old in given and new not in given
        for old, new in (("bibtex_bibfiles", "bst_bibfiles"), ("bibtex_default_style", "bst_style"))
    )
    if migrated:
        values.setdefault("style", OLD_DEFAULT_STYLE)
    settings = Settings(
        **values,
        confdir=confdir,
        language=config.language or "en",
        mathjax_macros=mathjax.definitions(config),
        migrated=migrated,
        given_as=given_as,
        locations=locations,
    )
    return settings, diagnostics


def show_in_config(settings: Settings, config: Config) -> None:
    """Make `config` show the values in force, each with the type that is registered for it.

    Sphinx then has no reason to repeat a warning about a value of the wrong type.
    """
    for attribute, setting in every_setting():
        value = getattr(settings, attribute)
        if setting.value_type is dict:
            value = dict(config[f"bst_{attribute}"]) if attribute in settings.given_as else {}
        elif setting.value_type is list:
            value = list(value)
        for name in setting.names(attribute):
            if name.startswith("bst_"):
                config[name] = value
            elif not isinstance(config[name], setting.value_type | None):
                config[name] = value if settings.given_as.get(attribute) == name else None


def _every_name() -> dict[str, Setting]:
    return {name: setting for key, setting in every_setting() for name in setting.names(key)}


def _registered_default(name: str, setting: Setting) -> object:
    return setting.default if name.startswith("bst_") else None


def _is_given(name: str, config: Config) -> bool:
    """Return whether ``conf.py``, ``-D`` or another extension has set `name`."""
    if config[name] is None:
        return False
    # Only these two tell a value that equals the default from no value.
    is_assigned = name in config.overrides or name in config._raw_config
    return is_assigned or config[name] != _registered_default(name, _every_name()[name])


def _assignments(file: Path) -> dict[str, SourceLocation]:
    """Return the last line of `file` that assigns to each ``bst_`` or ``bibtex_`` name."""
    try:
        lines = file.read_text("utf-8", "replace").split("\n")
    except OSError:
        lines = []
    matches = enumerate(map(_ASSIGNMENT.match, lines), 1)
    return {match[1]: SourceLocation(str(file), number) for number, match in matches if match}


def _misspellings(assigned: Mapping[str, SourceLocation], given: list[str]) -> Iterator[Diagnostic]:
    """Report near misses. Sphinx ignores unknown names, which may be the user's own variables."""
    known = _every_name()
    for typed, location in assigned.items():
        for meant in [] if typed in known else get_close_matches(typed, known, n=1, cutoff=0.88):
            if meant not in given:
                problem = f"there is no setting {typed}; did you mean {meant}?"
                yield SphinxCode.UNKNOWN_SETTING.diagnostic(problem, *location)
