"""The choices that every front end offers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from sphinx_bst.core.diagnostics import bad_option
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.source import Source
from sphinx_bst.journal.citation_style import CitationStyle
from sphinx_bst.journal.template import Template
from sphinx_bst.styles.options import NO_STYLE_OPTIONS, StyleOptions

DEFAULT_STYLE = "plain-web"

#: Called with the name of a stage, the number of entries done, and the total number.
Progress: TypeAlias = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Options:
    """The user's choices for reading and formatting. Its ``repr`` is part of Sphinx's cache key."""

    #: The encoding of databases and .bbl files. None detects it.
    encoding: str | None = None
    repair: bool = True
    max_authors: int | None = None
    #: Whether to link the title of an entry that has a DOI or URL, but shows no link.
    link_titles: bool = True
    #: Whether a bug in the style is an error even where BibTeX recovers from it.
    strict: bool = False
    #: Whether a different work that repeats a key gets a new key. Otherwise it is left out.
    rename_clashes: bool = True
    #: The user's TeX macros.
    preamble: Source | None = None
    limits: Limits = DEFAULT_LIMITS
    #: The fields that the user has set. They take precedence over every other source.
    citation_style: CitationStyle = field(default_factory=CitationStyle)
    #: The options for a built-in style.
    style_options: StyleOptions = NO_STYLE_OPTIONS
    #: The journal's template, as `read_template` returns it.
    template: Template | None = None
    #: Whether to interpret the style. For a few entries, that is faster than compiling it.
    interpret_style: bool = False

    def __post_init__(self) -> None:
        limit = self.max_authors
        if limit is not None and (not isinstance(limit, int) or limit < 1):
            raise bad_option(f"the maximum number of authors must be 1 or more, not {limit!r}")
