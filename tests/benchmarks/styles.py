"""``sphinx-bst styles`` with an empty cache: the time until its first line, and for all styles.

``python -m tests.benchmarks.styles REVISION`` also compares with that revision of this repository.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from tests.benchmarks.timing import ratio, seconds
from tests.support import texlive

ROOT = texlive.TESTS.parent
COMMAND = [*texlive.PRODUCT, "styles"]
MAX_SECONDS_TO_FIRST_LINE = 1.0
#: The most that all styles may take, over the time of the other revision.
MAX_RATIO = 1 / 3


def cold_environment(directory, code=ROOT):
    cache = tempfile.mkdtemp(dir=directory)
    return os.environ | {"SPHINX_BST_CACHE": cache, "PYTHONPATH": str(code)}


def first_line_seconds(directory):
    start = time.perf_counter()
    environment = cold_environment(directory)
    with subprocess.Popen(COMMAND, cwd=directory, env=environment, stdout=subprocess.PIPE) as job:
        if not job.stdout.readline():
            sys.exit("sphinx-bst styles printed nothing")
        return time.perf_counter() - start


def all_styles_seconds(directory, code):
    """List TeX Live's styles through BSTINPUTS, so that every revision finds the same ones."""
    styles = texlive.kpsewhich("-var-value=TEXMFDIST") / "bibtex/bst"
    environment = cold_environment(directory, code) | {"BSTINPUTS": f"{styles}//", "PATH": ""}
    start = time.perf_counter()
    output = subprocess.check_output(COMMAND, cwd=directory, env=environment, encoding="utf-8")
    elapsed = time.perf_counter() - start
    if set(texlive.styles()) - {line.partition(" ")[0] for line in output.splitlines()}:
        sys.exit(f"the code in {code} did not list every style, so its time does not count")
    return elapsed


def bibtex_seconds(directory):
    """Run BibTeX with each style, for the one entry that the list shows."""
    job = Path(tempfile.mkdtemp(dir=directory))
    total = 0.0
    for style in texlive.styles().values():
        texlive.write_job(job, style, ROOT / "sphinx_bst/database/sample.bib")
        aux = job / "job.aux"
        aux.write_text(aux.read_text().replace("{*}", "{hale1987}"))
        total += seconds(["bibtex", "-terse", "job"], job, allowed=(0, 1, 2))
    return total


def checked_out(revision, directory):
    code = Path(tempfile.mkdtemp(dir=directory))
    archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=code, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", "sphinx_bst"], cwd=code, check=True)
    return code


def main(revision=None):
    with tempfile.TemporaryDirectory() as directory:
        first = statistics.median(first_line_seconds(directory) for _ in range(5))
        print(f"styles, first line (at most {MAX_SECONDS_TO_FIRST_LINE} s): {first:.2f} s")
        ours = partial(all_styles_seconds, directory, ROOT)
        name = f"{len(texlive.styles())} styles"
        ratio(
            f"{name} over BibTeX writing only their .bbl",
            ours,
            partial(bibtex_seconds, directory),
            1,
        )
        if revision:
            other = partial(all_styles_seconds, directory, checked_out(revision, directory))
            if ratio(f"{name} over {revision} (at most {MAX_RATIO:.2f})", ours, other) > MAX_RATIO:
                return 1
    return int(first > MAX_SECONDS_TO_FIRST_LINE)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
