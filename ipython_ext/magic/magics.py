"""The magic as IPython sees it: its help, its configuration, and the order of its output."""

from __future__ import annotations

import re
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from IPython.core.magic import Magics, line_cell_magic, magics_class
from IPython.display import publish_display_data

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.keys import split_keys
from sphinx_bst.notebook.settings import expand_home
from sphinx_bst.notebook.traits import PathsTrait, PathTrait, as_list
from sphinx_bst.style_tools.failures import with_calls

from . import reporting, saving, views
from .arguments import make_parser, parse
from .completion import BstCompleter
from .contents import Content
from .inputs import CELL, CellInputs
from .invocation import Column, Invocation
from .session import Session

if TYPE_CHECKING:
    from IPython.core.interactiveshell import ExecutionInfo, InteractiveShell

#: A cell of the magic whose body has a prompt of Python.
_CELL_WITH_PROMPT = re.compile(r"(?s)\s*%%bst\b[^\n]*\n(?P<body>.*>>>.*)")

_EXAMPLES = r"""
Format references with any BibTeX style, cite them, and try out styles of your own.

The magic detects what the cell contains. Tab completes keys, styles, options and files.

Database entries are formatted, here in two styles, and later cells can cite them:

    %%bst plain,alpha
    @book{plas2005, author = {Ida ter Plas}, title = {Dikes}, publisher = {Sluice}, year = 2005}

Markdown is shown with linked citations, followed by its bibliography:

    %%bst authoryear-web --bib refs.bib
    \citet{plas2005} measured the *dikes* [see @hale1987, p. 3].

To change a style, ask which line prints something, read that function, and replace it:

    %bst plain-web --bib refs.bib --explain hale1987
    %bst plain-web --show plain.title

    %%bst --based-on plain-web --name capitals
    FUNCTION {plain.title} { title or.nothing }

--check tries a style on generated entries, and --save writes the whole style to a file.

A whole style program runs on --bib, or else on a small sample:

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

The line form formats or searches files, or finds and downloads a style. %config sets defaults:

    %bst unsrt --bib refs.bib --cite hale1987,plas2005
    %bst --bib refs.bib --find tidal hale
    %bst --like "Vale, E., Holt, U., 1998. Sheep on hills. Upland Review 12, 45-67."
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
        #: The body of the running cell as it was typed, if IPython will remove prompts from it.
        self._typed_body: str | None = None
        shell.Completer.custom_matchers.append(BstCompleter(self._session).matcher)
        shell.events.register("pre_run_cell", self._note_typed_body)

    @line_cell_magic
    def bst(self, line: str, cell: str | None = None) -> None:
        if cell is not None:
            cell, self._typed_body = self._typed_body or cell, None
        typed = Source(CELL, f"%bst {line}" if cell is None else f"%%bst {line}\n{cell}")
        # The exception is raised anew, so that IPython keeps no frame that holds a database.
        failure: BaseException
        try:
            self._run(parse(line), cell, typed)
        except reporting.CellError as error:
            failure = error.with_traceback(None)
        except BstError as error:
            failure = reporting.CellError([error.diagnostic], [typed])
        except KeyboardInterrupt:
            failure = KeyboardInterrupt()
        else:
            return
        raise failure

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
        if arguments.like is not None:
            _show(
                _styles_like(arguments.like or body or "", session.style_directories(arguments.bib))
            )
            return
        if arguments.template is None and self.template:
            arguments.template = self.template
        elif arguments.template is not None:  # the cell's template comes before the default style
            session = replace(session, default_styles=())
        inputs = CellInputs(arguments, body, session)
        if arguments.save:
            saving.check_target(arguments, inputs, session)
        columns = Invocation(arguments, inputs, session, self._shell.execution_count).run()
        diagnostics = [problem for column in columns.values() for problem in column.diagnostics]
        errors = [problem for problem in diagnostics if problem.severity == "error"]

        result = views.side_by_side({name: column.view for name, column in columns.items()})
        if not (errors and result is views.NOTHING):
            _show(result)
        typed_styles = {CELL, *(style.source.name for style in session.named_styles.values())}
        failures = [failure for column in columns.values() for failure in column.failures]
        diagnostics = with_calls(diagnostics, failures)
        if warnings := reporting.warnings(diagnostics, typed_styles, verbose=arguments.verbose):
            _show(warnings)
        if arguments.output:
            self._store(arguments.output, columns)
        if inputs.content is Content.DATABASE:
            session.pasted.add(inputs.own_entries.source.text)
        consequence = self._name_and_save(arguments, inputs, errors)
        if errors:
            raise reporting.CellError(errors, [*inputs.sources, typed], failures, consequence)

    def _note_typed_body(self, info: ExecutionInfo) -> None:
        """Keep the ``>>>`` in a cell's Markdown. IPython takes it for a prompt that was pasted."""
        cell = _CELL_WITH_PROMPT.match(info.raw_cell or "")
        self._typed_body = cell and cell["body"]

    def _session(self) -> Session:
        """Return the session, with the defaults that are configured now."""
        self._state.default_styles = list(map(expand_home, split_keys(self.style)))
        self._state.default_databases = as_list(self.bib)
        return self._state

    def _store(self, name: str, columns: dict[str, Column]) -> None:
        results = {style: column.bibliography for style, column in columns.items()}
        self._shell.user_ns[name] = results if len(results) > 1 else results.popitem()[1]

    def _name_and_save(
        self, arguments: Namespace, inputs: CellInputs, errors: list[Diagnostic]
    ) -> str:
        """Carry out ``--name`` and ``--save``, or return the reason for not doing so."""
        session, name = self._state, arguments.name
        verbs = ["named"] * bool(name) + ["saved"] * bool(arguments.save)
        if not verbs:
            return ""
        # A cell that has an error of its own must not replace a version that works.
        own_files = {CELL}
        if inputs.content is Content.STYLE and (original := inputs.styles[CELL].original):
            own_files |= {original.text.location(1)[0]}
        if any(error.file in own_files for error in errors):
            return f"The cell was not {' or '.join(verbs)}, because it has an error."
        if name and inputs.content is Content.DATABASE:
            text = inputs.own_entries.source.text
            session.named_databases[name] = Input(Source(f"<entries {name}>", text))
        elif name:
            text = inputs.styles[CELL].input.source.text
            session.named_styles[name] = Input(Source(f"<style {name}>", text))
            session.derived_styles.discard(name)
            session.derived_styles.update([name] if arguments.based_on else [])
        if arguments.save:
            _show(views.remark(saving.save(arguments.save, inputs, session)))
        return ""


def _download(arguments: Namespace) -> None:
    from sphinx_bst.journal.fetching import fetch_named  # slow to import
    from sphinx_bst.styles.download import Download

    problems = []
    for result in fetch_named(arguments.get, None, arguments.mirror):
        if isinstance(result, Download):
            _show(views.verbatim(str(result)))
        else:
            problems.append(result)
    if warnings := reporting.warnings(problems, (), verbose=arguments.verbose):
        _show(warnings)
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise reporting.CellError(errors, [])


def _styles_like(reference: str, directories: list[Path]) -> views.View:
    from sphinx_bst.style_tools.by_example import listing_like  # reads an index

    listing = listing_like(" ".join(reference.split()), directories)
    return views.wrapped(reporting.with_magic_commands(listing))


def _show(view: views.View) -> None:
    publish_display_data(view.bundle)  # type: ignore[no-untyped-call]
