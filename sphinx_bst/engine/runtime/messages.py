"""Warnings and run-time errors of a style."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from types import FrameType, TracebackType

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.language.builtins import (
    ANY,
    BUILTINS,
    FIELD,
    FUNCTION,
    INTEGER,
    STRING,
    Nothing,
    Value,
)
from sphinx_bst.engine.records import Record
from sphinx_bst.engine.runtime.memory import size_of
from sphinx_bst.engine.runtime.tracing import shown
from sphinx_bst.engine.style import COMPILED
from sphinx_bst.engine.text.alphabet import Alphabet

#: For one entry, or one command outside the entries. An endless loop must not fill the memory.
_MAX_MESSAGES = 1_000
#: For the whole run. It is enough for about 150,000 messages.
_MAX_TOTAL_BYTES = 30_000_000
_BYTES_PER_MESSAGE = 150
_STEPS_PER_MESSAGE = 20
_MAX_MESSAGE_LENGTH = 2_000
_MAX_VALUE_LENGTH = 60
_MAX_VALUES_SHOWN = 5
_TYPE_NAMES = {
    INTEGER: "an integer",
    STRING: "a string",
    FIELD: "a string or a field",
    FUNCTION: "a function",
    ANY: "a value",
}
#: The operands of these built-in functions are not well described by a list of their types.
_OPERANDS = {
    **dict.fromkeys("+-<>", "two integers"),
    **dict.fromkeys(("*", "change.case$"), "two strings"),
    "=": "two integers or two strings",
    ":=": "a value and a quoted variable",
    "if$": "an integer and two functions",
    "substring$": "a string and two integers",
    "swap$": "two values",
    "while$": "two functions",
}


class RunMessages:
    """Collects the diagnostics of one run, each with its line and its entry."""

    def __init__(self, file: str, alphabet: Alphabet, spend: Callable[[int], None]) -> None:
        self.diagnostics: list[Diagnostic] = []
        #: The current entry, and the number of messages since it became current.
        self.record: Record | None = None
        self.count = 0
        #: The line of the current command, or of the interpreter's current word.
        self.line = 0
        self.file = file
        #: For compiled code, the line of the style for each of its lines.
        self.line_map: Sequence[int] = ()
        self._spend = spend
        self._room = _MAX_TOTAL_BYTES
        self.alphabet = alphabet
        self._has_error = False

    def namespace(self) -> dict[str, Callable[..., object]]:
        return {
            "bad_assignment": self.bad_assignment,
            "bad_condition": self.bad_condition,
            "misuse": self.misuse,
            "no_entry": self.no_entry,
            "show": self.show,
            "underflow": self.underflow,
            "warn": self.warn,
        }

    def key(self) -> str | None:
        return self.alphabet.readable(self.record.key) if self.record else None

    def line_at(self, frame: FrameType | None) -> int:
        """Return the line of the style that `frame`, or the nearest of its callers, is running."""
        while frame and not (
            frame.f_code.co_filename == COMPILED and self.line_map[frame.f_lineno]
        ):
            frame = frame.f_back
        return self.line_map[frame.f_lineno] if frame else self.line

    def line_of(self, traceback: TracebackType | None) -> int:
        """Return the line of the style at which an exception was raised."""
        line = 0
        while traceback:
            if traceback.tb_frame.f_code.co_filename == COMPILED:
                line = self.line_map[traceback.tb_lineno] or line
            traceback = traceback.tb_next
        return line or self.line

    def report(self, code: EngineCode, message: str) -> None:
        """Add a diagnostic: at the entry if the data is at fault, and otherwise in the style."""
        self._spend(_STEPS_PER_MESSAGE)
        self.count += 1
        is_too_many = self.count > _MAX_MESSAGES or self._room < 0
        if is_too_many and (self._has_error or code.severity != "error"):
            return
        self._has_error |= code.severity == "error"
        message = self.alphabet.readable(message[:_MAX_MESSAGE_LENGTH])
        if self.record and code in (EngineCode.STYLE_WARNING, EngineCode.BAD_NAME):
            file, line = self.record.file, self.record.line
        else:
            file, line = self.file, self.line_at(sys._getframe())
        key = self.key()
        subject = _subject(code, message, f"{file}:{line}", key)
        if self.record and code not in (EngineCode.STYLE_WARNING, EngineCode.STYLE_MESSAGE):
            message += f", for entry {key}"
        self._room -= _BYTES_PER_MESSAGE + sum(map(size_of, (message, key or "", subject or "")))
        self.diagnostics.append(code.diagnostic(message, file, line, key, subject))

    def error(self, message: str) -> None:
        self.report(EngineCode.BST_ERROR, message)

    def warn(self, message: str) -> None:
        self.report(EngineCode.STYLE_WARNING, message)

    def show(self, value: Value) -> None:
        text = value if type(value) is str else shown(value, str).text.removeprefix("#")
        self.report(EngineCode.STYLE_MESSAGE, text)

    def no_entry(self, name: str) -> None:
        self.error(f"{name} needs an entry, and there is none outside ITERATE and REVERSE")

    def leftovers(self, function: str, values: Sequence[Value]) -> None:
        others = len(values) - _MAX_VALUES_SHOWN
        below = f", above {others} more" if others > 0 else ""
        self.error(f"{function} left {_described(values[-_MAX_VALUES_SHOWN:])} on the stack{below}")

    # As in BibTeX, each pop from an empty stack is an error, and its result causes no second one.

    def underflow(self, name: str, *popped: Value) -> Nothing:
        """Report that the stack is empty after the built-in `name` has taken `popped` from it."""
        values = [value for value in popped if not isinstance(value, Nothing)]
        state = f"has only {_described(values)}" if values else "is empty"
        self.error(f"{name} needs {_operands_of(name)}, but the stack {state}")
        return Nothing()

    def misuse(self, name: str, *operands: Value) -> None:
        """Report that an operand of the built-in `name` has the wrong type."""
        kinds = BUILTINS[name].takes
        wrong = [
            value for value, kind in zip(operands, kinds, strict=True) if type(value) not in kind
        ]
        if not any(isinstance(value, Nothing) for value in (wrong if name == "=" else wrong[-1:])):
            self.error(f"{name} needs {_operands_of(name)}, but got {_described(operands)}")

    def bad_condition(self, name: str, value: Value | None = None) -> Nothing:
        """Report a wrong condition of if$ or while$. Without `value`, the stack was empty."""
        return self._bad_value(f"{name} needs an integer as its condition", value)

    def bad_assignment(
        self, variable: str, is_integer: bool, value: Value | None = None
    ) -> Nothing:
        """Report a wrong value for a variable. Without `value`, the stack was empty."""
        wanted = _TYPE_NAMES[INTEGER if is_integer else STRING]
        return self._bad_value(f":= needs {wanted} for the variable {variable}", value)

    def _bad_value(self, requirement: str, value: Value | None) -> Nothing:
        if value is None:
            self.error(f"{requirement}, but the stack is empty")
        elif not isinstance(value, Nothing):
            self.error(f"{requirement}, but got {_described([value])}")
        return Nothing()


def _subject(code: EngineCode, message: str, location: str, key: str | None) -> str | None:
    """Return what the diagnostics of one cause have in common, whichever entry they are for."""
    if code is EngineCode.STYLE_MESSAGE:
        return None
    if code is EngineCode.STYLE_WARNING:  # the style's own text, which usually names the entry
        return "".join(message.rsplit(key, 1)) if key else message
    return message if code is EngineCode.BAD_NAME else location


def _operands_of(name: str) -> str:
    return _OPERANDS.get(name) or _listed([_TYPE_NAMES[kind] for kind in BUILTINS[name].takes])


def _described(values: Sequence[Value]) -> str:
    items = (shown(value, str, _MAX_VALUE_LENGTH) for value in values)
    return _listed([kind if kind == "nothing" else f"the {kind} {text}" for kind, text in items])


def _listed(items: list[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
