"""Count the runs in which ``sphinx-bst bibtex`` gives BibTeX's .bbl and exit status.

Run ``python -m tests.tools.score_engine``. It uses every style of the installed TeX Live. The
Japanese styles also run with ``--unicode``, and are compared with upBibTeX.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from tests.support import texlive


def is_same(commands, style, database):
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        texlive.write_job(directory, style, database)
        theirs, ours = (texlive.run_job(command, directory) for command in commands)
    if ours != theirs:
        print(f"{style.stem} differs on {database.name}")
    return ours == theirs


def score(peer, options, styles, databases):
    """Print the share of identical runs, and return whether all are."""
    commands = [peer.lower()], [*texlive.PRODUCT, "bibtex", *options]
    runs = list(product(styles.values(), databases))
    with ThreadPoolExecutor(2) as pool:
        same = sum(pool.map(lambda run: is_same(commands, *run), runs))
    print(f"engine: {same} of {len(runs)} runs as in {peer}, under {len(styles)} styles")
    return same == len(runs)


def main():
    if not texlive.japanese_styles():
        sys.exit("TeX Live is not installed completely; run .ci/install-oracles")
    results = [
        score("BibTeX", [], texlive.styles(), [texlive.kpsewhich("xampl.bib"), texlive.SAMPLE]),
        score("upBibTeX", ["--unicode"], texlive.japanese_styles(), texlive.japanese_databases()),
    ]
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
