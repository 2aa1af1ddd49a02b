"""``sphinx-bst bibtex`` beside BibTeX and pybtex: time, memory, scaling, and the limits.

Run ``python -m tests.benchmarks.engine [PART...]``. All times are those of whole processes. Beside
a peer they are wall times, because the two run in turn under the same load. Elsewhere they are
processor times.
"""

import importlib.util
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.timing import ratio, seconds
from tests.support import bibtex_jobs, texlive
from tests.support.runaway_inputs import MEMORY_HOGS, RUNAWAYS

STYLES = ("plain", "plainnat", "IEEEtran", "apsrev4-2", "ACM-Reference-Format")
OURS = [*texlive.PRODUCT, "bibtex", "-terse"]
BIBTEX = ["bibtex", "-terse"]
PYBTEX = [sys.executable, "-m", "pybtex", "--terse"]
RUNS = 3
ENTRIES = 4839

# A process inherits the peak memory of its parent, so a small process starts the measured one.
_MEASURE = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(status, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


class Cost(NamedTuple):
    """The exit status, processor time and peak memory of one run."""

    status: int
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def cost(directory):
    command = [sys.executable, "-S", "-c", _MEASURE, *OURS, "job"]
    status, spent, peak = map(float, subprocess.check_output(command, cwd=directory).split())
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(int(status), spent, megabytes)


def least_cost(directory):
    costs = [cost(directory) for _ in range(3)]
    if any(run.status not in (0, 2) for run in costs):
        sys.exit(f"the job failed: {(directory / 'job.blg').read_text()[-500:]}")
    return min(costs)


class IncompleteError(Exception):
    """A program did not write every entry, so its time does not count."""


def keys_in(bbl):
    """Return the keys of a .bbl, however its lines are broken."""
    items = re.sub(rb"%\n|\s", b"", bbl).split(b"\\bibitem")[1:]
    keys = (re.search(rb"\{([^{}]+:[^{}]+)\}", item) for item in items)
    return sorted(key[1] for key in keys if key)


def timer(command, directory, keys, *, cold=False):
    """Return a function that times one run, and checks that it wrote the entries with `keys`."""

    def run():
        bbl = directory / "job.bbl"
        bbl.unlink(missing_ok=True)
        if cold:
            shutil.rmtree(os.environ["SPHINX_BST_CACHE"], ignore_errors=True)
        elapsed = seconds([*command, "job"], directory, allowed=(0, 1, 2))
        written = keys_in(bbl.read_bytes()) if bbl.exists() else []
        if written != keys:
            raise IncompleteError(f"it wrote {len(written):,} of {len(keys):,} entries")
        return elapsed

    return run


def speed(directory):
    """All 4,839 entries of tugboat.bib, over BibTeX's time: the median of three runs"""
    programs = {"cold cache": OURS, "warm cache": OURS}
    if importlib.util.find_spec("pybtex"):
        programs["pybtex"] = PYBTEX
    ratios = {name: {} for name in programs}
    for style in STYLES:
        texlive.write_job(directory, texlive.styles()[style], texlive.kpsewhich("tugboat.bib"))
        expected = texlive.run_job(BIBTEX, directory)
        if texlive.run_job(OURS, directory) != expected:
            sys.exit(f"{style}: the result differs from BibTeX's, so its time does not count")
        keys = keys_in(expected[1])
        assert len(keys) == ENTRIES
        peer = timer(BIBTEX, directory, keys)
        for name, command in programs.items():
            runner = timer(command, directory, keys, cold=name == "cold cache")
            try:
                ratios[name][style] = ratio(f"{style}, {name}", runner, peer, RUNS)
            except IncompleteError as error:
                if command is OURS:
                    raise
                print(f"{style}, {name}: no time, because {error}")
        print(f"{style}, peak memory: {cost(directory).megabytes:.0f} MB")
    for name, values in ratios.items():
        if values:
            mean = statistics.geometric_mean(values.values())
            print(f"geometric mean of {len(values)} styles, {name}: {mean:.2f}")


def scaling(directory):
    """tugboat.bib under plainnat: ten times its size, and ten of its entries"""
    tugboat = texlive.kpsewhich("tugboat.bib")
    texlive.write_job(directory, texlive.styles()["plainnat"], tugboat)
    once = least_cost(directory)
    text = tugboat.read_bytes()
    aux = (directory / "job.aux").read_text()
    keys = re.findall(rb"(?m)^@Article\{([^,]+),", text)[::500]
    (directory / "job.aux").write_text(aux.replace("*", b",".join(keys).decode()))
    print(f"all: {once}; {len(keys)} cited: {least_cost(directory)}")
    (directory / "job.aux").write_text(aux.replace("*", "none"))
    print(f"none cited: {least_cost(directory)}")
    (directory / "job.aux").write_text(aux)
    # Titles differ as well as keys, so that the memos do not favour the larger run.
    copies = (re.sub(rb'(?m)^(@Article\{|  title = +")', rb"\g<1>%d" % n, text) for n in range(10))
    (directory / "refs.bib").write_bytes(b"".join(copies))
    _print_growth("tenfold", once, least_cost(directory))


def linear(directory):
    """Large but valid input under plain, beside a tenth of it"""
    entry = (
        "@article{{k{}, author = {{{}}}, title = {{{}}}, journal = {{J}}, year = 2001}}\n".format
    )
    cases = {
        "1 MB field": lambda n: entry(0, "A. Ash", "Word {B}. " * 10_000 * n),
        "5,000 authors": lambda n: entry(
            0, " and ".join(map("A. B{}".format, range(500 * n))), "T"
        ),
        "50,000 entries": lambda n: "".join(entry(k, f"A. B{k}", f"T{k}") for k in range(5000 * n)),
    }
    for name, database in cases.items():
        costs = []
        for tenths in 1, 10:
            bibtex_jobs.write(directory, texlive.styles()["plain"].read_bytes(), database(tenths))
            costs.append(least_cost(directory))
        _print_growth(name, *costs)


def limits(directory):
    """Runaways under the default limits: each must end with status 1, within 10 s and 1 GB"""
    costs = []
    for name, runaway in (RUNAWAYS | MEMORY_HOGS).items():
        bibtex_jobs.write(directory, runaway.style, runaway.database)
        costs.append(cost(directory))
        print(f"{name}: status {costs[-1].status}, {costs[-1]}", flush=True)
    worst = Cost(1, max(run.seconds for run in costs), max(run.megabytes for run in costs))
    print(f"the most of all {len(costs)}: {worst}")
    if any(run.status != 1 for run in costs) or worst.seconds > 10 or worst.megabytes > 1000:
        sys.exit("a runaway was not stopped in time")


def _print_growth(name, small, large):
    times = f"{large.seconds / small.seconds:.1f} times the time"
    print(f"{name}: {large}; {times}, {large.megabytes / small.megabytes:.1f} times the memory")


def main():
    parts = {part.__name__: part for part in (speed, scaling, linear, limits)}
    if not texlive.styles():
        sys.exit("this benchmark needs TeX Live")
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as directory:
            os.environ["SPHINX_BST_CACHE"] = f"{directory}/cache"
            print(f"\n{parts[name].__doc__}", flush=True)
            parts[name](Path(directory))


if __name__ == "__main__":
    main()
