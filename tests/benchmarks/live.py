"""How long the server takes over a warm request for the live citations of 300 cells."""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

from ipython_ext.lab.handler import answer
from sphinx_bst.core.confinement import Confinement
from tests.support import texlive

TARGET_MILLISECONDS = 200
RUNS = 15
CELLS, ENTRIES, CITED = 300, 2000, 100


def database():
    """Invented entries."""
    return "\n".join(
        rf"""@article{{key{n}, author = {{M{{\"u}}ller, Anna and Ida ter Plas and Theo Quinn{n}}},
          title = {{Tidal Mixing of {{CO$_2$}} in the {{North Sea}}, Part {n}}}, volume = {n},
          journal = {{Journal of Shallow Water}}, pages = {{211--230}},
          year = {1950 + n % 70}, doi = {{10.5555/jsw.{n}}}}}"""
        for n in range(ENTRIES)
    )


def cells(edition):
    """Markdown cells with two citations each. Each edition cites a new work in its first cell."""
    texts = [
        f"## Part {n}\n\nAs @key{n % CITED} found, the *depth* grows as $h \\propto t^{n}$, and "
        f"`depth({n})` has the values [see @key{n * 7 % CITED}, p. {n}].\n\n- one\n- two"
        for n in range(CELLS)
    ]
    texts[0] += f"\n\nAlso [@key{CITED + edition}]."
    return [{"type": "markdown", "source": text} for text in texts]


def milliseconds(root, style, edition):
    """The processor time from the request's JSON to the reply's."""
    body = json.dumps({"path": "a.ipynb", "cells": cells(edition), "settings": {"style": style}})
    start = time.process_time()
    reply = answer("display", json.loads(body), Confinement(root))
    json.dumps(reply)
    elapsed = time.process_time() - start
    assert (len(reply["cells"]), len(reply["cards"])) == (CELLS, CITED + 1)
    return 1000 * elapsed


def main():
    styles = ["plain-web", "apa-web", *(["IEEEtran"] if "IEEEtran" in texlive.styles() else [])]
    medians = []
    with tempfile.TemporaryDirectory() as directory:
        root = Path(directory).resolve()
        (root / "refs.bib").write_text(database())
        for style in styles:
            cold, *warm = (milliseconds(root, style, edition) for edition in range(1 + RUNS))
            medians.append(statistics.median(warm))
            print(
                f"{CELLS} cells that cite {CITED} of {ENTRIES} entries, under {style}: "
                f"{medians[-1]:.0f} ms warm (target {TARGET_MILLISECONDS}), {cold:.0f} ms at first"
            )
    return int(max(medians) >= TARGET_MILLISECONDS)


if __name__ == "__main__":
    sys.exit(main())
