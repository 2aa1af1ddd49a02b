"""The oracles: TeX Live's styles and databases, and a run of the real BibTeX."""

import functools
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
DATA = TESTS / "data"
SAMPLE = DATA / "sample.bib"
PRODUCT = [sys.executable, "-m", "sphinx_bst"]

needs_texlive = pytest.mark.needs("bibtex", "kpsewhich")


@functools.cache
def kpsewhich(*arguments):
    done = subprocess.run(["kpsewhich", *arguments], capture_output=True, text=True, check=True)
    return Path(done.stdout.strip())


@functools.cache
def styles():
    """Every style of TeX Live, by name; none where it is not installed."""
    if not shutil.which("kpsewhich"):
        return {}
    root = kpsewhich("-var-value=TEXMFDIST") / "bibtex/bst"
    return {path.stem: path for path in sorted(root.rglob("*.bst"))}


@functools.cache
def japanese_styles():
    """Return the styles of TeX Live that need upBibTeX, by name."""
    if not styles():
        return {}
    root = kpsewhich("-var-value=TEXMFDIST") / "pbibtex/bst"
    paths = [*sorted(root.rglob("*.bst")), *styles().values()]
    return {path.stem: path for path in paths if b"is.kanji.str$" in path.read_bytes()}


def japanese_databases():
    return [DATA / "japanese.bib", kpsewhich("-progname=upbibtex", "jxampl.bib")]


def write_job(directory, style, database):
    """Lay out job.aux, citing every entry, beside copies of its style and database."""
    shutil.copyfile(style, directory / style.name)
    shutil.copyfile(database, directory / "refs.bib")
    aux = f"\\citation{{*}}\n\\bibdata{{refs}}\n\\bibstyle{{{style.stem}}}\n"
    (directory / "job.aux").write_text(aux)


def run_job(command, directory):
    """The exit status and the .bbl of `command job`."""
    bbl = directory / "job.bbl"
    bbl.unlink(missing_ok=True)
    done = subprocess.run([*command, "job"], cwd=directory, capture_output=True, timeout=300)
    return done.returncode, bbl.read_bytes()
