"""One run of a style's commands over a list of entries."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sphinx_bst.core.limits import Limits
from sphinx_bst.engine.language.outline import SORT_KEY_SLOT
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.runtime.budget import LimitError
from sphinx_bst.engine.runtime.entries import EntryMemory, EntryState, entry_states
from sphinx_bst.engine.runtime.library import RuntimeLibrary
from sphinx_bst.engine.runtime.tracing import Trace, Tracer
from sphinx_bst.engine.style import Style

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
        self._records = records
        self._entries: list[EntryState] = []
        self._is_traced = trace is not None
        self._library = library = RuntimeLibrary(style, preamble, limits)
        self.messages, self.stack, self.output = library.messages, library.stack, library.output
        readable = style.alphabet.readable
        self.tracer = Tracer(trace or Trace(), self.stack, self.messages.key, readable)
        #: The size of the output before the current entry or command. A runaway keeps that much.
        self._complete_size = 0

    @property
    def keys(self) -> list[str]:
        return [entry.record.key for entry in self._entries]

    def run(self, progress: Progress | None = None, *, is_fragment: bool = False) -> None:
        """Carry out the commands. If a limit is exceeded, report that and stop.

        A fragment keeps its stack, and a last line without newline$.
        """
        try:
            self._load_functions()
            self._run_commands(progress, keep_stack=is_fragment)
            self.output.finish(keep_open_line=is_fragment)
        except LimitError as error:
            self._report_limit(error, error.limit, error.cause)
        except RecursionError as error:
            self._report_limit(error, "nesting", "functions call each other too deeply")

    def _load_functions(self) -> None:
        style, library = self._style, self._library
        types = {record.type for record in self._records}
        if not self._is_traced and (compiled := style.compiled(types)):
            self.messages.line_map = compiled.line_map
            exec(compiled.code, library.namespace)
        else:
            from sphinx_bst.engine.runtime.interpreter import Interpreter

            tracer = self.tracer if self._is_traced else None
            Interpreter(style.program(), library, tracer).export_functions()

    def _run_commands(self, progress: Progress | None, keep_stack: bool) -> None:
        memory = EntryMemory(self._style, len(self._records), self._limits)
        self._entries = entry_states(self._style, self._records)
        commands = self._style.outline.commands
        passes = sum(verb in ("iterate", "reverse") for verb, *_ in commands)
        done = 0
        for verb, name, line, default_type in commands:
            self._library.default_type = default_type
            if verb == "sort":
                self._sort()
            elif verb == "execute":
                self._caller(name, line, in_entry=False, keep_stack=keep_stack)(None, None)
            elif verb != "read":
                call = self._caller(name, line, in_entry=True, keep_stack=False)
                for entry in self._entries if verb == "iterate" else reversed(self._entries):
                    call(entry.record, entry.values)
                    if memory.is_at_risk:
                        memory.update(entry)
                    if progress:
                        done += 1
                        progress(done // passes, len(self._entries))

    def _caller(
        self, name: str, line: int, *, in_entry: bool, keep_stack: bool
    ) -> Callable[[Record | None, list[Any] | None], None]:
        """Return a function that runs the command at `line` for one entry, or for none."""
        function = self._library.exports[name, in_entry]
        namespace, restart = self._library.namespace, self._library.budget.restart
        messages, stack, written = self.messages, self.stack, self.output.data

        def call(record: Record | None, values: list[Any] | None) -> None:
            messages.record = record
            messages.line = line
            messages.count = 0
            namespace["entry"] = values
            self._complete_size = len(written)
            restart()
            function()
            if stack and not keep_stack:
                messages.line = line
                messages.leftovers(name, stack)
                stack.clear()

        return call

    def _sort(self) -> None:
        sort_key = self._style.alphabet.sort_key
        self._entries.sort(
            key=lambda entry: (sort_key(entry.values[SORT_KEY_SLOT]), entry.position)
        )

    def _report_limit(self, error: Exception, limit: str, cause: str) -> None:
        messages = self.messages
        key = messages.key()
        cause += f", for entry {key}" if key else ""
        line = messages.line_of(error.__traceback__) or None
        messages.diagnostics.append(self._limits.exceeded(limit, cause, messages.file, line, key))
        self.output.truncate(self._complete_size)
        self.stack.clear()
