"""Rendering tugboat.bib to HTML, over BibTeX writing only the .bbl; and the cost of size."""

import re
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from sphinx_bst.core.text import Source
from sphinx_bst.tex import typeset
from tests.benchmarks.timing import ratio, seconds
from tests.support import texlive

#: BibTeX runs plainnat in place of a built-in style, so that a slow built-in style cannot help us.
BUILT_IN = ("plain-web", "apa-web")
STYLES = (
    *BUILT_IN,
    *("plain", "plainnat", "IEEEtran", "apsrev4-2", "ACM-Reference-Format", "elsarticle-harv"),
)
#: The most that the geometric mean of their ratios may be, and the most for any one style.
TARGET, TARGET_FOR_EACH = 6, 8
NAME = r"\bibinfo{author}{\bibfnamefont{A.}~\bibnamefont{M{\o}ller}}, "
ENTRY = "\\bibitem{%d}\nA.~M{\\o}ller.\n\\newblock {\\em Pipes and Valves}, 1987.\n\n"
#: Each gives a .bbl for a size, and that size.
LARGE_INPUTS = {
    "a field of 1 MB": (lambda size: r"\bibitem{a}" + r"caf{\'e} au lait " * (size // 17), 10**6),
    "5,000 authors": (lambda size: r"\bibitem{a}" + NAME * size, 5000),
    "50,000 entries": (lambda size: "".join(ENTRY % n for n in range(size)), 50_000),
}


def over_bibtex(style):
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        bst = texlive.styles()["plainnat" if style in BUILT_IN else style]
        texlive.write_job(directory, bst, texlive.kpsewhich("tugboat.bib"))
        render = [*texlive.PRODUCT, "render", "refs.bib", "--style", style, "-o", "refs.html"]
        ours = partial(seconds, render, directory, allowed=(0, 1))
        peer = partial(seconds, ["bibtex", "-terse", "job"], directory, allowed=(0, 1, 2))
        ours()  # compiles the style
        result = ratio(f"render over BibTeX, {style}", ours, peer, runs=5)
        listed = (directory / "refs.html").read_text("utf-8").count('id="cite-')
        if listed != len(re.findall(r"\\bibitem\b", (directory / "job.bbl").read_text("utf-8"))):
            sys.exit(f"{style}: the bibliography is incomplete, so its time does not count")
        return result


def typesetting_time(bbl):
    start = time.process_time()
    typeset(Source("large.bbl", bbl))
    return time.process_time() - start


def main():
    ratios = list(map(over_bibtex, STYLES))
    mean, worst = geometric_mean(ratios), max(ratios)
    print(f"render over BibTeX, geometric mean (at most {TARGET}): {mean:.2f}")
    print(f"render over BibTeX, the slowest style (at most {TARGET_FOR_EACH}): {worst:.2f}")
    for name, (make, size) in LARGE_INPUTS.items():
        whole, tenth = (partial(typesetting_time, make(n)) for n in (size, size // 10))
        ratio(f"typesetting {name} over a tenth of it (linear is 10)", whole, tenth)
    return int(mean > TARGET or worst > TARGET_FOR_EACH)


if __name__ == "__main__":
    sys.exit(main())
