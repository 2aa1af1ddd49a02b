"""Finding the word and the chain of calls behind a style's run-time error.

Compiled code knows only the line of an error. So the style runs again, under a trace that follows
the entries that failed. A run without errors pays nothing for that.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic, to_show
from sphinx_bst.core.limits import LimitCode, Limits
from sphinx_bst.core.text import printable
from sphinx_bst.engine import evaluate
from sphinx_bst.engine.language.builtins import BUILTINS
from sphinx_bst.engine.language.syntax import Assign, Call, Definition, If, Role, While
from sphinx_bst.engine.runtime.tracing import RunningWord, shown
from sphinx_bst.formatting.checks import STYLE_FAULTS
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.style_tools.origins import OriginTrace, TextPiece, Tracked, calls_of, function_of
from sphinx_bst.style_tools.style_text import Excerpt, StyleText, word_of

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter

#: A longer bibliography is not interpreted again as a whole, but only its entries that failed.
_MOST_ENTRIES_REPEATED = 100
_MOST_CALLS_SHOWN = 12
_LONGEST_VALUE = 30

_Clues = list[tuple[str, RunningWord]]


class Failure(NamedTuple):
    """A diagnostic of a run, with the word that is at fault."""

    diagnostic: Diagnostic
    word: Excerpt
    #: The calls that led to the word, innermost first: the function called, its caller, the call.
    calls: list[tuple[str, str, Excerpt]]
    #: Other words that may be the cause, each with the reason.
    clues: list[tuple[str, Excerpt]]
    #: A small database for which the style fails so, if one was generated.
    example: str = ""

    def code_lines(self) -> list[str]:
        """Return the lines to show under the message: the word, its calls, and the clues."""
        lines = self.word.with_caret()
        calls = [(f"{called} is called in {caller}", at) for called, caller, at in self.calls]
        file = self.word.file
        for remark, excerpt in [*calls, *self.clues]:
            lines.append(printable(f"  {remark}{f' ({excerpt.file})' * (excerpt.file != file)}:"))
            lines += excerpt.with_caret()
            file = excerpt.file
        if self.example:
            lines += ["  This shows it:", *(f"    {line}" for line in self.example.splitlines())]
        return lines

    @property
    def chain(self) -> str:
        """The calls in one phrase. There must be one."""
        callers = [
            f"{caller} ({'line ' if at.file == self.word.file else f'{at.file}:'}{at.line})"
            for _, caller, at in self.calls
        ]
        return f"in {self.calls[0][0]}, called from {', from '.join(callers)}"


class FailureTrace(OriginTrace):
    """Records where each diagnostic of some entries arises."""

    def __init__(self, keys: Collection[str], text: StyleText) -> None:
        super().__init__(keys)
        #: The first of each cause for each entry, by its subject and key.
        self._errors: dict[tuple[str | None, str | None], tuple[RunningWord, _Clues]] = {}
        self._text = text
        self._seen = 0
        #: The `time` at which each running function was called.
        self._call_times: list[int] = []
        #: The last word that may have taken one value too many.
        self._suspect: RunningWord | None = None
        #: The height of the stack when each running function was called.
        self._heights: list[int] = []
        #: What pushed the last value of the first function that added several.
        self._surplus: RunningWord | None = None

    def begin(self, key: str | None) -> bool:
        self._seen = len(self.library.messages.diagnostics)
        self._call_times, self._heights = [0], []
        self._suspect = self._surplus = None
        return super().begin(key)

    def enter(self, function: Definition) -> None:
        super().enter(function)
        self._call_times.append(self.time)
        self._heights.append(len(self.stack))

    def leave(self) -> None:
        super().leave()
        self._call_times.pop()
        if len(self.stack) > self._heights.pop() + 1 and not self._surplus:
            self._surplus = self.stack[-1].place

    def after(self, place: RunningWord) -> None:
        operands = self.operands[-1]
        for error in self._new_errors():
            self._add(error, place, self._clues(place, operands))
        if len(operands) == 2 and self._takes_too_much(place, *operands):
            self._suspect = place
        super().after(place)

    def end(self) -> None:
        """The only error after the last word is that of values left. Blame the top one."""
        for error in self._new_errors() if self.stack else ():
            place, surplus = self.stack[-1].place, self._surplus
            remark = "possibly the cause: a function left this value above another of its own"
            self._add(error, place, [(remark, surplus)] if surplus and surplus is not place else [])

    def failure(self, diagnostic: Diagnostic) -> Failure | None:
        """Return the failure for a diagnostic of an earlier run, if it has occurred again."""
        if diagnostic.code == FormattingCode.UNPAIRED_BRACE.code:
            place = _unpaired_brace(self.written.get(diagnostic.key, []))
            return place and self._failure(diagnostic, place, [])
        found = self._errors.get((diagnostic.subject, diagnostic.key))
        return found and self._failure(diagnostic, *found)

    def _takes_too_much(self, place: RunningWord, below: Tracked, top: Tracked) -> bool:
        """Return whether a word combines a value of its function with one that lay below that.

        A function that takes an argument usually tests it first, or swaps it with a literal.
        """
        if not below.time <= self._call_times[-1] < top.time:
            return False
        has_field = any(piece.origin.kind == "field" for piece in top.pieces)
        return word_of(place.node) in (("*", "swap$") if has_field else ("*",))

    def _new_errors(self) -> list[Diagnostic]:
        diagnostics = self.library.messages.diagnostics
        if len(diagnostics) == self._seen:
            return []
        new, self._seen = diagnostics[self._seen :], len(diagnostics)
        return [diagnostic for diagnostic in new if diagnostic.severity == "error"]

    def _add(self, error: Diagnostic, place: RunningWord, clues: _Clues) -> None:
        self._errors.setdefault((error.subject, error.key), (place, clues))

    def _failure(self, diagnostic: Diagnostic, place: RunningWord, clues: _Clues) -> Failure:
        excerpt, places = self._text.excerpt, calls_of(place)[:_MOST_CALLS_SHOWN]
        word = excerpt(place)
        calls = [
            (function_of(called), function_of(call), excerpt(call))
            for called, call in pairwise(places)
        ]
        located = diagnostic._replace(file=word.file, line=word.line)
        return Failure(located, word, calls, [(remark, excerpt(at)) for remark, at in clues])

    def _clues(self, place: RunningWord, operands: Sequence[Tracked]) -> _Clues:
        """Return where a missing operand may have gone, or where a wrong one came from."""
        node = place.node
        if isinstance(node, Call) and node.target.role is Role.BUILTIN:
            kinds: Sequence[Collection[type]] = BUILTINS[node.target.name].takes
        elif isinstance(node, Assign):
            kinds = [{type(node.variable.initial_value)}]
        else:
            kinds = [{int}] if isinstance(node, If | While) else []
        if len(operands) < len(kinds):
            if not (suspect := self._suspect):
                return []
            taking = f"this {word_of(suspect.node)} took a value that {function_of(suspect)}"
            return [(f"possibly the cause: {taking} did not push", suspect)]
        readable = self.library.messages.alphabet.readable
        return [
            ("the {} {} was pushed here".format(*shown(value, readable, _LONGEST_VALUE)), pushed)
            for (value, pushed, *_), kind in zip(operands, kinds, strict=True)
            if type(value) not in kind and pushed.node.line != node.line
        ]


def find_failures(
    formatter: Formatter,
    cite: Sequence[str],
    diagnostics: Sequence[Diagnostic],
    text: StyleText,
    *,
    notes: bool = False,
) -> tuple[list[Diagnostic], list[Failure]]:
    """Return the diagnostics of a run on `cite` at the lines at fault, and the failures among them.

    Only what will be shown is examined: without `notes`, no excused bug and no repetition.
    """
    faults = _faults(diagnostics, notes=notes)
    keys = list(dict.fromkeys(fault.key for fault in faults if fault.key))
    if faults and len(formatter.catalog.resolve(cite)[0]) > _MOST_ENTRIES_REPEATED:
        cite = keys = keys[:_MOST_ENTRIES_REPEATED]
    trace = FailureTrace(set(keys), text)
    if faults:
        formatter.run(cite, trace)
    failures = {fault: failure for fault in faults if (failure := trace.failure(fault))}
    located = [failures[d].diagnostic if d in failures else text.relocated(d) for d in diagnostics]
    return located, list(failures.values())


def failures_in_fragment(
    text: StyleText, diagnostics: Sequence[Diagnostic], limits: Limits
) -> list[Failure]:
    """Return the failures among the diagnostics of a fragment."""
    trace = FailureTrace((), text)
    if faults := _faults(diagnostics):
        evaluate(text.source, limits=limits, trace=trace)
    return list(filter(None, map(trace.failure, faults)))


def with_calls(diagnostics: Iterable[Diagnostic], failures: Iterable[Failure]) -> list[Diagnostic]:
    """Return `diagnostics` with the calls of each failure in its message, for a report in lines."""
    chains = {failure.diagnostic: failure.chain for failure in failures if failure.calls}
    return [
        d._replace(message=f"{d.message}, {chains[d]}") if d in chains else d for d in diagnostics
    ]


def _faults(diagnostics: Sequence[Diagnostic], *, notes: bool = False) -> list[Diagnostic]:
    # Following an endless loop word by word would take minutes.
    if any(diagnostic.code == LimitCode.LIMIT_EXCEEDED.code for diagnostic in diagnostics):
        return []
    faults = [diagnostic for diagnostic in diagnostics if diagnostic.code in STYLE_FAULTS]
    shown = {(d.code, d.subject, d.key) for d in to_show(faults, verbose=notes)}
    return [fault for fault in faults if (fault.code, fault.subject, fault.key) in shown]


def _unpaired_brace(pieces: Iterable[TextPiece]) -> RunningWord | None:
    """Return the word that pushed a brace which has no partner.

    By nesting alone, that would be an outer brace whose partner an inner one has taken. So the
    functions whose own braces do not add up come first.
    """
    surplus: Counter[str] = Counter()
    braces: list[tuple[int, RunningWord]] = []
    unpaired: list[tuple[int, RunningWord]] = []
    for text, origin in pieces:
        for brace in re.findall("[{}]", text):
            step = 1 if brace == "{" else -1
            surplus[function_of(origin.place)] += step
            braces.append((step, origin.place))
            if step < 0 and unpaired and unpaired[-1][0] > 0:
                unpaired.pop()
            else:
                unpaired.append((step, origin.place))
    total = sum(surplus.values())
    candidates = (place for step, place in [*unpaired, *reversed(braces)] if step * total > 0)
    return next((place for place in candidates if surplus[function_of(place)] * total > 0), None)
