"""The parser of function bodies, which make up most of a style.

The language has no syntax for assignments, conditions and loops: ``{a} {b} if$`` pushes two
functions and calls a third. When the functions come directly before the call, as they nearly always
do, `append_call` makes one node of the three words, and nothing needs to be pushed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import Limits
from sphinx_bst.engine.language.builtins import UPBIBTEX_BUILTIN, wrapped
from sphinx_bst.engine.language.errors import BodySource, SyntaxErrors
from sphinx_bst.engine.language.scanner import SPACE, SourceScanner
from sphinx_bst.engine.language.syntax import (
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
from sphinx_bst.engine.text.alphabet import ascii_lower

STRUCTURE_WORDS = (":=", "if$", "while$")


def append_call(body: list[Node], call: Call) -> None:
    """Append a call of one of the `STRUCTURE_WORDS`, merged with the quotes before it if any."""
    name = call.target.name
    if body and type(last := body[-1]) is Quote:
        if name == ":=":
            if last.target.role in VARIABLE_ROLES:
                body[-1] = Assign(call.line, last.target)
                return
        elif len(body) > 1 and type(first := body[-2]) is Quote:
            make = If if name == "if$" else While
            body[-2:] = [make(call.line, Call(*first), Call(*last))]
            return
    body.append(call)


_WORD = f"[^{SPACE}}}%]"
# A line end, a brace, a string with any text that sticks to it, a comment, a word, or the end.
_TOKEN = re.compile(rf'[ \t\r]*([\n{{}}]|"[^"\r\n]*"?{_WORD}*|%[^\r\n]*|{_WORD}+|\Z)')
_INTEGER = re.compile("#(-?)([0-9]+)")


class BodyParser:
    """Reads words into the bodies of functions. An invalid word is reported and left out."""

    def __init__(
        self,
        scanner: SourceScanner,
        program: Program,
        errors: SyntaxErrors,
        numbers: Iterator[int],
        limits: Limits,
        allow_upbibtex: bool,
    ) -> None:
        #: False if the last body lacks a brace or a quote, and so may have ended elsewhere.
        self.is_complete = True
        self._scanner = scanner
        self._program = program
        self._errors = errors
        self._numbers = numbers
        self._limits = limits
        self._allow_upbibtex = allow_upbibtex

    def read_body(self, outermost: Definition, function: Definition) -> None:
        """Read up to the brace that closes `outermost`, which is `function` or a block in it."""
        scanner, program = self._scanner, self._program
        start, line = scanner.position, scanner.line
        first_line, errors_before = line, len(self._errors.causes)
        lookup = program.definitions.get
        open_blocks = [outermost]
        body = outermost.body
        for match in _TOKEN.finditer(scanner.text, start):
            token = match[1]
            if (target := lookup(token)) and target is not function:
                if token in STRUCTURE_WORDS:
                    append_call(body, Call(line, target))
                else:
                    body.append(Call(line, target))
            elif token == "\n":
                line += 1
            elif token == "{":
                open_blocks.append(self._open_block(body, line, len(open_blocks)))
                body = open_blocks[-1].body
            elif token == "}":
                program.functions.append(open_blocks.pop())
                if not open_blocks:
                    break
                body = open_blocks[-1].body
            elif token and token[0] != "%":
                self._add_word(body, token, line, function)
        scanner.position = match.end()
        self.is_complete = True
        if open_blocks or len(self._errors.causes) > errors_before:
            what = f"the function {function.name[:60]}" if outermost is function else "a block"
            source = BodySource(scanner.text, start - 1, scanner.position, first_line)
            lacks_quote = self._errors.find_missing_quotes(source)
            lacks_brace = self._errors.find_unclosed_brace(
                what, source, program.definitions, ends_file=bool(open_blocks)
            )
            self.is_complete = not (lacks_quote or lacks_brace)

    def read_word(self, function: Definition) -> None:
        """Read the word or block at the scanner's position, which is not inside any braces."""
        line = self._scanner.line
        token = self._scanner.take(_TOKEN)
        if token == "{":
            self.read_body(self._open_block(function.body, line, 0), function)
        elif token == "}":
            self._errors.add("this '}' has no matching '{'", line)
        else:
            self._add_word(function.body, token, line, function)

    def _open_block(self, parent_body: list[Node], line: int, depth: int) -> Definition:
        if depth >= self._limits.nesting:
            cause = "blocks are nested too deeply"
            raise BstError(self._limits.exceeded("nesting", cause, self._scanner.file, line))
        block = Definition("{ ... }", Role.FUNCTION, next(self._numbers), line, is_block=True)
        parent_body.append(Quote(line, block))
        return block

    def _add_word(self, body: list[Node], word: str, line: int, function: Definition) -> None:
        if word[0] == '"':
            text, closing_quote, rest = word[1:].partition('"')
            if not closing_quote:
                self._errors.add("the string has no closing quote on its line", line)
            elif rest:
                self._errors.add(
                    f"a space must separate the string from '{rest[:60]}'", line, word=word[:60]
                )
            else:
                body.append(Literal(line, text))
        elif word[0] == "#":
            if integer := _INTEGER.fullmatch(word):
                # Digits before the last 32 add only multiples of 2**32.
                number = wrapped(int(integer[1] + integer[2][-32:]))
                self._program.integers.add(number)
                body.append(Literal(line, number))
            else:
                self._errors.add(f"'{word[:60]}' is not an integer", line, word=word[:60])
        elif target := self._resolve(ascii_lower(word.removeprefix("'")), line, function):
            if word[0] == "'":
                body.append(Quote(line, target))
            elif target.name in STRUCTURE_WORDS:
                append_call(body, Call(line, target))
            else:
                body.append(Call(line, target))

    def _resolve(self, name: str, line: int, function: Definition) -> Definition | None:
        definitions = self._program.definitions
        if name == UPBIBTEX_BUILTIN and self._allow_upbibtex and name not in definitions:
            definitions[name] = Definition(name, Role.BUILTIN, next(self._numbers))
        target = definitions.get(name)
        if target is None:
            problem = f"there is no function or variable '{name[:60]}'"
            if name == UPBIBTEX_BUILTIN:
                problem += "; this style is for upBibTeX, and needs --unicode"
            self._errors.add(
                problem, line, is_consequence=self._errors.is_explained(name), word=name[:60]
            )
        elif target is function:
            self._errors.add(f"the function '{name[:60]}' cannot call itself", line, word=name[:60])
            return None
        return target
