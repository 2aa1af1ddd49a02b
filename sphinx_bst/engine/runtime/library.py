"""The state of a run, and the functions that a style's code calls."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sphinx_bst.core.limits import Limits
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.language.builtins import (
    END_OF_STRING,
    ENTRY_MAX,
    GLOBAL_MAX,
    Quoted,
    Value,
    wrapped,
)
from sphinx_bst.engine.runtime.budget import RunBudget
from sphinx_bst.engine.runtime.memory import LONG_STRING, MemoryMeter
from sphinx_bst.engine.runtime.messages import RunMessages
from sphinx_bst.engine.runtime.output import BblWriter
from sphinx_bst.engine.runtime.strings import Memos, StringFunctions
from sphinx_bst.engine.style import Style


class RuntimeLibrary:
    """Provides the `namespace` in which compiled code runs. The interpreter uses it too."""

    def __init__(self, style: Style, preamble: str, limits: Limits) -> None:
        self._style = style
        #: The machine adds ``entry`` to it, and the style's code adds its global variables.
        self.namespace: dict[str, Any] = {}
        #: The functions that commands and call.type$ can run, by name and by whether they run
        #: for an entry. The style's code fills this in.
        self.exports: dict[tuple[str, bool], Callable[[], None]] = {}
        #: The function for entry types that the style does not define.
        self.default_type = ""
        self.stack: list[Value] = []
        self.output = BblWriter(limits, style.alphabet)
        self._memory = MemoryMeter(limits, self.stack, self.namespace, self.output)
        self.budget = RunBudget(limits, self._memory.count_values)
        self.messages = messages = RunMessages(style.source.name, style.alphabet, self.budget.spend)
        self._long = min(limits.string, LONG_STRING)
        memos = Memos(self.budget, self._add_string)
        strings = StringFunctions(style.alphabet, messages.report, memos)
        self.namespace |= {
            **strings.namespace(),
            **messages.namespace(),
            "Quoted": Quoted,
            "assign": self._assign,
            "budget": self.budget,
            "call_type": self._call_type,
            "choose": self._choose,
            "exports": self.exports,
            "fit_entry": self._fit_entry,
            "fit_global": self._fit_global,
            "long": self._long,
            "newline": self.output.newline,
            "pop": self.stack.pop,
            "preamble": preamble,
            "push": self.stack.append,
            "repeat": self._repeat,
            "show_stack": self._show_stack,
            "stack": self.stack,
            "iterations": self.budget.iterations,
            "spend": self.budget.spend,
            "add_string": self._add_string,
            "wrapped": wrapped,
            "write": self.output.pieces.append,
        }

    def _add_string(self, text: str) -> None:
        """Count a new long string towards the memory limit."""
        self._memory.add_string(text)
        self.budget.spend_on_copy(len(text))

    def _call_type(self) -> None:
        next(self.budget.iterations)
        assert self.messages.record, "call.type$ is called only for an entry"
        kind = self.messages.record.type
        if name := kind if kind in self._style.entry_types else self.default_type:
            self.exports[name, True]()

    def _choose(self, test: int, then: Quoted, otherwise: Quoted) -> None:
        """Run an if$ whose functions were on the stack."""
        next(self.budget.iterations)
        (then if test > 0 else otherwise).run()

    def _repeat(self, condition: Quoted, body: Quoted) -> None:
        """Run a while$ whose functions were on the stack."""
        for _ in self.budget.iterations:
            condition.run()
            test = self.stack.pop() if self.stack else None
            if not isinstance(test, int):
                self.messages.bad_condition("while$", test)
                return
            if test <= 0:
                return
            body.run()

    def _assign(self, value: Value, target: Quoted) -> None:
        """Run a := whose variable was on the stack."""
        if target.assign:
            self.stack.append(value)
            target.assign()
        else:
            self.messages.error(f":= cannot assign to {target.name}, which is not a variable")

    def _show_stack(self) -> None:
        while self.stack:
            self.messages.show(self.stack.pop())

    def _fit_entry(self, text: str) -> str:
        """Return as much of `text` as an entry variable holds."""
        if len(text) > ENTRY_MAX:
            text = self._cut(text, ENTRY_MAX, "entry.max$")
        return text.partition(END_OF_STRING)[0]

    def _fit_global(self, text: str) -> str:
        """Return as much of `text` as a global variable holds. BibTeX never cuts a whole field."""
        if len(text) > self._long:
            self._add_string(text)
        if len(text) <= GLOBAL_MAX:
            return text
        record = self.messages.record
        if record and any(text is field for field in record.fields.values()):
            return text
        return self._cut(text, GLOBAL_MAX, "global.max$")

    def _cut(self, text: str, max_length: int, name: str) -> str:
        if self._style.alphabet.is_unicode and not text.isascii():
            self.budget.spend(max_length)  # The characters are counted one by one.
        end = self._style.alphabet.head(text, max_length)
        if end < len(text):
            problem = f"a string was cut to {name}, {max_length} characters"
            self.messages.report(EngineCode.STRING_CUT, problem)
        return text[:end]
