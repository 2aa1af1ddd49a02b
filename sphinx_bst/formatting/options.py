"""Every option that the front ends share, each declared once with its validator and its help.

Command-line flags, Sphinx settings, nbconvert's traits, a notebook's settings and pandoc's metadata
are all derived from `OPTIONS`. A validator takes the value as Python, JSON or YAML gives it, or as
the string that a command line gives, and returns its normal form.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from sphinx_bst.core.diagnostics import bad_option
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.text import Source
from sphinx_bst.journal.citation_style import CitationKind, CitationStyle, style_of_kind
from sphinx_bst.styles.options import NO_STYLE_OPTIONS, OPTION_NAMES, StyleOptions

if TYPE_CHECKING:
    from sphinx_bst.journal.paper import Paper
    from sphinx_bst.journal.template import Template

DEFAULT_STYLE = "plain-web"

#: Called with the name of a stage, the number of entries done, and the total number.
Progress: TypeAlias = Callable[[str, int, int], None]


class ValueKind(Enum):
    """The shape of an option's value, from which each front end derives its own syntax."""

    TEXT = auto()
    NUMBER = auto()
    SWITCH = auto()
    PATH = auto()
    PATHS = auto()
    #: A mapping, or a list of ``NAME=VALUE`` strings.
    PAIRS = auto()


class Option(NamedTuple):
    """The declaration of one option."""

    #: Its name as a trait and in metadata. With dashes for underscores, it is the flag.
    name: str
    #: The field of `Options` that has its value.
    attribute: str
    kind: ValueKind
    validator: Callable[[Any], object]
    default: object
    #: A phrase in lower case, for ``--help`` and the manual.
    help: str
    #: What stands for the value in ``--help``.
    metavar: str | None
    #: Its name in ``conf.py``, after ``bst_``. None if Sphinx has no such setting.
    setting: str | None
    #: Whether it also applies to a ready-made ``.bbl``.
    applies_to_bbl: bool
    #: All its values, if they are few.
    choices: tuple[str, ...] | None

    @property
    def flag(self) -> str:
        return self.name.replace("_", "-")


def text(value: object) -> str:
    if not isinstance(value, str):
        raise bad_option(f"expected text, not {value!r}")
    return value


def path(value: object) -> str:
    return text(fspath(value) if isinstance(value, PathLike) else value)


def paths(value: object) -> tuple[str, ...]:
    if isinstance(value, str | PathLike):
        return (path(value),)
    if not isinstance(value, list | tuple):
        raise bad_option(f"expected a list of paths, not {value!r}")
    return tuple(dict.fromkeys(map(path, value)))


def boolean(value: object) -> bool:
    spelling = str(value).lower()
    if spelling not in ("true", "false", "1", "0"):
        raise bad_option(f"expected True or False, not {value!r}")
    return spelling in ("true", "1")


def positive_integer(value: object) -> int:
    number = _number(value)
    if not isinstance(number, int) or isinstance(number, bool) or number < 1:
        raise bad_option(f"expected a whole number, 1 or more, not {value!r}")
    return number


def _encoding(value: object) -> str:
    try:
        "text".encode(text(value))
    except (LookupError, ValueError):
        raise bad_option(f"there is no encoding {value!r}") from None
    return text(value)


def _style_options(value: object) -> StyleOptions:
    if isinstance(value, str | list | tuple):
        return StyleOptions.from_assignments(_assignments(value))
    return StyleOptions.from_mapping(value)


def _limits(value: object) -> Limits:
    if isinstance(value, str | list | tuple):
        value = dict(assignment.partition("=")[::2] for assignment in _assignments(value))
    if not isinstance(value, Mapping):
        raise bad_option(f"expected a dict, not {value!r}")
    return DEFAULT_LIMITS.with_overrides({name: _number(limit) for name, limit in value.items()})


def _assignments(value: str | list[object] | tuple[object, ...]) -> list[str]:
    return [value] if isinstance(value, str) else [*map(text, value)]


def _number(value: object) -> object:
    digits = value.replace("_", "") if isinstance(value, str) else ""
    return int(digits) if digits.isdecimal() and len(digits) < 100 else value


def _option(
    default: object,
    kind: ValueKind,
    validator: Callable[[Any], object],
    help: str,
    *,
    metavar: str | None = None,
    name: str = "",
    setting: str | None = "",
    applies_to_bbl: bool = True,
    choices: tuple[str, ...] | None = None,
) -> Any:
    """Return a field of `Options`. `name` and `setting` default to the name of that field."""
    option = Option(
        name, "", kind, validator, default, help, metavar, setting, applies_to_bbl, choices
    )
    return field(default=default, metadata={"option": option})


