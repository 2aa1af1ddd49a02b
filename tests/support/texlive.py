"""The oracles: TeX Live's styles and databases, and a run of the real BibTeX."""

import functools
import re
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


#: How TeX says that a file, a font or a language is not installed.
_MISSING = re.compile(
    r"File `([\w-]+\.(?:sty|cls|def|fd|clo))' not found|Encoding file `([\w.]+)' not found"
    r"|The font \"([^\"]+)\" cannot be|=(\w+)[^=\n]* not loadable|Font (\w+) at \d+ not found"
    r"|Package babel Error: Unknown option [`']([\w-]+)"
)


@functools.cache
def _looked_up(*arguments):
    if not shutil.which("kpsewhich"):
        return ""
    return subprocess.run(["kpsewhich", *arguments], capture_output=True, text=True).stdout.strip()


def has(name):
    return bool(_looked_up(name))


def kpsewhich(*arguments):
    """Return the path of a file of TeX Live, or skip the test."""
    return Path(_looked_up(*arguments) or pytest.skip(f"needs {arguments[-1]}"))


def missing_in_logs(directories):
    """Return the name of something that a run of LaTeX in `directories` lacked, or None."""
    logs = (log for directory in directories for log in directory.rglob("*.log"))
    matches = filter(None, (_MISSING.search(log.read_text("latin-1")) for log in logs))
    return next((match[match.lastindex] for match in matches), None)


class _Styles(dict):
    def __missing__(self, name):
        pytest.skip(f"needs {name}.bst")


@functools.cache
def styles():
    """Every style of TeX Live, by name; none where it is not installed."""
    if not shutil.which("kpsewhich"):
        return _Styles()
    root = kpsewhich("-var-value=TEXMFDIST") / "bibtex/bst"
    return _Styles({path.stem: path for path in sorted(root.rglob("*.bst"))})


@functools.cache
def japanese_styles():
    """Return the styles of TeX Live that need upBibTeX, by name."""
    if not styles():
        return _Styles()
    root = kpsewhich("-var-value=TEXMFDIST") / "pbibtex/bst"
    paths = [*sorted(root.rglob("*.bst")), *styles().values()]
    return _Styles({path.stem: path for path in paths if b"is.kanji.str$" in path.read_bytes()})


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
