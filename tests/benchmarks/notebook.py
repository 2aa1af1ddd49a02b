"""How long a warm cell of 20 entries takes, from the request to a real kernel until its reply."""

import statistics
import sys
import tempfile
import time

from tests.support import texlive
from tests.support.kernel import running_kernel

TARGET_MILLISECONDS = 100
RUNS = 15


def entries(edition):
    """Twenty invented entries, which differ in each run so that no result can be reused."""
    return "\n".join(
        rf"""@article{{key{n}, author = {{M{{\"u}}ller, Anna and Ida ter Plas and Theo Quinn{n}}},
          title = {{Tidal Mixing of {{CO$_2$}} in the {{North Sea}}, Part {edition}.{n}}},
          journal = {{Journal of Shallow Water}}, volume = {n}, pages = {{211--230}},
          year = {1990 + n}, doi = {{10.5555/jsw.{n}}}}}"""
        for n in range(1, 21)
    )


def milliseconds(run, style, edition):
    start = time.perf_counter()
    result = run(f"%%bst {style}\n{entries(edition)}")
    elapsed = time.perf_counter() - start
    assert "[20]" in result.text
    return 1000 * elapsed


def main():
    styles = ["plain-web", *(["IEEEtran"] if "IEEEtran" in texlive.styles() else [])]
    medians = []
    with tempfile.TemporaryDirectory() as folder, running_kernel(folder) as run:
        for style in styles:
            cold, *warm = (milliseconds(run, style, edition) for edition in range(1 + RUNS))
            medians.append(statistics.median(warm))
            print(
                f"a cell of 20 entries under {style}: {medians[-1]:.0f} ms warm "
                f"(target {TARGET_MILLISECONDS}), {cold:.0f} ms the first time"
            )
    return int(max(medians) >= TARGET_MILLISECONDS)


if __name__ == "__main__":
    sys.exit(main())
