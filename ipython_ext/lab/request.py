"""What the browser says about an open notebook, checked, and the form of problems in a reply."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from sphinx_bst.core.confinement import Confinement, is_file
from sphinx_bst.core.diagnostics import BstError, Diagnostic, to_show
from sphinx_bst.core.limits import LimitCode
from sphinx_bst.notebook.file import NotebookCell
from sphinx_bst.notebook.settings import METADATA_KEY, NotebookSettings
from sphinx_bst.notebook.update import TypedNotebook

#: The limits count for one entry. Many slow entries must not keep the server's thread for long.
_LONGEST_SECONDS = 60
#: In characters. Parsing Markdown cannot be stopped, and is slow for text made to that end.
_LONGEST_CELL, _LONGEST_NOTEBOOK = 200_000, 2_000_000
_IMAGE_DATA = re.compile(r";base64,[A-Za-z0-9+/]*")
_MOST_PROBLEMS = 100
_ADVICE_ON_LIMITS = re.compile(r"; if the input is valid, raise it .*")


class NotebookRequest:
    """The JSON body of a request.

    It has the notebook's ``path`` under the root, its ``cells``, each with a ``type`` and a
    ``source``, and its ``settings`` as they are in the metadata. An action may have more members.

    :raises ValueError: If it has another form, or the notebook is outside the root.
    """

    def __init__(self, body: Any, confinement: Confinement) -> None:
        self.confinement = confinement
        self._deadline = time.thread_time() + _LONGEST_SECONDS
        try:
            self.path = os.path.normpath(confinement.root / _text(body["path"]))
            self.cells = [
                NotebookCell(position, cell["type"] == "markdown", _text(cell["source"]))
                for position, cell in enumerate(body.get("cells", ()))
            ]
            self._settings = body.get("settings")
            #: The start of a key, or other words, to complete.
            self.word = _text(body.get("word", ""))
            #: The paths under the root whose changes the browser is waiting for.
            self.watched = [_text(path) for path in body.get("watched", ())]
        except (TypeError, KeyError):
            raise ValueError("this request is malformed") from None
        if "\0" in self.path or not Path(self.path).parent.is_relative_to(confinement.root):
            raise ValueError("this notebook is outside the server's root")

    @cached_property
    def typed(self) -> TypedNotebook:
        """The cells as they were typed.

        :raises BstError: If what a run has stored is damaged, or there is too much text.
        """
        sizes = [len(_IMAGE_DATA.sub("", cell.source)) for cell in self.cells]
        if max(sizes, default=0) > _LONGEST_CELL or sum(sizes) > _LONGEST_NOTEBOOK:
            problem = (
                f"live citations take {_LONGEST_CELL:,} characters of Markdown in a cell, and "
                f"{_LONGEST_NOTEBOOK:,} in all; use sphinx-bst notebook for more"
            )
            raise BstError(LimitCode.LIMIT_EXCEEDED.diagnostic(problem, self.path))
        return TypedNotebook(self.path, self.cells)

    def own_settings(self) -> NotebookSettings | None:
        """Return the settings that a run has stored, or else those of the metadata."""
        cells = self.cells if self.typed.stored_lists else ()
        return NotebookSettings.stored_in(self.path, cells, {METADATA_KEY: self._settings})

    def settings(self, *, of_metadata: bool = False) -> NotebookSettings:
        """Return the settings to format with. A notebook cannot raise the limits for itself."""
        if of_metadata:
            own = NotebookSettings.in_metadata(self.path, self._settings)
        else:
            own = self.own_settings()
        values = {name: v for name, v in (own.values if own else {}).items() if name != "limit"}
        return NotebookSettings(values).or_databases_beside(self.path)

    def check_time(self, stage: str, done: int, total: int) -> None:
        """Stop a request that takes too long. It is the formatter's callback for progress."""
        if time.thread_time() > self._deadline:
            problem = f"{stage} takes over {_LONGEST_SECONDS} s; use sphinx-bst notebook for this"
            raise BstError(LimitCode.LIMIT_EXCEEDED.diagnostic(problem, self.path))

    def problems(self, diagnostics: Iterable[Diagnostic]) -> list[dict[str, object]]:
        """Return diagnostics for the browser, each with a ``cell`` or ``path`` to open."""
        shown = sorted(to_show(diagnostics, verbose=False), key=lambda d: d.severity != "error")
        return list(map(self._problem, shown[:_MOST_PROBLEMS]))

    def _problem(self, diagnostic: Diagnostic) -> dict[str, object]:
        file, root = diagnostic.file or "", self.confinement.root
        advice = "; only sphinx-bst notebook can raise it"
        problem: dict[str, object] = {
            "severity": diagnostic.severity,
            "message": self._short(_ADVICE_ON_LIMITS.sub(advice, diagnostic.message)),
            "place": self._short(diagnostic.location),
            "line": diagnostic.line,
        }
        if cell := re.fullmatch(rf"{re.escape(self.path)}:cell (\d+)", file):
            problem.update(cell=int(cell[1]) - 1, place=f"cell {cell[1]}")
        elif (path := Path(os.path.normpath(file))).is_relative_to(root) and file != self.path:
            problem["path"] = path.relative_to(root).as_posix() if is_file(path) else None
        return problem

    def _short(self, text: str) -> str:
        """Return `text` with its paths relative to the notebook, or else to the root."""
        for directory in (Path(self.path).parent, self.confinement.root):
            if directory.name:
                text = text.replace(f"{directory}{os.sep}", "")
        return text


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError
    return value
