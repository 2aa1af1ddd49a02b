"""The ``.bbl``, broken into lines as BibTeX breaks it."""

from __future__ import annotations

import re
from itertools import accumulate

from sphinx_bst.engine.runtime.budget import LimitError
from sphinx_bst.engine.text.alphabet import BYTES, WHITE, Alphabet

_WIDTH = 79
_EARLIEST_BREAK = 3
_INDENT = "  "
#: More pieces than this are measured before they are joined, as each may be very long.
_FEW_PIECES = 16
_WHITE_RUN = re.compile(f"[{WHITE}]+")


class BblWriter:
    def __init__(self, limit: int, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        #: What write$ was given since the last newline$.
        self.pieces: list[str] = []
        self.lines: list[str] = []
        self._room = limit

    def newline(self) -> None:
        pieces = self.pieces
        if len(pieces) > _FEW_PIECES:
            self.check(sum(map(len, pieces)))
        line = "".join(pieces)
        self._room -= len(line) + 1
        if self._room < 0:
            self.check(0)
        if len(line) > _WIDTH or not line.isascii():
            line = self._break(line)
        pieces.clear()
        # An empty line is written, but one of white space is not.
        if (trimmed := line.rstrip(WHITE)) or not line:
            self.lines.append(trimmed)

    def check(self, pending: int) -> None:
        """Stop a style that writes and writes without ending its line."""
        if pending > self._room:
            raise LimitError("output", "the style writes too much")

    def drop_from(self, line: int) -> None:
        del self.lines[line:]
        self.pieces.clear()

    def finish(self, *, keep_open_line: bool = False) -> str:
        """The whole text. Of a line that was never ended, BibTeX keeps only what it broke off."""
        fits = sum(map(len, self.pieces)) <= self._room
        rest = self._break("".join(self.pieces)) if fits else ""
        return "\n".join([*self.lines, rest if keep_open_line else ""])

    def _break(self, text: str) -> str:
        """Write lines until the rest is short or unbreakable, and give that rest."""
        if text.isascii() or not self._alphabet.is_unicode:
            return _break_bytes(self._alphabet, text, self.pieces, self.lines)
        # Breaks fall only at white space, so counting bytes is safe, and both modes agree.
        lines: list[str] = []
        pieces = list(map(BYTES.internal, self.pieces))
        rest = _break_bytes(BYTES, "".join(pieces), pieces, lines)
        self.lines += map(BYTES.external, lines)
        return BYTES.external(rest)


def _break_bytes(alphabet: Alphabet, text: str, pieces: list[str], lines: list[str]) -> str:
    """Add to `lines`, and give the rest. `text` was written as `pieces`."""
    spaced = alphabet.break_points(text)
    ends_of_pieces: set[int] | None = None
    indent = ""
    start = margin = 0
    while len(text) - margin > _WIDTH:
        stop = spaced.rfind(" ", margin + _EARLIEST_BREAK, margin + _WIDTH + 1)
        if stop < 0:
            if not (run := _WHITE_RUN.search(spaced, margin + _WIDTH + 1)):
                break
            stop = run.start()
            if run.end() > stop + 1:
                # After a long word, BibTeX drops as much white space as it has been given.
                ends_of_pieces = ends_of_pieces or set(accumulate(map(len, pieces)))
                while stop + 1 < run.end() and stop + 1 not in ends_of_pieces:
                    stop += 1
        if line := text[start:stop].rstrip(WHITE):
            lines.append(indent + line)
        indent = _INDENT
        start = stop + 1
        margin = start - len(_INDENT)
    return indent + text[start:]
