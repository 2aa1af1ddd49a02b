"""Terminal output of the commands: help, results, diagnostics and progress."""

from __future__ import annotations

import os
import re
import sys
import time
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from sphinx_bst.core.diagnostics import BstError, Diagnostic, to_show
from sphinx_bst.core.files import FileCode
from sphinx_bst.core.text import CONTROLS
from sphinx_bst.formatting.options import Progress

_CONTROL_CHARACTER = re.compile(f"[{CONTROLS}]")
_SECONDS_BEFORE_PROGRESS = 2.0
_SECONDS_BETWEEN_UPDATES = 0.1
# Spaces, because old Windows consoles print the escape code for erasing a line as text.
_ERASE_LINE = f"\r{' ' * 40}\r"


def command_parser(command: str, description: str, examples: Iterable[str]) -> ArgumentParser:
    """Return a parser whose help ends with `examples`, each without the command's name."""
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
    write_bytes_out(_CONTROL_CHARACTER.sub("\ufffd", text).encode(errors="replace"))


def write_bytes_out(data: bytes) -> None:
    if sys.stdout is None:
        raise _unwritable("it is closed")
    try:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        # Python flushes the buffer again on exit, which would print a second error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise _unwritable(error.strerror) from None


def report(diagnostics: Iterable[Diagnostic], *, verbose: bool, strict: bool) -> int:
    """Print diagnostics, and return the exit status that follows from them."""
    shown = to_show(diagnostics, verbose=verbose)
    if sys.stderr is not None:
        sys.stderr.write("".join(f"{diagnostic}\n" for diagnostic in shown))
    failing = ("error", "warning") if strict else ("error",)
    return int(any(diagnostic.severity in failing for diagnostic in shown))


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """Show progress on standard error, if that is a terminal and the work takes a while."""
    if sys.stderr is None or not sys.stderr.isatty():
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


def _unwritable(reason: str | None) -> BstError:
    problem = f"cannot write this file: {reason}"
    return BstError(FileCode.FILE_UNWRITABLE.diagnostic(problem, "<stdout>"))
