"""What the parser yields, and the grammar of the items that need no recovery.

Nearly every item is regular: it is in braces, has ordinary names, and has only a few levels of
braces. One regular expression reads it, and both policies of recovery would read it the same way.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache
from sys import intern
from typing import NamedTuple, TypeAlias

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.text import Source
from sphinx_bst.engine.text.alphabet import ascii_lower
from sphinx_bst.engine.text.braces import SHALLOW_GROUP

#: The name of a field, and one piece of its value: a number, an abbreviation, or text with its
#: braces or quotes. The name is empty for a piece after ``#``, and in a @string or @preamble.
Piece: TypeAlias = tuple[str, str]

_COMMANDS = ("string", "preamble")
_NO_ENTRIES = frozenset({*_COMMANDS, "comment", ""})

#: A longer item is left to recovery, so that an unclosed brace is not followed through the file.
_LONGEST_REGULAR = 1_000_000
#: How far to look for the next entry, when guessing where this one ends.
_LONGEST_USUAL = 20_000

_S = r"[ \t\r\n]*"
_NAME = r"[A-Za-z_][-\w.:+]*"
_PIECE = rf'"[^"{{}}]*(?:{SHALLOW_GROUP}[^"{{}}]*)*"|{SHALLOW_GROUP}|{_NAME}|[0-9]+'
_HEAD = re.compile(
    rf"(?a)@{_S}(?:(?P<command>(?i:string{_S}\{{{_S}(?P<name>{_NAME}){_S}=|preamble{_S}\{{))"
    rf"|(?!(?i:string|preamble|comment)\b)(?P<type>{_NAME}){_S}\{{{_S}"
    rf'(?!\w+\s*=)(?P<key>(?u:[^\s,{{}}@"]+)){_S}(?=[,}}]))'
)
# The last alternative keeps `findall` from skipping text that is not a piece.
_NAMED_PIECE = re.compile(rf"(?as)(?:,{_S}({_NAME}){_S}=|#){_S}({_PIECE}){_S}|.+")
_REST_OF_ENTRY = rf"(?:(?:,{_S}{_NAME}{_S}=|#){_S}(?:{_PIECE}){_S})*(?:,{_S})?\}}"
_REST_OF_COMMAND = rf"(?:{_S}(?:{_PIECE}){_S}(?:#(?!{_S}\}})|(?=\}})))+\}}"


class Problem(NamedTuple):
    """A syntax error in an item."""

    diagnostic: Diagnostic
    #: The name of the field, if the problem is confined to its value.
    field: str = ""


class Item:
    """An entry, a @string or a @preamble, with its place in the text and its values as written."""

    __slots__ = (
        *("_pieces", "end", "is_commented", "is_regular", "key", "line"),
        *("problems", "source", "start", "type"),
    )

    def __init__(
        self,
        source: Source,
        kind: str,
        key: str,
        start: int,
        end: int,
        pieces: Sequence[Piece] | None = (),
        problems: Sequence[Problem] = (),
        *,
        is_regular: bool = False,
    ) -> None:
        self.source = source
        #: In lower case. It is empty for an ``@`` that starts nothing.
        self.type = kind
        #: For @string, the name that it defines. It is empty if the entry has no key.
        self.key = key
        #: The offsets of its ``@``, and of the character after it.
        self.start, self.end = start, end
        self.line = 0
        self.problems = problems
        #: Whether it follows a ``%``, is inside @comment, or has no ``@``.
        self.is_commented = False
        #: Whether BibTeX certainly reads it without an error.
        self.is_regular = is_regular
        self._pieces = pieces

    @property
    def is_command(self) -> bool:
        """Whether this is a @string or a @preamble."""
        return self.type in _COMMANDS

    @property
    def is_entry(self) -> bool:
        return self.type not in _NO_ENTRIES

    @property
    def has_at(self) -> bool:
        return self.source.text.startswith("@", self.start)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def pieces(self) -> Sequence[Piece]:
        """The pieces of all values. Those of a regular entry are not kept, which saves memory."""
        if self._pieces is not None:
            return self._pieces
        comma = self.source.text.find(",", self.start, self.end)
        return _pieces_in(self.source.text[comma : self.end - 1]) if comma >= 0 else []

    @property
    def fields(self) -> dict[str, str]:
        """Each value as written, by the name in lower case. Of a repeated field, the first."""
        values: dict[str, list[str]] = {}
        pieces: list[str] = []
        for name, piece in self.pieces:
            if name:
                values.setdefault(ascii_lower(name), pieces := [])
            pieces.append(piece)
        return {name: " # ".join(pieces) for name, pieces in values.items()}

    def piece_lines(self) -> list[int]:
        """Return the line of each of the `pieces`."""
        text, position, line = self.source.text, self.start, self.line
        lines = []
        for name, piece in self.pieces:
            after_name = max(text.find(name, position, self.end), position)
            start = max(text.find(piece, after_name, self.end), after_name)
            lines.append(line := line + text.count("\n", position, start))
            # A repaired piece is not in the text.
            position = start + len(piece) * text.startswith(piece, start)
            line += text.count("\n", start, position)
        return lines


def regular_item(source: Source, start: int, is_needed: Callable[[str], bool]) -> Item | None:
    """Return the item whose ``@`` is at `start`, if it is regular.

    The pieces of an entry whose key `is_needed` are read at once, which saves a second pass.
    """
    text = source.text
    if not (head := _HEAD.match(text, start)):
        return None
    command, name, kind, key = head.groups()
    body = head.end()
    if not command and is_needed(key):
        # Usually the last brace before the next entry is the closing one.
        stop = text.find("\n@", body, body + _LONGEST_USUAL)
        closer = text.rfind("}", body, body + _LONGEST_USUAL if stop < 0 else stop)
        if closer >= 0 and ("", "") not in (pieces := _pieces_in(text[body:closer]))[-1:]:
            return Item(source, kind.lower(), key, start, closer + 1, pieces, is_regular=True)
    pattern = _compiled(_REST_OF_COMMAND if command else _REST_OF_ENTRY)
    if not (rest := pattern.match(text, body, body + _LONGEST_REGULAR)):
        return None
    if not command:
        return Item(source, intern(kind.lower()), key, start, rest.end(), None, is_regular=True)
    kind, pieces = "string" if name else "preamble", _pieces_in(f"#{rest[0][:-1]}")
    return Item(source, kind, name or "", start, rest.end(), pieces, is_regular=True)


def _pieces_in(fields: str) -> list[Piece]:
    """Return the pieces in the text after an entry's key. If it is irregular, the last is empty."""
    return _NAMED_PIECE.findall(fields.rstrip(" \t\r\n").removesuffix(","))


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    """Compile on first use: a run of ``sphinx-bst bibtex`` may not need the pattern."""
    return re.compile(pattern, re.ASCII)
