"""Small jobs, run by the real BibTeX and by ours."""

import gc
import io
import os
import re
import subprocess
from contextlib import contextmanager, redirect_stdout
from typing import NamedTuple

from sphinx_bst.cli import main

AUX = "\\citation{*}\n\\bibdata{refs}\n\\bibstyle{style}\n"
ONE_ENTRY = "@misc{a, title = {Ash}}\n"


class Result(NamedTuple):
    status: int
    #: Lines, so that a failure shows the first that differs.
    bbl: list[bytes]
    #: The log's count of errors, or of warnings if there is no error.
    summary: list[bytes]


def write(directory, style, database=ONE_ENTRY, aux=AUX):
    for name, text in ("style.bst", style), ("refs.bib", database), ("job.aux", aux):
        (directory / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def theirs(directory, *options, program="bibtex"):
    command = [program, "-terse", *options, "job"]
    done = subprocess.run(command, cwd=directory, capture_output=True, timeout=60)
    return _result(directory, done.returncode)


def ours(directory, *options):
    with _inside(directory), redirect_stdout(io.TextIOWrapper(io.BytesIO())):
        status = main(["bibtex", "-terse", *options, "job"])
    gc.unfreeze()  # The command expects its process to end.
    return _result(directory, status)


def assert_same(directory, *options):
    """Give the result too, so that a test can show that it compared something."""
    expected = theirs(directory, *options)
    assert ours(directory, *options) == expected
    return expected


def _result(directory, status):
    bbl, blg = (directory / f"job.{suffix}" for suffix in ("bbl", "blg"))
    summary = re.findall(rb"(?m)^\(There w.*\)$", blg.read_bytes())
    result = Result(status, bbl.read_bytes().split(b"\n"), summary)
    bbl.unlink()
    return result


@contextmanager
def _inside(directory):
    before = os.getcwd()  # noqa: PTH109
    os.chdir(directory)
    try:
        yield
    finally:
        os.chdir(before)
