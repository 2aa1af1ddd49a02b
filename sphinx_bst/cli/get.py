"""``sphinx-bst get``: download styles from TeX Live."""

from __future__ import annotations

import sys
from argparse import ArgumentParser
from pathlib import Path

from sphinx_bst.cli import terminal
from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.formatting.options import Progress
from sphinx_bst.journal.fetching import fetch_named
from sphinx_bst.styles.download import DEFAULT_MIRROR, MIRROR_VARIABLE, Download


def make_parser() -> ArgumentParser:
    parser = terminal.command_parser(
        "get",
        "Download styles and classes from TeX Live. A file that differs is never replaced.",
        ["paper.tex", "IEEEtran plainnat", "apalike -o docs", "IEEEabrv.bib"],
    )
    parser.add_argument(
        "names",
        nargs="+",
        metavar="NAME",
        help="a style, a file such as NAME.cls or NAME.bib, or a paper.tex for what it lacks",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIRECTORY",
        type=Path,
        help="where to write the files (default: beside the paper, or the working directory)",
    )
    parser.add_argument(
        "--mirror",
        metavar="URL",
        help=f"a TeX Live network repository (default: ${MIRROR_VARIABLE}, or {DEFAULT_MIRROR})",
    )
    return parser


def run(words: list[str]) -> int:
    arguments = make_parser().parse_args(words)
    with terminal.progress_line() as line:
        progress = _ProgressReport(line)
        results = list(fetch_named(arguments.names, arguments.output, arguments.mirror, progress))
    terminal.write_out("".join(f"{file}\n" for file in results if isinstance(file, Download)))
    errors = [result for result in results if isinstance(result, Diagnostic)]
    return terminal.report(errors, verbose=False, strict=False)


class _ProgressReport:
    """Names each download on standard error, and counts the kilobytes of a slow one."""

    def __init__(self, line: Progress | None) -> None:
        self._line = line
        self._subject = ""

    def __call__(self, subject: str, done: int, total: int) -> None:
        if subject != self._subject:
            self._subject = subject
            # On a terminal, this overwrites the shorter count of the previous download.
            start = "\r" if self._line else ""
            print(f"{start}downloading {subject}", file=sys.stderr)
        if self._line:
            self._line("kB", done // 1000, max(total, done) // 1000)
