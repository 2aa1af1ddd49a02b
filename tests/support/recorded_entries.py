"""Comparing our entries with what LaTeX printed, as `tests.tools.record_entries` recorded it."""

import functools
import json

from sphinx_bst import read_bbl
from tests.support import lualatex, texlive

DATABASES = ("sample", "spellings")


@functools.cache
def recordings(database):
    """Return the readings of each installed style. A reading has the text of each entry, by key."""
    lines = (texlive.DATA / f"{database}.typeset.jsonl").read_text(encoding="utf-8").splitlines()
    rows = map(json.loads, lines)
    return {row["style"]: row["readings"] for row in rows if row["style"] in texlive.styles()}


def bbl_of(style, database, directory):
    """Return the .bbl that the real BibTeX writes."""
    texlive.write_job(directory, texlive.styles()[style], texlive.DATA / f"{database}.bib")
    return texlive.run_job(["bibtex"], directory)[1].decode(errors="replace")


def compare(style, database, directory):
    """Return for each recorded key None if we agree with LaTeX, or else its text and ours."""
    bibliography = read_bbl(text=bbl_of(style, database, directory), style=style)
    ours = {entry.key: lualatex.runs_of(entry.html) for entry in bibliography}
    readings, results = recordings(database)[style], {}
    for key in dict.fromkeys(key for reading in readings for key in reading):
        wanted, actual = [reading[key] for reading in readings if key in reading], ours.get(key, [])
        agrees = any(lualatex.agree(runs, actual) for runs in wanted)
        results[key] = None if agrees else (lualatex.text_of(wanted[-1]), lualatex.text_of(actual))
    return results
