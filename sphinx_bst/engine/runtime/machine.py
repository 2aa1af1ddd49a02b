"""One run of a style's commands over a list of entries."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sphinx_bst.engine.language.outline import SORT_KEY_SLOT
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.runtime.budget import LimitError
from sphinx_bst.engine.runtime.entries import EntryState, entry_states
from sphinx_bst.engine.runtime.library import RuntimeLibrary
from sphinx_bst.engine.runtime.messages import RunMessages
from sphinx_bst.engine.runtime.tracing import Trace, Tracer
from sphinx_bst.engine.style import Style
from sphinx_bst.limits import Limits

#: Called with the number of entries that are done, and the total number.
Progress = Callable[[int, int], None]


class Machine:
    """Carries out a style's commands. After `run`, its attributes hold the results."""

    def __init__(
        self,
        style: Style,
        records: Sequence[Record],
        preamble: str,
        limits: Limits,
        trace: Trace | None = None,
    ) -> None:
        self._style = style
        self._limits = limits
        self._entries = entry_states(style, records)
        is_interpreted = style.is_interpreted or trace is not None
        compiled = None if is_interpreted else style.compiled({record.type for record in records})
        self.messages = RunMessages(
            style.source.name, compiled.line_map if compiled else (), style.alphabet
        )
        self._library = RuntimeLibrary(style, preamble, limits, self.messages)
        self.stack = self._library.stack
        self.output = self._library.output
        self.tracer = Tracer(
            trace or Trace(), self.stack, self.messages.key, style.alphabet.readable
        )
        #: The number of lines before the current entry or command. A runaway keeps those.
        self._complete_lines = 0
        if compiled:
            exec(compiled.code, self._library.namespace)
        else:
            from sphinx_bst.engine.runtime.interpreter import Interpreter

            tracer = None if trace is None else self.tracer
            Interpreter(style.program(), self._library, tracer).export_functions()

    @property
    def keys(self) -> list[str]:
        return [entry.record.key for entry in self._entries]

    def run(self, progress: Progress | None = None, *, keep_stack: bool = False) -> None:
        """Carry out the commands. If a limit is exceeded, report that and stop."""
        try:
            self._run_commands(progress, keep_stack)
        except LimitError as error:
            self._report_limit(error, error.limit, error.cause)
        except RecursionError as error:
            self._report_limit(error, "nesting", "functions call each other too deeply")

    def _run_commands(self, progress: Progress | None, keep_stack: bool) -> None:
        commands = self._style.outline.commands
        passes = sum(verb in ("iterate", "reverse") for verb, *_ in commands)
        done = 0
        for verb, name, line, default_type in commands:
            self._library.default_type = default_type
            if verb == "sort":
                self._sort()
            elif verb == "execute":
                self._call(name, line, None, keep_stack)
            elif verb != "read":
                for entry in self._entries if verb == "iterate" else reversed(self._entries):
                    self._call(name, line, entry)
                    if progress:
                        done += 1
                        progress(done // passes, len(self._entries))

    def _call(
        self, name: str, line: int, entry: EntryState | None, keep_stack: bool = False
    ) -> None:
        """Run the function of the command at `line` once."""
        messages, library = self.messages, self._library
        messages.record = entry.record if entry else None
        messages.line = line
        library.namespace["entry"] = entry.values if entry else None
        messages.count = library.budget.spent = library.budget.deadline = 0
        self._complete_lines = len(self.output.lines)
        library.exports[name, entry is not None]()
        if self.stack and not keep_stack:
            messages.line = line
            messages.leftovers(name, self.stack)
            self.stack.clear()

    def _sort(self) -> None:
        sort_key = self._style.alphabet.sort_key
        self._entries.sort(
            key=lambda entry: (sort_key(entry.values[SORT_KEY_SLOT]), entry.position)
        )

    def _report_limit(self, error: Exception, limit: str, cause: str) -> None:
        messages = self.messages
        key = messages.key()
        cause += f", for entry {key}" if key else ""
        line = messages.line_of(error.__traceback__)
        messages.diagnostics.append(self._limits.exceeded(limit, cause, messages.file, line, key))
        self.output.drop_from(self._complete_lines)
        self.stack.clear()
