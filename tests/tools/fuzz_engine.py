"""Properties that must hold for any bytes as a .bib, a .bst or an .aux.

The tests feed these functions seeded mutations. To feed them from atheris, for ten minutes:

    python -m tests.tools.fuzz_engine bib|bst|aux -max_total_time=600
"""

import functools
import os
import random
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from sphinx_bst.bibtex import run_job
from sphinx_bst.bibtex.log import JobLog
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import Trace, load_style, run_style
from tests.support import random_inputs

LIMITS = DEFAULT_LIMITS._replace(steps=9000, stack=2000, string=50_000, output=200_000, nesting=60)

#: Puts a database's text through every string built-in.
BUSY_STYLE = random_inputs.DUMPING_STYLE.replace(
    "READ",
    """FUNCTION {work} {
      title empty$ 'skip$ {
        title "t" change.case$ show title "u" change.case$ show title purify$ 'sort.key$ :=
        title width$ title text.length$ + title num.names$ + number
        title #3 text.prefix$ show title #-2 #3 substring$ show title #1 #1 substring$ chr.to.int$
        number title #1 "{vv~}{ll}{, jj}{, f.}" format.name$ show title title num.names$ title
        format.name$ show
      } if$
    }

    READ ITERATE {work} SORT""",
)


def _source(name, data):
    return Source(name, data.decode(errors="replace"))


@functools.cache
def _busy_style(is_japanese):
    marker = "FUNCTION {kanji} {is.kanji.str$}" if is_japanese else ""
    return load_style(_source("style.bst", (marker + BUSY_STYLE).encode()))


def bib(data):
    """The regular grammar and BibTeX's recovery agree, and the built-ins accept any field."""
    source, style = _source("refs.bib", data), _busy_style(len(data) % 3 == 0)
    database = parse_database(source, style.macros, LIMITS)
    # The regular grammar is not used under so low a limit.
    carefully = parse_database(source, style.macros, LIMITS._replace(nesting=4))
    if not any(diagnostic.code == "limit_exceeded" for diagnostic in carefully.diagnostics):
        assert database == carefully
    _assert_placed(database.diagnostics)
    run_style(style, database, ["a", "*"], limits=LIMITS)


def bst(data):
    """The style compiles, and the compiled code gives the same result as the interpreter."""
    style = load_style(_source("style.bst", data), LIMITS)
    _assert_placed(style.diagnostics)
    database = parse_database(_source("refs.bib", random_inputs.PROGRAM_DATABASE.encode()), {})
    run, traced = (
        run_style(style, database, ["*"], limits=LIMITS, trace=trace) for trace in (None, Trace())
    )
    _assert_placed(run.diagnostics)
    if not any(
        diagnostic.code == "limit_exceeded" for diagnostic in run.diagnostics + traced.diagnostics
    ):
        assert (run.bbl, run.keys, run.diagnostics) == (traced.bbl, traced.keys, traced.diagnostics)


def aux(data):
    """A job ends with a log that is safe for a terminal."""
    log = JobLog(terse=False)
    with tempfile.TemporaryDirectory() as name, suppress(BstError):
        directory = Path(name)
        (directory / "job.aux").write_bytes(data)
        (directory / "part.aux").write_bytes(data[len(data) // 2 :])
        (directory / "refs.bib").write_text(
            random_inputs.database(random.Random(len(data))), "utf-8"
        )
        options = {"unicode": len(data) % 2 == 1, "min_crossrefs": 2, "limits": LIMITS}
        run_job(directory / "job.aux", _OwnFiles(directory), log, **options)
    assert not set("".join(log.for_terminal)) & {*map(chr, [*range(9), *range(10, 32), 127])}
    "\n".join(log.for_file).encode()


class _OwnFiles:
    def __init__(self, directory):
        self.directory = directory

    def database(self, filename):
        return self.directory / filename if filename == "refs.bib" else None

    def style(self, name):
        return BUSY_STYLE.encode() if name == "style" else self.directory / "missing.bst"


def _assert_placed(diagnostics):
    assert all(diagnostic.file and diagnostic.line for diagnostic in diagnostics)


CHECKS = {"bib": bib, "bst": bst, "aux": aux}


def sample(kind, generator):
    """Return valid input of one kind."""
    if kind == "bib":
        words = " ".join(
            generator.choices([*random_inputs.WORDS, "and", ",", "e\u0301", "李", "、", "。"], k=8)
        )
        return f"@misc{{w, title = {{{words}}}}}\n{random_inputs.database(generator)}"
    if kind == "aux":
        return random_inputs.aux(generator) + "\\@input{part.aux}\n"
    return generator.choice([BUSY_STYLE, random_inputs.stack_program(generator, functions=3)])


def main():
    import atheris

    kind = sys.argv[1]
    with tempfile.TemporaryDirectory() as directory:
        os.environ["SPHINX_BST_CACHE"] = directory + "/cache" if kind == "aux" else os.devnull
        corpus = Path(directory, "corpus")
        corpus.mkdir()
        for seed in range(30):
            (corpus / str(seed)).write_text(sample(kind, random.Random(seed)), "utf-8")
        check = CHECKS[kind]
        check((corpus / "0").read_bytes())  # This imports the compiler.
        atheris.instrument_all()
        atheris.Setup([sys.argv[0], str(corpus), *sys.argv[2:]], check)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
