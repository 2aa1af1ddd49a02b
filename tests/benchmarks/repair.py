"""What repair costs: ``python -m tests.benchmarks.repair``."""

import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks.timing import ratio, seconds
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


def render(folder, *arguments):
    command = [*PRODUCT, "render", *arguments]
    return partial(seconds, command, folder, allowed=(0, 1))


def main(folder):
    tugboat = kpsewhich("tugboat.bib")
    ratio(
        "tugboat.bib over no repair",
        render(folder, tugboat),
        render(folder, tugboat, "--no-repair"),
    )

    for name, (make, size) in GROWING.items():
        (folder / "full.bib").write_text(make(size))
        (folder / "half.bib").write_text(make(size // 2))
        full, half = render(folder, "full.bib"), render(folder, "half.bib")
        ratio(f"{size} {name} over half as many", full, half, runs=1)

    ten = ["full.bib", "--cite", ",".join(f"k{n}" for n in range(0, 50_000, 5000))]
    ratio(
        "10 of those entries over no repair",
        render(folder, *ten),
        render(folder, *ten, "--no-repair"),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
