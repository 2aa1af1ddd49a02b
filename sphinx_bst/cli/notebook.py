"""``sphinx-bst notebook``: resolve the citations in a notebook's Markdown cells."""

from __future__ import annotations

import glob
import os
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path

from sphinx_bst.cli import terminal
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.outputs import FileKind, check_output
from sphinx_bst.formatting.flags import add_option_flags, given_options
from sphinx_bst.notebook.codes import needing_extra
from sphinx_bst.notebook.settings import NotebookSettings


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "notebook",
        "Resolve the citations in a notebook's Markdown cells, and write its bibliography.\n"
        "The notebook remembers the databases, the style and the options for the next run.",
        [
            "analysis.ipynb -o published.ipynb",
            "analysis.ipynb --bib refs.bib --style apa-web",
            "analysis.ipynb",
            "analysis.ipynb --restore",
            "*.ipynb --check",
        ],
    )
    parser.add_argument(
        "files", nargs="+", metavar="FILE.ipynb", help="a file or a pattern; - is standard input"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: rewrite the notebook")
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit with 1 if it is out of date"
    )
    parser.add_argument(
        "--restore", action="store_true", help="undo all runs: give back the notebook as typed"
    )
    parser.add_argument("--forget", action="store_true", help="ignore the notebook's settings")
    parser.add_argument(
        "--discard-edits", action="store_true", help="rewrite generated text even if it was edited"
    )
    terminal.add_strict_flag(parser)
    add_option_flags(parser)
    return parser


def run(words: list[str]) -> int:
    parser = make_parser()
    arguments = parser.parse_intermixed_args(words)
    files = list(dict.fromkeys(file for name in arguments.files for file in _expand(name)))
    if databases := [file for file in files if file.lower().endswith(".bib")]:
        parser.error(f"{databases[0]} is a database; write --bib {databases[0]}")
    if arguments.output and len(files) > 1:
        parser.error("-o takes the result of one notebook only")
    if Path(arguments.output or "").suffix.lower() in (".html", ".pdf", ".md", ".tex"):
        parser.error("-o writes a notebook; use jupyter nbconvert for other formats")
    flags = NotebookSettings(given_options(arguments))
    check_output(arguments.output, FileKind.NOTEBOOK, flags.input_files)
    with needing_extra():
        from sphinx_bst.cli.notebook_run import NotebookRun

    status = 0
    for file in files:
        try:
            with needing_extra():
                status |= NotebookRun(file, arguments).run(flags)
        except BstError as error:
            status |= terminal.report([error.diagnostic], verbose=False, strict=False)
    return status


def _expand(name: str) -> Iterator[str]:
    """Yield the files that match a pattern, because the shells of Windows pass it unchanged."""
    matches = [] if os.path.lexists(name) else glob.glob(name, recursive=True)  # noqa: PTH207
    yield from sorted(matches) or [name]
