"""The handlers that change Markdown source before it is parsed, and undo that afterwards."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import get_filetype

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.extension.domain import domain_of
from sphinx_bst.extension.hosts.notebooks.placeholders import Placeholders
from sphinx_bst.extension.read.assumptions import setting
from sphinx_bst.extension.reporting import report
from sphinx_bst.notebook.codes import NotebookCode, needing_extra

#: The file types under which the three extensions register their parsers.
_NBSPHINX, _MYST_NB, _MYST = "jupyter_notebook", "myst-nb", "markdown"
#: The front matter of a notebook that jupytext or myst-nb keeps as Markdown.
_FRONT_MATTER = re.compile(r"---+\r?\n(?P<yaml>.*?)^---+\s*$", re.DOTALL | re.MULTILINE)
_NOTEBOOK_METADATA = re.compile(r"^(?:jupyter|jupytext|kernelspec|file_format):", re.MULTILINE)
_MAY_CITE = re.compile(r"@|[Cc]ite|bibentry|(?i:bibliography)")
#: Citations that nbsphinx alone would lose. It knows ``data-cite``.
_NEEDS_PARSER = re.compile(r"\[-?@\w|\\[A-Za-z]*[Cc]ite|\{(?:foot)?cite|data-bst=")


def setup(app: Sphinx, config: Config) -> None:
    """Connect the handlers, if the project has one of the parsers."""
    if not app.extensions.keys().isdisjoint(("nbsphinx", "myst_nb", "myst_parser")):
        app.connect("source-read", _source_read)
        app.connect("include-read", _include_read)
        app.connect("doctree-read", _record_mentions)
        app.connect("doctree-read", _restore_download)


def _source_read(app: Sphinx, docname: str, source: list[str]) -> None:
    path = str(app.env.doc2path(docname))
    _insert_placeholders(app, path, source, get_filetype(app.config.source_suffix, path))


def _include_read(app: Sphinx, path: Path, parent_docname: str, source: list[str]) -> None:
    parent_type = get_filetype(app.config.source_suffix, str(app.env.doc2path(app.env.docname)))
    if path.suffix == ".md" and parent_type in (_MYST_NB, _MYST):
        _insert_placeholders(app, os.path.normpath(app.srcdir / path), source, _MYST)


def _insert_placeholders(app: Sphinx, path: str, source: list[str], file_type: str) -> None:
    """Replace the citations in the source of a notebook or a MyST document by placeholders."""
    if file_type not in (_NBSPHINX, _MYST_NB, _MYST) or not _MAY_CITE.search(source[0]):
        return
    try:
        with needing_extra():
            source[0] = _rewritten(app, path, source[0], file_type)
    except BstError as error:
        if _concerns_citations(error.diagnostic, source[0]):
            report([error.diagnostic._replace(file=error.diagnostic.file or path)], app.config)


def _record_mentions(app: Sphinx, doctree: object) -> None:
    """Record each bare ``@word``, which the resolver compares with the keys in every build."""
    if (placeholders := Placeholders.of(app.env)) is not None:
        documents, docname = domain_of(app.env).documents, app.env.docname
        documents[docname] = documents[docname]._replace(mentions=tuple(placeholders.mentions))


def _restore_download(app: Sphinx, doctree: object) -> None:
    """Remove the placeholders from the copy of the notebook that the parser has saved."""
    if (placeholders := Placeholders.of(app.env)) is None:
        return
    from sphinx_bst.notebook.file import NotebookFile

    directories = [
        getattr(app.env, "nbsphinx_auxdir", None),
        getattr(getattr(app.env, "mystnb_config", None), "output_folder", None),
    ]
    for directory in filter(None, directories):
        copy = Path(directory, f"{app.env.docname}.ipynb")
        with suppress(FileNotFoundError, BstError):
            notebook = NotebookFile(str(copy), copy.read_bytes())
            originals = placeholders.original_cells
            cells = [
                cell._replace(
                    source=originals.get(cell.source) or placeholders.as_typed(cell.source)
                )
                for cell in notebook.cells
                if originals.get(cell.source, "") is not None
            ]
            copy.write_bytes(notebook.with_cells(cells))


def _rewritten(app: Sphinx, path: str, text: str, file_type: str) -> str:
    header = _FRONT_MATTER.match(text)
    has_metadata = header and _NOTEBOOK_METADATA.search(header["yaml"])
    is_notebook = path.endswith(".ipynb") or (has_metadata and file_type != _MYST)
    is_myst = file_type != _NBSPHINX
    if not (is_notebook or (is_myst and setting(app.env, "markdown_citations"))):
        return text
    # These need markdown-it-py, and a NotebookFile needs nbformat.
    from sphinx_bst.extension.hosts.notebooks.cells import CellRewriter
    from sphinx_bst.notebook.file import WHOLE_FILE, NotebookCell, NotebookFile

    if path.endswith(".ipynb"):
        notebook = NotebookFile(path, text.encode())
        metadata = notebook.notebook["metadata"]
        rewriter = CellRewriter(app.env, path, notebook.cells, metadata, is_myst=is_myst)
        text = notebook.with_cells(rewriter.rewritten()).decode()
    else:
        # Its code is fenced, so all of it can be taken as one Markdown cell.
        front_matter = header[0] if header else ""
        blank_lines = "\n" * front_matter.count("\n")
        cell = NotebookCell(WHOLE_FILE, True, blank_lines + text[len(front_matter) :])
        rewriter = CellRewriter(app.env, path, [cell], is_myst=is_myst)
        cells = "\n\n".join(cell.source for cell in rewriter.rewritten())
        text = front_matter + cells.removeprefix(blank_lines)
    report(rewriter.diagnostics, app.config)
    rewriter.placeholders.keep_in(app.env)
    return text


def _concerns_citations(problem: Diagnostic, source: str) -> bool:
    """Return whether to report `problem`. The notebook's parser reports an unreadable file."""
    if problem.code == NotebookCode.EXTRA_MISSING.code:
        return bool(_NEEDS_PARSER.search(source))
    return problem.code != NotebookCode.NOTEBOOK_UNREADABLE.code
