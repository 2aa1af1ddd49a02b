"""The content of a ``.bbl`` file of biblatex. All text is still TeX."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic


class NameParts(NamedTuple):
    """The name of one person or organization, in the parts that biblatex distinguishes."""

    family: str = ""
    given: str = ""
    prefix: str = ""
    suffix: str = ""


@dataclass
class BiblatexEntry:
    r"""The data between ``\entry`` and ``\endentry``."""

    key: str
    type: str
    line: int
    #: Whether an option such as ``skipbib`` keeps the entry out of the bibliography.
    is_skipped: bool = False
    fields: dict[str, str] = field(default_factory=dict)
    names: dict[str, list[NameParts]] = field(default_factory=dict)
    #: Fields with several items, such as ``publisher``.
    lists: dict[str, list[str]] = field(default_factory=dict)
    #: The names of the booleans that are true, such as ``moreauthor``.
    flags: set[str] = field(default_factory=set)
    #: The keys of the entries in a ``@set``.
    members: list[str] = field(default_factory=list)
    #: The keys of the entries that are printed after this one, such as its translation.
    related: list[str] = field(default_factory=list)


class DataList(NamedTuple):
    """The entries of one refsection in one order. A refsection can have several data lists."""

    #: The number of refsections that begin before this list.
    section: int
    #: The type and the name of the list, such as ``entry nyt/global//global/global``.
    name: str
    entries: list[BiblatexEntry]


class BiblatexFile(NamedTuple):
    """A parsed file, with the problems that were found in it."""

    lists: list[DataList]
    #: The TeX of the databases' ``@preamble`` entries.
    preambles: list[str]
    #: The key for each alias that is cited, which is in lower case.
    aliases: dict[str, str]
    diagnostics: list[Diagnostic]
