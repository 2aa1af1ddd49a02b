"""The ``.bib`` parser. It yields items with their places and their values as written.

At each ``@`` it tries the regular grammar of `items`. A policy decides where to look for the next
item, and reads those that are not regular. `BibtexPolicy` does both exactly as BibTeX, which gives
up on an entry at its first error. The policy in `lenient` reads what the author probably meant.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Protocol

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.text import Source
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.expansion import StringExpander
from sphinx_bst.database.items import Item, Piece, Problem, regular_item
from sphinx_bst.engine.language.scanner import SPACE, BadSyntaxError, SourceScanner
from sphinx_bst.engine.records import Database
from sphinx_bst.engine.text.braces import SHALLOW_DEPTH

_SPACES = re.compile(f"[{SPACE}]*")
_DIGITS = re.compile("[0-9]+")
_BRACE_OR_QUOTE = re.compile('[{}"]')
_KEYS = {"}": re.compile(f"[^{SPACE},}}]*"), ")": re.compile(f"[^{SPACE},]*")}
_QUOTABLE = re.compile(r"(?s)[\w-]{1,30} ?=|.")
_CLOSERS = {"{": "}", "(": ")"}


class RecoveryPolicy(Protocol):
    """Decides where the items of one text start, and reads those that are not regular."""

    def next_start(self) -> int:
        """Return the offset of the next item, or -1 at the end."""

    def read(self, start: int, line: int, regular: Item | None) -> Item:
        """Return the item at `start`. `regular` is what the regular grammar makes of it."""


def _never(key: str) -> bool:
    return False


def parse(source: Source, limits: Limits = DEFAULT_LIMITS) -> list[Item]:
    """Return the entries, @strings and @preambles of a database, with lenient recovery."""
    return [item for item in leniently(source, limits) if item.is_entry or item.is_command]


def parse_in_prose(source: Source, limits: Limits = DEFAULT_LIMITS) -> list[Item]:
    """Return the items that begin a line in a text such as Markdown, where ``@key`` is not one."""
    from sphinx_bst.database.lenient import without_prose

    return parse(source._replace(text=without_prose(source.text)), limits)


def parse_database(
    source: Source, macros: Mapping[str, str], limits: Limits = DEFAULT_LIMITS
) -> Database:
    """Return all entries of a small database, as BibTeX reads them with a style's `macros`."""
    expander, records = StringExpander(macros, limits), []
    for item in as_bibtex(source, limits):
        if item.is_command:
            expander.define(item)
        elif item.is_entry:
            records.append(expander.record(item))
        expander.diagnostics += [problem.diagnostic for problem in item.problems]
    return Database(records, expander.preambles, expander.diagnostics)


def leniently(source: Source, limits: Limits) -> Iterator[Item]:
    """Yield every item, also each @comment and each ``@`` that starts nothing."""
    from sphinx_bst.database.lenient import LenientPolicy  # ``sphinx-bst bibtex`` starts without it

    return _items(source, LenientPolicy(source, limits), limits, _never)


def as_bibtex(
    source: Source,
    limits: Limits,
    is_needed: Callable[[str], bool] = _never,
    is_repeated: Callable[[str], bool] = _never,
) -> Iterator[Item]:
    """Yield every item as BibTeX reads it.

    :param is_needed: Whether the fields of the entry with a key will be read. It only saves time.
    :param is_repeated: Whether an earlier entry with this key was needed. The item then ends there.
    """
    return _items(source, BibtexPolicy(source, limits, is_repeated), limits, is_needed)


def _items(
    source: Source, policy: RecoveryPolicy, limits: Limits, is_needed: Callable[[str], bool]
) -> Iterator[Item]:
    text, line, counted = source.text, 1, 0
    is_depth_allowed = limits.nesting > SHALLOW_DEPTH
    while (start := policy.next_start()) >= 0:
        line += text.count("\n", counted, start)
        counted = start
        regular = regular_item(source, start, is_needed) if is_depth_allowed else None
        item = policy.read(start, line, regular)
        item.line = line
        yield item


