"""What must follow the rewriting of a notebook: jupytext's text files, and Jupyter's trust.

Jupyter takes the cells of a paired notebook from the text file, and refuses to open the pair if
the ``.ipynb`` is newer. So both must be written, and the text file last.

Jupyter runs the HTML and JavaScript outputs of a notebook only if it has signed that exact content
before. The signature also covers the Markdown, so resolving a citation would make it invalid.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from copy import deepcopy
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from nbformat.sign import TrustNotebookApp
from traitlets import TraitError

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.files import write_atomically
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.file import NotebookFile


class _TextFile(NamedTuple):
    path: Path
    #: jupytext's description of the format.
    format: dict[str, str]
    content: bytes


class PairedFiles:
    """The text files of a notebook. jupytext is optional: without it, the user gets a warning.

    :raises BstError: If a text file has changes that the notebook lacks, and that would be lost.
    """

    def __init__(self, notebook: NotebookFile) -> None:
        self._name = notebook.name
        self._config: Any = None
        self._files: list[_TextFile] = []
        self._failure = ""
        if find_spec("jupytext") is None:
            settings = notebook.notebook["metadata"].get("jupytext")
            if isinstance(settings, dict) and "," in str(settings.get("formats")):
                self._failure = "jupytext is not installed here"
            return
        try:
            self._files = list(self._find(notebook))
            ahead = [file.path for file in self._files if self._is_ahead(file, notebook)]
        except Exception as error:  # jupytext has no common base class for its errors
            self._files, ahead, self._failure = [], [], f"jupytext says: {error}"
        if ahead:
            problem = f"{ahead[0]} has newer changes; first run: jupytext --sync {self._name}"
            raise BstError(NotebookCode.PAIR_OUT_OF_SYNC.diagnostic(problem, self._name))

    def update(self, result: NotebookFile) -> Iterator[Diagnostic]:
        """Write the cells of `result` to the text files. Yield a warning if that fails."""
        for path, text_format, content in self._files:
            try:
                text = self._as_text(result, text_format).removesuffix("\n") + "\n"
                newline = "\r\n" if b"\r\n" in content else "\n"
                write_atomically(path, text.replace("\n", newline).encode(), expected=content)
            except BstError as error:
                self._failure = f"{path}: {error.diagnostic.message}"
        if self._failure:
            problem = (
                f"the paired text file is not updated ({self._failure}); "
                f"run: jupytext --sync {self._name}"
            )
            yield NotebookCode.PAIR_NOT_UPDATED.diagnostic(problem, self._name)

    def _find(self, notebook: NotebookFile) -> Iterator[_TextFile]:
        from jupytext.config import load_jupytext_config, notebook_formats
        from jupytext.paired_paths import paired_paths

        name = str(Path(notebook.name).absolute())
        self._config = load_jupytext_config(name)
        formats = notebook_formats(
            notebook.notebook, self._config, name, fallback_on_current_fmt=False
        )
        own_format = next((kind for kind in formats or () if kind["extension"] == ".ipynb"), None)
        for other, text_format in paired_paths(name, own_format, formats) if own_format else ():
            if text_format["extension"] != ".ipynb" and (path := Path(other)).is_file():
                yield _TextFile(path, text_format, path.read_bytes())

    def _is_ahead(self, file: _TextFile, notebook: NotebookFile) -> bool:
        import jupytext

        def cells(text: str) -> list[str]:
            parsed = jupytext.reads(text, dict(file.format), config=self._config)
            return [cell.source for cell in parsed.cells]

        if file.path.stat().st_mtime < Path(notebook.name).stat().st_mtime:
            return False
        # Both sides go through the text format, which does not keep every blank line.
        return cells(file.content.decode()) != cells(self._as_text(notebook, file.format))

    def _as_text(self, notebook: NotebookFile, text_format: dict[str, str]) -> str:
        import jupytext

        copy = deepcopy(notebook.notebook)
        return str(jupytext.writes(copy, dict(text_format), config=self._config))


def carry_over_trust(original: NotebookFile, result: NotebookFile) -> Iterator[Diagnostic]:
    """Sign `result` if, and only if, `original` is signed. Yield a warning if that fails."""
    try:
        # This is the application behind `jupyter trust`, so the same configuration applies.
        application = TrustNotebookApp()
        application.load_config_file()
        has_key = Path(application.data_dir, "notebook_secret").exists()
        if not has_key and not application.config.NotebookNotary:
            return  # Nothing was ever signed, and asking would create a key and a database.
        notary = application.notary
        with closing(notary.store):
            if notary.check_signature(original.notebook):  # type: ignore[no-untyped-call]
                notary.sign(result.notebook)  # type: ignore[no-untyped-call]
    except (OSError, UnicodeError, TraitError, sqlite3.Error) as error:
        problem = f"cannot keep Jupyter's trust ({error}); if you trust it, run: jupyter trust"
        yield NotebookCode.TRUST_NOT_KEPT.diagnostic(problem, result.name)