# ruff: noqa: RUF009  (`_option` makes a field, as dataclasses.field does)
@dataclass(frozen=True)
class Options:
    """The user's choices for reading and formatting. Its ``repr`` is part of Sphinx's cache key."""

    bib: tuple[str, ...] = _option(
        (),
        ValueKind.PATHS,
        paths,
        "the databases, or a paper or .aux file that names them",
        metavar="FILE",
        setting="bibfiles",
        applies_to_bbl=False,
    )
    style: str | None = _option(
        None,
        ValueKind.TEXT,
        path,
        f"the name or path of a style (default: the template's, or {DEFAULT_STYLE})",
    )
    template_file: str | None = _option(
        None,
        ValueKind.PATH,
        path,
        "the journal's LaTeX template, which sets the style, citations, labels and macros",
        metavar="FILE.tex",
        name="template",
        setting="template",
    )
    style_options: StyleOptions = _option(
        NO_STYLE_OPTIONS,
        ValueKind.PAIRS,
        _style_options,
        f"the options of a built-in -web style: {', '.join(OPTION_NAMES)}",
        metavar="NAME=VALUE",
        name="option",
    )
    #: The fields that the user has set. They take precedence over every other source.
    citation_style: CitationStyle = _option(
        CitationStyle(),
        ValueKind.TEXT,
        style_of_kind,
        "the kind of citation: numeric for any label, authoryear or super (default: the "
        "template's or the style's)",
        choices=tuple(kind.value for kind in CitationKind),
    )
    preamble_file: str | None = _option(
        None,
        ValueKind.PATH,
        path,
        "a TeX file with your macros and citation set-up",
        metavar="FILE",
        name="preamble",
        setting=None,
    )
    encoding: str | None = _option(
        None,
        ValueKind.TEXT,
        _encoding,
        "the encoding of databases and .bbl files that are neither Unicode nor Windows-1252",
        metavar="NAME",
    )
    repair: bool = _option(
        True,
        ValueKind.SWITCH,
        boolean,
        "repair entries before the style sees them",
        applies_to_bbl=False,
    )
    full_repair: bool = _option(
        False,
        ValueKind.SWITCH,
        boolean,
        "apply every repair rule, even if a template or a paper then differs from LaTeX's output",
        applies_to_bbl=False,
    )
    max_authors: int | None = _option(
        None,
        ValueKind.NUMBER,
        positive_integer,
        'shorten longer lists of names to this many, and add "et al."',
        metavar="N",
        applies_to_bbl=False,
    )
    link_titles: bool = _option(
        True,
        ValueKind.SWITCH,
        boolean,
        "link the title of an entry that has a DOI, URL or arXiv number but shows no link",
    )
    limits: Limits = _option(
        DEFAULT_LIMITS,
        ValueKind.PAIRS,
        _limits,
        f"limits to raise, by name: {', '.join(Limits._fields)}",
        metavar="NAME=N",
        name="limit",
    )

    # The front end or the loader sets the remaining fields, and the user does not.

    #: The template, as the loader has read it.
    template: Template | None = None
    #: The paper that stood for a database, as the loader has read it.
    paper: Paper | None = None
    #: Sphinx's source directory. A paper may name files anywhere in it.
    source_root: str | None = None
    #: The user's TeX macros: the text that a front end has, or that of `preamble_file`.
    preamble: Source | None = None
    #: Whether a bug in the style is an error even where BibTeX recovers from it.
    strict: bool = False
    #: Whether a different work that repeats a key gets a new key. Otherwise it is left out.
    rename_clashes: bool = True
    #: Whether to interpret the style. For a few entries, that is faster than compiling it.
    interpret_style: bool = False

    @classmethod
    def of(cls, given: Mapping[str, object], **others: Any) -> Options:
        """Validate the values in `given`, whose keys are the names in `OPTIONS`. None is unset.

        `others` are fields that the front end sets itself.

        :raises BstError: If a name is unknown, or a value is not valid.
        """
        for name, value in given.items():
            if name not in OPTIONS:
                raise bad_option(f"there is no option '{name}'; it may need a newer sphinx-bst")
            if value is not None:
                others[OPTIONS[name].attribute] = OPTIONS[name].validator(value)
        return cls(**others)

    @property
    def input_files(self) -> list[str]:
        """The paths of the files that these options name, and of those that those name in turn."""
        named = filter(None, [*self.bib, self.style, self.template_file, self.preamble_file])
        templates = filter(None, [self.template, self.paper.template if self.paper else None])
        return [*dict.fromkeys([*named, *(file for read in templates for file in read.files)])]


def _declared(attribute: str, option: Option) -> Option:
    setting = attribute if option.setting == "" else option.setting
    return option._replace(name=option.name or attribute, attribute=attribute, setting=setting)


#: Every option that a user can set, by its name.
OPTIONS: Mapping[str, Option] = {
    option.name: option
    for option in (_declared(f.name, f.metadata["option"]) for f in fields(Options) if f.metadata)
}
