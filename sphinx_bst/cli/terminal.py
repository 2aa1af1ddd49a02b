"""Talking to whoever ran the command: help, results, diagnostics and progress."""

from __future__ import annotations

import re
import sys
import time
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.references.arguments import to_show
from sphinx_bst.references.options import Progress

_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SECONDS_BEFORE_PROGRESS = 2.0
_SECONDS_BETWEEN_UPDATES = 0.1
_ERASE_LINE = "\r\x1b[K"


def command_parser(command: str, description: str, examples: Iterable[str]) -> ArgumentParser:
    lines = "\n".join(f"  sphinx-bst {command} {example}".rstrip() for example in examples)
    return ArgumentParser(
        prog=f"sphinx-bst {command}",
        description=description,
        epilog=f"examples:\n{lines}",
        formatter_class=RawDescriptionHelpFormatter,
    )


def add_strict_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="exit with 1 on a warning too")


def write_out(text: str) -> None:
    """Write to standard output in UTF-8, whatever the locale, and with no control characters."""
    sys.stdout.flush()
    sys.stdout.buffer.write(_CONTROL_CHARACTER.sub("\ufffd", text).encode(errors="replace"))
    sys.stdout.buffer.flush()


def report(diagnostics: Iterable[Diagnostic], *, verbose: bool, strict: bool) -> int:
    """Print diagnostics, and give the exit status that they call for."""
    shown = to_show(diagnostics, verbose=verbose)
    sys.stderr.write("".join(f"{diagnostic}\n" for diagnostic in shown))
    failing = ("error", "warning") if strict else ("error",)
    return int(any(diagnostic.severity in failing for diagnostic in shown))


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """Progress on standard error, if that is a terminal and the work takes a while."""
    if not sys.stderr.isatty():
        yield None
        return
    first = due = time.monotonic() + _SECONDS_BEFORE_PROGRESS

    def show(stage: str, done: int, total: int) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + _SECONDS_BETWEEN_UPDATES
            print(f"{_ERASE_LINE}{stage}: {done} of {total}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if due != first:
            print(_ERASE_LINE, end="", file=sys.stderr, flush=True)
