"""Following where the values of a running style come from.

`OriginTrace` keeps a second stack beside the style's own. For each value it has the word that
pushed it, and for a string the pieces that it is made of. The pieces follow the string through
variables and built-in functions, until it is written.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from sphinx_bst.engine.language.builtins import BUILTINS, Value
from sphinx_bst.engine.language.syntax import (
    ENTRY_ROLES,
    VARIABLE_ROLES,
    Assign,
    Call,
    Definition,
    If,
    Role,
    While,
)
from sphinx_bst.engine.runtime.tracing import RunningWord, Trace

#: These built-in functions return their first operand in another form.
_CHANGING = ("change.case$", "format.name$", "purify$", "text.prefix$")
#: Comparing two strings takes quadratic time.
_LONGEST_COMPARED = 2_000
#: A string that a loop has built from more pieces than this counts as one piece.
_MAX_PIECES = 20_000


class TextOrigin(NamedTuple):
    """Where some text came from."""

    #: ``field``, ``literal``, ``variable``, or the built-in function that computed the text.
    kind: str
    #: The name of the field or the variable.
    name: str
    #: The word that first pushed the text.
    place: RunningWord
    #: The calls of built-in functions that have changed it since, in their order.
    changes: tuple[RunningWord, ...] = ()


class TextPiece(NamedTuple):
    """A part of a string that has one origin."""

    text: str
    origin: TextOrigin


class Tracked(NamedTuple):
    """A value on the stack, with its history."""

    value: Value
    #: The word that pushed it. ``swap$`` and ``duplicate$`` do not count.
    place: RunningWord
    pieces: tuple[TextPiece, ...]
    #: The number of words that had run when a word last handled it.
    time: int


class OriginTrace(Trace):
    """Records the pieces that a style writes for some entries."""

    def __init__(self, keys: Container[str]) -> None:
        """Follow the entries with these `keys`, and the commands outside the entries."""
        super().__init__()
        #: By the entry's key.
        self.written: dict[str | None, list[TextPiece]] = {}
        self.stack: list[Tracked] = []
        #: The operands of each word that is running, with the innermost word last.
        self.operands: list[list[Tracked]] = []
        self.time = 0
        self._keys = keys
        self._key: str | None = None
        self._variables: dict[tuple[Definition, str | None], Tracked] = {}

    def begin(self, key: str | None) -> bool:
        self._key, self.stack, self.operands = key, [], []
        return key is None or key in self._keys

    def before(self, place: RunningWord) -> None:
        self.time += 1
        node = place.node
        del self.stack[len(self.library.stack) :]
        if isinstance(node, Call) and node.target.role is Role.BUILTIN:
            count = len(BUILTINS[node.target.name].takes)
        else:
            count = int(isinstance(node, Assign | If | While))
        start = max(len(self.stack) - count, 0)
        self.operands.append(self.stack[start:])
        del self.stack[start:]

    def after(self, place: RunningWord) -> None:
        node, operands = place.node, self.operands.pop()
        del self.stack[len(self.library.stack) :]
        results = self.library.stack[len(self.stack) :]
        name = node.target.name if isinstance(node, Call) else ""
        if isinstance(node, Assign) and operands:
            self._variables[self._variable(node.variable)] = operands[0]
        elif name == "write$" and operands:
            self.written.setdefault(self._key, []).extend(operands[0].pieces)
        elif name == "newline$":
            self.written.setdefault(self._key, []).append(
                TextPiece("\n", TextOrigin(name, "", place))
            )
        elif name in ("swap$", "duplicate$") and len(operands) == len(BUILTINS[name].takes):
            moved = operands[-1], operands[0]
            self.stack += [tracked._replace(time=self.time) for tracked in moved]
            return
        for value in results:
            pieces = self._pieces(value, place, operands) if isinstance(value, str) else ()
            self.stack.append(Tracked(value, place, pieces, self.time))

    def _variable(self, variable: Definition) -> tuple[Definition, str | None]:
        return variable, self._key if variable.role in ENTRY_ROLES else None

    def _pieces(
        self, text: str, place: RunningWord, operands: list[Tracked]
    ) -> tuple[TextPiece, ...]:
        """Return the pieces of the string that the word at `place` has pushed."""
        node = place.node
        if not text:
            return ()
        if not isinstance(node, Call):
            return (TextPiece(text, TextOrigin("literal", "", place)),)
        name, role = node.target.name, node.target.role
        if role is Role.FIELD:
            return (TextPiece(text, TextOrigin("field", name, place)),)
        if role in VARIABLE_ROLES:
            # Another entry, which was not followed, may have set the variable since.
            stored = self._variables.get(self._variable(node.target))
            if stored and stored.value == text:
                return stored.pieces
            return (TextPiece(text, TextOrigin("variable", name, place)),)
        own = TextOrigin(name, "", place)
        pieces = operands[0].pieces if operands else ()
        if name == "*":
            return _joined(pieces, operands[1].pieces)
        if not pieces:
            return (TextPiece(text, own),)
        source = str(operands[0].value)
        if text == source and name != "format.name$":
            return pieces
        if name == "add.period$":
            return (*pieces, TextPiece(text[len(source) :], own))
        if name == "substring$":
            start = operands[1].value
            assert isinstance(start, int), "otherwise the result is empty"
            offset = source.find(text, start - 1) if start > 0 else source.rfind(text)
            if offset >= 0:
                return _slice(pieces, offset, offset + len(text))
        if name == "format.name$":  # it reorders the words, so they cannot be matched
            pieces = (max(pieces, key=lambda p: (p.origin.kind == "field", len(p.text))),)
        pieces = _aligned(pieces, source, text)
        return tuple(_changed(piece, place) for piece in pieces) if name in _CHANGING else pieces


def _joined(left: tuple[TextPiece, ...], right: tuple[TextPiece, ...]) -> tuple[TextPiece, ...]:
    if left and right and left[-1].origin is right[0].origin:
        return (*left[:-1], TextPiece(left[-1].text + right[0].text, right[0].origin), *right[1:])
    if len(left) + len(right) > _MAX_PIECES:
        pieces = left + right
        return (TextPiece("".join(piece.text for piece in pieces), pieces[0].origin),)
    return left + right


def _slice(pieces: Sequence[TextPiece], start: int, stop: int) -> tuple[TextPiece, ...]:
    """Return the pieces of the characters from `start` to `stop`."""
    result, offset = [], 0
    for text, origin in pieces:
        if offset >= stop:
            break
        if part := text[max(start - offset, 0) : stop - offset]:
            result.append(TextPiece(part, origin))
        offset += len(text)
    return tuple(result)


def _aligned(pieces: tuple[TextPiece, ...], source: str, result: str) -> tuple[TextPiece, ...]:
    """Divide `result`, which was made from `source`, among the origins of its `pieces`."""
    if len(pieces) == 1 or len(source) > _LONGEST_COMPARED:
        return (TextPiece(result, max(pieces, key=lambda piece: len(piece.text)).origin),)
    origins = [origin for text, origin in pieces for _ in text]
    old, new = ([character.lower() for character in text] for text in (source, result))
    aligned: tuple[TextPiece, ...] = ()
    for _, first, last, start, stop in SequenceMatcher(
        None, old, new, autojunk=False
    ).get_opcodes():
        for offset in range(stop - start):
            origin = origins[max(min(first + offset, last - 1), 0)]
            aligned = _joined(aligned, (TextPiece(result[start + offset], origin),))
    return aligned


def _changed(piece: TextPiece, place: RunningWord) -> TextPiece:
    origin = piece.origin
    if any(change.node is place.node for change in origin.changes):
        return piece
    return TextPiece(piece.text, origin._replace(changes=(*origin.changes, place)))


def calls_of(place: RunningWord) -> list[RunningWord]:
    """Return `place`, and then each call that led to it from another function."""
    places = [place]
    while (caller := places[-1].caller) and caller.function:
        places.append(caller)
    return places


def function_of(place: RunningWord) -> str:
    """Return the name of the function that has the word at `place`."""
    return place.function.name if place.function else ""