class BibtexPolicy:
    """Every ``@`` starts an item. After an error, reading continues at the next one."""

    def __init__(self, source: Source, limits: Limits, is_repeated: Callable[[str], bool]) -> None:
        self._source = source
        self._scanner = SourceScanner(source, _SPACES)
        self._limits = limits
        self._is_repeated = is_repeated

    def next_start(self) -> int:
        return self._source.text.find("@", self._scanner.position)

    def read(self, start: int, line: int, regular: Item | None) -> Item:
        scanner = self._scanner
        if regular and (not self._is_repeated(regular.key) or regular.is_command):
            scanner.position = regular.end
            return regular
        scanner.position = start + 1
        # An item keeps the values that were complete before an error.
        pieces: list[Piece] = []
        item = Item(self._source, "", "", start, start, pieces)
        problem = None
        try:
            self._item(item, pieces)
        except BadSyntaxError as error:
            skipped = f"the entry {item.key}" if item.is_entry else "the entry"
            message = f"{error}; skipping the rest of {skipped}"
            problem = DatabaseCode.BIB_SYNTAX.diagnostic(message, scanner.file, scanner.line)
        except BstError as error:
            problem = error.diagnostic
        if problem:
            item.problems = [Problem(problem._replace(key=item.key if item.is_entry else None))]
        item.end = scanner.position
        return item

    def _item(self, item: Item, pieces: list[Piece]) -> None:
        scanner = self._scanner
        kind = scanner.name("an entry type", "{(")
        if kind == "comment":
            item.type = kind
            return
        if not (closer := _CLOSERS.get(scanner.peek())):
            raise self._unexpected(f"'{{' or '(' after @{kind[:60]}")
        scanner.position += 1
        if kind == "preamble":
            item.type = kind
            pieces += self._value("", closer)
            self._expect(closer, "after the preamble")
        elif kind == "string":
            item.type, item.key = kind, scanner.name("the name of a string", "=")
            self._expect("=", "after the name of the string")
            pieces += self._value("", closer)
            self._expect(closer, "after the string")
        else:
            scanner.peek()
            item.type, item.key = kind, scanner.take(_KEYS[closer])
            if not self._is_repeated(item.key):
                self._fields(closer, pieces)

    def _fields(self, closer: str, pieces: list[Piece]) -> None:
        scanner = self._scanner
        while not scanner.accept(closer):
            self._expect(",", f"or '{closer}'")
            if scanner.accept(closer):
                return
            name = self._name("the name of a field", "=")
            self._expect("=", "after the name of a field")
            pieces += self._value(name, closer)

    def _value(self, name: str, closer: str) -> list[Piece]:
        """Read a value, which consists of pieces joined by ``#``."""
        scanner = self._scanner
        pieces: list[Piece] = []
        while not pieces or scanner.accept("#"):
            if scanner.peek() in '{"':
                piece = self._delimited()
            else:
                piece = scanner.take(_DIGITS) or self._name("a value", f",#{closer}")
            pieces.append(("" if pieces else name, piece))
        return pieces

    def _delimited(self) -> str:
        """Read the text in the braces or quotes that start here."""
        scanner = self._scanner
        text, start, line = scanner.text, scanner.position, scanner.line
        closer = '"' if text[start] == '"' else "}"
        depth = 0
        for mark in _BRACE_OR_QUOTE.finditer(text, start + 1):
            if depth == 0 and mark[0] == closer:
                scanner.position = mark.end()
                return text[start : mark.end()]
            depth += (mark[0] == "{") - (mark[0] == "}")
            if depth < 0:
                scanner.position = mark.start()
                raise BadSyntaxError("a '}' inside these quotes has no matching '{'")
            if depth >= self._limits.nesting:
                scanner.position = mark.end()
                cause = "braces are nested too deeply"
                raise BstError(self._limits.exceeded("nesting", cause, scanner.file, scanner.line))
        scanner.position = len(text)
        raise BadSyntaxError(f"the value that starts on line {line} is never closed")

    def _name(self, what: str, followers: str) -> str:
        """Return the next name as it is written."""
        scanner = self._scanner
        scanner.peek()
        start = scanner.position
        try:
            scanner.name(what, followers)
        except BadSyntaxError:
            raise self._unexpected(what) from None
        return scanner.text[start : scanner.position]

    def _expect(self, character: str, purpose: str) -> None:
        if not self._scanner.accept(character):
            raise self._unexpected(f"'{character}' {purpose}")

    def _unexpected(self, wanted: str) -> BadSyntaxError:
        """Return an error that quotes no more than a field's name, because text may be private."""
        found = _QUOTABLE.match(self._scanner.text, self._scanner.position)
        assert found, "the text has not ended"
        return BadSyntaxError(f"expected {wanted}, but found '{found[0]}'")
