"""What a page asks for. These values are all that reading a page leaves in the environment."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple

from docutils import nodes

from sphinx_bst.citations.citer import Cited
from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.extension.conditions import Condition


class SourceLocation(NamedTuple):
    """A place in the user's files, for messages."""

    file: str | None
    line: int | None

    def of(self, diagnostic: Diagnostic) -> Diagnostic:
        return diagnostic._replace(file=self.file, line=self.line)


class DocPosition(NamedTuple):
    """A place in the project."""

    docname: str = ""
    #: The names of the sections and documented objects around it, the outermost first.
    sections: tuple[str, ...] = ()
    conditions: tuple[Condition, ...] = ()


class Scope(Enum):
    PROJECT = "project"
    FOLDER = "folder"
    PAGE = "page"
    SECTION = "section"


class ScopeRange(NamedTuple):
    """The part of the project whose citations a list answers for."""

    #: The parts of a folder's or a page's name; none for the whole project.
    path: tuple[str, ...] = ()
    #: None for a folder. Otherwise the way to a section, which is empty for a whole page.
    sections: tuple[str, ...] | None = None

    @classmethod
    def around(cls, position: DocPosition, scope: Scope) -> ScopeRange:
        path = tuple(position.docname.split("/"))
        match scope:
            case Scope.PROJECT:
                return cls()
            case Scope.FOLDER:
                return cls(path[:-1])
            case Scope.PAGE:
                return cls(path, ())
            case Scope.SECTION:
                return cls(path, position.sections)

    def holds(self, position: DocPosition) -> bool:
        path = tuple(position.docname.split("/"))
        if self.sections is None:
            return path[:-1][: len(self.path)] == self.path
        return path == self.path and position.sections[: len(self.sections)] == self.sections

    @property
    def depth(self) -> int:
        """Of two regions that hold the same place, the smaller is the deeper."""
        return len(self.path) + len(self.sections or ())


class CitationRequest(NamedTuple):
    #: A command of `citations.citer`, or `FULL` or `NOCITE`.
    command: str
    cited: tuple[Cited, ...]
    location: SourceLocation
    #: The link's text, if the author gave one.
    words: str | None = None
    #: A footcite, which adds nothing to any list.
    in_footnote: bool = False
    #: For an ``:external:`` citation, the name of its inventory, or "" for any.
    inventory: str | None = None
    position: DocPosition = DocPosition()
    #: Whether Sphinx copies it into tables of contents and the text of cross-references.
    in_heading: bool = False
    #: Whether an entry may link to it, which it may not where the text could be left out.
    linkable: bool = True

    @property
    def adds_to_lists(self) -> bool:
        return not self.in_footnote and self.inventory is None


FULL = "bibentry"
NOCITE = "nocite"


class BibliographyRequest(NamedTuple):
    location: SourceLocation
    #: Absolute paths; none for the project's databases.
    files: tuple[str, ...] = ()
    bbl: str | None = None
    style: str | None = None
    scope: Scope = Scope.PROJECT
    filter: str = "cited"
    #: Keys to list whatever the filter says.
    keys: tuple[str, ...] = ()
    #: ``citation``, ``bullet`` or ``enumerated``.
    form: str = "citation"
    enumtype: str = "arabic"
    #: None goes on from the previous enumerated list.
    start: int | None = 1
    labelprefix: str = ""
    keyprefix: str = ""
    group_by: str | None = None
    reversed: bool = False
    highlight: str = ""
    bibtex: bool = False
    position: DocPosition = DocPosition()
    #: Its position among the lists of its page, from 0.
    serial: int = 0

    @property
    def scope_range(self) -> ScopeRange:
        return ScopeRange.around(self.position, self.scope)

    @property
    def is_publication_list(self) -> bool:
        """Whether it has an order of its own."""
        return bool(self.group_by or self.reversed)


class DocumentInfo(NamedTuple):
    citations: tuple[CitationRequest, ...]
    lists: tuple[BibliographyRequest, ...]
    #: The targets of ``:any:`` roles, which may turn out to be keys.
    mentions: tuple[str, ...]
    #: The headings that hold citations, by each anchor that leads to them.
    headings: Mapping[str, nodes.Element]
    #: Those of the page's own ids that an entry's anchor could collide with.
    ids: frozenset[str]
