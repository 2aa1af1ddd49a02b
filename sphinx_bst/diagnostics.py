"""Problems as values. Each front end shows them in its own way."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum
from typing import Literal, NamedTuple

from sphinx_bst.characters import printable

#: An error means that something was lost; a note records a repair, and shows only on request.
Severity = Literal["error", "warning", "note"]


class Diagnostic(NamedTuple):
    """One problem: what it is, where it is, and the key of the entry that it concerns."""

    #: The kind of problem, such as ``key_not_found``.
    code: str
    #: ``error``, ``warning`` or ``note``.
    severity: Severity
    #: One sentence, for a person to read.
    message: str
    #: None where the problem is in no file.
    file: str | None = None
    #: Counted from 1, or None.
    line: int | None = None
    #: None where the problem concerns no single entry.
    key: str | None = None

    @property
    def location(self) -> str:
        """``file:line``, or as much of it as is known."""
        if self.file is None:
            return ""
        return f"{self.file}:{self.line}" if self.line else self.file

    def __str__(self) -> str:
        where = self.location or "sphinx-bst"
        return printable(f"{where}: {self.severity}: {self.message} [{self.code}]")


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


class BstError(Exception):
    """A problem that leaves no result, such as a style that cannot be found."""

    #: What went wrong, and where.
    diagnostic: Diagnostic

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


class Code(Enum):
    """A kind of diagnostic.

    Each package lists its own in a ``codes`` module, from which the manual's table is made.
    The code that users see is the member's name in lower case.
    """

    def __init__(self, severity: Severity, meaning: str, remedy: str) -> None:
        self.severity = severity
        self.meaning = meaning
        self.remedy = remedy

    @property
    def code(self) -> str:
        return self.name.lower()

    def diagnostic(
        self, message: str, file: str | None = None, line: int | None = None, key: str | None = None
    ) -> Diagnostic:
        return Diagnostic(self.code, self.severity, message, file, line, key)
