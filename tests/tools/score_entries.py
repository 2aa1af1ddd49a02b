"""Print how many typeset entries read as in LaTeX, for the figures in docs/fidelity.rst.

Run ``python -m tests.tools.score_entries``. With ``-v``, it shows both texts of each difference.
It needs BibTeX and TeX Live's styles. What LaTeX prints was recorded by `record_entries`.
"""

import sys
import tempfile
from pathlib import Path

from tests.support import texlive
from tests.support.recorded_entries import DATABASES, compare, recordings


def score(database, verbose):
    with tempfile.TemporaryDirectory() as name:
        results = {style: compare(style, database, Path(name)) for style in recordings(database)}
    entries = [difference for result in results.values() for difference in result.values()]
    differing = {style: result for style, result in results.items() if any(result.values())}
    print(
        f"{database}.bib: {entries.count(None):,} of {len(entries):,} entries "
        f"({entries.count(None) / len(entries):.1%}) and {len(results) - len(differing)} of "
        f"{len(results)} whole styles read as in LaTeX"
    )
    for style, result in differing.items():
        differences = {key: texts for key, texts in result.items() if texts}
        print(f"  {style} differs in {', '.join(differences)}")
        for latex, ours in differences.values() if verbose else ():
            print(f"    LaTeX: {latex}\n    ours:  {ours}")
    total = len(texlive.styles())
    print(f"  {total - len(results)} of the {total} installed styles have no recording")


def main(arguments):
    if not texlive.styles():
        sys.exit("TeX Live is not installed; see .ci/install-oracles")
    for database in DATABASES:
        score(database, verbose="-v" in arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
