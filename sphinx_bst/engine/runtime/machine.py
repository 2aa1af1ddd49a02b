"""One run of a compiled style over a list of entries."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.language.builtins import END_OF_STRING, ENTRY_MAX, GLOBAL_MAX
from sphinx_bst.engine.language.outline import SORT_KEY_SLOT
from sphinx_bst.engine.language.values import Quoted, Value, wrapped
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.runtime.budget import Gauge, LimitError, RunBudget
from sphinx_bst.engine.runtime.entries import entry_states
from sphinx_bst.engine.runtime.messages import RunMessages
from sphinx_bst.engine.runtime.output import BblWriter
from sphinx_bst.engine.runtime.strings import StringFunctions
from sphinx_bst.engine.runtime.tracing import Trace, Tracer
from sphinx_bst.engine.style import Style
from sphinx_bst.limits import Limits

Progress = Callable[[int, int], None]


class Machine:
    """Provides the names that compiled code uses, and carries out the style's commands."""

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
        types = {record.type for record in records}
        self._code, line_map, _ = style.compiled(types, traced=bool(trace))
        self._exports: dict[tuple[str, bool], Callable[[], None]] = {}
        self._default_type = ""
        #: The lines written before the current entry or command, which a runaway does not spoil.
        self._sound_lines = 0

        self.stack: list[Value] = []
        self.output = BblWriter(limits.output, style.alphabet)
        self.messages = RunMessages(style.source.name, line_map, style.alphabet)
        self.tracer = Tracer(
            trace or Trace(), self.stack, self.messages.key, style.alphabet.readable
        )
        self._unwritten = Gauge(self.output.pieces)
        self._budget = RunBudget(limits, self.stack, self._check_output)
        strings = StringFunctions(style.alphabet, self.messages.report, self._budget.check_clock)
        self._namespace: dict[str, object] = {
            **strings.namespace(),
            **self.messages.namespace(),
            **self.tracer.namespace(),
            "Quoted": Quoted,
            "assign": self._assign,
            "call_type": self._call_type,
            "choose": self._choose,
            "exports": self._exports,
            "fit_entry": self._fit_entry,
            "fit_global": self._fit_global,
            "long": self._budget.long,
            "newline": self.output.newline,
            "pop": self.stack.pop,
            "preamble": preamble,
            "push": self.stack.append,
            "repeat": self._repeat,
            "show_stack": self._show_stack,
            "stack": self.stack,
            "turns": self._budget.turns,
            "weigh": self._weigh,
            "wrapped": wrapped,
            "write": self.output.pieces.append,
        }

    @property
    def keys(self) -> list[str]:
        return [entry.record.key for entry in self._entries]

    def run(self, progress: Progress | None = None, *, keep_stack: bool = False) -> None:
        """Carry out the commands. A limit that is passed ends them, and is reported."""
        exec(self._code, self._namespace)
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
            self.messages.command_line, self._default_type = line, default_type
            if verb == "sort":
                self._sort()
            elif verb == "execute":
                self._perform(self._exports[name, False], None, keep_stack)
            elif verb != "read":
                function = self._exports[name, True]
                for entry in self._entries if verb == "iterate" else reversed(self._entries):
                    self._namespace["entry"] = entry.values
                    self._perform(function, entry.record)
                    if progress:
                        done += 1
                        progress(done // passes, len(self._entries))

    def _perform(
        self, function: Callable[[], None], record: Record | None, keep_stack: bool = False
    ) -> None:
        messages, budget = self.messages, self._budget
        messages.record = record
        messages.count = budget.spent = budget.deadline = 0
        self._sound_lines = len(self.output.lines)
        function()
        if self.stack and not keep_stack:
            messages.leftovers(self.stack)
            self.stack.clear()

    def _sort(self) -> None:
        sort_key = self._style.alphabet.sort_key
        self._entries.sort(
            key=lambda entry: (sort_key(entry.values[SORT_KEY_SLOT]), entry.position)
        )

    def _check_output(self) -> None:
        self.output.check(self._unwritten.estimate(self._limits.output))

    def _report_limit(self, error: Exception, limit: str, cause: str) -> None:
        messages = self.messages
        key = messages.key()
        cause += f", for entry {key}" if key else ""
        line = messages.line_of(error.__traceback__)
        messages.diagnostics.append(self._limits.exceeded(limit, cause, messages.file, line, key))
        self.output.drop_from(self._sound_lines)
        self.stack.clear()

    # What compiled code calls

    def _weigh(self, text: str) -> None:
        """With a long string about, a style needs no loop to fill the memory with copies."""
        self._budget.weigh(text)
        self._namespace.update(push=self._push_and_check, write=self._write_and_check)

    def _push_and_check(self, value: Value) -> None:
        self.stack.append(value)
        self._budget.check_stack()

    def _write_and_check(self, text: str) -> None:
        self.output.pieces.append(text)
        self._check_output()

    def _call_type(self) -> None:
        next(self._budget.turns)
        assert self.messages.record, "the compiler allows call.type$ only for an entry"
        kind = self.messages.record.type
        if name := kind if kind in self._style.entry_types else self._default_type:
            self._exports[name, True]()

    def _choose(self, test: int, then: Quoted, otherwise: Quoted) -> None:
        next(self._budget.turns)
        (then if test > 0 else otherwise).run()

    def _repeat(self, condition: Quoted, body: Quoted) -> None:
        for _ in self._budget.turns:
            condition.run()
            test = self.stack.pop() if self.stack else self.messages.underflow()
            if not isinstance(test, int):
                self.messages.misuse("if$", test)
                return
            if test <= 0:
                return
            body.run()

    def _assign(self, value: Value, target: Quoted) -> None:
        if target.assign:
            self.stack.append(value)
            target.assign()
        else:
            self.messages.error(f":= cannot assign to {target.name}, which is no variable")

    def _show_stack(self) -> None:
        while self.stack:
            self.messages.show(self.stack.pop())

    def _fit_entry(self, text: str) -> str:
        if len(text) > ENTRY_MAX:
            text = self._cut(text, ENTRY_MAX, "entry.max$")
        return text.partition(END_OF_STRING)[0]

    def _fit_global(self, text: str) -> str:
        """BibTeX only points at a field, and so cuts no more than what a style has built."""
        record = self.messages.record
        if record and any(text is field for field in record.fields.values()):
            return text
        return self._cut(text, GLOBAL_MAX, "global.max$")

    def _cut(self, text: str, most: int, name: str) -> str:
        if len(text) > self._budget.long:
            self._weigh(text)
        end = self._style.alphabet.head(text, most)
        if end < len(text):
            problem = f"a string was cut to {name}, {most} characters"
            self.messages.report(EngineCode.STRING_CUT, problem)
        return text[:end]
