"""``sphinx-bst bibtex``: a replacement for BibTeX in a LaTeX build.

It runs on every build, so it parses its few options without argparse and imports little.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from sphinx_bst.bibtex import run_job
from sphinx_bst.bibtex.log import JobLog
from sphinx_bst.core.files import write_atomically
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.text import printable
from sphinx_bst.engine.runtime.machine import Progress
from sphinx_bst.styles import find_style
from sphinx_bst.styles.search import find_file
from sphinx_bst.version import __version__

_BANNER = f"This is sphinx-bst {__version__}, in the place of BibTeX, Version 0.99d"
_USAGE = (
    "usage: sphinx-bst bibtex [-terse] [-min-crossrefs=N] [--unicode] [--limit NAME=N] JOB[.aux]"
)
_HELP = f"""\
{_USAGE}

Read JOB.aux, and write JOB.bbl and the log JOB.blg, as BibTeX does.

options:
  -terse            print warnings and errors only
  -min-crossrefs=N  include an entry that N cited entries cross-reference (default: 2)
  --unicode         treat a non-ASCII letter as one letter, and run
                    Japanese styles as upBibTeX does
  --limit NAME=N    change a limit: {", ".join(DEFAULT_LIMITS._fields)}

exit status:
  0  success, possibly with warnings
  1  invalid arguments, a missing JOB.aux, or an exceeded limit
  2  finished with errors

examples:
  sphinx-bst bibtex paper
  latexmk -pdf -e '$bibtex = "sphinx-bst bibtex %O %S"' paper"""

_OPTIONS = ("help", "limit", "min-crossrefs", "terse", "unicode", "version")


class _UsageError(Exception):
    pass


class _Arguments:
    """The parsed command line. As in TeX, options have one or two dashes and can be shortened."""

    def __init__(self, words: list[str]) -> None:
        self.flags: set[str] = set()
        self.jobs: list[str] = []
        self.min_crossrefs = 2
        self.limits = DEFAULT_LIMITS
        rest = iter(words)
        for word in rest:
            if word == "--":
                self.jobs += rest
            elif word.startswith("-"):
                self._option(word, rest)
            else:
                self.jobs.append(word)
        if len(self.jobs) != 1 and not self.flags & {"help", "version"}:
            raise _UsageError("name exactly one .aux file")

    def _option(self, word: str, rest: Iterator[str]) -> None:
        typed, equals, value = word.lstrip("-").partition("=")
        match [option for option in _OPTIONS if option.startswith(typed)]:
            case ["min-crossrefs"]:
                self.min_crossrefs = _integer(value if equals else next(rest, ""), word)
            case ["limit"]:
                name, _, number = (value if equals else next(rest, "")).partition("=")
                self.limits = self.limits.with_overrides({name: _integer(number, "--limit NAME=N")})
            case [flag] if not equals:
                self.flags.add(flag)
            case _:
                raise _UsageError(f"there is no option {word}")


def _integer(text: str, option: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise _UsageError(f"{option} needs an integer, not '{text}'") from None


class _SearchPaths:
    def __init__(self, aux: Path) -> None:
        self._directories = list(dict.fromkeys([Path(), aux.parent]))

    def database(self, filename: str) -> Path | None:
        return find_file(filename, "BIBINPUTS", self._directories)

    def style(self, name: str) -> Path | bytes:
        file = find_style(name, self._directories)
        return file.path or file.read_bytes()


def run(arguments: list[str]) -> int:
    try:
        options = _Arguments(arguments)
    except _UsageError as error:
        print(f"{_USAGE}\nsphinx-bst bibtex: error: {printable(str(error))}", file=sys.stderr)
        return 1
    if options.flags & {"help", "version"}:
        print(_HELP if "help" in options.flags else _BANNER)
        return 0
    job = options.jobs[0].removesuffix(".aux")
    aux = Path(f"{job}.aux")
    log = JobLog(terse="terse" in options.flags)
    log.progress(_BANNER)
    with _progress() as progress:
        bbl = run_job(
            aux,
            _SearchPaths(aux),
            log,
            unicode="unicode" in options.flags,
            min_crossrefs=options.min_crossrefs,
            limits=options.limits,
            progress=progress,
        )
    log.summarize()
    write_atomically(Path(f"{job}.bbl"), bbl)
    write_atomically(Path(f"{job}.blg"), _encoded(log.for_file))
    sys.stdout.buffer.write(_encoded(log.for_terminal))
    for diagnostic in log.exceeded_limits:
        print(diagnostic, file=sys.stderr)
    return log.status


def _encoded(lines: list[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


@contextmanager
def _progress() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from sphinx_bst.cli.terminal import progress_line

    with progress_line() as show:
        yield show and partial(show, "formatting")
