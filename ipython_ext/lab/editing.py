"""The answers for a writer's tools: completion, the settings dialog, and restoring."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ipython_ext.lab.display import LiveMarkup
from ipython_ext.lab.request import NotebookRequest
from sphinx_bst.core.confinement import may_read
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.database.files import sample_database
from sphinx_bst.database.index import index_of
from sphinx_bst.database.search import complete_key
from sphinx_bst.formatting.loading import read_inputs
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.notebook.file import NotebookCell
from sphinx_bst.notebook.markdown.syntax import PANDOC_KEY
from sphinx_bst.notebook.settings import NotebookSettings, directory_of
from sphinx_bst.notebook.update import TypedNotebook
from sphinx_bst.styles.lookup import available_styles
from sphinx_bst.styles.search import files_in

_MOST_COMPLETIONS = 50
_MOST_DIRECTORIES = 50
_PREVIEWED_ENTRIES = 3
_START_OF_DOCUMENT = re.compile(rb"(?m)^[^%\n]*\\document(?:class|style)")


def complete(request: NotebookRequest) -> dict[str, object]:
    """Return the entries that match ``word`` by their key, authors or title."""
    options, databases = read_inputs(Options.of(request.settings().values))
    entries = complete_key(index_of(databases, options.limits), request.word, _MOST_COMPLETIONS)
    return {"entries": [{**entry._asdict(), "afterAt": _after_at(entry.key)} for entry in entries]}


def choices(request: NotebookRequest) -> dict[str, object]:
    """Return the notebook's ``settings``, and the files and styles that it can choose from."""
    own = None
    with suppress(BstError):  # the dialog is the way to replace damaged settings
        own = request.own_settings()
    settings = (own or NotebookSettings()).or_databases_beside(request.path)
    home = directory_of(request.path)
    directories = list(islice(_directories_near(home), _MOST_DIRECTORIES))

    def named(suffix: str) -> dict[str, Path]:
        files = (file for directory in directories for file in files_in(directory, suffix))
        return {Path(os.path.relpath(file, home)).as_posix(): file for file in files}

    nearby = [name for name in named(".bst") if "/" in name]
    styles = sorted(available_styles([home]), key=lambda s: (s.origin != "project", bool(s.path)))
    return {
        "settings": settings.for_metadata(request.path),
        "databases": list(named(".bib")),
        "documents": [name for name, file in named(".tex").items() if _is_document(file)],
        "styles": [
            *({"name": name, "origin": "project"} for name in nearby),
            *({"name": style.name, "origin": style.origin} for style in styles),
        ],
        "defaultStyle": DEFAULT_STYLE,
    }


def preview(request: NotebookRequest) -> dict[str, object]:
    """Return the ``markdown`` of a few citations and their entries, under ``settings``."""
    settings = request.settings(of_metadata=True)
    sample = None if settings.names_databases else [sample_database()]
    formatter = settings.formatter(request.path, databases=sample, progress=request.check_time)
    keys = formatter.catalog.keys
    texts = request.typed.scan(keys.find).values()
    cited = (keys.find(key) for text in texts for c in text.citations for key in c.content.keys)
    own = [*dict.fromkeys(filter(None, cited)), *formatter.catalog.every_key()[:_PREVIEWED_ENTRIES]]
    shown = [f"@{_after_at(key)}" for key in dict.fromkeys(own)][:_PREVIEWED_ENTRIES]
    text = shown and f"As {shown[0]} showed [{shown[-1]}, p. 3], and others [{'; '.join(shown)}]."
    cell = NotebookCell(0, True, f"{text or ''}\n\n<!-- bibliography -->")
    result = TypedNotebook(request.path, [cell]).resolve(formatter, LiveMarkup())
    return {
        "markdown": result.cells[0].source,
        "style": result.style_name,
        "problems": request.problems(result.diagnostics),
    }


def restore(request: NotebookRequest) -> dict[str, object]:
    """Return the typed ``sources`` of a resolved notebook, and the ``settings`` to keep.

    A source of None stands for a cell that a run has added. ``problems`` are edits of generated
    text, which the typed sources do not have.
    """
    typed, settings = request.typed, None
    lost = typed.lost_edits()
    with suppress(BstError):  # damaged settings and missing files do not prevent this
        own = request.own_settings()
        settings = own and own.for_metadata(request.path)
        if lost:
            formatter = request.settings().formatter(request.path, progress=request.check_time)
            lost = typed.resolve(formatter, LiveMarkup()).lost_edits
    kept = {cell.position: cell.source for cell in typed.restored_cells()}
    return {
        "sources": [kept.get(cell.position) for cell in request.cells],
        "settings": settings,
        "problems": request.problems(lost),
    }


def _after_at(key: str) -> str:
    return key if re.fullmatch(PANDOC_KEY, key) else f"{{{key}}}"


def _directories_near(home: Path) -> Iterator[Path]:
    """Yield the notebook's directory, its parent, and the directories in both."""
    around = list(filter(may_read, dict.fromkeys([home, home.parent])))
    yield from around
    for directory in around:
        with suppress(OSError):
            children = (child for child in sorted(directory.iterdir()) if child != home)
            # Jupyter keeps copies in .ipynb_checkpoints.
            yield from (c for c in children if c.name[0] != "." and may_read(c) and c.is_dir())


def _is_document(file: Path) -> bool:
    """Return whether a TeX file is a main file, and not a chapter or a figure."""
    with suppress(OSError), file.open("rb") as opened:
        return bool(_START_OF_DOCUMENT.search(opened.read(1 << 16)))
    return False
