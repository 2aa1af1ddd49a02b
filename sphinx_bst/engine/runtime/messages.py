"""What a running style has to say, and what is said of it when it errs."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from types import FrameType, TracebackType

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.engine.language.values import FIELD, INTEGER, STRING, Nothing, Types, Value
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.runtime.tracing import shown
from sphinx_bst.engine.style import COMPILED
from sphinx_bst.engine.text.alphabet import Alphabet

#: For one entry, or one command outside the entries. An endless loop must not fill the memory.
_MOST_MESSAGES = 1_000
_LONGEST_MESSAGE = 2_000
_LONGEST_VALUE = 60
_WANTED = {INTEGER: "an integer", STRING: "a string", FIELD: "a string or a field"}


class RunMessages:
    def __init__(self, file: str, line_map: Sequence[int], alphabet: Alphabet) -> None:
        self.diagnostics: list[Diagnostic] = []
        #: The entry being worked on, the line of the command, and the messages since either.
        self.record: Record | None = None
        self.command_line = 0
        self.count = 0
        self.file = file
        self._line_map = line_map
        self._alphabet = alphabet
        self._has_error = False

    def namespace(self) -> dict[str, Callable[..., object]]:
        return {
            "misassign": self.misassign,
            "misuse": self.misuse,
            "no_entry": self.no_entry,
            "show": self.show,
            "underflow": self.underflow,
            "warn": self.warn,
        }

    def key(self) -> str | None:
        return self._alphabet.readable(self.record.key) if self.record else None

    def line_at(self, frame: FrameType | None) -> int:
        """The style's line that `frame`, or the nearest of its callers, is running."""
        while frame and frame.f_code.co_filename != COMPILED:
            frame = frame.f_back
        return (frame and self._line_map[frame.f_lineno]) or self.command_line

    def line_of(self, traceback: TracebackType | None) -> int:
        """The style's line at which an exception was raised."""
        line = 0
        while traceback:
            if traceback.tb_frame.f_code.co_filename == COMPILED:
                line = self._line_map[traceback.tb_lineno]
            traceback = traceback.tb_next
        return line or self.command_line

    def report(self, code: EngineCode, message: str) -> None:
        """A fault of the style is told at its line, and any other at the entry's."""
        self.count += 1
        if self.count > _MOST_MESSAGES and (code.severity != "error" or self._has_error):
            return
        self._has_error |= code.severity == "error"
        message = self._alphabet.readable(message[:_LONGEST_MESSAGE])
        if self.record and code in (EngineCode.STYLE_WARNING, EngineCode.BAD_NAME):
            file, line = self.record.file, self.record.line
        else:
            file, line = self.file, self.line_at(sys._getframe())
        if self.record and code not in (EngineCode.STYLE_WARNING, EngineCode.STYLE_MESSAGE):
            message += f", for entry {self.key()}"
        self.diagnostics.append(code.diagnostic(message, file, line, self.key()))

    def error(self, message: str) -> None:
        self.report(EngineCode.BST_ERROR, message)

    def warn(self, message: str) -> None:
        self.report(EngineCode.STYLE_WARNING, message)

    def show(self, value: Value) -> None:
        text = value if type(value) is str else shown(value, str).text.removeprefix("#")
        self.report(EngineCode.STYLE_MESSAGE, text)

    def underflow(self) -> Nothing:
        self.error("the stack is empty, and a value was needed")
        return Nothing()

    def no_entry(self, name: str) -> None:
        self.error(f"{name} needs an entry, and there is none outside ITERATE and REVERSE")

    def leftovers(self, values: Sequence[Value]) -> None:
        top = ", ".join(map(_described, values[-5:]))
        self.error(f"the style left {len(values)} on the stack: {top}")

    def misuse(self, name: str, *operands: Value) -> None:
        """Complain of the topmost operand that has the wrong type."""
        if name == "=":
            if not any(isinstance(operand, Nothing) for operand in operands):
                self.error(f"= cannot compare {' with '.join(map(_described, operands))}")
            return
        for operand, kind in reversed(list(zip(operands, BUILTINS[name].takes, strict=False))):
            if type(operand) not in kind:
                self._wrong_type(name, operand, kind)
                return

    def misassign(self, variable: str, value: Value, is_integer: bool) -> None:
        self._wrong_type(f"the variable {variable}", value, INTEGER if is_integer else STRING)

    def _wrong_type(self, taker: str, value: Value, kind: Types) -> None:
        if not isinstance(value, Nothing):
            self.error(f"{taker} takes {_WANTED.get(kind, 'a function')}, not {_described(value)}")


def _described(value: Value) -> str:
    kind, text = shown(value, lambda text: text[:_LONGEST_VALUE])
    return kind if isinstance(value, Nothing) else f"the {kind} {text}"
