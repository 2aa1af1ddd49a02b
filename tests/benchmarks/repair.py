"""What repair costs: ``python -m tests.benchmarks.repair``."""

import gc
import tempfile
import time
from functools import partial
from pathlib import Path

from sphinx_bst.core.reading import read_file
from sphinx_bst.database.catalog import Catalog
from sphinx_bst.formatting.options import Options
from tests.benchmarks.timing import ratio, seconds
from tests.support.repair_cases import style_named
from tests.support.texlive import PRODUCT, kpsewhich

ENTRY = "@article{{k{0}, author={{{1}}}, title={{{2}}}, journaltitle={{J}}, date={{2020-03}}}}\n"

#: Invented databases that need repair throughout, by their size, and the full size.
GROWING = {
    "bytes in a field": (
        lambda n: ENTRY.format(0, "Quill", "mud & <i>x</i> 5% " * (n // 18)),
        10**6,
    ),
    "authors": (lambda n: ENTRY.format(0, " and ".join([r"M\"uller, Ada"] * n), "Tides"), 5000),
    "entries": (lambda n: "".join(ENTRY.format(k, "Quill", "Tides") for k in range(n)), 50_000),
}


def render(directory, *arguments):
    command = [*PRODUCT, "render", *arguments]
    return partial(seconds, command, directory, allowed=(0, 1))


def processor_time(path, style):
    """Return the time to read and repair all entries, without the collector, as in the command."""
    database = read_file(path, Options())
    # A new name keeps an earlier run from being reused.
    database = database._replace(source=database.source._replace(name=str(time.time_ns())))
    gc.disable()
    start = time.process_time()
    catalog = Catalog([database], style)
    catalog.select(catalog.every_key())
    elapsed = time.process_time() - start
    gc.enable()
    return elapsed


def main(directory):
    tugboat = kpsewhich("tugboat.bib")
    for name in ("plain", "plainnat", "IEEEtran"):
        best = min(processor_time(tugboat, style_named(name)) for _ in range(5))
        print(f"reading and repairing tugboat.bib for {name}: {best:.2f} s")
    ratio(
        "tugboat.bib over no repair",
        render(directory, tugboat),
        render(directory, tugboat, "--no-repair"),
    )

    for name, (make, size) in GROWING.items():
        (directory / "full.bib").write_text(make(size))
        (directory / "half.bib").write_text(make(size // 2))
        full, half = render(directory, "full.bib"), render(directory, "half.bib")
        ratio(f"{size} {name} over half as many", full, half, runs=1)

    ten = ["full.bib", "--cite", ",".join(f"k{n}" for n in range(0, 50_000, 5000))]
    ratio(
        "10 of those entries over no repair",
        render(directory, *ten),
        render(directory, *ten, "--no-repair"),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
