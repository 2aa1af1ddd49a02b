"""Typesetting with the macros of a journal's class, and with ours where one of those fails."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import Protocol

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Document
from sphinx_bst.core.limits import LimitCode
from sphinx_bst.core.text import Source
from sphinx_bst.journal.codes import TemplateCode
from sphinx_bst.journal.template import Template
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.macro_table import load_macros, without_macros
from sphinx_bst.tex.tokenizer import ENTRY_START
from sphinx_bst.tex.tokens import Token

_FAILURES = {
    code.code
    for code in (
        TexCode.UNKNOWN_MACRO,
        TexCode.BAD_TEX,
        TexCode.ENTRY_NOT_TYPESET,
        LimitCode.LIMIT_EXCEEDED,
    )
}
_CALL = re.compile(r"\\begin\s*\{([^{}]*)\}|\\([A-Za-z@]+)")
#: Each round typesets the whole bibliography again, and each trial one entry.
_MOST_ROUNDS = 6
_MOST_TRIALS = 60


class Typeset(Protocol):
    """`sphinx_bst.tex.typeset`, with its other arguments filled in."""

    def __call__(
        self, bbl: Source, *, macros: str, packages: Sequence[str] = ...
    ) -> tuple[Document, list[Diagnostic]]: ...


def typeset_with_fallback(
    typeset: Typeset, bbl: Source, journal: Template, preamble: Source | None
) -> tuple[Document, list[Diagnostic]]:
    """Typeset `bbl` with the journal's macros, except those that cause problems in an entry."""
    macros, notes = journal.macros, []
    typeset = partial(typeset, packages=journal.packages)
    if not macros:
        return typeset(bbl, macros="")
    trials = iter(range(_MOST_TRIALS))

    def failures(text: str, table: str) -> int | None:
        if next(trials, None) is None:
            return None
        return len(_failed(typeset(bbl._replace(text=text), macros=table)[1]))

    document, diagnostics = typeset(bbl, macros=macros)
    for _ in range(_MOST_ROUNDS):
        samples = _failing_parts(bbl, _failed(diagnostics))
        culprits = next(filter(None, (_culprits(text, macros, failures) for text in samples)), None)
        if not culprits:
            break
        problem = f"the class's {culprits[0]} cannot be run here, so the usual definition is used"
        place = dict(journal.macro_places).get(culprits[0], ())
        notes.append(TemplateCode.TEMPLATE_SKIPPED.diagnostic(problem, *place))
        macros = without_macros(macros, culprits)
        document, diagnostics = typeset(bbl, macros=macros)
    own_text = bbl.text + (preamble.text if preamble else "")
    diagnostics = [_excused(diagnostic, own_text) for diagnostic in diagnostics]
    return document, [*diagnostics, *notes, *_notes_on_macros(bbl.text, journal, macros)]


def _excused(diagnostic: Diagnostic, own_text: str) -> Diagnostic:
    """Turn the warning about an unknown macro into a note, if only the class calls that macro."""
    is_unknown = diagnostic.code == TexCode.UNKNOWN_MACRO.code
    if not (is_unknown and (name := diagnostic.subject)) or name in own_text:
        return diagnostic
    problem = f"the class calls {name}, which is unknown and is skipped"
    return TemplateCode.TEMPLATE_SKIPPED.diagnostic(problem, *diagnostic[3:])


def _notes_on_macros(text: str, journal: Template, macros: str) -> Iterator[Diagnostic]:
    """Yield a note for each macro of the template that the bibliography calls."""
    if journal.macro_places:
        table, called = load_macros(macros), {call[0] for call in _calls(text)}
        for name, place in journal.macro_places:
            if name in called and name in table:
                yield TemplateCode.TEMPLATE_SETTING.diagnostic(f"{name} is defined here", *place)


def _calls(text: str) -> list[tuple[Token, ...]]:
    """Return each macro that `text` calls, and the two macros of each environment."""
    return [
        (f"\\{environment}", f"\\end{environment}") if environment else (f"\\{name}",)
        for environment, name in dict.fromkeys(_CALL.findall(text))
    ]


def _failed(diagnostics: Sequence[Diagnostic]) -> list[Diagnostic]:
    return [diagnostic for diagnostic in diagnostics if diagnostic.code in _FAILURES]


def _failing_parts(bbl: Source, failures: Sequence[Diagnostic]) -> Iterator[str]:
    """Yield, for each failure, the head of the bibliography and the entry in which it occurs."""
    lines = dict.fromkeys(d.line for d in failures if d.line and d.file == bbl.name)
    if not lines:
        return
    starts = [match.start() for match in ENTRY_START.finditer(bbl.text)] or [len(bbl.text)]
    line_starts = [0, *accumulate(map(len, bbl.text.split("\n")))]  # without the line ends
    for line in list(lines)[:_MOST_TRIALS]:
        # A failure at the end of a line is reported on the next line, where an entry may start.
        index = min(line, len(line_starts) - 1) - 1
        position = line_starts[index] + index
        start = starts[max(bisect_left(starts, position) - 1, 0)]
        following = bisect_right(starts, position)
        end = starts[following] if following < len(starts) else len(bbl.text)
        yield bbl.text[: starts[0]] + bbl.text[start:end]


def _culprits(text: str, macros: str, failures: Callable[[str, str], int | None]) -> list[Token]:
    """Return the macro, or the pair of an environment, that causes the problems in `text`."""
    table = load_macros(macros)
    suspects = [list(call) for call in _calls(text) if call[0] in table]
    if not suspects or not (count := failures(text, macros)):
        return []
    for suspect in suspects:
        if (remaining := failures(text, without_macros(macros, suspect))) is None:
            break
        if remaining < count:
            return suspect
    return []
