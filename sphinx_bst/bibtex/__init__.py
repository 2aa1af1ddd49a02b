"""Running BibTeX for a LaTeX build: from an ``.aux`` file to a ``.bbl`` and a log.

`auxfile` reads the citations and loads the files that the ``.aux`` names, and `log` formats the
``.blg``. `run_job` connects them to the database reader and the runtime.
"""

from __future__ import annotations

from pathlib import Path

from sphinx_bst.bibtex.auxfile import FileFinder, read_aux
from sphinx_bst.bibtex.log import JobLog
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.source import Source
from sphinx_bst.engine.database.reader import DatabaseReader
from sphinx_bst.engine.database.selection import CitedEntries
from sphinx_bst.engine.runtime.machine import Machine, Progress
from sphinx_bst.engine.style import Style


def run_job(
    path: Path,
    finder: FileFinder,
    log: JobLog,
    *,
    unicode: bool,
    min_crossrefs: int,
    limits: Limits,
    progress: Progress | None = None,
) -> bytes:
    """Return the ``.bbl`` for the ``.aux`` at `path`. Raise `BstError` if that cannot be read."""
    aux = read_aux(path, finder, log, limits)
    if aux.style is None:
        return b""
    style = Style(aux.style, limits, unicode=unicode)
    log.report([*style.diagnostics, *style.consequences])
    if not style.outline.reads:
        aux = aux._replace(cite=[], databases=[])
    alphabet, outline = style.alphabet, style.outline
    selection = CitedEntries(map(alphabet.internal, aux.cite), style.entry_types, min_crossrefs)
    reader = DatabaseReader(selection, outline.macros, limits, frozenset(outline.fields))
    for number, (name, data) in enumerate(aux.databases, 1):
        log.progress(f"Database file #{number}: {name}")
        reader.read(Source(name, alphabet.decode(data)), stop_on_last_line=True)
        log.report(selection.diagnostics, alphabet.readable)
        selection.diagnostics.clear()
    records = selection.finish()
    log.report(selection.diagnostics, alphabet.readable)
    machine = Machine(style, records, "".join(reader.preambles), limits)
    machine.run(progress)
    log.report(machine.messages.diagnostics)
    return bytes(machine.output.data)
