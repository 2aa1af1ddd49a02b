"""Running the real BibTeX on a copy of a built-in style, or on a style from TeX Live."""

import subprocess
from typing import NamedTuple

from sphinx_bst.styles.builtin import assemble
from sphinx_bst.styles.options import NO_STYLE_OPTIONS
from tests.support.texlive import write_job


class Result(NamedTuple):
    status: int
    bbl: bytes
    warnings: list[str]


def copy_out(name, directory, options=NO_STYLE_OPTIONS):
    path = directory / "copied" / f"{name}.bst"
    path.parent.mkdir(exist_ok=True)
    path.write_text(assemble(name, options), encoding="utf-8")
    return path


def bibtex(style, database, directory):
    write_job(directory, style, database)
    done = subprocess.run(
        ["bibtex", "-terse", "job"], cwd=directory, capture_output=True, text=True, errors="replace"
    )
    warnings = sorted(line for line in done.stdout.splitlines() if line.startswith("Warning--"))
    return Result(done.returncode, (directory / "job.bbl").read_bytes(), warnings)
