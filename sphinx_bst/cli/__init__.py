"""The ``sphinx-bst`` command. Each subcommand is a module with ``run(arguments) -> status``."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.files import FileCode
from sphinx_bst.core.text import printable
from sphinx_bst.version import __version__

COMMANDS = {
    "render": "format a .bib database with a style",
    "convert": "turn a .bbl into HTML, Markdown, LaTeX, text or JSON",
    "bibtex": "replace BibTeX in a LaTeX build",
    "notebook": "resolve the citations in a Jupyter notebook",
    "styles": "list, copy or compare the available styles",
    "check": "find the lines on which a style fails for valid entries",
    "get": "download styles from TeX Live",
}
#: The commands that format one bibliography and exit. They run without garbage collection.
_SINGLE_RUNS = ("render", "convert", "bibtex")

_HELP = """\
usage: sphinx-bst COMMAND [ARGUMENT...]

Use any BibTeX style without TeX.

commands:
{commands}

examples:
  sphinx-bst get IEEEtran
  sphinx-bst render refs.bib --style IEEEtran --to text
  sphinx-bst convert paper.bbl --standalone -o references.html
  sphinx-bst notebook analysis.ipynb --bib refs.bib

`sphinx-bst COMMAND --help` describes a command; `sphinx-bst --version` prints the version."""


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        status = _dispatch(sys.argv[1:] if arguments is None else arguments)
        if sys.stdout:  # None where the caller has closed it
            sys.stdout.flush()
    except BstError as error:
        print(error.diagnostic, file=sys.stderr)
        return exit_status(error)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Python flushes standard output again on exit, which would print a second error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def exit_status(error: BstError) -> int:
    """Return 2 for a mistake on the command line, as argparse does, and otherwise 1."""
    return 2 if error.diagnostic.code == FileCode.OUTPUT_REFUSED.code else 1


def _dispatch(arguments: list[str]) -> int:
    # No argparse here: `bibtex` runs inside LaTeX builds, and imports only what it needs.
    name = arguments[0] if arguments else ""
    if name in COMMANDS:
        with _without_garbage_collection() if name in _SINGLE_RUNS else nullcontext():
            status: int = import_module(f"{__name__}.{name}").run(arguments[1:])
        return status
    if name == "--version":
        print(f"sphinx-bst {__version__}")
        return 0
    commands = "\n".join(f"  {command:<10}{summary}" for command, summary in COMMANDS.items())
    if name in ("-h", "--help"):
        print(_HELP.format(commands=commands))
        return 0
    print(_HELP.format(commands=commands), file=sys.stderr)
    if name:
        print(f"\nsphinx-bst: error: there is no command '{printable(name)}'", file=sys.stderr)
    return 2


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Disable the garbage collector. A run creates many objects, but almost no cyclic garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # Python would otherwise scan all these objects once more when it exits.
        gc.freeze()
        if was_enabled:
            gc.enable()
