"""What ``sphinx-bst notebook`` does with one file. It needs the ``notebook`` extra."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from sphinx_bst.cli import terminal
from sphinx_bst.core import reading as loading
from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.files import write_atomically
from sphinx_bst.core.outputs import is_among
from sphinx_bst.core.text import printable
from sphinx_bst.formatting.flags import options_from
from sphinx_bst.notebook import stored
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.file import NotebookCell, NotebookFile
from sphinx_bst.notebook.markup import StoredMarkup
from sphinx_bst.notebook.saving import PairedFiles, carry_over_trust
from sphinx_bst.notebook.settings import NotebookSettings
from sphinx_bst.notebook.update import ResolvedNotebook, TypedNotebook

_STANDARD_OUTPUT = "-"


class NotebookRun:
    """Resolves, checks or restores one notebook, and prints one line about the result."""

    def __init__(self, file: str, arguments: Namespace) -> None:
        self._arguments = arguments
        self._target: str = arguments.output or file
        limits = options_from(arguments).limits
        self._original = NotebookFile(file, loading.read_bytes(file, limits))
        self._typed = TypedNotebook(file, self._original.cells)
        self._status = 0

    def run(self, flags: NotebookSettings) -> int:
        """Do what the arguments ask, and return the exit status."""
        if self._arguments.restore:
            self._restore(flags)
        else:
            self._update(flags)
        return self._status

    def _restore(self, flags: NotebookSettings) -> None:
        name = self._original.name
        dropped = None
        with suppress(BstError):  # damaged settings and missing files do not prevent this
            dropped = NotebookSettings.stored_in(name, self._original.cells)
        if lost := self._typed.lost_edits():
            with suppress(BstError):  # the style may explain lines of a list without a checksum
                lost = self._resolve(flags.over(dropped)).lost_edits
        if self._must_keep(lost):
            return
        summary = f"restored {_counted(len(self._typed.stored_citations), 'citation')}"
        if dropped and dropped.values:
            summary += f", and dropped the stored settings: {dropped.as_command_line()}"
        self._deliver(self._typed.restored_cells(), summary, "nothing to restore")

    def _update(self, flags: NotebookSettings) -> None:
        name, cells = self._original.name, self._original.cells
        metadata = self._original.notebook["metadata"]
        forgets = self._arguments.forget
        earlier = None if forgets else NotebookSettings.stored_in(name, cells, metadata)
        settings = self._typed.completed(flags.over(earlier), "--bib FILE")
        result = self._resolve(settings)
        self._report(result.diagnostics)
        if result.has_failed:
            self._status = 1
            self._say("not written, because none of its citations could be resolved")
        elif self._must_keep(result.lost_edits):
            return
        elif result.document.entries:
            is_chosen = forgets or earlier or settings.values.keys() & {"style", "template"}
            if self._typed.is_resolved and not is_chosen:
                problem = (
                    f"no settings are stored, so the style is {result.style_name}; "
                    "if this notebook had another, name it with --style"
                )
                self._report([NotebookCode.SETTINGS_NOT_STORED.diagnostic(problem, name)])
            counts = _describe(result)
            self._deliver(result.cells, f"resolved {counts}", f"up to date, {counts}")
        else:
            self._deliver(result.cells, "no citations, so no bibliography", "no citations")

    def _resolve(self, settings: NotebookSettings) -> ResolvedNotebook:
        name = self._original.name
        for_target = settings.for_storage(
            name if self._target == _STANDARD_OUTPUT else self._target
        )
        with terminal.progress_line() as progress:
            formatter = settings.formatter(name, strict=self._arguments.strict, progress=progress)
            return self._typed.resolve(formatter, StoredMarkup(for_target))

    def _must_keep(self, lost_edits: Sequence[Diagnostic]) -> bool:
        """Return whether nothing may be written, because that would lose the user's edits."""
        if not lost_edits or self._arguments.discard_edits:
            return False
        self._report(lost_edits)
        self._say(
            "not written, because generated text was edited; move what you want to keep, "
            "then run this again with --discard-edits"
        )
        return True

    def _deliver(self, cells: Sequence[NotebookCell], if_changed: str, if_unchanged: str) -> None:
        if self._arguments.check:
            if self._is_current(cells):
                self._say(if_unchanged)
            else:
                self._status = 1
                message = f"{self._target}: out of date; run this without --check"
                print(printable(message), file=sys.stderr)
            return
        result = self._original.with_cells(cells)
        is_changed = result != self._content_of_target()
        if self._target == _STANDARD_OUTPUT:
            terminal.write_bytes_out(result)
        elif is_changed:
            self._write(NotebookFile(self._target, result))
        self._say(if_changed if is_changed else if_unchanged)

    def _write(self, result: NotebookFile) -> None:
        target = Path(self._target)
        if is_among(target, [self._original.name]):
            paired_files = PairedFiles(self._original)
            write_atomically(target, result.data, expected=self._original.data)
            self._report(list(paired_files.update(result)))
        else:
            write_atomically(target, result.data)
        self._report(list(carry_over_trust(self._original, result)))

    def _is_current(self, cells: Sequence[NotebookCell]) -> bool:
        """Return whether the target already shows `cells`."""
        if (content := self._content_of_target()) is None:
            return False
        try:
            actual = NotebookFile(self._target, content)
        except BstError:
            return False
        wanted = NotebookFile(self._target, self._original.with_cells(cells))
        return _as_shown(actual) == _as_shown(wanted)

    def _content_of_target(self) -> bytes | None:
        if self._target in (self._original.name, _STANDARD_OUTPUT):
            return self._original.data
        try:
            return Path(self._target).read_bytes() if Path(self._target).is_file() else None
        except OSError:
            return None

    def _report(self, diagnostics: Sequence[Diagnostic]) -> None:
        verbose, strict = self._arguments.verbose, self._arguments.strict
        self._status |= terminal.report(diagnostics, verbose=verbose, strict=strict)

    def _say(self, summary: str) -> None:
        if self._target == _STANDARD_OUTPUT or Path(self._target).is_fifo():
            print(printable(f"{self._original.name}: {summary}"), file=sys.stderr)
        elif sys.stdout is not None:
            terminal.write_out(printable(f"{self._target}: {summary}") + "\n")


def _as_shown(file: NotebookFile) -> bytes:
    cells = [cell._replace(source=stored.as_shown(cell.source)) for cell in file.cells]
    return file.with_cells(cells)


def _describe(result: ResolvedNotebook) -> str:
    citations = _counted(result.resolved_count, "citation")
    entries = _counted(len(result.document.entries), "entry", "entries")
    left = f"; {result.unresolved_count} left as typed" if result.unresolved_count else ""
    return f"{citations} and {entries} in the style {result.style_name}{left}"


def _counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count} {singular if count == 1 else plural or singular + 's'}"
