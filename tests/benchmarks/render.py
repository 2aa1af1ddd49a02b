"""Rendering tugboat.bib to HTML, against pybtex writing just the .bbl; and the cost of size."""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from sphinx_bst.source import Source
from sphinx_bst.tex import typeset
from tests.benchmarks.timing import ratio, seconds
from tests.support import texlive

#: The most that each ratio may be.
TARGETS = {"plain": 0.5, "apsrev4-2": 1.0}
NAME = r"\bibinfo{author}{\bibfnamefont{A.}~\bibnamefont{M{\o}ller}}, "
ENTRY = "\\bibitem{%d}\nA.~M{\\o}ller.\n\\newblock {\\em Pipes and Valves}, 1987.\n\n"
#: Each gives a .bbl for a size, and that size.
LARGE_INPUTS = {
    "a field of 1 MB": (lambda size: r"\bibitem{a}" + r"caf{\'e} au lait " * (size // 17), 10**6),
    "5,000 authors": (lambda size: r"\bibitem{a}" + NAME * size, 5000),
    "50,000 entries": (lambda size: "".join(ENTRY % n for n in range(size)), 50_000),
}


def against_pybtex(style):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        texlive.write_job(folder, texlive.styles()[style], texlive.kpsewhich("tugboat.bib"))
        render = [*texlive.PRODUCT, "render", "refs.bib", "--style", style, "-o", "refs.html"]
        # Like BibTeX, both report errors where apsrev4-2 runs out of letters for one year.
        ours = partial(seconds, render, folder, allowed=(0, 1))
        peer = partial(seconds, [sys.executable, "-m", "pybtex", "job"], folder, allowed=(0, 1, 2))
        return ratio(f"render over pybtex, {style} (at most {TARGETS[style]})", ours, peer, runs=5)


def typesetting_time(bbl):
    start = time.process_time()
    typeset(Source("large.bbl", bbl))
    return time.process_time() - start


def main():
    ratios = {style: against_pybtex(style) for style in TARGETS}
    for name, (make, size) in LARGE_INPUTS.items():
        whole, tenth = (partial(typesetting_time, make(n)) for n in (size, size // 10))
        ratio(f"typesetting {name} over a tenth of it (linear is 10)", whole, tenth)
    return int(any(ratios[style] > target for style, target in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
