"""The settings in ``conf.py``.

Those that all front ends share are derived from `OPTIONS`. `Settings` declares the others. Every
setting is registered with the default None, which means that it is unset.
"""

from __future__ import annotations

import ast
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from sphinx.application import Sphinx
from sphinx.config import Config

from sphinx_bst.core.diagnostics import BstError, Diagnostic, bad_option
from sphinx_bst.core.reading import from_text
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import SourceLocation
from sphinx_bst.extension.hosts import mathjax, sphinxcontrib_bibtex
from sphinx_bst.formatting.options import OPTIONS, Option, Options, ValueKind, boolean, text
from sphinx_bst.formatting.options import path as one_path
from sphinx_bst.formatting.options import paths as list_of_paths
from sphinx_bst.journal.citation_style import CitationStyle, style_of_format

Validator: TypeAlias = Callable[[object], object]

_TYPES = {
    ValueKind.NUMBER: int,
    ValueKind.SWITCH: bool,
    ValueKind.PATHS: list,
    ValueKind.PAIRS: dict,
}
#: The names that shared settings have in sphinxcontrib-bibtex, after ``bibtex_``.
_OLD_NAMES = {
    "bibfiles": "bibfiles",
    "style": "default_style",
    "encoding": "encoding",
    "citation_style": "reference_style",
}


class Setting(NamedTuple):
    """The declaration of one setting, for Sphinx and for the manual."""

    #: Its name after ``bst_``. For a setting that only sphinxcontrib-bibtex has, that name is free.
    name: str
    #: The field of `Settings` that has its value, or of `Options` if it `is_shared`.
    attribute: str
    validator: Validator
    value_type: type
    #: Its default, as it would be written in ``conf.py``.
    default: object
    #: The text for the manual, in reStructuredText.
    help: str
    #: Its name in sphinxcontrib-bibtex, after ``bibtex_``.
    old: str | None = None
    #: Whether it has a ``bst_`` name.
    new: bool = True
    is_shared: bool = False

    @property
    def config_names(self) -> list[str]:
        """Its names in ``conf.py``. The first that is set takes effect."""
        return [f"bst_{self.name}"] * self.new + [f"bibtex_{self.old}"] * bool(self.old)


def paths(value: object) -> tuple[str, ...]:
    """Validate a list of paths, which ``sphinx-build -D`` passes as one string with commas."""
    if isinstance(value, str):
        value = [*filter(None, map(str.strip, value.split(",")))]
    return list_of_paths(value)


def _field_names(value: object) -> tuple[str, ...]:
    if not isinstance(value, str | list | tuple):
        raise bad_option(f"expected a list of fields, not {value!r}")
    return tuple(name.lower() for name in paths(value))


def _citation_format(value: object) -> CitationStyle:
    if not isinstance(value, Mapping):
        raise bad_option(f"expected a dict, not {value!r}")
    return style_of_format(value)


def _anchor_template(counter: str, *others: str) -> Validator:
    """Return a validator for a format string with the number `counter` and the texts `others`."""

    def check(value: object) -> str:
        try:
            text(value).format_map({counter: 1, **dict.fromkeys(others, "text")})
        except (LookupError, ValueError, AttributeError, TypeError):
            names = " and ".join(f"{{{name}}}" for name in (counter, *others))
            raise bad_option(f"{value!r} may contain only {names} in braces") from None
        return text(value)

    return check


def _setting(
    value_type: type, default: object, validator: Validator, help: str, old: str = ""
) -> Any:
    setting = Setting("", "", validator, value_type, default, help, old)
    normal_form = None if default is None else validator(default)
    return field(default_factory=lambda: normal_form, metadata={"setting": setting})


def _old_setting(old: str, validator: Validator, help: str) -> Any:
    setting = Setting("", "", validator, str, "", help, old, new=False)
    return field(default="", metadata={"setting": setting})


