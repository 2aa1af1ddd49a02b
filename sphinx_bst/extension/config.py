"""The settings in ``conf.py``. `Settings` drives their registration, validation and manual."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from sphinx.application import Sphinx
from sphinx.config import Config

from sphinx_bst.citations.style import (
    style_of_format,
    style_of_kind,
)
from sphinx_bst.diagnostics import BstError, Diagnostic
from sphinx_bst.extension import migration, validators
from sphinx_bst.extension.codes import SphinxCode
from sphinx_bst.extension.document_info import SourceLocation
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.inputs.loading import from_text
from sphinx_bst.limits import DEFAULT_LIMITS, Limits

Validator: TypeAlias = Callable[[object], object]

_ASSIGNMENT = re.compile(r"\s*((?:bst|bibtex)_\w+)\s*(?:\+?=|:)")


class Setting(NamedTuple):
    """The metadata of one field of `Settings`."""

    validator: Validator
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


def _setting(default: object, validator: Validator, help: str, old: str = "") -> Any:
    return field(
        default_factory=lambda: default, metadata={"setting": Setting(validator, help, old)}
    )


def _old_setting(old: str, validator: Validator, help: str) -> Any:
    setting = Setting(validator, help, old, new=False, rereads=True)
    return field(default="", metadata={"setting": setting})


# ruff: noqa: RUF009  (the two functions above make fields, as dataclasses.field does)
@dataclass(frozen=True)
class Settings:
    """The validated settings. The field ``style`` is ``bst_style`` in ``conf.py``, and so on."""

    bibfiles: tuple[str, ...] = _setting(
        (), validators.paths, "The databases, relative to ``conf.py``.", old="bibfiles"
    )
    encoding: str | None = _setting(
        None,
        validators.encoding,
        "The encoding of databases and ``.bbl`` files. ``None`` detects it.",
        old="encoding",
    )
    repair: bool = _setting(
        True,
        validators.boolean,
        "Repair entries before the style sees them. ``sphinx-build -v`` lists each repair.",
    )
    max_authors: int | None = _setting(
        None,
        validators.positive_integer,
        "Shorten longer lists of names to this many, and add “et al.”",
    )
    link_titles: bool = _setting(
        True,
        validators.boolean,
        "Link the title of an entry that has a DOI, URL or arXiv number but shows no link.",
    )
    style: str = _setting(
        DEFAULT_STYLE,
        validators.path,
        "A style's name or path. A name is looked up beside ``conf.py``, in ``bst_path``, on "
        "``BSTINPUTS``, in a TeX installation, and among the built-in styles.",
        old="default_style",
    )
    path: tuple[str, ...] = _setting((), validators.paths, "More directories to search for styles.")
    preamble: str = _setting("", validators.text, "TeX that defines macros which the entries use.")
    citation_style: str | None = _setting(
        None,
        validators.citation_kind,
        '``"numeric"`` (labels, including alphabetic ones), ``"authoryear"`` or ``"super"``. '
        "``None`` takes it from the template or the style.",
        old="reference_style",
    )
    citation_format: Mapping[str, object] = _setting(
        {}, validators.citation_format, "The brackets, separators and words of citations."
    )
    compress: bool = _setting(
        False,
        validators.boolean,
        "Sort the keys of a citation, and join numbers into ranges: [1–3, 7].",
    )
    tooltips: bool = _setting(
        True,
        validators.boolean,
        "In HTML, a citation shows its entry as a tooltip.",
        old="tooltips",
    )
    backrefs: bool = _setting(
        True, validators.boolean, "In HTML, an entry links back to where it is cited."
    )
    limits: Limits = _setting(
        DEFAULT_LIMITS, validators.limits, 'Limits to change, by name: ``{"steps": 50_000_000}``.'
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
    #: Whether the project sets ``bibtex_bibfiles`` or ``bibtex_default_style``.
    migrated: bool = False
    #: The line that sets each field. A field that has its default is absent.
    locations: Mapping[str, SourceLocation] = field(default_factory=dict)

    @property
    def options(self) -> Options:
        compression = {"sort": self.compress, "ranges": self.compress}
        citation_format = {
            **(compression if "compress" in self.locations else {}),
            **self.citation_format,
        }
        return Options(
            encoding=self.encoding,
            repair=self.repair,
            max_authors=self.max_authors,
            link_titles=self.link_titles,
            preamble=from_text("<bst_preamble>", self.preamble).source if self.preamble else None,
            limits=self.limits,
            citation_style=style_of_kind(self.citation_style).over(
                style_of_format(citation_format)
            ),
        )

    def location(self, attribute: str) -> SourceLocation:
        return self.locations.get(attribute, SourceLocation(str(self.confdir / "conf.py"), None))


def every_setting() -> Iterator[tuple[str, Setting]]:
    """Yield each field of `Settings` that ``conf.py`` can set, with its metadata."""
    return ((item.name, item.metadata["setting"]) for item in fields(Settings) if item.metadata)


def register_settings(app: Sphinx) -> None:
    for attribute, setting in every_setting():
        for name in setting.names(attribute):
            # None stands for "unset", which a default of the right type could not.
            app.add_config_value(name, None, "env" if setting.rereads else "")


def read_settings(config: Config, confdir: Path) -> tuple[Settings, list[Diagnostic]]:
    """Return the project's settings. An invalid setting is reported, and keeps its default."""
    given: dict[str, Any] = {}
    locations = {}
    used = set()
    assigned = _assignments(confdir / "conf.py")
    diagnostics = list(_misspellings(assigned, config))
    for attribute, setting in every_setting():
        name = next((name for name in setting.names(attribute) if config[name] is not None), None)
        if name is None:
            continue
        used.add(name)
        locations[attribute] = assigned.get(name, SourceLocation(str(confdir / "conf.py"), None))
        try:
            given[attribute] = setting.validator(migration.translated(name, config[name]))
        except BstError as error:
            problem = error.diagnostic._replace(message=f"{name}: {error.diagnostic.message}")
            diagnostics.append(locations[attribute].attach_to(problem))
    migrated = bool(used & {"bibtex_bibfiles", "bibtex_default_style"})
    if migrated:
        given.setdefault("style", migration.OLD_DEFAULT_STYLE)
    return Settings(**given, confdir=confdir, migrated=migrated, locations=locations), diagnostics


def _assignments(file: Path) -> dict[str, SourceLocation]:
    """Return the last line of `file` that assigns to each ``bst_`` or ``bibtex_`` name."""
    try:
        lines = file.read_text("utf-8", "replace").split("\n")
    except OSError:
        lines = []
    matches = enumerate(map(_ASSIGNMENT.match, lines), 1)
    return {match[1]: SourceLocation(str(file), number) for number, match in matches if match}


def _misspellings(assigned: Mapping[str, SourceLocation], config: Config) -> Iterator[Diagnostic]:
    """Report near misses. Sphinx ignores unknown names, which may be the user's own variables."""
    known = [name for attribute, setting in every_setting() for name in setting.names(attribute)]
    for typed, location in assigned.items():
        for meant in get_close_matches(typed, known, n=1, cutoff=0.88):
            if typed != meant and config[meant] is None:
                problem = f"there is no setting {typed}; did you mean {meant}?"
                yield SphinxCode.UNKNOWN_SETTING.diagnostic(problem, *location)
