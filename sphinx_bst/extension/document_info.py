"""The citations and bibliographies of a document, as they are recorded when it is read.

These values are stored in Sphinx's environment. They hold no formatted text, so they stay valid
when a database, a style or another document changes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from docutils import nodes

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.extension.conditions import BuildCondition
from sphinx_bst.formatting.citations import CitationRequest
from sphinx_bst.styles.options import NO_STYLE_OPTIONS, StyleOptions


class SourceLocation(NamedTuple):
    """A file and a line, for diagnostics."""

    file: str | None
    line: int | None

    def attach_to(self, diagnostic: Diagnostic) -> Diagnostic:
        """Return `diagnostic`, moved to this location."""
        return diagnostic._replace(file=self.file, line=self.line)


class DocPosition(NamedTuple):
    """The position of a node in the structure of the project."""

    docname: str = ""
    #: The ids of the enclosing sections and documented objects, the outermost first.
    sections: tuple[str, ...] = ()
    #: The enclosing ``only`` and ``ifconfig`` directives.
    conditions: tuple[BuildCondition, ...] = ()


class Scope(Enum):
    """A value of the option ``:scope:``."""

    PROJECT = "project"
    FOLDER = "folder"
    PAGE = "page"
    SECTION = "section"


class Origin(Enum):
    """What asks for a bibliography."""

    DIRECTIVE = auto()
    #: ``<!-- bibliography -->``, or the list that a resolved notebook has stored.
    MARKER = auto()
    #: The setting ``bst_page_bibliographies``.
    AUTOMATIC = auto()


class ScopeRange(NamedTuple):
    """The directory, document or section whose citations a bibliography lists."""

    #: The components of the directory's or document's name. Empty for the whole project.
    path: tuple[str, ...] = ()
    #: None for a directory, empty for a whole document, and otherwise as in `DocPosition`.
    sections: tuple[str, ...] | None = None

    @classmethod
    def around(cls, position: DocPosition, scope: Scope) -> ScopeRange:
        """Return the range of a bibliography at `position` that has `scope`."""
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

    def contains(self, position: DocPosition) -> bool:
        if not self.path:
            return True
        path = tuple(position.docname.split("/"))
        if self.sections is None:
            return path[:-1][: len(self.path)] == self.path
        return path == self.path and position.sections[: len(self.sections)] == self.sections

    def outer_ranges(self) -> Iterator[ScopeRange]:
        """Yield the ranges that contain this one, the narrowest first."""
        for count in reversed(range(len(self.sections or ()))):
            yield ScopeRange(self.path, (self.sections or ())[:count])
        for count in reversed(range(len(self.path))):
            yield ScopeRange(self.path[:count])

    @property
    def depth(self) -> int:
        """The nesting depth. If two ranges contain the same position, the deeper is narrower."""
        return len(self.path) + len(self.sections or ())


@dataclass(frozen=True, kw_only=True)
class PlacedCitation(CitationRequest):
    """One use of a ``cite`` or ``footcite`` role, with its place in the project."""

    #: It is not in the ``repr``, because a citation that only moves changes no output.
    location: SourceLocation = field(repr=False)
    #: For an ``:external:`` citation, the name of its inventory, or "" for any inventory.
    inventory: str | None = None
    position: DocPosition = field(default_factory=DocPosition)
    #: Whether Sphinx copies it into tables of contents and the text of cross-references.
    in_heading: bool = False
    #: Whether an entry may link back to it. False in text that Sphinx may remove or copy.
    linkable: bool = True
    #: The titles of its page and of its innermost section or object, for the link back to it.
    titles: tuple[str, ...] = ()

    @property
    def adds_to_bibliographies(self) -> bool:
        return not self.in_footnote and self.inventory is None


class PlacedMention(NamedTuple):
    """A bare ``@word`` in Markdown that is no key, but may have been meant as one."""

    word: str
    location: SourceLocation
    #: The databases that the notebook has besides those of the project.
    files: tuple[str, ...]


class BibliographyRequest(NamedTuple):
    """One ``bibliography`` directive. Most fields are the options of the same name."""

    location: SourceLocation
    #: The absolute paths of its databases. Empty means those of ``bst_bibfiles``.
    files: tuple[str, ...] = ()
    bbl: str | None = None
    style: str | None = None
    style_options: StyleOptions = NO_STYLE_OPTIONS
    scope: Scope = Scope.PROJECT
    filter: str = "cited"
    #: The keys in the directive's body, which are listed regardless of the filter.
    keys: tuple[str, ...] = ()
    #: The option ``:list:``: ``citation``, ``bullet`` or ``enumerated``.
    list_type: str = "citation"
    enumtype: str = "arabic"
    #: None continues the previous enumerated list.
    start: int | None = 1
    labelprefix: str = ""
    keyprefix: str = ""
    group_by: tuple[str, ...] = ()
    reversed: bool = False
    highlight: str = ""
    bibtex: bool = False
    abstract: bool = False
    filter_box: bool = False
    position: DocPosition = DocPosition()
    #: Its index among the bibliographies of its document.
    serial: int = 0
    origin: Origin = Origin.DIRECTIVE
    #: Whether it is in the description of an object, such as a docstring.
    in_object: bool = False
    #: Whether a title or a rubric comes directly before it.
    follows_heading: bool = False

    @property
    def scope_range(self) -> ScopeRange:
        return ScopeRange.around(self.position, self.scope)


class DocumentInfo(NamedTuple):
    """Everything that is recorded about one document."""

    citations: tuple[PlacedCitation, ...]
    bibliographies: tuple[BibliographyRequest, ...]
    #: The targets of ``:any:`` roles and MyST links, which may be citation keys.
    any_targets: tuple[str, ...]
    #: Copies of the headings that contain citations, by each id that refers to the heading.
    headings: Mapping[str, nodes.Element]
    #: The ids in the document that could collide with the anchor of an entry.
    ids: tuple[str, ...]
    #: Whether ``only`` or ``ifconfig`` has removed citations from it.
    omits_citations: bool
    mentions: tuple[PlacedMention, ...] = ()
