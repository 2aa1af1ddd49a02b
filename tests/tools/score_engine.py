"""Count the runs in which ``sphinx-bst bibtex`` gives BibTeX's .bbl and exit status.

Run ``python -m tests.tools.score_engine``. It uses every style of the installed TeX Live.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from tests.support import texlive


def is_same(style, database):
    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        texlive.write_job(directory, style, database)
        commands = ["bibtex"], [*texlive.PRODUCT, "bibtex"]
        theirs, ours = (texlive.run_job(command, directory) for command in commands)
    if ours != theirs:
        print(f"{style.stem} differs on {database.name}")
    return ours == theirs


def main():
    styles = texlive.styles().values()
    if not styles:
        sys.exit("TeX Live is not installed; run .ci/install-oracles")
    runs = list(product(styles, [texlive.kpsewhich("xampl.bib"), texlive.SAMPLE]))
    with ThreadPoolExecutor(2) as pool:
        same = sum(pool.map(lambda run: is_same(*run), runs))
    print(f"engine: {same} of {len(runs)} runs as in BibTeX, under {len(styles)} styles")
    return int(same != len(runs))


if __name__ == "__main__":
    sys.exit(main())
