"""From the text of a style to its tree, going on after an error where BibTeX does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count

from sphinx_bst.diagnostics import BstError
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.engine.language.scanner import SPACE, BadSyntaxError, SourceScanner
from sphinx_bst.engine.language.syntax import (
    Call,
    Definition,
    Literal,
    Program,
    Quote,
    Role,
    StyleCommand,
)
from sphinx_bst.engine.language.values import wrapped
from sphinx_bst.engine.text.alphabet import LETTER, ascii_lower
from sphinx_bst.limits import Limits
from sphinx_bst.source import Source

_PREDEFINED = dict.fromkeys(BUILTINS, Role.BUILTIN) | {
    "crossref": Role.FIELD,
    "sort.key$": Role.ENTRY_STRING,
    "entry.max$": Role.GLOBAL_INTEGER,
    "global.max$": Role.GLOBAL_INTEGER,
}

_IGNORED = re.compile(f"(?:[{SPACE}]+|%[^\r\n]*)*")
_VERB = re.compile(f"{LETTER}+")
_WORD = re.compile(f"[^{SPACE}}}%]*")
_STRING = re.compile('"[^"\r\n]*"?')
_INTEGER = re.compile("#(-?)([0-9]+)")
# To BibTeX a carriage return ends a line too, so that one before a line feed makes a blank line.
_UP_TO_A_BLANK_LINE = re.compile(r"(?s).*?(?:[\r\n][ \t]*[\r\n]|\Z)")
_DECLARATION = re.compile(f"(?i)(?:function|integers|strings)[{SPACE}]*{{")


def parse_style(source: Source, limits: Limits) -> Program:
    return _StyleParser(source, limits).style()


def parse_fragment(source: Source, limits: Limits) -> Program:
    """Bare code, as a program that executes it. It may declare functions and variables."""
    return _StyleParser(source, limits).fragment()


class _StyleParser:
    def __init__(self, source: Source, limits: Limits) -> None:
        self.scanner = SourceScanner(source, _IGNORED)
        self.limits = limits
        self.program = Program(source.name)
        self.numbers = count()
        self.seen: set[str] = set()
        for name, role in _PREDEFINED.items():
            self._declare(name, role)

    def style(self) -> Program:
        try:
            while not self.scanner.at_end():
                self._command()
        except BstError as error:
            self.program.diagnostics.append(error.diagnostic)
            self.program.commands.clear()
        return self.program

    def fragment(self) -> Program:
        scanner = self.scanner
        whole = self._declare("(top level)", Role.FUNCTION)
        try:
            while not scanner.at_end():
                if _DECLARATION.match(scanner.text, scanner.position):
                    self._command()
                elif scanner.accept("}"):
                    self._report("this '}' closes nothing")
                elif scanner.accept("{"):
                    self._body(self._open_block(whole), whole)
                else:
                    self._word(whole, whole)
            self.program.functions.append(whole)
            self.program.commands.append(StyleCommand(1, "execute", whole))
        except BadSyntaxError as error:
            self._report(str(error))
        except BstError as error:
            self.program.diagnostics.append(error.diagnostic)
        return self.program

    # Commands

    def _command(self) -> None:
        start = self.scanner.position
        verb = ascii_lower(self.scanner.take(_VERB))
        try:
            match verb:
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
                    self.scanner.position = start
                    raise self.scanner.unexpected("a command such as FUNCTION")
        except BadSyntaxError as error:
            self._report(str(error))
            self.scanner.take(_UP_TO_A_BLANK_LINE)

    def _entry(self) -> None:
        self._once("entry")
        self._declare_all(Role.FIELD)
        self.scanner.peek()
        if len(self.program.named(Role.FIELD)) == 1:
            self._report("ENTRY declares no field", EngineCode.BST_NO_FIELDS)
        self._declare_all(Role.ENTRY_INTEGER)
        self._declare_all(Role.ENTRY_STRING)

    def _macro(self) -> None:
        scanner, macros = self.scanner, self.program.macros
        if "read" in self.seen:
            raise BadSyntaxError("MACRO must come before READ")
        for name in self._one_name():
            if name in macros:
                raise BadSyntaxError(f"the macro '{name}' is already defined")
            macros[name] = name
        scanner.expect("{", "before the macro's text")
        if scanner.peek() != '"':
            raise scanner.unexpected("the macro's text in double quotes")
        if (text := self._string()) is None:
            raise BadSyntaxError("the macro's text has no closing quote on its line")
        macros[name] = text
        scanner.expect("}", "after the macro's text")

    def _function(self) -> None:
        function, functions = None, self.program.functions
        try:
            for name in self._one_name():
                function = self._declare(name, Role.FUNCTION)
            self.scanner.expect("{", "before the function's body")
        except BadSyntaxError:
            # BibTeX gives a function without a body the first body that it ever read.
            if function and functions:
                function.body.append(Call(function.line, functions[0]))
                functions.append(function)
            raise
        assert function
        self._body(function, function)

    def _read(self) -> None:
        self._once("read")
        if "entry" not in self.seen:
            raise BadSyntaxError("ENTRY must come before READ")
        self.program.entry_types = self.program.named(Role.FUNCTION)
        self.program.commands.append(StyleCommand(self.scanner.line, "read"))

    def _action(self, verb: str) -> None:
        if "read" not in self.seen:
            raise BadSyntaxError(f"READ must come before {verb.upper()}")
        function = None
        for name in self._one_name() if verb != "sort" else ():
            function = self.program.symbols.get(name)
            if function is None or function.role not in (Role.BUILTIN, Role.FUNCTION):
                raise BadSyntaxError(f"there is no function '{name}'")
        default = self.program.symbols.get("default.type")
        if default and default.role is not Role.FUNCTION:
            default = None
        self.program.commands.append(StyleCommand(self.scanner.line, verb, function, default))

    def _once(self, verb: str) -> None:
        if verb in self.seen:
            raise BadSyntaxError(f"a style can have only one {verb.upper()}")
        self.seen.add(verb)

    def _one_name(self) -> Iterator[str]:
        """The name in ``{name}``. What the caller does with it holds even if no brace follows."""
        self.scanner.expect("{", "before the name")
        yield self.scanner.name("a name", "}%")
        self.scanner.expect("}", "after the name")

    def _declare_all(self, role: Role) -> None:
        self.scanner.expect("{", "before the list of names")
        while not self.scanner.accept("}"):
            self._declare(self.scanner.name("a name", "}%"), role)

    def _declare(self, name: str, role: Role) -> Definition:
        symbols = self.program.symbols
        if name in symbols:
            raise BadSyntaxError(f"'{name}' is already the name of a {symbols[name].role.value}")
        symbols[name] = Definition(name, role, next(self.numbers), self.scanner.line)
        return symbols[name]

    # Function bodies

    def _body(self, outermost: Definition, defining: Definition) -> None:
        """Read up to the brace that closes `outermost`."""
        scanner = self.scanner
        unclosed = [outermost]
        while unclosed:
            if scanner.accept("}"):
                self.program.functions.append(unclosed.pop())
            elif scanner.text[scanner.position] == "{":
                scanner.position += 1
                unclosed.append(self._open_block(unclosed[-1]))
                if len(unclosed) > self.limits.nesting:
                    cause = "blocks are nested too deeply"
                    raise BstError(
                        self.limits.exceeded("nesting", cause, scanner.file, scanner.line)
                    )
            else:
                self._word(unclosed[-1], defining)

    def _open_block(self, parent: Definition) -> Definition:
        line = self.scanner.line
        block = Definition("{ ... }", Role.FUNCTION, next(self.numbers), line, is_block=True)
        parent.body.append(Quote(line, block))
        return block

    def _word(self, function: Definition, defining: Definition) -> None:
        """Add a literal or a name to `function`. A faulty one is left out."""
        scanner = self.scanner
        line = scanner.line
        if scanner.text[scanner.position] == '"':
            if (text := self._string()) is None:
                self._report("the string has no closing quote on its line")
            elif rest := scanner.take(_WORD):
                self._report(f"a space must part the string from '{rest[:60]}'")
            else:
                function.body.append(Literal(line, text))
            return
        word = scanner.take(_WORD)
        name = ascii_lower(word.removeprefix("'"))
        if integer := _INTEGER.fullmatch(word):
            # Digits beyond the last 32 add only multiples of 2**32.
            function.body.append(Literal(line, wrapped(int(integer[1] + integer[2][-32:]))))
        elif word[0] == "#":
            self._report(f"'{word[:60]}' is no integer")
        elif (symbol := self.program.symbols.get(name)) is None:
            self._report(f"there is no function or variable '{name[:60]}'")
        elif symbol is defining:
            self._report(f"the function '{name}' cannot call itself")
        else:
            function.body.append((Quote if word[0] == "'" else Call)(line, symbol))

    def _string(self) -> str | None:
        text = self.scanner.take(_STRING)
        return text[1:-1] if len(text) > 1 and text[-1] == '"' else None

    def _report(self, message: str, code: EngineCode = EngineCode.BST_SYNTAX) -> None:
        self.program.diagnostics.append(
            code.diagnostic(message, self.scanner.file, self.scanner.line)
        )
