"""``sphinx-bst notebook``: resolve the citations in a notebook's Markdown cells."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from sphinx_bst.characters import printable
from sphinx_bst.cli import terminal
from sphinx_bst.diagnostics import BstError
from sphinx_bst.files import write_atomically
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.frontend.flags import add_common_flags, add_database_flags, options_from
from sphinx_bst.inputs import loading
from sphinx_bst.inputs.styles import read_style, style_directories
from sphinx_bst.notebook.extra import needing_extra


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "notebook",
        "Resolve the citations in a notebook's Markdown cells, and write its list of references.",
        [
            "analysis.ipynb --bib refs.bib",
            "analysis.ipynb --bib refs.bib --style IEEEtran -o submitted.ipynb",
            "*.ipynb --bib refs.bib --check",
        ],
    )
    parser.add_argument("files", nargs="+", metavar="FILE.ipynb", help="- is standard input")
    parser.add_argument(
        "--bib", metavar="REFS.bib", action="append", required=True, help="a database; repeatable"
    )
    parser.add_argument(
        "--style", default=DEFAULT_STYLE, help="a name or a path (default: %(default)s)"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: rewrite the notebook")
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit with 1 if a run would change it"
    )
    terminal.add_strict_flag(parser)
    add_database_flags(parser)
    add_common_flags(parser)
    return parser


def run(words: list[str]) -> int:
    parser = make_parser()
    arguments = parser.parse_intermixed_args(words)
    if arguments.output and len(arguments.files) > 1:
        parser.error("-o takes the result of one notebook only")
    if Path(arguments.output or "").suffix.lower() in (".html", ".pdf", ".md", ".tex"):
        parser.error("-o writes a notebook; jupyter nbconvert makes other formats of that")
    inputs = [*arguments.bib, arguments.style, arguments.preamble]
    terminal.protect_inputs(parser, arguments.output, inputs)
    options = options_from(arguments)
    # Without one of its databases, a run would undo citations that are right.
    databases = [loading.read_file(path, options) for path in dict.fromkeys(arguments.bib)]
    status = 0
    for file in arguments.files:
        try:
            status |= _update(file, databases, options, arguments)
        except BstError as error:
            status |= terminal.report([error.diagnostic], verbose=False, strict=False)
    return status


def _update(
    file: str, databases: list[loading.Input], options: Options, arguments: Namespace
) -> int:
    with needing_extra():
        from sphinx_bst.notebook.file import NotebookFile
        from sphinx_bst.notebook.update import update

    original = loading.read_bytes(file, options.limits)
    folders = list(dict.fromkeys([Path(file).parent, *style_directories(arguments.bib)]))
    style = read_style(arguments.style, folders, options)
    with terminal.progress_line() as progress:
        formatter = Formatter(databases, style, options, progress)
        result, diagnostics = update(NotebookFile(file, original), formatter)
    status = terminal.report(diagnostics, verbose=arguments.verbose, strict=arguments.strict)

    target = arguments.output or file
    is_current = result == (original if target in (file, "-") else _content(Path(target)))
    if arguments.check:
        if not is_current:
            print(printable(f"{target}: out of date; run this without --check"), file=sys.stderr)
        return status | (not is_current)
    if target == "-":
        terminal.write_bytes_out(result)
    elif not is_current:
        write_atomically(Path(target), result)
    return status


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None
