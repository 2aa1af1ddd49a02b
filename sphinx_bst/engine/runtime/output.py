"""The ``.bbl``, broken into lines as BibTeX breaks it.

Lines are measured in bytes in every text mode. They break only at white space, so that is safe.
"""

from __future__ import annotations

import re
from itertools import accumulate

from sphinx_bst.core.limits import Limits
from sphinx_bst.engine.runtime.budget import LimitError
from sphinx_bst.engine.text.alphabet import WHITE, Alphabet

_WIDTH = 79
_EARLIEST_BREAK = 3
#: This many pieces may be joined unchecked, even if each is as long as the limit allows.
_FEW_PIECES = 3
#: More pieces than this are joined, because the list would outweigh its text.
_MAX_PIECES = 100_000
_INDENT = b"  "
_WHITE = WHITE.encode()
_SPACES = re.compile(b" +")


class BblWriter:
    """Collects what a style writes, and enforces the ``output`` limit."""

    def __init__(self, limits: Limits, alphabet: Alphabet) -> None:
        #: The strings that write$ has received since the last newline$.
        self.pieces: list[str] = []
        #: The finished lines.
        self.data = bytearray()
        self._alphabet = alphabet
        self._encoding = alphabet.encoding
        #: A line up to this length may be joined before the limits are checked.
        self._short_line = min(limits.string, _MAX_PIECES)
        self._room = limits.output
        self._max_line = limits.string

    def newline(self) -> None:
        pieces = self.pieces
        if len(pieces) > _FEW_PIECES and sum(map(len, pieces)) > self._short_line:
            self.check_line()
        line = "".join(pieces).encode(self._encoding, "surrogateescape")
        self._room -= (length := len(line)) + 1
        if self._room < 0:
            raise _too_much_output()
        if length > _WIDTH:
            line = self._break(line)
        pieces.clear()
        # An empty line is written, but a line of white space is not.
        if (trimmed := line.rstrip(_WHITE)) or not line:
            self.data += trimmed + b"\n"

    def check_line(self) -> None:
        """Check the unfinished line, in which one long string may occur many times."""
        length = sum(map(len, self.pieces))
        if length > self._room:
            raise _too_much_output()
        if length > self._max_line:
            raise LimitError("string", "a line that the style writes keeps growing")
        if len(self.pieces) > _MAX_PIECES:
            self.pieces[:] = ["".join(self.pieces)]

    def truncate(self, size: int) -> None:
        del self.data[size:]
        self.pieces.clear()

    def finish(self, *, keep_open_line: bool) -> None:
        """Handle a last line without newline$. BibTeX keeps only the parts that it broke off."""
        self.check_line()
        rest = self._break(self._alphabet.encode("".join(self.pieces)))
        if keep_open_line:
            self.data += rest

    def _break(self, line: bytes) -> bytes:
        """Write the lines that are broken off the pieces, and return the rest."""
        spaced = self._alphabet.break_points(line)
        piece_ends: set[int] = set()
        indent = b""
        start = margin = 0
        while len(line) - margin > _WIDTH:
            stop = spaced.rfind(b" ", margin + _EARLIEST_BREAK, margin + _WIDTH + 1)
            if stop < 0:
                if not (run := _SPACES.search(spaced, margin + _WIDTH + 1)):
                    break
                stop = run.start()
                if run.end() > stop + 1:
                    # After a long word, BibTeX drops the white space that it has received so far.
                    piece_ends = piece_ends or self._piece_ends()
                    while stop + 1 < run.end() and stop + 1 not in piece_ends:
                        stop += 1
            if part := line[start:stop].rstrip(_WHITE):
                self.data += indent + part + b"\n"
            indent = _INDENT
            start = stop + 1
            margin = start - len(_INDENT)
        return indent + line[start:]

    def _piece_ends(self) -> set[int]:
        return set(accumulate(map(len, map(self._alphabet.encode, self.pieces))))


def _too_much_output() -> LimitError:
    return LimitError("output", "the style writes too much")
