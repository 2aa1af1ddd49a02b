"""Choosing the output format of `render` and `convert`, and writing their result."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from sphinx_bst.cli import terminal
from sphinx_bst.core.diagnostics import BstError, Diagnostic, has_errors, to_show
from sphinx_bst.core.document import Document
from sphinx_bst.core.files import write_atomically
from sphinx_bst.core.outputs import FileKind, check_output
from sphinx_bst.formatting.bibliography import FORMATS, Bibliography

#: Formats that we cannot write. Such a file must not get HTML by default.
_UNSUPPORTED_SUFFIXES = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".rst", ".bib", ".bst", ".ipynb")


def add_output_flags(parser: ArgumentParser, formats: Sequence[str]) -> None:
    parser.add_argument(
        "--to", choices=formats, help="the format (default: by the suffix of -o, else html)"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument("--standalone", action="store_true", help="write a whole HTML page")
    terminal.add_strict_flag(parser)


def parse(parser: ArgumentParser, words: list[str], formats: Sequence[str]) -> Namespace:
    """Parse a command line, and set ``to`` to the output format."""
    arguments = parser.parse_intermixed_args(words)
    if arguments.to is None:
        suffix = Path(arguments.output or "").suffix.lower()
        default = suffix if suffix in _UNSUPPORTED_SUFFIXES else "html"
        kinds = (kind.name.lower() for kind in FileKind if suffix in kind.suffixes)
        arguments.to = next((name for name in kinds if name in FORMATS), default)
    if arguments.to not in formats:
        parser.error(f"this command cannot write {arguments.to}, only {', '.join(formats)}")
    if arguments.standalone and arguments.to != "html":
        parser.error(f"--standalone writes an HTML page, and cannot be used with {arguments.to}")
    return arguments


def is_file(arguments: Namespace) -> bool:
    """Return whether the result goes to a file, and not to standard output."""
    return arguments.output not in (None, "-")


def check_target(arguments: Namespace, inputs: Iterable[str]) -> None:
    """Refuse an output file that is one of `inputs`, or that has content of another kind."""
    check_output(arguments.output, FileKind[arguments.to.upper()], inputs)


def deliver_bibliography(make: Callable[[], Bibliography], arguments: Namespace) -> int:
    """Write the bibliography that `make` returns, and return the exit status."""
    try:
        bibliography = make()
    except BstError as error:
        if arguments.to == "json" and arguments.output is None:
            from sphinx_bst.formatting.writers import json

            # A program that reads our output gets JSON even then.
            terminal.write_out(json.write(Document(), [error.diagnostic]))
        raise
    bibliography.diagnostics = to_show(bibliography.diagnostics, verbose=arguments.verbose)
    # Keep an existing output file if errors have left the bibliography empty.
    is_empty = not bibliography.document.content and has_errors(bibliography.diagnostics)
    if is_empty and is_file(arguments):
        return terminal.report(bibliography.diagnostics, verbose=arguments.verbose, strict=False)
    result = bibliography.render(arguments.to, standalone=arguments.standalone)
    return deliver(result, bibliography.diagnostics, arguments)


def deliver(result: str, diagnostics: Sequence[Diagnostic], arguments: Namespace) -> int:
    """Write the result and the diagnostics, and return the exit status."""
    status = terminal.report(diagnostics, verbose=arguments.verbose, strict=arguments.strict)
    if is_file(arguments):
        write_atomically(Path(arguments.output), result.encode(errors="replace"))
    else:
        terminal.write_out(result)
    return status
