"""Running BibTeX for a LaTeX build: from an ``.aux`` file to a ``.bbl`` and a log.

`auxfile` reads the citations and loads the files that the ``.aux`` names, and `log` formats the
``.blg``. `run_job` connects them to the parser and the runtime.
"""

from __future__ import annotations

from pathlib import Path

from sphinx_bst.bibtex.auxfile import FileFinder, read_aux
from sphinx_bst.bibtex.log import JobLog
from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.database.codes import DatabaseCode
from sphinx_bst.database.expansion import StringExpander
from sphinx_bst.database.parser import as_bibtex
from sphinx_bst.engine.runtime.machine import Machine, Progress
from sphinx_bst.engine.selection import CitedEntries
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
    expander = StringExpander(outline.macros, limits)
    expander.diagnostics = selection.diagnostics
    for number, (name, data) in enumerate(aux.databases, 1):
        log.progress(f"Database file #{number}: {name}")
        source = Source(name, alphabet.decode(data))
        _read_database(source, selection, expander, frozenset(outline.fields), limits)
        log.report(selection.diagnostics, alphabet.readable)
        selection.diagnostics.clear()
    records = selection.finish()
    log.report(selection.diagnostics, alphabet.readable)
    machine = Machine(style, records, "".join(expander.preambles), limits)
    machine.run(progress)
    log.report(machine.messages.diagnostics)
    return bytes(machine.output.data)


def _read_database(
    source: Source,
    selection: CitedEntries,
    expander: StringExpander,
    fields: frozenset[str],
    limits: Limits,
) -> None:
    """Add the cited entries of one file to `selection`, in a single pass as BibTeX does."""
    text, diagnostics = source.text, selection.diagnostics
    last_line = max(text.rfind("\n", 0, -1), text.rfind("\r", 0, -1)) + 1
    for item in as_bibtex(source, limits, selection.wants, selection.has):
        if item.is_entry and selection.wants(item.key):
            if selection.has(item.key):
                problem = f"there is already an entry {item.key}"
                code = DatabaseCode.REPEATED_ENTRY
                diagnostics.append(code.diagnostic(problem, source.name, item.line, item.key))
            else:
                selection.add(expander.record(item, wanted=fields))
        elif item.is_command:
            expander.define(item)
        if item.problems:
            diagnostics += [problem.diagnostic for problem in item.problems]
        # BibTeX starts no item after one that has ended on the last line.
        if item.end >= last_line or expander.room < 0:
            return
