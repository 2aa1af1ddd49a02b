"""One run of a style's commands, and the entries as the style reads and changes them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import Any, TypeAlias

from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.engine.language.builtins import ENTRY_MAX, Missing
from sphinx_bst.engine.language.syntax import (
    CITE_SLOT,
    FIRST_DECLARED_SLOT,
    SORT_KEY_SLOT,
    TYPE_SLOT,
)
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.runtime.budget import LimitError
from sphinx_bst.engine.runtime.library import RuntimeLibrary
from sphinx_bst.engine.runtime.memory import size_of
from sphinx_bst.engine.runtime.tracing import Trace
from sphinx_bst.engine.style import Style
from sphinx_bst.engine.text.alphabet import WHITE

_BYTES_PER_FIELD = 8
_BYTES_PER_VARIABLE = 90
#: Real styles need less than this, so they can format a database of any size.
_FREE_BYTES_PER_ENTRY = 3_000

#: An entry, and the values of its fields and variables as `language.syntax.Outline` lays them out.
EntryState: TypeAlias = tuple[Record, list[Any]]
#: What a command runs for: an entry, or none under EXECUTE.
_Target: TypeAlias = EntryState | tuple[None, None]


def entry_states(style: Style, records: Sequence[Record]) -> list[EntryState]:
    """Return the initial state of each entry, with the fields that the style declares."""
    blank: list[Any] = [""] * FIRST_DECLARED_SLOT
    field_slots = {}
    for name, initial_value in style.outline.entry_slots:
        if initial_value is None:
            field_slots[name] = len(blank)
        blank.append(Missing.of(name) if initial_value is None else initial_value)
    entries = []
    for record in records:
        values = blank.copy()
        for name, text in record.fields.items():
            if name in field_slots:
                values[field_slots[name]] = text.strip(WHITE)
        values[CITE_SLOT] = record.key
        if record.type in style.entry_types:
            values[TYPE_SLOT] = record.type
        entries.append((record, values))
    return entries


class EntryMemory:
    """Enforces the ``size`` limit on the variables of all entries together."""

    def __init__(self, style: Style, entry_count: int, limits: Limits) -> None:
        """Raise `LimitError` if even the empty variables would be too large."""
        slots = dict(enumerate(style.outline.entry_slots, FIRST_DECLARED_SLOT))
        empty = sum(
            _BYTES_PER_FIELD if value is None else _BYTES_PER_VARIABLE
            for _, value in slots.values()
        )
        self._room = max(limits.size, DEFAULT_LIMITS.size)
        self._room += entry_count * (_FREE_BYTES_PER_ENTRY - empty)
        self._string_slots = [slot for slot, (_, value) in slots.items() if value == ""]
        self._sizes: dict[int, int] = {}
        #: Usually the strings fit even at their greatest length, and `update` need not be called.
        self.is_at_risk = entry_count * len(self._string_slots) * ENTRY_MAX * 4 > self._room
        self._check()

    def update(self, values: list[Any]) -> None:
        size = sum(size_of(values[slot]) for slot in self._string_slots)
        self._room -= size - self._sizes.get(id(values), 0)
        self._sizes[id(values)] = size
        self._check()

    def _check(self) -> None:
        if self._room < 0:
            raise LimitError("size", "the variables of the entries need too much memory")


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
        self._trace = trace
        self._library = library = RuntimeLibrary(style, preamble, limits)
        self.messages, self.stack, self.output = library.messages, library.stack, library.output
        if trace:
            trace.library = library
        #: The size of the output before the current entry or command. A runaway keeps that much.
        self._complete_size = 0

    @property
    def keys(self) -> list[str]:
        return [record.key for record, _ in self._entries]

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
        if not self._trace and (compiled := style.compiled(types)):
            self.messages.line_map = compiled.line_map
            exec(compiled.code, library.namespace)
        else:
            from sphinx_bst.engine.runtime.interpreter import Interpreter

            Interpreter(style.program(), library, self._trace).export_functions()

    def _run_commands(self, progress: Progress | None, keep_stack: bool) -> None:
        memory = EntryMemory(self._style, len(self._records), self._limits)
        self._entries = as_cited = entry_states(self._style, self._records)
        commands, sort_key = self._style.outline.commands, self._style.alphabet.sort_key
        passes = sum(verb in ("iterate", "reverse") for verb, *_ in commands)
        done = count(1)

        def watched(entries: Iterable[EntryState]) -> Iterator[EntryState]:
            for entry in entries:
                yield entry
                if memory.is_at_risk:
                    memory.update(entry[1])
                if progress:
                    progress(next(done) // passes, len(as_cited))

        for verb, name, line, default_type in commands:
            self._library.default_type = default_type
            if verb == "sort":
                # The order of citation decides between equal keys.
                self._entries = sorted(as_cited, key=lambda e: sort_key(e[1][SORT_KEY_SLOT]))
            elif verb == "execute":
                self._runner(name, line, in_entry=False, keep_stack=keep_stack)([(None, None)])
            elif verb != "read":
                entries = self._entries if verb == "iterate" else reversed(self._entries)
                run = self._runner(name, line, in_entry=True, keep_stack=False)
                run(watched(entries) if progress or memory.is_at_risk else entries)

    def _runner(
        self, name: str, line: int, *, in_entry: bool, keep_stack: bool
    ) -> Callable[[Iterable[_Target]], None]:
        """Return a function that runs the command at `line` once for each target."""
        function = self._library.exports[name, in_entry]
        namespace, restart = self._library.namespace, self._library.budget.restart
        messages, stack, written = self.messages, self.stack, self.output.data

        def run(targets: Iterable[_Target]) -> None:
            for record, values in targets:
                messages.record = record
                namespace["entry"] = values
                messages.line = line
                messages.count = 0
                self._complete_size = len(written)
                restart()
                function()
                if stack and not keep_stack:
                    messages.line = line
                    messages.leftovers(name, stack)
                    stack.clear()

        def traced_run(targets: Iterable[_Target]) -> None:
            assert self._trace
            for target in targets:
                messages.record = target[0]
                self._trace.start_command(messages.key())
                try:
                    run([target])
                finally:
                    self._trace.stop_command()

        return traced_run if self._trace else run

    def _report_limit(self, error: Exception, limit: str, cause: str) -> None:
        messages = self.messages
        key = messages.key()
        cause += f", for entry {key}" if key else ""
        line = messages.line_of(error.__traceback__) or None
        messages.diagnostics.append(self._limits.exceeded(limit, cause, messages.file, line, key))
        self.output.truncate(self._complete_size)
        self.stack.clear()
