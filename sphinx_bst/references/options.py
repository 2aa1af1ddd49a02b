"""The choices that every front end offers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

from sphinx_bst.diagnostics import BstError
from sphinx_bst.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.references.codes import ReferenceCode
from sphinx_bst.source import Source

DEFAULT_STYLE = "plain-web"

#: Called with what is being done, how many entries are done, and how many there are.
Progress: TypeAlias = Callable[[str, int, int], None]


class CitationKind(Enum):
    NUMERIC = "numeric"
    AUTHOR_YEAR = "authoryear"
    SUPER = "super"


#: The punctuation and words of a citation, as a numeric one has them.
CITATION_FORMAT: Mapping[str, str] = {
    "open": "[",
    "close": "]",
    "separator": ", ",
    "author_year_separator": ", ",
    "year_separator": ", ",
    "note_separator": ", ",
    "and": "and",
    "et_al": "et\N{NO-BREAK SPACE}al.",
}


@dataclass(frozen=True)
class Options:
    #: Of databases and .bbl files. None detects it.
    encoding: str | None = None
    repair: bool = True
    max_authors: int | None = None
    #: The user's TeX macros.
    preamble: Source | None = None
    limits: Limits = DEFAULT_LIMITS
    #: None takes what the style's users expect.
    kind: CitationKind | None = None
    #: The user's departures from `CITATION_FORMAT`.
    citation_format: Mapping[str, str] = field(default_factory=dict)
    #: Sort the keys of a citation, and join runs of numbers to ranges.
    compress: bool = False

    def __post_init__(self) -> None:
        limit = self.max_authors
        if limit is not None and (not isinstance(limit, int) or limit < 1):
            raise bad_option(f"the most authors to show must be 1 or more, not {limit!r}")
        for name, value in self.citation_format.items():
            if name not in CITATION_FORMAT:
                parts = ", ".join(CITATION_FORMAT)
                raise bad_option(f"a citation format has no {name!r}; its parts are {parts}")
            if not isinstance(value, str):
                raise bad_option(f"{name!r} in the citation format must be text, not {value!r}")


def bad_option(problem: str) -> BstError:
    return BstError(ReferenceCode.BAD_OPTION.report(problem))