# ruff: noqa: RUF009  (the two functions above make fields, as dataclasses.field does)
@dataclass(frozen=True)
class Settings:
    """The validated settings. The field ``tooltips`` is ``bst_tooltips``, and so on."""

    path: tuple[str, ...] = _setting(list, [], paths, "More directories to search for styles.")
    preamble: str = _setting(
        str,
        "",
        text,
        "TeX that defines macros for the entries, or that sets up citations as in a LaTeX "
        "preamble, for example with ``\\setcitestyle``.",
    )
    citation_format: CitationStyle = _setting(
        dict,
        {},
        _citation_format,
        "The punctuation, order and fonts of citations and labels. See :ref:`citation-format`.",
    )
    compress: bool | None = _setting(
        bool,
        None,
        boolean,
        "Sort the keys of a citation, and join numbers into ranges: [1–3, 7]. If it is unset, the "
        "template or the style decides.",
    )
    page_bibliographies: bool | None = _setting(
        bool,
        None,
        boolean,
        "End each document that cites works with its own bibliography, unless it has a "
        "``bibliography`` directive. If it is unset, this happens in a project that has no such "
        "directive, and is not :doc:`migrated <migrating>`.",
    )
    markdown_citations: bool = _setting(
        bool,
        True,
        boolean,
        "Read ``[@key]``, ``@key`` and ``\\cite{key}`` in MyST documents. It is off by default in "
        "a :doc:`migrated <migrating>` project. Notebooks are always read.",
    )
    tooltips: bool = _setting(
        bool,
        True,
        boolean,
        "In HTML, a citation shows its entry in a :ref:`preview card <preview-card>`.",
        old="tooltips",
    )
    backrefs: bool = _setting(
        bool, True, boolean, "In HTML, an entry links back to where it is cited."
    )
    bibtex_fields: tuple[str, ...] = _setting(
        list,
        [],
        _field_names,
        "More fields for ``:bibtex:`` to show, such as ``abstract``. See :ref:`bibtex-source`.",
    )

    tooltips_style: str = _old_setting(
        "tooltips_style", one_path, "A style for tooltips, in place of the bibliography's."
    )
    foot_reference_style: str = _old_setting(
        "foot_reference_style", text, 'Only ``"foot"``, which changes nothing.'
    )
    bibliography_header: str = _old_setting(
        "bibliography_header", text, "Markup to put above each bibliography that has entries."
    )
    footbibliography_header: str = _old_setting(
        "footbibliography_header", text, "The same for each ``footbibliography``."
    )
    cite_id: str = _old_setting(
        "cite_id",
        _anchor_template("bibliography_count", "key"),
        "An entry's anchor, made of ``{key}`` and ``{bibliography_count}``.",
    )
    footcite_id: str = _old_setting(
        "footcite_id",
        _anchor_template("footbibliography_count", "key"),
        "A footnote's anchor, made of ``{key}`` and ``{footbibliography_count}``.",
    )
    bibliography_id: str = _old_setting(
        "bibliography_id",
        _anchor_template("bibliography_count"),
        "A bibliography's anchor, made of ``{bibliography_count}``.",
    )
    footbibliography_id: str = _old_setting(
        "footbibliography_id",
        _anchor_template("footbibliography_count"),
        "A ``footbibliography``'s anchor, made of ``{footbibliography_count}``.",
    )

    # `_MIGRATED` turns the following on, so that a project keeps what sphinxcontrib-bibtex did.

    #: Whether ``:style:`` names pybtex's styles and plug-ins.
    pybtex_style_names: bool = False
    #: Whether ``:filter: docname in docnames`` implies ``:scope: page``.
    filter_sets_scope: bool = False
    #: Whether the keys of a citation are put in the order of the bibliography.
    sorts_keys: bool = False
    #: Whether a problem that sphinxcontrib-bibtex accepted in silence is only information.
    only_old_warnings: bool = False
    #: Whether a bibliography in a PDF gets a heading if it follows text that cites.
    heading_after_citations: bool = False

    #: The shared settings, with absolute paths. None of their files has been read.
    options: Options = Options()
    #: The directory of ``conf.py``.
    confdir: Path = Path()
    #: The name under which ``conf.py`` sets each setting. One that is unset is absent.
    given_as: Mapping[str, str] = field(default_factory=dict)
    #: The line of ``conf.py`` that assigns to each name.
    locations: Mapping[str, SourceLocation] = field(default_factory=dict)

    def location(self, name: str) -> SourceLocation:
        """Return the line of ``conf.py`` that sets ``bst_NAME``, or its old equivalent."""
        default = SourceLocation(str(self.confdir / "conf.py"), None)
        return self.locations.get(self.given_as.get(name, ""), default)


#: The defaults of a project that sets ``bibtex_bibfiles`` or ``bibtex_default_style``.
_MIGRATED: Mapping[str, object] = {
    "pybtex_style_names": True,
    "filter_sets_scope": True,
    "sorts_keys": True,
    "only_old_warnings": True,
    "heading_after_citations": True,
    "page_bibliographies": False,
    "markdown_citations": False,
    # Other sites may link to these anchors.
    "footcite_id": "footcite-{key}",
}


