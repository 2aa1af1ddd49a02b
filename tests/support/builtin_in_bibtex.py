"""The real BibTeX, run on a built-in style that was copied out or on one of TeX Live's."""

import subprocess
from typing import NamedTuple

from sphinx_bst.styles.builtin import assemble
from sphinx_bst.styles.options import NO_STYLE_OPTIONS
from tests.support.texlive import write_job


class Result(NamedTuple):
    status: int
    bbl: bytes
    warnings: list[str]


def copy_out(name, folder, options=NO_STYLE_OPTIONS):
    path = folder / "copied" / f"{name}.bst"
    path.parent.mkdir(exist_ok=True)
    path.write_text(assemble(name, options), encoding="utf-8")
    return path


def bibtex(style, database, folder):
    write_job(folder, style, database)
    done = subprocess.run(
        ["bibtex", "-terse", "job"], cwd=folder, capture_output=True, text=True, errors="replace"
    )
    warnings = sorted(line for line in done.stdout.splitlines() if line.startswith("Warning--"))
    return Result(done.returncode, (folder / "job.bbl").read_bytes(), warnings)
