"""The parser of styles. After an error it continues where BibTeX does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.text import Source
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.language.bodies import BodyParser
from sphinx_bst.engine.language.builtins import BUILTINS, PREDEFINED_INTEGERS, UPBIBTEX_BUILTIN
from sphinx_bst.engine.language.errors import SyntaxErrors
from sphinx_bst.engine.language.scanner import SPACE, BadSyntaxError, SourceScanner
from sphinx_bst.engine.language.syntax import (
    ENTRY_ROLES,
    FIRST_DECLARED_SLOT,
    Call,
    Definition,
    Program,
    Role,
    StyleCommand,
)
from sphinx_bst.engine.text.alphabet import LETTER, ascii_lower

_PREDEFINED = {
    **{name: Role.BUILTIN for name in BUILTINS if name != UPBIBTEX_BUILTIN},
    **dict.fromkeys(PREDEFINED_INTEGERS, Role.GLOBAL_INTEGER),
    "crossref": Role.FIELD,
    "sort.key$": Role.ENTRY_STRING,
}

#: The syntax tree of a style takes this many times the memory of its text.
_TREE_FACTOR = 100

_IGNORED = re.compile(f"(?:[{SPACE}]+|%[^\r\n]*)*")
_VERB = re.compile(f"{LETTER}+")
_STRING = re.compile('"[^"\r\n]*"?')
# To BibTeX a carriage return ends a line too, so that one before a line feed makes a blank line.
_UP_TO_A_BLANK_LINE = re.compile(r"(?s).*?(?:[\r\n][ \t]*[\r\n]|\Z)")
_DECLARATION = f"(?i)(?:function|integers|strings)[{SPACE}]*{{"


def parse_style(source: Source, limits: Limits, *, allow_upbibtex: bool) -> Program:
    """Parse a style. With `allow_upbibtex`, upBibTeX's built-in is defined on its first use."""
    return _StyleParser(source, limits, allow_upbibtex).style()


def parse_fragment(source: Source, limits: Limits, *, allow_upbibtex: bool) -> Program:
    """Parse bare words into a program that executes them. Declarations may stand between them."""
    return _StyleParser(source, limits, allow_upbibtex).fragment()


class _CommandError(BadSyntaxError):
    """A syntax error that is not at the scanner's position, or that follows from another."""

    def __init__(
        self, message: str, word: str | None = None, *, line: int = 0, is_consequence: bool = False
    ) -> None:
        super().__init__(message, word)
        self.line = line
        self.is_consequence = is_consequence


