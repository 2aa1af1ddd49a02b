"""The engine in memory and in Unicode mode, as all front ends but ``bibtex`` use it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic, has_errors
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.core.text import Source
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.records import Database, Record
from sphinx_bst.engine.runtime.machine import Machine, Progress
from sphinx_bst.engine.runtime.tracing import StackValue, Trace, shown
from sphinx_bst.engine.selection import CitedEntries
from sphinx_bst.engine.style import Style
from sphinx_bst.engine.text.alphabet import WHITE
from sphinx_bst.engine.text.names import NamePattern, PersonName, split_list
from sphinx_bst.engine.text.unicode import EIGHT_BIT_PAPER, UNICODE, UTF8_PAPER


class Run(NamedTuple):
    """The result of running a style on a database."""

    bbl: str
    #: The keys of the entries, in the order after the last SORT.
    keys: list[str]
    diagnostics: list[Diagnostic]


class Evaluation(NamedTuple):
    """The result of running a fragment of style code."""

    #: The values that are left, with the top last.
    stack: list[StackValue]
    output: str
    diagnostics: list[Diagnostic]


def load_style(source: Source, limits: Limits = DEFAULT_LIMITS, interpreted: bool = False) -> Style:
    """Return a style in Unicode mode. For a few entries, `interpreted` is faster than compiling."""
    return Style(source, limits, unicode=True, is_interpreted=interpreted)


def load_style_for_paper(source: Source, limits: Limits, is_eight_bit: bool) -> Style:
    """Return a style that sorts, labels and changes case as BibTeX does for a paper's files."""
    alphabet = EIGHT_BIT_PAPER if is_eight_bit else UTF8_PAPER
    return Style(source, limits, unicode=True, alphabet=alphabet)


def run_style(
    style: Style,
    database: Database,
    cite: Sequence[str],
    *,
    min_crossrefs: int = 2,
    limits: Limits = DEFAULT_LIMITS,
    trace: Trace | None = None,
    progress: Progress | None = None,
) -> Run:
    """Write the ``.bbl`` for the keys in `cite`, where ``*`` stands for all."""
    alphabet = style.alphabet
    types = set(map(alphabet.external, style.entry_types))
    selection = CitedEntries(cite if style.outline.reads else [], types, min_crossrefs)
    for record in database.records:
        if selection.wants(record.key) and not selection.has(record.key):
            selection.add(record)
    records = selection.finish()
    if not alphabet.is_unicode:
        records = [_in_bytes(style, record) for record in records]
    machine = Machine(style, records, alphabet.internal("".join(database.preambles)), limits, trace)
    machine.run(progress)
    return Run(
        _output_text(style, machine),
        list(map(alphabet.external, machine.keys)),
        selection.diagnostics + _run_time_diagnostics(style, machine),
    )


def _output_text(style: Style, machine: Machine) -> str:
    errors = "surrogateescape" if style.alphabet.is_unicode else "replace"
    return machine.output.data.decode(errors=errors)


def _run_time_diagnostics(style: Style, machine: Machine) -> list[Diagnostic]:
    """Return the diagnostics of a run.

    After a syntax error, its errors become notes, because a skipped word is their likely cause.
    """
    diagnostics = machine.messages.diagnostics
    if not has_errors(style.diagnostics):
        return diagnostics
    return [
        item._replace(severity="note") if item.code == EngineCode.BST_ERROR.code else item
        for item in diagnostics
    ]


def _in_bytes(style: Style, record: Record) -> Record:
    internal, declared = style.alphabet.internal, style.fields
    fields = {
        internal(name): internal(text) for name, text in record.fields.items() if name in declared
    }
    return Record(internal(record.key), internal(record.type), fields, record.file, record.line)


def evaluate(
    source: Source, *, limits: Limits = DEFAULT_LIMITS, trace: Trace | None = None
) -> Evaluation:
    """Run bare style code, which may declare functions and variables, and return its stack."""
    style = Style(source, limits, unicode=True, is_fragment=True)
    machine = Machine(style, [], "", limits, trace)
    machine.run(is_fragment=True)
    # One long string may be on the stack many times.
    values = {id(value): value for value in machine.stack}
    texts = {key: shown(value, style.alphabet.readable) for key, value in values.items()}
    return Evaluation(
        [texts[id(value)] for value in machine.stack],
        _output_text(style, machine),
        [*style.diagnostics, *_run_time_diagnostics(style, machine)],
    )


def split_names(text: str) -> list[str]:
    """Split a list of names at each "and" outside braces."""
    return [name.strip(WHITE) for name in split_list(UNICODE, text)]


def from_upbibtex_names(text: str) -> str:
    """Rewrite a list of names for a Japanese style so that `format_name` finds the family names.

    ``佐藤 一郎、Ada Quill`` becomes ``佐藤, 一郎 and Ada Quill``.
    """
    from sphinx_bst.engine.text.upbibtex import UPBIBTEX

    def rewritten(name: str) -> str:
        *words, _ = (parsed := PersonName(UPBIBTEX, name, _ignore)).words
        if len(words) > 1 and "," not in parsed.separators and all(map(UPBIBTEX.has_kanji, words)):
            return f"{words[0]}, {' '.join(words[1:])}"
        return name.strip(WHITE)

    names = split_list(UPBIBTEX, UPBIBTEX.internal(text))
    return UPBIBTEX.external(" and ".join(map(rewritten, names)))


def format_name(name: str, pattern: str) -> str:
    """Format one name as format.name$ does. Errors in the name or the pattern are ignored."""
    return _pattern(pattern).format(UNICODE, PersonName(UNICODE, name, _ignore))


@lru_cache(maxsize=32)
def _pattern(text: str) -> NamePattern:
    return NamePattern(UNICODE, text, _ignore)


def _ignore(*_: object) -> None:
    pass
