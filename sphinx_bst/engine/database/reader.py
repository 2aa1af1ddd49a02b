"""The ``.bib`` reader. After an error it continues at the next ``@``, as BibTeX does."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import Protocol

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.source import Source
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.database.quick import (
    ENTRY_HEAD,
    QuickReader,
    collapse_spaces,
    expansion_size,
)
from sphinx_bst.engine.language.scanner import SPACE, BadSyntaxError, SourceScanner
from sphinx_bst.engine.records import Record

_SPACES = re.compile(f"[{SPACE}]*")
_DIGITS = re.compile("[0-9]+")
_BRACE_OR_QUOTE = re.compile('[{}"]')
_KEYS = {"}": re.compile(f"[^{SPACE},}}]*"), ")": re.compile(f"[^{SPACE},]*")}
_CLOSERS = {"{": "}", "(": ")"}


class Collector(Protocol):
    """Receives the entries that a reader finds, and decides which of them are needed."""

    #: Shared with the reader, so that all diagnostics are in file order.
    diagnostics: list[Diagnostic]

    def wants(self, key: str) -> bool: ...

    def has(self, key: str) -> bool: ...

    def add(self, record: Record) -> None: ...


class DatabaseReader:
    """Reads databases one after another. A @string also applies to the later files."""

    def __init__(
        self,
        collector: Collector,
        macros: Mapping[str, str],
        limits: Limits,
        fields: Collection[str] | None = None,
    ) -> None:
        self.preambles: list[str] = []
        self._collector = collector
        self._macros = dict(macros)
        self._limits = limits
        #: The fields to keep; None for all.
        self._fields = fields
        self._quick = QuickReader(self._macros, limits, fields)
        self._key: str | None = None

    def read(self, source: Source, *, stop_on_last_line: bool = False) -> None:
        """Read one database.

        With `stop_on_last_line`, no new entry starts after one has ended on the last line of the
        file. BibTeX behaves like that.
        """
        scanner = self._scanner = SourceScanner(source, _SPACES)
        text = source.text
        last_line = max(text.rfind("\n", 0, -1), text.rfind("\r", 0, -1)) + 1
        while (at := text.find("@", scanner.position)) >= 0:
            scanner.position = at + 1
            self._key = None
            try:
                self._command()
            except BadSyntaxError as error:
                skipped = "the entry" if self._key is None else f"the entry {self._key}"
                self._report(EngineCode.BIB_SYNTAX, f"{error}; skipping the rest of {skipped}")
            except BstError as error:
                self._collector.diagnostics.append(error.diagnostic)
                if self._quick.room < 0:
                    return
            if stop_on_last_line and scanner.position >= last_line:
                return

    def _command(self) -> None:
        scanner = self._scanner
        line = scanner.line
        if head := ENTRY_HEAD.match(scanner.text, scanner.position):
            scanner.position = head.end(2)
            self._entry(head[1].lower(), head[2], "}", line)
            return
        kind = scanner.name("an entry type", "{(")
        if kind == "comment":
            return
        if not (closer := _CLOSERS.get(scanner.peek())):
            raise scanner.unexpected(f"'{{' or '(' after @{kind[:60]}")
        scanner.position += 1
        if kind == "preamble":
            self.preambles.append(self._value(closer))
            scanner.expect(closer, "after the preamble")
        elif kind == "string":
            name = scanner.name("the name of a string", "=")
            self._macros[name] = name
            self._quick.forget_fields()
            scanner.expect("=", "after the name of the string")
            self._macros[name] = self._value(closer, defining=name)
            scanner.expect(closer, "after the string")
        else:
            scanner.peek()
            self._entry(kind, scanner.take(_KEYS[closer]), closer, line)

    def _entry(self, kind: str, key: str, closer: str, line: int) -> None:
        scanner, collector = self._scanner, self._collector
        self._key = key
        is_wanted = collector.wants(key)
        if is_wanted and collector.has(key):
            self._report(EngineCode.REPEATED_ENTRY, f"there is already an entry {key}")
            return
        fields: dict[str, str] = {}
        wanted = self._fields if is_wanted else ()
        try:
            if closer == "}" and (
                read := self._quick.read(scanner.text, scanner.position, skip=not is_wanted)
            ):
                fields, scanner.position = read
            else:
                self._read_fields(closer, fields, wanted)
        finally:
            # An entry keeps the fields that it had before an error.
            if is_wanted:
                collector.add(Record(key, kind, fields, scanner.file, line))

    def _read_fields(
        self, closer: str, fields: dict[str, str], wanted: Collection[str] | None
    ) -> None:
        scanner = self._scanner
        while not scanner.accept(closer):
            scanner.expect(",", f"or '{closer}'")
            if scanner.accept(closer):
                return
            name = scanner.name("the name of a field", "=")
            scanner.expect("=", f"after '{name[:60]}'")
            if wanted is not None and name not in wanted:
                self._value(closer, keep=False)
                continue
            value = self._value(closer).strip(" ")
            if name in fields:
                problem = f"the entry {self._key} has a second '{name}', which is ignored"
                self._report(EngineCode.REPEATED_FIELD, problem)
            else:
                fields[name] = value

    def _value(self, closer: str, *, keep: bool = True, defining: str | None = None) -> str:
        """Read a value, which consists of pieces joined by ``#``."""
        scanner = self._scanner
        pieces = []
        size, room = 0, self._quick.room
        while True:
            if scanner.peek() in '{"':
                piece = self._delimited()
            elif not (piece := scanner.take(_DIGITS)):
                name = scanner.name("a value", f",#{closer}")
                piece = self._expansion(name, defining) if keep else ""
            pieces.append(piece)
            size += len(piece)
            if size > self._limits.string:
                raise self._exceeded("string", "a value is too long")
            if not scanner.accept("#"):
                value = collapse_spaces("".join(pieces)) if keep else ""
                self._quick.room = room - expansion_size(room - self._quick.room, value)
                return value

    def _expansion(self, name: str, defining: str | None) -> str:
        if name == defining or name not in self._macros:
            state = "used in its own definition" if name == defining else "undefined"
            self._report(EngineCode.UNDEFINED_STRING, f"the string '{name[:60]}' is {state}")
            return ""
        self._quick.room -= len(self._macros[name])
        if self._quick.room < 0:
            raise self._exceeded("size", "@string abbreviations expand to too much text")
        return self._macros[name]

    def _delimited(self) -> str:
        """Read the text between the braces or quotes that start here."""
        scanner = self._scanner
        text, start, line = scanner.text, scanner.position, scanner.line
        closer = '"' if text[start] == '"' else "}"
        depth = 0
        for mark in _BRACE_OR_QUOTE.finditer(text, start + 1):
            if depth == 0 and mark[0] == closer:
                scanner.position = mark.end()
                return text[start + 1 : mark.start()]
            depth += (mark[0] == "{") - (mark[0] == "}")
            if depth < 0:
                scanner.position = mark.start()
                raise BadSyntaxError("a '}' inside these quotes has no matching '{'")
            if depth >= self._limits.nesting:
                scanner.position = mark.end()
                raise self._exceeded("nesting", "braces are nested too deeply")
        scanner.position = len(text)
        raise BadSyntaxError(f"the value that starts on line {line} is never closed")

    def _report(self, code: EngineCode, message: str) -> None:
        scanner = self._scanner
        self._collector.diagnostics.append(
            code.diagnostic(message, scanner.file, scanner.line, self._key)
        )

    def _exceeded(self, limit: str, cause: str) -> BstError:
        file, line = self._scanner.file, self._scanner.line
        return BstError(self._limits.exceeded(limit, cause, file, line, self._key))
