"""The engine on the files of a LaTeX build: from an ``.aux`` to a ``.bbl`` and a log."""

from __future__ import annotations

from pathlib import Path

from sphinx_bst.engine.database.reader import Reader
from sphinx_bst.engine.database.selection import Selection
from sphinx_bst.engine.job.auxfile import Finder, read_aux
from sphinx_bst.engine.job.log import Log
from sphinx_bst.engine.runtime.machine import Machine, Progress
from sphinx_bst.engine.style import Style
from sphinx_bst.limits import Limits
from sphinx_bst.source import Source


def run_job(
    path: Path,
    finder: Finder,
    log: Log,
    *,
    unicode: bool,
    min_crossrefs: int,
    limits: Limits,
    progress: Progress | None = None,
) -> bytes:
    """The ``.bbl`` for the ``.aux`` at `path`. Raises `BstError` if that cannot be read."""
    aux = read_aux(path, finder, log, limits)
    if aux.style is None:
        return b""
    style = Style(aux.style, limits, unicode=unicode)
    log.report(style.diagnostics)
    if not style.outline.reads:
        aux = aux._replace(cite=[], databases=[])
    alphabet, outline = style.alphabet, style.outline
    selection = Selection(map(alphabet.internal, aux.cite), style.entry_types, min_crossrefs)
    reader = Reader(selection, outline.macros, limits, frozenset(outline.fields))
    for number, (name, data) in enumerate(aux.databases, 1):
        log.progress(f"Database file #{number}: {name}")
        reader.read(Source(name, alphabet.decode(data)), stop_on_last_line=True)
        log.report(selection.diagnostics, alphabet.readable)
        selection.diagnostics.clear()
    records = selection.finish()
    log.report(selection.diagnostics, alphabet.readable)
    machine = Machine(style, records, "".join(reader.preambles), limits)
    machine.run(progress)
    log.report(machine.faults.diagnostics)
    return alphabet.encode(machine.output.finish())
