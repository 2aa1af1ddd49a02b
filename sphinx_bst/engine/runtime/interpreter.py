"""Running a style's syntax tree word by word.

This is several times slower than compiled code, but it starts at once and can report each word. It
serves traces, and styles that format only a few entries. Tests compare it with the compiler.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from sphinx_bst.engine.language.builtins import BUILTINS, NEED_AN_ENTRY, Quoted, Value, wrapped
from sphinx_bst.engine.language.syntax import (
    CITE_SLOT,
    GLOBAL_ROLES,
    INTEGER_ROLES,
    TYPE_SLOT,
    VARIABLE_ROLES,
    Assign,
    Call,
    Definition,
    If,
    Literal,
    Node,
    Program,
    Quote,
    Role,
    While,
)
from sphinx_bst.engine.runtime.library import RuntimeLibrary
from sphinx_bst.engine.runtime.tracing import Trace
from sphinx_bst.engine.text.alphabet import WHITE

_Action = Callable[[], object]
_WORDS_PER_STEP = 2


class Interpreter:
    """Runs the functions of a style on the stack of a `RuntimeLibrary`."""

    def __init__(self, program: Program, library: RuntimeLibrary, trace: Trace | None) -> None:
        self._program = program
        self._library = library
        self._stack = library.stack
        self._messages = library.messages
        self._namespace = library.namespace
        self._spend = library.budget.spend
        self._trace = trace
        #: The trace, while it follows the current command.
        self._follower: Trace | None = None
        self._builtins = _builtin_functions(library.namespace, library.stack)
        #: For each name that has been called, the Python function that does so.
        self._actions: dict[Definition, _Action] = {}

    def export_functions(self) -> None:
        """Make the style's functions available to its commands, and initialize its variables."""
        for name, definition in self._program.definitions.items():
            if definition.role in GLOBAL_ROLES:
                self._namespace[definition.python_name] = definition.initial_value
            elif definition.role in (Role.FUNCTION, Role.BUILTIN):
                exports = self._library.exports
                exports[name, False] = exports[name, True] = partial(self._start, definition)

    def _start(self, target: Definition) -> None:
        self._follower = self._trace if self._trace and self._trace.is_following else None
        if target.role is Role.FUNCTION:
            self._run_function(target)
        else:
            self._call_here(target)

    def _call_here(self, target: Definition) -> None:
        """Call `target` as if it stood on the current line."""
        line = self._messages.line
        self._run([Call(line, target)])
        self._messages.line = line

    def _run_function(self, function: Definition) -> None:
        if (trace := self._follower) and not function.is_block:
            trace.enter(function)
            self._run(function.body)
            trace.leave()
        else:
            self._run(function.body)

    def _run(self, body: list[Node]) -> None:
        stack, messages, actions = self._stack, self._messages, self._actions
        trace = self._follower
        self._spend(1 + len(body) // _WORDS_PER_STEP)
        for node in body:
            messages.line = node.line
            place = trace.reach(node) if trace and _is_one_word(node) else None
            if type(node) is Call:
                (actions.get(node.target) or self._new_action(node.target))()
            elif type(node) is Literal:
                stack.append(node.value)
            elif type(node) is If:
                if (test := self._condition(node, "if$")) is not None:
                    self._run([node.then if test else node.otherwise])
            elif type(node) is Assign:
                self._assign(node.variable)
            elif type(node) is While:
                self._loop(node)
            elif type(node) is Quote:
                stack.append(self._quoted(node.target))
            if trace and place:
                trace.after(place)

    def _loop(self, node: While) -> None:
        while True:
            self._run([node.condition])
            self._messages.line = node.line
            if not self._condition(node, "while$"):
                return
            self._run([node.body])

    def _condition(self, node: Node, name: str) -> bool | None:
        """Pop the condition of if$ or while$. Return None if it is not an integer."""
        trace = self._follower
        place = trace.reach(node) if trace else None
        value = self._stack.pop() if self._stack else None
        if type(value) is not int:
            self._messages.bad_condition(name, value)
        if trace and place:
            trace.after(place)
        return value > 0 if type(value) is int else None

    def _quoted(self, target: Definition) -> Quoted:
        assign = partial(self._assign, target) if target.role in VARIABLE_ROLES else None
        return Quoted(target.name, partial(self._call_here, target), assign)

    def _new_action(self, target: Definition) -> _Action:
        action: _Action
        if target.role is Role.BUILTIN:
            action = self._builtin_action(target.name)
        elif target.role is Role.FUNCTION:
            action = partial(self._run_function, target)
        else:
            action = partial(self._read, target)
        self._actions[target] = action
        return action

    def _read(self, variable: Definition) -> None:
        if not variable.slot:
            self._stack.append(self._namespace[variable.python_name])
        elif entry := self._namespace["entry"]:
            self._stack.append(entry[variable.slot])
        else:
            self._messages.no_entry(variable.name)

    def _assign(self, variable: Definition) -> None:
        namespace, is_integer = self._namespace, variable.role in INTEGER_ROLES
        stack, bad_assignment = self._stack, self._messages.bad_assignment
        value = stack.pop() if stack else bad_assignment(variable.name, is_integer)
        if variable.slot and not namespace["entry"]:
            self._messages.no_entry(variable.name)
        elif type(value) is not (int if is_integer else str):
            bad_assignment(variable.name, is_integer, value)
        elif variable.slot:
            namespace["entry"][variable.slot] = (
                value if is_integer else namespace["fit_entry"](value)
            )
        else:
            namespace[variable.python_name] = (
                value if is_integer else namespace["fit_global"](value)
            )

    def _builtin_action(self, name: str) -> _Action:
        """Return a function that pops and checks the operands of a built-in, and applies it."""
        stack, messages, namespace = self._stack, self._messages, self._namespace
        function, signature = self._builtins[name], BUILTINS[name]
        kinds, count, needs_entry = signature.takes, len(signature.takes), name in NEED_AN_ENTRY
        is_allowed = _allowed_types(name).__contains__
        long, add_string = namespace["long"], namespace["add_string"]

        def apply() -> None:
            operands = stack[len(stack) - count :] if len(stack) >= count else stack[:]
            del stack[len(stack) - len(operands) :]
            while len(operands) < count:
                operands.insert(0, messages.underflow(name, *operands))
            if needs_entry and not namespace["entry"]:
                messages.no_entry(name)
            elif not kinds or is_allowed(tuple(map(type, operands))):
                if (result := function(*operands)) is not None:
                    stack.append(result)
                    if type(result) is str and len(result) > long:
                        add_string(result)
            else:
                messages.misuse(name, *operands)
                if signature.fallback is not None:
                    stack.append(signature.fallback)

        return apply


def _allowed_types(name: str) -> set[tuple[type, ...]]:
    """Return the combinations of operand types that the built-in `name` accepts."""
    return {(int, int), (str, str)} if name == "=" else set(product(*BUILTINS[name].takes))


def _is_one_word(node: Node) -> bool:
    """Return whether a trace sees `node` itself, and not only its condition and its blocks."""
    return not (node.target.is_block if type(node) is Call else type(node) in (If, While))


def _builtin_functions(
    library: dict[str, Any], stack: list[Value]
) -> dict[str, Callable[..., Value | None]]:
    """Return a function for each built-in. It returns the value to push, or None."""
    return {
        "+": lambda left, right: wrapped(left + right),
        "-": lambda left, right: wrapped(left - right),
        "<": lambda left, right: int(left < right),
        ">": lambda left, right: int(left > right),
        "=": lambda left, right: int(left == right),
        "*": operator.add,
        ":=": library["assign"],
        "add.period$": library["add_period"],
        "call.type$": library["call_type"],
        "change.case$": lambda *operands: library["change_case"][operands],
        "chr.to.int$": library["chr_to_int"].__getitem__,
        "cite$": lambda: library["entry"][CITE_SLOT],
        "duplicate$": lambda value: stack.extend((value, value)),
        "empty$": lambda text: int(not text.strip(WHITE)),
        "format.name$": lambda *operands: library["format_name"][operands],
        "if$": library["choose"],
        "int.to.chr$": library["int_to_chr"],
        "int.to.str$": str,
        "is.kanji.str$": library["has_kanji"].__getitem__,
        "missing$": lambda text: int(type(text) is not str),
        "newline$": library["newline"],
        "num.names$": library["num_names"].__getitem__,
        "pop$": lambda _: None,
        "preamble$": lambda: library["preamble"],
        "purify$": library["purify"].__getitem__,
        "quote$": lambda: '"',
        "skip$": lambda: None,
        "stack$": library["show_stack"],
        "substring$": library["substring"],
        "swap$": lambda first, second: stack.extend((second, first)),
        "text.length$": library["text_length"].__getitem__,
        "text.prefix$": lambda *operands: library["text_prefix"][operands],
        "top$": library["show"],
        "type$": lambda: library["entry"][TYPE_SLOT],
        "warning$": library["warn"],
        "while$": library["repeat"],
        "width$": library["width"].__getitem__,
        "write$": library["write"],
    }
