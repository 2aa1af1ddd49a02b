"""Errors and warnings as values, and the grouping of those that have one cause."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from enum import Enum
from typing import Literal, NamedTuple

from sphinx_bst.core.text import printable

#: An error means that something was lost, and a warning that a result may be wrong. Information and
#: notes fail no build. Front ends show a note, such as that of a repair, only on request.
Severity = Literal["error", "warning", "information", "note"]


class Diagnostic(NamedTuple):
    """An error, warning or note, with its location and the key of the entry that it concerns."""

    #: The kind of problem, such as ``key_not_found``.
    code: str
    #: ``error``, ``warning``, ``information`` or ``note``.
    severity: Severity
    #: One sentence, for a person to read.
    message: str
    #: The file name, or None if the problem is not in a file.
    file: str | None = None
    #: The line number, counted from 1, or None.
    line: int | None = None
    #: The citation key, or None if the problem is not about one entry.
    key: str | None = None
    #: The cause, such as the name of a macro or a field, or None. Diagnostics with the same code
    #: and subject are reported once, with a count.
    subject: str | None = None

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

    def __init__(self, severity: Severity, meaning: str, remedy: str) -> None:
        self.severity = severity
        self.meaning = meaning
        self.remedy = remedy

    @property
    def code(self) -> str:
        """The name that users see, and can put in ``suppress_warnings``."""
        return self.name.lower()

    def diagnostic(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        key: str | None = None,
        subject: str | None = None,
    ) -> Diagnostic:
        """Return a diagnostic of this kind."""
        return Diagnostic(self.code, self.severity, message, file, line, key, subject)


class OptionCode(Code):
    """Problems with the user's options."""

    BAD_OPTION = (
        "error",
        "A setting or an argument has a value that cannot be used.",
        "Use one of the values that the message lists.",
    )


def bad_option(problem: str) -> BstError:
    """Return the exception to raise for an invalid option."""
    return BstError(OptionCode.BAD_OPTION.diagnostic(problem))


#: Up to this many diagnostics of one cause are quicker to fix with the line of each.
_MAX_REPETITIONS = 3
_KEYS_SHOWN = 3
_STYLE_ERROR = "bst_error"


def summarized(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Return each diagnostic once. Of many with one cause, only the first keeps its severity.

    A cause is a code and a subject. The first diagnostic gets the count, and the others become
    notes, which ``--verbose`` shows. A style's error is summarized even if it is rare,
    because each repetition names the same line of the style.
    """
    results = {diagnostic: diagnostic for diagnostic in diagnostics}
    by_cause: defaultdict[tuple[str, str, str], list[Diagnostic]] = defaultdict(list)
    for item in results:
        if item.subject is not None and item.severity != "note":
            by_cause[item.code, item.severity, item.subject].append(item)
    for first, *others in by_cause.values():
        if len(others) >= (1 if first.code == _STYLE_ERROR else _MAX_REPETITIONS):
            results[first] = first._replace(message=f"{first.message} ({_count(others)})")
            for other in others:
                results[other] = other._replace(severity="note")
    return list(results.values())


def _count(others: list[Diagnostic]) -> str:
    keys = list(dict.fromkeys(diagnostic.key for diagnostic in others if diagnostic.key))
    shown = ", ".join(keys[:_KEYS_SHOWN]) + (", …" if len(keys) > _KEYS_SHOWN else "")
    return f"{len(others) + 1} times in all{shown and f', also in {shown}'}; -v lists each"


def to_show(diagnostics: Iterable[Diagnostic], *, verbose: bool) -> list[Diagnostic]:
    """Return each cause once. Notes are included only if `verbose` is set."""
    return [item for item in summarized(diagnostics) if verbose or item.severity != "note"]