def every_setting() -> Iterator[Setting]:
    """Yield each setting that ``conf.py`` can have."""
    for option in OPTIONS.values():
        if option.setting:
            yield _shared_setting(option.setting, option)
    for item in fields(Settings):
        if item.metadata:
            yield item.metadata["setting"]._replace(name=item.name, attribute=item.name)


def _shared_setting(name: str, option: Option) -> Setting:
    value_type = _TYPES.get(option.kind, str)
    is_literal = isinstance(option.default, str | int)
    return Setting(
        name,
        option.attribute,
        paths if option.validator is list_of_paths else option.validator,
        value_type,
        value_type() if value_type in (list, dict) else option.default if is_literal else None,
        f"{option.help[0].upper()}{option.help[1:]}.",
        _OLD_NAMES.get(name),
        is_shared=True,
    )


def register_settings(app: Sphinx) -> None:
    # `read.assumptions` and `outdated` find the documents that a changed setting affects.
    for setting in every_setting():
        for name in setting.config_names:
            app.add_config_value(name, None, "")


def read_settings(app: Sphinx) -> tuple[Settings, list[Diagnostic]]:
    """Return the project's settings. An invalid setting is reported, and keeps its default."""
    config, confdir = app.config, Path(app.confdir)
    own: dict[str, Any] = {}
    shared: dict[str, Any] = {"source_root": str(app.srcdir)}
    given_as = {}
    locations = _assignments(confdir / "conf.py")
    known = [name for setting in every_setting() for name in setting.config_names]
    given = [name for name in known if config[name] is not None]
    diagnostics = list(_misspellings(locations, known, given))
    for setting in every_setting():
        if not (name := next(filter(given.__contains__, setting.config_names), None)):
            continue
        value, problems = sphinxcontrib_bibtex.translated(name, config[name])
        try:
            (shared if setting.is_shared else own)[setting.attribute] = setting.validator(value)
            given_as[setting.name] = name
        except BstError as error:
            problems.append(error.diagnostic)
        location = locations.get(name, SourceLocation(str(confdir / "conf.py"), None))
        diagnostics += [
            location.attach_to(problem._replace(message=f"{name}: {problem.message}"))
            for problem in problems
        ]
    if any(
        f"bibtex_{_OLD_NAMES[name]}" in given and f"bst_{name}" not in given
        for name in ("bibfiles", "style")
    ):
        own = {**_MIGRATED, **own}
        # sphinxcontrib-bibtex lists only the first of several entries with one key.
        shared["rename_clashes"] = False
    settings = Settings(**own, confdir=confdir, given_as=given_as, locations=locations)
    return replace(settings, options=_options(Options(**shared), settings, config)), diagnostics


def _options(options: Options, settings: Settings, config: Config) -> Options:
    """Return `options` with the settings that only Sphinx has, and with Sphinx's own."""
    citation_style = options.citation_style.over(settings.citation_format)
    if (compress := settings.compress) is not None:
        citation_style = citation_style.over(CitationStyle.of(sort=compress, ranges=compress))
    # On one line, so that diagnostics have the line numbers of bst_preamble.
    preamble = mathjax.definitions(config) + settings.preamble
    for option in OPTIONS.values():
        if value := getattr(options, option.attribute):
            if option.kind is ValueKind.PATH:
                value = os.path.normpath(settings.confdir / value)
            elif option.kind is ValueKind.PATHS:
                value = tuple(dict.fromkeys(os.path.normpath(settings.confdir / p) for p in value))
            options = replace(options, **{option.attribute: value})
    return replace(
        options,
        preamble=from_text("<bst_preamble>", preamble).source if preamble else None,
        citation_style=citation_style,
        style_options=options.style_options.with_default_language(config.language),
    )


def _assignments(file: Path) -> dict[str, SourceLocation]:
    """Return the last line of `file` that assigns to each ``bst_`` or ``bibtex_`` name."""
    try:
        tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError):
        return {}
    assigned = (
        (node.lineno, node.id)
        for node in ast.walk(tree)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    )
    return {
        name: SourceLocation(str(file), line)
        for line, name in sorted(assigned)
        if name.startswith(("bst_", "bibtex_"))
    }


def _misspellings(
    assigned: Mapping[str, SourceLocation], known: list[str], given: list[str]
) -> Iterator[Diagnostic]:
    """Report near misses. Sphinx ignores unknown names, which may be the user's own variables."""
    for typed, location in assigned.items():
        for meant in [] if typed in known else get_close_matches(typed, known, n=1, cutoff=0.88):
            if meant not in given:
                problem = f"there is no setting {typed}; did you mean {meant}?"
                yield SphinxCode.UNKNOWN_SETTING.diagnostic(problem, *location)