class _StyleParser:
    def __init__(self, source: Source, limits: Limits, allow_upbibtex: bool) -> None:
        self._scanner = SourceScanner(source, _IGNORED)
        self._limits = limits
        self._program = Program()
        self._errors = SyntaxErrors(source.name)
        self._numbers = count()
        self._bodies = BodyParser(
            self._scanner, self._program, self._errors, self._numbers, limits, allow_upbibtex
        )
        self._verbs_seen: set[str] = set()
        self._last_command_failed = False
        #: The function that the last command defined, and the line on which it ends.
        self._last_function: tuple[str, int] | None = None
        for name, role in _PREDEFINED.items():
            self._declare(name, role)

    def style(self) -> Program:
        try:
            self._check_size()
            while not self._scanner.at_end():
                self._command()
        except BstError as error:
            self._errors.causes.append(error.diagnostic)
            self._program.commands.clear()
        return self._finish()

    def fragment(self) -> Program:
        scanner = self._scanner
        top_level = self._declare("(top level)", Role.FUNCTION)
        declaration = re.compile(_DECLARATION)
        try:
            self._check_size()
            while not scanner.at_end():
                if declaration.match(scanner.text, scanner.position):
                    self._command()
                else:
                    self._bodies.read_word(top_level)
            if self._bodies.is_complete:
                self._program.functions.append(top_level)
                self._program.commands.append(StyleCommand(1, "execute", top_level))
        except BstError as error:
            self._errors.causes.append(error.diagnostic)
        return self._finish()

    def _check_size(self) -> None:
        max_length = max(self._limits.size, DEFAULT_LIMITS.size) // _TREE_FACTOR
        if len(self._scanner.text) > max_length:
            cause = f"the style is longer than {max_length} characters, 1% of the limit"
            raise BstError(self._limits.exceeded("size", cause, self._scanner.file, 1))

    def _finish(self) -> Program:
        self._program.diagnostics = sorted(self._errors.causes, key=lambda error: error.line or 0)
        self._program.consequences = self._errors.consequences
        return self._program

    def _command(self) -> None:
        scanner = self._scanner
        start = scanner.position
        try:
            self._dispatch()
            self._last_command_failed = bool(self._last_function) and not self._bodies.is_complete
        except BadSyntaxError as error:
            known = error if isinstance(error, _CommandError) else _CommandError(str(error))
            line = known.line or scanner.line
            self._errors.add(str(error), line, is_consequence=known.is_consequence, word=error.word)
            scanner.take(_UP_TO_A_BLANK_LINE)
            self._errors.note_skipped(scanner.text[start : scanner.position])
            self._last_command_failed = True

    def _dispatch(self) -> None:
        start = self._scanner.position
        last_function, self._last_function = self._last_function, None
        match verb := ascii_lower(self._scanner.take(_VERB)):
            case "entry":
                self._entry()
            case "integers":
                self._declare_all(Role.GLOBAL_INTEGER)
            case "strings":
                self._declare_all(Role.GLOBAL_STRING)
            case "macro":
                self._macro()
            case "function":
                self._function()
            case "read":
                self._read()
            case "sort" | "execute" | "iterate" | "reverse":
                self._action(verb)
            case _:
                self._scanner.position = start
                error = self._scanner.unexpected("a command such as FUNCTION")
                problem = str(error)
                if last_function:  # It may have a closing brace too many.
                    name, line = last_function
                    problem += f" (the function {name[:60]} ends on line {line})"
                raise _CommandError(problem, error.word, is_consequence=self._last_command_failed)

    def _entry(self) -> None:
        self._once("entry")
        self._declare_all(Role.FIELD)
        self._scanner.peek()
        if len(self._program.named(Role.FIELD)) == 1:
            code = EngineCode.BST_NO_FIELDS
            self._errors.add("ENTRY declares no field", self._scanner.line, code)
        self._declare_all(Role.ENTRY_INTEGER)
        self._declare_all(Role.ENTRY_STRING)

    def _macro(self) -> None:
        scanner, macros = self._scanner, self._program.macros
        if "read" in self._verbs_seen:
            raise BadSyntaxError("MACRO must come before READ")
        for name in self._name_in_braces():
            if name in macros:
                raise BadSyntaxError(f"the macro '{name[:60]}' is already defined")
            macros[name] = name
        line = self._open_brace("before the macro's text")
        if scanner.peek() != '"':
            raise scanner.unexpected("the macro's text in double quotes")
        text = scanner.take(_STRING)
        if len(text) < 2 or text[-1] != '"':
            raise BadSyntaxError("the macro's text has no closing quote on its line")
        macros[name] = text[1:-1]
        self._close_brace(line, "the macro's text")

    def _function(self) -> None:
        function, functions = None, self._program.functions
        try:
            for name in self._name_in_braces():
                function = self._declare(name, Role.FUNCTION)
            self._open_brace("before the function's body")
        except BadSyntaxError:
            # BibTeX gives a function without a body the first body that it ever read.
            if function and functions:
                function.body.append(Call(function.line, functions[0]))
                functions.append(function)
            raise
        assert function
        self._bodies.read_body(function, function)
        self._last_function = function.name, self._scanner.line

    def _read(self) -> None:
        self._once("read")
        self._require("entry", before="read")
        self._program.entry_types = self._program.named(Role.FUNCTION)
        self._program.commands.append(StyleCommand(self._scanner.line, "read"))

    def _action(self, verb: str) -> None:
        self._require("read", before=verb)
        definitions = self._program.definitions
        function = None
        for name in self._name_in_braces() if verb != "sort" else ():
            function = definitions.get(name)
            if function is None or function.role not in (Role.BUILTIN, Role.FUNCTION):
                problem = f"there is no function '{name[:60]}'"
                raise _CommandError(problem, name, is_consequence=self._errors.is_explained(name))
        default = definitions.get("default.type")
        if default and default.role is not Role.FUNCTION:
            default = None
        self._program.commands.append(StyleCommand(self._scanner.line, verb, function, default))

    def _once(self, verb: str) -> None:
        if verb in self._verbs_seen:
            raise BadSyntaxError(f"a style can have only one {verb.upper()}")
        self._verbs_seen.add(verb)

    def _require(self, verb: str, before: str) -> None:
        if verb not in self._verbs_seen:
            problem = f"{verb.upper()} must come before {before.upper()}"
            raise _CommandError(problem, is_consequence=self._errors.is_explained(verb))

    def _name_in_braces(self) -> Iterator[str]:
        """Yield the name in ``{name}``, so that the caller uses it even if the brace is missing."""
        line = self._open_brace("before the name")
        yield self._scanner.name("a name", "}%")
        self._close_brace(line, "the name")

    def _open_brace(self, purpose: str) -> int:
        """Read an opening brace, and return its line."""
        self._scanner.expect("{", purpose)
        return self._scanner.line

    def _close_brace(self, opening_line: int, content: str) -> None:
        try:
            self._scanner.expect("}", f"after {content}")
        except BadSyntaxError as error:
            raise _CommandError(str(error), line=opening_line) from None

    def _declare_all(self, role: Role) -> None:
        scanner = self._scanner
        line = self._open_brace("before the list of names")
        while not scanner.at_end() and scanner.peek() not in "{}":
            self._declare(scanner.name("a name", "}%"), role)
        if scanner.at_end() or not scanner.accept("}"):
            raise _CommandError("the '{' that opens a list of names is never closed", line=line)

    def _declare(self, name: str, role: Role) -> Definition:
        program = self._program
        if earlier := program.definitions.get(name):
            raise BadSyntaxError(
                f"'{name[:60]}' is already the name of a {earlier.role.value}", name
            )
        definition = Definition(name, role, next(self._numbers), self._scanner.line)
        program.definitions[name] = definition
        if role in ENTRY_ROLES:
            definition.slot = FIRST_DECLARED_SLOT + len(program.entry_slots)
            program.entry_slots.append(definition)
        return definition
