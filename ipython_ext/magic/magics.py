"""The magic as IPython sees it: its help, its configuration, and the order of its output."""

from __future__ import annotations

import re
from argparse import Namespace
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from IPython.core.inputtransformer2 import cell_magic, classic_prompt
from IPython.core.magic import Magics, line_cell_magic, magics_class
from IPython.display import publish_display_data

from sphinx_bst.core.diagnostics import BstError, bad_option
from sphinx_bst.core.files import write_atomically
from sphinx_bst.core.reading import Input
from sphinx_bst.core.source import Source
from sphinx_bst.database.files import read_database
from sphinx_bst.database.keys import split_keys
from sphinx_bst.formatting.options import Options
from sphinx_bst.notebook.search import search_in
from sphinx_bst.notebook.settings import expand_home
from sphinx_bst.notebook.traits import PathsTrait, PathTrait, as_list

from . import reporting, views
from .arguments import make_parser, parse
from .completion import BstCompleter
from .contents import Content
from .invocation import CELL, Column, Invocation
from .session import Session

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell

_EXAMPLES = r"""
Format references with any BibTeX style, cite them, and try out styles of your own.

The magic detects what the cell contains. Tab completes keys, styles, options and files.

Database entries are formatted, here in two styles, and later cells can cite them:

    %%bst plain,alpha
    @book{plas2005, author = {Ida ter Plas}, title = {Dikes}, publisher = {Sluice}, year = 2005}

Markdown is shown with linked citations, followed by its bibliography:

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

A .bbl is typeset:

    %%bst
    \bibitem{plas2005} Ida ter Plas. \newblock {\em Dikes}. \newblock Sluice, 2005.

With --eval, a fragment of a style runs, and its stack is shown:

    %%bst --eval
    "Ida ter Plas" #1 "{ll}, {f.}" format.name$

The line form formats or searches files, or downloads a style. %config sets the defaults:

    %bst unsrt --bib refs.bib --cite hale1987,plas2005
    %bst --bib refs.bib --find tidal hale
    %bst --get IEEEtran
    %config BstMagics.style = "alpha"
    %config BstMagics.bib = "refs.bib"

"""
_HELP = _EXAMPLES + make_parser().format_help()


@magics_class
class BstMagics(Magics):
    """The ``bst`` magic and its defaults."""

    style = PathTrait(help="The style for cells that name none.").tag(config=True)
    bib = PathsTrait(help="The database, or a list of them, for cells without --bib.").tag(
        config=True
    )
    template = PathTrait(help="The LaTeX template for cells without --template.").tag(config=True)

    def __init__(self, shell: InteractiveShell, **traits: Any) -> None:
        super().__init__(shell, **traits)
        self._shell = shell
        self._state = Session()
        self._paste_count = count(1)
        shell.Completer.custom_matchers.append(BstCompleter(self._session).matcher)
        cleanup = shell.input_transformers_cleanup
        cleanup.insert(
            cleanup.index(classic_prompt) if classic_prompt in cleanup else 0, _keep_prompts
        )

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
            # IPython calls this method of an exception instead of printing a traceback.
            vars(interrupt)["_render_traceback_"] = lambda: ["KeyboardInterrupt"]
            raise

    bst.__doc__ = _HELP

    def _run(self, arguments: Namespace, body: str | None, typed: Source) -> None:
        if arguments.help:
            _show(views.verbatim(_HELP.strip()))
            return
        if arguments.get:
            _download(arguments)
            if body is None and not (arguments.styles or arguments.bib or arguments.cite):
                return
        session = self._session()
        if arguments.template is None and self.template:
            arguments.template = self.template
        elif arguments.template is not None:  # the cell's template comes before the default style
            session = replace(session, default_styles=())
        invocation = Invocation(arguments, body, session, self._shell.execution_count)
        columns = invocation.run()
        diagnostics = [problem for column in columns.values() for problem in column.diagnostics]
        errors = [problem for problem in diagnostics if problem.severity == "error"]

        result = views.side_by_side({name: column.view for name, column in columns.items()})
        if not (errors and result is views.NOTHING):
            _show(result)
        typed_styles = {CELL, *(style.source.name for style in session.named_styles.values())}
        if warnings := reporting.warnings(diagnostics, typed_styles, verbose=arguments.verbose):
            _show(warnings)
        if arguments.output:
            self._store(arguments.output, columns)
        if invocation.content is Content.DATABASE:
            name = f"<pasted entries {next(self._paste_count)}>"
            session.pasted.add(Source(name, invocation.own_entries.source.text))
        # A cell that has an error of its own must not replace a version that works.
        if not any(error.file == CELL for error in errors):
            self._name_and_save(arguments, invocation)
        if errors:
            raise reporting.CellError(errors, [*invocation.sources, typed])

    def _session(self) -> Session:
        """Return the session, with the defaults that are configured now."""
        self._state.default_styles = list(map(expand_home, split_keys(self.style)))
        self._state.default_databases = as_list(self.bib)
        return self._state

    def _store(self, name: str, columns: dict[str, Column]) -> None:
        results = {style: column.bibliography for style, column in columns.items()}
        self._shell.user_ns[name] = results if len(results) > 1 else results.popitem()[1]

    def _name_and_save(self, arguments: Namespace, invocation: Invocation) -> None:
        if invocation.content is Content.DATABASE:
            kind, named, text = "entries", self._state.named_databases, invocation.own_entries
        else:
            kind, named, text = "style", self._state.named_styles, invocation.body
        if name := arguments.name:
            named[name] = Input(Source(f"<{kind} {name}>", text.source.text))
        if arguments.save and invocation.content is Content.DATABASE:
            self._protect_database(arguments.save)
        if arguments.save:
            content = text.source.text.removeprefix("\n")
            write_atomically(Path(arguments.save), content.encode(errors="replace"))

    def _protect_database(self, path: str) -> None:
        """Refuse to save entries over a file that has entries which no cell has."""
        if not Path(path).is_file():
            return
        keys = search_in((read_database(path, Options()),)).keys
        if lost := next((key for key in keys if key not in self._state.pasted), None):
            raise bad_option(f"saving to '{path}' would delete its entry '{lost}'; name a new file")


def _download(arguments: Namespace) -> None:
    from sphinx_bst.styles.download import Download, download_files  # slow to import

    errors = []
    for result in download_files(arguments.get, Path(), arguments.mirror):
        if isinstance(result, Download):
            _show(views.verbatim(str(result)))
        else:
            errors.append(result)
    if errors:
        raise reporting.CellError(errors, [])


def _keep_prompts(lines: list[str]) -> list[str]:
    """Turn a ``%%bst`` cell into its call before IPython removes ``>>>`` from the lines in it."""
    if lines and re.match(r"%%bst\s", lines[0]):
        return list(cell_magic(lines))  # type: ignore[no-untyped-call]
    return lines


# The terminal skips such a transformer when it asks whether a cell is complete.
vars(_keep_prompts)["has_side_effects"] = True


def _show(view: views.View) -> None:
    publish_display_data(view.bundle)  # type: ignore[no-untyped-call]
