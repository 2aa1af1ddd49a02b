"""``--trace``: recording each step of a run with its stack, and laying the steps out as a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.text import printable
from sphinx_bst.database.keys import EVERY_ENTRY
from sphinx_bst.engine.language.syntax import Assign, Call, Quote
from sphinx_bst.engine.runtime.tracing import RunningWord, StackValue, Trace, shown
from sphinx_bst.formatting.flags import TRACE_STEPS
from sphinx_bst.style_tools.codes import StyleToolCode
from sphinx_bst.style_tools.style_text import StyleText, word_of

if TYPE_CHECKING:
    from sphinx_bst.formatting.formatter import Formatter

HEADINGS = ("line", "function", "step", "stack afterwards (top last)")

_VALUES_SHOWN = 6
_CHARACTERS_SHOWN = 40
_MAX_LENGTH = 1_000
_MOST_ENTRIES = 500


class Step(NamedTuple):
    """One word that a style has run."""

    line: int
    function: str
    token: str
    key: str | None
    #: The top of the stack after the step, with the top last. It has one value more than is shown.
    stack: tuple[StackValue, ...]


class StepTrace(Trace):
    """Records the steps for one entry, those within one function, or all.

    A style goes over its entries several times, first for labels and sorting. Of the steps for an
    entry, those before the pass that writes it are left out, unless a function is named too.
    """

    def __init__(
        self, key: str | None = None, function: str | None = None, max_steps: int = TRACE_STEPS
    ) -> None:
        super().__init__()
        self.steps: list[Step] = []
        #: Whether steps were left out at the end, because there were too many.
        self.is_cut = False
        self._key = key and key.lower()
        self._function = function and function.lower()
        self._max_steps = max_steps
        self._awaits_writing = bool(key) and not function

    def begin(self, key: str | None) -> bool:
        if self._key and self._key != (key or "").lower():
            return False
        if self._awaits_writing:
            self.steps, self.is_cut = [], False
        return not self.is_cut

    def after(self, place: RunningWord) -> None:
        node = place.node
        if self._awaits_writing and isinstance(node, Call) and node.target.name == "write$":
            self._awaits_writing = False
        if self.is_cut or (self._function and not _is_inside(place, self._function)):
            return
        if len(self.steps) >= self._max_steps:
            self.is_cut = True
            return
        token = word_of(node)
        if isinstance(node, Assign):
            token = f"'{node.variable.name} :="
        elif isinstance(node, Quote) and not node.target.is_block:
            token = f"'{token}"
        messages, top = self.library.messages, self.library.stack[-_VALUES_SHOWN - 1 :]
        readable = messages.alphabet.readable
        stack = tuple(shown(value, readable, _MAX_LENGTH) for value in top)
        function = readable(place.function.name if place.function else token)
        self.steps.append(Step(node.line, function, readable(token), messages.key(), stack))

    def problems(self) -> Iterator[Diagnostic]:
        """Yield an error if the function to trace has not run."""
        if self._function and not self.steps:
            problem = f"'{self._function}' is neither an entry's key nor a function that ran"
            yield StyleToolCode.NOTHING_TRACED.diagnostic(problem, subject=self._function)

    def rows(self, text: StyleText) -> list[tuple[str, str, str, str]]:
        """Return one row of printable text for each step, with the columns of `HEADINGS`."""
        return [
            (text.line_name(line), _shortened(function), _shortened(token), _stack(stack))
            for line, function, token, _, stack in self.steps
        ]

    @property
    def cut_notice(self) -> str:
        """The sentence that follows a trace that was too long."""
        return (
            f"Cut after {len(self.steps)} steps; --trace-steps N shows more, and"
            " --trace-function NAME only those inside one function."
        )

    def as_text(self, text: StyleText) -> str:
        """Return the table as plain text."""
        rows = [HEADINGS, *self.rows(text)]
        line, function, token = (max(len(row[column]) for row in rows) for column in range(3))
        lines = [f"{a:>{line}}  {b:<{function}}  {c:<{token}}  {d}".rstrip() for a, b, c, d in rows]
        return "\n".join([*lines, self.cut_notice] if self.is_cut else lines) + "\n"


def trace_steps(
    formatter: Formatter, cite: Sequence[str], name: str, function: str | None, max_steps: int
) -> tuple[StepTrace, list[Diagnostic]]:
    """Run a style, and record the steps for `name`: a key, a function, or if empty the first entry.

    Only the steps inside `function` are recorded, if that is given.
    """
    key = formatter.catalog.keys.find(name)
    if key is None and name and function:
        return StepTrace(), [formatter.catalog.keys.not_found(name)]
    if key is None and name:
        function = name
    elif key is None and function is None:
        key = first_key(formatter, cite)
    cite, notices = list_around(formatter, cite, key) if key else (cite, [])
    trace = StepTrace(key, function, max_steps)
    return trace, [*formatter.run(cite, trace).diagnostics, *trace.problems(), *notices]


def first_key(formatter: Formatter, cite: Sequence[str]) -> str | None:
    """Return the key that is cited first, in a paper or else in `cite`."""
    paper = formatter.options.paper
    keys, _ = formatter.catalog.resolve([*(paper.keys if paper else ()), *cite])
    return next(iter(keys), None)


def list_around(
    formatter: Formatter, cite: Sequence[str], key: str
) -> tuple[list[str], list[Diagnostic]]:
    """Return what to cite for examining one entry, whose label may depend on the others.

    The interpreter would take minutes for all of a huge database, so then they are left out.
    """
    if EVERY_ENTRY not in cite or len(formatter.catalog.every_key()) <= _MOST_ENTRIES:
        return [*cite, key], []
    problem = f"{key} was formatted without the whole database, so its label may differ"
    named = [other for other in cite if other != EVERY_ENTRY]
    return [*named, key], [StyleToolCode.FORMATTED_ALONE.diagnostic(problem)]


def _is_inside(place: RunningWord | None, function: str) -> bool:
    while place and not (place.function and place.function.name == function):
        place = place.caller
    return place is not None


def _stack(values: Sequence[StackValue]) -> str:
    texts = [_shortened(value.text) for value in values[-_VALUES_SHOWN:]]
    return " ".join(["…", *texts] if len(values) > _VALUES_SHOWN else texts)


def _shortened(text: str) -> str:
    if len(text) > _CHARACTERS_SHOWN:
        half = _CHARACTERS_SHOWN // 2
        text = f"{text[:half]}…{text[-half:]}"
    return printable(text)
