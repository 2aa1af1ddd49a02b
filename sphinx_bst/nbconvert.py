"""An nbconvert preprocessor that resolves citations on export and leaves the notebook unchanged."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from nbconvert.exporters import Exporter, HTMLExporter, LatexExporter
from nbconvert.preprocessors import Preprocessor
from nbformat import NotebookNode, from_dict
from traitlets import Bool, Dict, Int, MetaHasTraits
from traitlets.config import Application

from sphinx_bst.core.diagnostics import BstError, Diagnostic, to_show
from sphinx_bst.formatting.options import OPTIONS, ValueKind
from sphinx_bst.formatting.writers.page import card_elements
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.file import NotebookCell, cells_of, id_for_new_cell
from sphinx_bst.notebook.markup import CellMarkup, PandocLatexMarkup, StoredMarkup
from sphinx_bst.notebook.settings import NotebookSettings
from sphinx_bst.notebook.traits import PathsTrait, PathTrait
from sphinx_bst.notebook.update import TypedNotebook

__all__ = ["Citations"]


_TRAIT_TYPES: Mapping[ValueKind, Callable[..., Any]] = {
    ValueKind.TEXT: PathTrait,  # a style's name may be a path
    ValueKind.NUMBER: partial(Int, None, allow_none=True),
    ValueKind.SWITCH: partial(Bool, None, allow_none=True),
    ValueKind.PATH: PathTrait,
    ValueKind.PATHS: PathsTrait,
    ValueKind.PAIRS: Dict,
}
_WithOptions: Any = MetaHasTraits(
    "_WithOptions",
    (Preprocessor,),
    {
        name: _TRAIT_TYPES[option.kind](help=option.help).tag(config=True)
        for name, option in OPTIONS.items()
    },
)


class Citations(_WithOptions):  # type: ignore[misc]
    """Resolve the citations in Markdown cells, and add the bibliography.

    Each trait has the meaning of the flag of ``sphinx-bst notebook`` with the same name. One that
    is not set has the value that is stored in the notebook, or else its default.
    """

    strict = Bool(False, help="Stop the export at any error or warning.").tag(config=True)

    def preprocess(
        self, nb: NotebookNode, resources: dict[str, Any]
    ) -> tuple[NotebookNode, dict[str, Any]]:
        """Return the notebook with its citations resolved.

        :raises BstError: If a file cannot be read, or there is a problem and `strict` is set.
        """
        metadata = resources.get("metadata") or {}
        path = Path(metadata.get("path") or "", f"{metadata.get('name') or 'Notebook'}.ipynb")
        try:
            nb.cells = self._resolved_cells(nb, path, resources.get("output_extension"))
        except BstError as error:
            self._stop(error)
        # An exporter that sanitises its HTML would show the script as text.
        if isinstance(self.parent, HTMLExporter) and not self.parent.sanitize_html:
            _add_preview_card(nb.cells)
        return nb, resources

    def _resolved_cells(self, nb: NotebookNode, path: Path, suffix: str | None) -> list[Any]:
        cells = cells_of(nb)
        name, typed = str(path), TypedNotebook(str(path), cells)
        given = NotebookSettings(dict(self._settings())).also_relative_to(path.parent)
        settings = given.over(NotebookSettings.stored_in(name, cells, nb.metadata))
        try:
            settings = typed.completed(settings, "--Citations.bib=FILE")
            formatter = settings.formatter(name, strict=self.strict)
        except BstError as error:
            if given.input_files or not typed.is_resolved:
                raise
            cause = error.diagnostic
            problem = f"its stored text is exported: {cause.location}: {cause.message}"
            self._report([NotebookCode.STORED_TEXT_KEPT.diagnostic(problem, name)])
            return list(nb.cells)

        markup = CellMarkup()
        if isinstance(self.parent, LatexExporter) or (
            suffix in (".tex", ".pdf") and not isinstance(self.parent, Exporter)
        ):
            markup = PandocLatexMarkup()
        elif suffix == ".ipynb":  # the result is a notebook again, so it must keep what was typed
            markup = StoredMarkup(settings.for_storage(name))
        result = typed.resolve(formatter, markup)
        self._report([*result.diagnostics, *result.lost_edits])
        is_kept = result.has_failed or result.lost_edits
        return list(_as_nodes(cells if is_kept else result.cells, nb))

    def _settings(self) -> Iterator[tuple[str, object]]:
        """Yield the traits that are set."""
        for name in OPTIONS:
            if (value := getattr(self, name)) not in (None, "", [], {}):
                yield name, value

    def _report(self, diagnostics: Iterable[Diagnostic]) -> None:
        for diagnostic in to_show(diagnostics, verbose=False):
            if diagnostic.severity in ("information", "note"):
                self.log.info("%s", diagnostic)
            elif self.strict:
                raise BstError(diagnostic)
            else:
                self.log.warning("%s", diagnostic)

    def _stop(self, error: BstError) -> NoReturn:
        """End ``jupyter nbconvert`` without a traceback. Other callers get the exception."""
        # Importing NbConvertApp makes every exporter, and with them this preprocessor.
        if Application.initialized() and Application.instance().name == "jupyter-nbconvert":
            self.log.error("%s", error.diagnostic)
            raise SystemExit(1)
        raise error


def _add_preview_card(cells: Sequence[NotebookNode]) -> None:
    """Put the card's script before the bibliography. nbconvert would remove it from a raw cell."""
    for cell in cells:
        if cell.cell_type == "markdown" and '<span id="cite-' in cell.source:
            cell.source = f"{card_elements()}\n{cell.source}"
            return


def _as_nodes(cells: Sequence[NotebookCell], notebook: NotebookNode) -> Iterator[NotebookNode]:
    for cell in cells:
        if cell.position is None:
            members = {"cell_type": "markdown", "metadata": {}, **id_for_new_cell(notebook)}
            node = from_dict(members)  # type: ignore[no-untyped-call]
        else:
            node = notebook.cells[cell.position]
        if cell.is_markdown:
            node.source = cell.source
        yield node
