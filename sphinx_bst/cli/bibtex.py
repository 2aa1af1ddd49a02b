"""``sphinx-bst bibtex``: take BibTeX's place in a LaTeX build.

It runs on every build, so it reads its few options by hand, and imports only what it needs.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from sphinx_bst.characters import printable
from sphinx_bst.engine.job import run_job
from sphinx_bst.engine.job.log import Log
from sphinx_bst.engine.runtime.machine import Progress
from sphinx_bst.files import write_atomically
from sphinx_bst.limits import DEFAULT_LIMITS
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
  -min-crossrefs=N  list an entry that N cited entries name in their crossref (default: 2)
  --unicode         read UTF-8, and treat a non-ASCII letter as one letter
  --limit NAME=N    raise a limit: {", ".join(DEFAULT_LIMITS._fields)}

exit status:
  0 done, perhaps with warnings; 2 done, with errors;
  1 a wrong call, a missing JOB.aux, or a limit passed

examples:
  sphinx-bst bibtex paper
  latexmk -pdf -e '$bibtex = "sphinx-bst bibtex %O %S"' paper"""

_OPTIONS = ("help", "limit", "min-crossrefs", "terse", "unicode", "version")


class _UsageError(Exception):
    pass


class _Call:
    """A command line. As in TeX's programs, an option has one dash or two, and may be cut short."""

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


class _Finder:
    def __init__(self, aux: Path) -> None:
        self._folders = list(dict.fromkeys([Path(), aux.parent]))

    def database(self, filename: str) -> Path | None:
        return find_file(filename, "BIBINPUTS", self._folders)

    def style(self, name: str) -> Path | bytes:
        file = find_style(name, self._folders)
        return file.path or file.read_bytes()


def run(arguments: list[str]) -> int:
    try:
        call = _Call(arguments)
    except _UsageError as error:
        print(f"{_USAGE}\nsphinx-bst bibtex: error: {printable(str(error))}", file=sys.stderr)
        return 1
    if call.flags & {"help", "version"}:
        print(_HELP if "help" in call.flags else _BANNER)
        return 0
    job = call.jobs[0].removesuffix(".aux")
    aux = Path(f"{job}.aux")
    log = Log(terse="terse" in call.flags)
    log.progress(_BANNER)
    with _progress() as progress:
        bbl = run_job(
            aux,
            _Finder(aux),
            log,
            unicode="unicode" in call.flags,
            min_crossrefs=call.min_crossrefs,
            limits=call.limits,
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
