"""The magic as IPython sees it: its help, its settings, and what it remembers."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from IPython.core.magic import Magics, line_cell_magic, magics_class
from IPython.display import publish_display_data
from traitlets import List, Unicode, Union

from ipython_ext.magic import reporting, views
from ipython_ext.magic.arguments import make_parser, parse
from ipython_ext.magic.cell import CELL, Cell, Column, Session
from sphinx_bst.bibliography import Bibliography
from sphinx_bst.diagnostics import BstError
from sphinx_bst.files import write_atomically
from sphinx_bst.formatting.keys import split_keys
from sphinx_bst.formatting.options import DEFAULT_STYLE
from sphinx_bst.inputs.loading import Input
from sphinx_bst.source import Source

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell

_EXAMPLES = r"""
Format references with any BibTeX style, cite them, and try out styles of your own.

The magic tells from the cell what it holds.

Database entries give their list, here under two styles side by side:

    %%bst plain,alpha
    @book{plas2005, author = {Ida ter Plas}, title = {Dikes}, publisher = {Sluice}, year = 2005}

Markdown gives the text with linked citations, and then its references:

    %%bst authoryear-web --bib refs.bib
    \citet{plas2005} measured the *dikes* [see @hale1987, p. 3].

A style program runs on --bib, or else on a small sample:

    %%bst --name titles
    ENTRY {title} {} {}
    FUNCTION {default.type} { title write$ newline$ }
    FUNCTION {article} { default.type }
    FUNCTION {book} { default.type }
    FUNCTION {inproceedings} { default.type }
    READ
    ITERATE {call.type$}

A .bbl gives its list:

    %%bst
    \bibitem{plas2005} Ida ter Plas. \newblock {\em Dikes}. \newblock Sluice, 2005.

With --eval, a fragment of a style leaves its stack:

    %%bst --eval
    "Ida ter Plas" #1 "{ll}, {f.}" format.name$

The line form formats files, and %config sets the defaults:

    %bst unsrt --bib refs.bib --cite hale1987,plas2005
    %config BstMagics.style = "alpha"
    %config BstMagics.bib = "refs.bib"

"""
_HELP = _EXAMPLES + make_parser().format_help()


@magics_class
class BstMagics(Magics):
    """The ``bst`` magic and its defaults."""

    style = Unicode(DEFAULT_STYLE, help="The style, where a cell names none.").tag(config=True)
    bib = Union(
        [Unicode(), List(Unicode())],
        help="The database, or a list of them, where a cell has no --bib.",
    ).tag(config=True)

    def __init__(self, shell: InteractiveShell, **traits: Any) -> None:
        super().__init__(shell, **traits)
        self._shell = shell
        self._kept_styles: dict[str, Input] = {}

    @line_cell_magic
    def bst(self, line: str, cell: str | None = None) -> None:
        typed = Source(CELL, f"%bst {line}" if cell is None else f"%%bst {line}\n{cell}")
        try:
            self._run(parse(line), cell, typed)
        except reporting.CellError:
            raise
        except BstError as error:
            raise reporting.CellError([error.diagnostic], [typed]) from None
        except KeyboardInterrupt as interrupt:
            # IPython asks an exception for this before it makes a traceback.
            vars(interrupt)["_render_traceback_"] = lambda: ["KeyboardInterrupt"]
            raise

    bst.__doc__ = _HELP

    def _run(self, arguments: Namespace, body: str | None, typed: Source) -> None:
        if arguments.help:
            _show(views.verbatim(_HELP.strip()))
            return
        cell = Cell(arguments, body, self._session())
        columns = cell.run()
        diagnostics = [found for column in columns.values() for found in column.diagnostics]
        errors = [found for found in diagnostics if found.severity == "error"]

        result = views.side_by_side({name: column.view for name, column in columns.items()})
        if not (errors and result is views.NOTHING):
            _show(result)
        typed_styles = {CELL, *(style.source.name for style in self._kept_styles.values())}
        if warnings := reporting.warnings(diagnostics, typed_styles, verbose=arguments.verbose):
            _show(warnings)
        if arguments.output:
            self._store(arguments.output, columns)
        # A style with a fault of its own must not replace one that works.
        if body is not None and not any(error.file == CELL for error in errors):
            self._keep_style(arguments, cell.body, body)
        if errors:
            raise reporting.CellError(errors, [*cell.sources, typed])

    def _session(self) -> Session:
        styles = split_keys(self.style) or [DEFAULT_STYLE]
        databases = list(filter(None, [self.bib] if isinstance(self.bib, str) else self.bib))
        return Session(styles, databases, self._kept_styles, self._shell.execution_count)

    def _store(self, name: str, columns: dict[str, Column]) -> None:
        lists = {
            style: Bibliography(column.bibliography) if column.bibliography else None
            for style, column in columns.items()
        }
        self._shell.user_ns[name] = lists if len(lists) > 1 else lists.popitem()[1]

    def _keep_style(self, arguments: Namespace, style: Input, body: str) -> None:
        if name := arguments.name:
            self._kept_styles[name] = Input(Source(f"<style {name}>", style.source.text))
        if arguments.save:
            write_atomically(Path(arguments.save), body.encode(errors="replace"))


def _show(view: views.View) -> None:
    publish_display_data(view.bundle)  # type: ignore[no-untyped-call]
