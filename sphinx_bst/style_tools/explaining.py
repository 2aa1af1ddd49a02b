"""``--explain``: an entry in pieces, each with the field or literal and the line behind it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.document import Document
from sphinx_bst.core.limits import LimitCode
from sphinx_bst.core.text import printable
from sphinx_bst.engine.runtime.tracing import RunningWord
from sphinx_bst.formatting.writers import text as text_writer
from sphinx_bst.style_tools.origins import OriginTrace, TextOrigin, TextPiece, calls_of, function_of
from sphinx_bst.style_tools.steps import first_key, list_around
from sphinx_bst.style_tools.style_text import StyleText, word_of

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter

HEADINGS = ("piece", "from", "function", "line", "changed by")

_LINES_AROUND = 2
_WIDEST_PIECE = 40


class ExplainedPiece(NamedTuple):
    """A piece of an entry, as the style wrote it. All other fields are printable text."""

    text: str
    #: Such as ``field title`` or ``literal``.
    source: str
    function: str
    line: str
    #: The built-in functions that changed the text, each with its function and line.
    changes: str
    #: Several lines: the code around the word and around each change, and the calls that led there.
    code: str

    @property
    def row(self) -> tuple[str, ...]:
        """The cells under `HEADINGS`. The quotes show spaces."""
        return f'"{printable(self.text)}"', self.source, self.function, self.line, self.changes


class ExplainedEntry(NamedTuple):
    """What a style writes for one entry, and why."""

    #: The entry as it is typeset. It is empty if the style does not write a bibliography.
    typeset: Document
    pieces: list[ExplainedPiece]
    diagnostics: list[Diagnostic]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        """The table of the pieces, without the line ends."""
        return [piece.row for piece in self.pieces if piece.text != "\n"]

    def as_text(self) -> str:
        """Return the entry, and the table of its pieces. A long piece has a line of its own."""
        rows = [HEADINGS, *self.rows]
        widths = [max(len(row[column]) for row in rows) for column in range(len(HEADINGS))]
        widths[0] = min(widths[0], _WIDEST_PIECE)
        lines = [text_writer.write(self.typeset)] if self.typeset.content else []
        for first, *others in rows:
            if len(first) > widths[0]:
                lines.append(first)
            cells = ["" if len(first) > widths[0] else first, *others]
            lines.append("  ".join(map(str.ljust, cells, widths)).rstrip())
        return "\n".join(lines) + "\n"


def explain(formatter: Formatter, cite: Sequence[str], key: str, text: StyleText) -> ExplainedEntry:
    """Explain one entry in the bibliography of `cite`, on which its label may depend.

    An empty `key` stands for the first entry.

    :raises BstError: If there is no such entry, or the style exceeds a limit.
    """
    key = key or first_key(formatter, cite) or ""
    if (spelling := formatter.catalog.keys.find(key)) is None:
        raise BstError(formatter.catalog.keys.not_found(key))
    cite, notices = list_around(formatter, cite, spelling)
    bibliography = formatter.listing(cite)
    for problem in bibliography.problems:
        # Following an endless loop word by word would take minutes.
        if problem.code == LimitCode.LIMIT_EXCEEDED.code and problem.file == text.source.name:
            raise BstError(text.relocated(problem))
    trace = OriginTrace({spelling})
    formatter.run(cite, trace)
    pieces = [
        _explained(formatter.style.alphabet.readable(piece.text), piece.origin, text)
        for piece in _merged(trace.written.get(spelling, []))
    ]
    diagnostics = [problem for problem in bibliography.problems if problem.key in (None, spelling)]
    entries = tuple(entry for entry in bibliography.resolved.entries if entry.key == spelling)
    if not entries:  # The output need not be TeX, so the typesetter's diagnostics may not apply.
        diagnostics = [d for d in formatter.run(cite).diagnostics if d.key in (None, spelling)]
    return ExplainedEntry(Document(entries), pieces, [*diagnostics, *notices])


def _merged(pieces: Sequence[TextPiece]) -> list[TextPiece]:
    """Join the neighbours that one word has pushed, as a loop over characters does."""

    def identity(piece: TextPiece) -> list[int]:
        if piece.text == "\n":
            return [id(piece)]
        return [id(place.node) for place in (piece.origin.place, *piece.origin.changes)]

    runs = (list(run) for _, run in groupby(pieces, identity))
    return [TextPiece("".join(piece.text for piece in run), run[0].origin) for run in runs]


def _explained(written: str, origin: TextOrigin, text: StyleText) -> ExplainedPiece:
    place, source = origin.place, f"{origin.kind} {origin.name}".rstrip()
    code = [f"{source}, {_where(place, text)}", *_code_around(place, text)]
    for change in origin.changes:
        code += [f"changed by {word_of(change.node)} {_where(change, text)}"]
        code += _code_around(change, text)
    code += [f"called {_where(caller, text)}" for caller in calls_of(place)[1:]]
    changes = (
        f"{word_of(change.node)} in {function_of(change)}, {text.line_name(change.node.line)}"
        for change in origin.changes
    )
    cells = source, function_of(place), text.line_name(place.node.line), "; ".join(changes)
    source, function, line, changed = map(printable, cells)
    return ExplainedPiece(written, source, function, line, changed, "\n".join(map(printable, code)))


def _where(place: RunningWord, text: StyleText) -> str:
    file, line = text.location(place.node.line)
    return f"in {function_of(place)} ({file}:{line})"


def _code_around(place: RunningWord, text: StyleText) -> list[str]:
    """Return some lines of the function around a word. The word is marked in any font."""
    line, excerpt = place.node.line, text.excerpt(place)
    first = max(line - _LINES_AROUND, place.function.line if place.function else line, 1)
    lines = []
    for number in range(first, min(line + _LINES_AROUND, len(text.lines)) + 1):
        code = text.lines[number - 1]
        if number == line:
            start, end = excerpt.start, excerpt.end
            code = f"{code[:start]}▶{code[start:end]}◀{code[end:]}"
        elif number > line and not code.strip():
            break
        lines.append(f"{text.location(number)[1]:>5} | {code.expandtabs(4)[:120]}".rstrip())
    return lines
