"""Errors, warnings and notes as values. Each front end shows them in its own way."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum
from typing import Literal, NamedTuple

from sphinx_bst.characters import printable

#: An error means that something was lost. A note, such as that of a repair, fails no build.
Severity = Literal["error", "warning", "note"]


class Diagnostic(NamedTuple):
    """An error, warning or note, with its location and the key of the entry that it concerns."""

    #: The kind of problem, such as ``key_not_found``.
    code: str
    #: ``error``, ``warning`` or ``note``.
    severity: Severity
    #: One sentence, for a person to read.
    message: str
    #: The file name, or None if the problem is not in a file.
    file: str | None = None
    #: The line number, counted from 1, or None.
    line: int | None = None
    #: The citation key, or None if the problem is not about one entry.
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


class Information(Diagnostic):
    """A note that front ends always show. Other notes are shown only with ``--verbose``."""

    __slots__ = ()


def is_verbose_only(diagnostic: Diagnostic) -> bool:
    """Return whether front ends show `diagnostic` only on request."""
    return diagnostic.severity == "note" and not isinstance(diagnostic, Information)


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    """Return whether any of `diagnostics` is an error."""
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


class BstError(Exception):
    """Raised for a problem that leaves no result, such as a style that cannot be found."""

    #: What went wrong, and where.
    diagnostic: Diagnostic

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


class Code(Enum):
    """A kind of diagnostic.

    Each package defines its codes in a subclass, and the manual's table is generated from them.
    The code that users see is the member's name in lower case.
    """

    def __init__(
        self, level: Literal["error", "warning", "information", "note"], meaning: str, remedy: str
    ) -> None:
        self.level = level
        self.severity: Severity = "note" if level == "information" else level
        self.meaning = meaning
        self.remedy = remedy

    @property
    def code(self) -> str:
        """The name that users see, and can put in ``suppress_warnings``."""
        return self.name.lower()

    def diagnostic(
        self, message: str, file: str | None = None, line: int | None = None, key: str | None = None
    ) -> Diagnostic:
        """Return a diagnostic of this kind."""
        make = Information if self.level == "information" else Diagnostic
        return make(self.code, self.severity, message, file, line, key)
