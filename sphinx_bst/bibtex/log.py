"""The ``.blg`` log. It keeps the phrases of BibTeX that latexmk and editors search for."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.limits import LimitCode
from sphinx_bst.core.text import printable
from sphinx_bst.engine.codes import EngineCode

#: The subject of an error about a file that an ``.aux`` names.
UNOPENED_FILE = "unopened file"
#: The run-time problems that are reported at a line of the style.
_WHILE_EXECUTING = {
    code.code
    for code in (EngineCode.BST_ERROR, EngineCode.STRING_CUT, EngineCode.UNBALANCED_BRACES)
}


class JobLog:
    """Collects the lines for the ``.blg`` and the terminal, and counts errors and warnings."""

    def __init__(self, *, terse: bool) -> None:
        self.for_file: list[str] = []
        self.for_terminal: list[str] = []
        #: These go to standard error, and are left out of `for_terminal`.
        self.exceeded_limits: list[Diagnostic] = []
        self._terse = terse
        self._errors = self._warnings = 0

    @property
    def status(self) -> int:
        """BibTeX's exit status, or 1 if a limit was exceeded."""
        return 1 if self.exceeded_limits else 2 if self._errors else 0

    def progress(self, line: str) -> None:
        self._add([line], is_shown=not self._terse)

    def remark(self, line: str) -> None:
        self._add([line])

    def report(
        self, diagnostics: Iterable[Diagnostic], readable: Callable[[str], str] = str
    ) -> None:
        for diagnostic in diagnostics:
            self._errors += diagnostic.severity == "error"
            self._warnings += diagnostic.severity == "warning"
            is_limit = diagnostic.code == LimitCode.LIMIT_EXCEEDED.code
            if is_limit:
                self.exceeded_limits.append(diagnostic)
            self._add(_lines(diagnostic, readable), is_shown=not is_limit)

    def summarize(self) -> None:
        count, noun = (
            (self._errors, "error message") if self._errors else (self._warnings, "warning")
        )
        if count:
            self.remark(f"(There was 1 {noun})" if count == 1 else f"(There were {count} {noun}s)")

    def _add(self, lines: list[str], *, is_shown: bool = True) -> None:
        lines = list(map(printable, lines))
        self.for_file += lines
        if is_shown:
            self.for_terminal += lines


def _lines(diagnostic: Diagnostic, readable: Callable[[str], str]) -> list[str]:
    code, severity, message, file, line, key, subject = diagnostic
    message = readable(message)
    place = f"line {line} of file {file}" if line else f"while reading file {file}"
    doing = "while executing" if code in _WHILE_EXECUTING else ""
    if severity == "note":
        return [message]
    if code == EngineCode.MISSING_ENTRY.code:
        return [f'Warning--I didn\'t find a database entry for "{readable(key or "")}"']
    if code == EngineCode.STYLE_WARNING.code:
        return [f"Warning--{message}"]
    if severity == "warning":
        return [f"Warning--{message}", f"{doing}--{place}"]
    # A file's name ends its line, as in BibTeX's log.
    if doing or subject == UNOPENED_FILE:
        return [message, f"{doing}---{place}"]
    return [f"{message}---{place}"]
