"""What a database of 100,000 entries costs through each interface, when few of them are cited.

``python -m tests.benchmarks.large_database [ENTRIES]``. The database is invented, and shaped like
the ACL Anthology's: half of the papers have a crossref, and the others use @strings.
"""

import json
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.timing import seconds

TARGETS = {
    "a second %%bst cell, over BibTeX citing 30 entries": 0.2,
    "the first Tab, over the same": 1.5,
    "a notebook's peak memory after an edit and Tab, over the file's size": 7,
    "a Sphinx build with a filter on a field, over one without": 1.3,
    "300 pages with a list each, over no extension": 3,
}
PAPERS_PER_VOLUME = 50
SYLLABLES = ["ba", "del", "fen", "ga", "hal", "ki", "lo", "mer", "nor", "qui", "ro", "sil", "wen"]
WORDS = [
    *("analysis", "channel", "coastal", "currents", "estuary", "evidence", "harbour", "inference"),
    *("marsh", "mixing", "network", "pond", "sampling", "sediment", "shallow", "transport"),
]
# A sidebar that lists 300 pages would hide the extension's time.
CONF = "html_sidebars = {'**': []}\n"
NOTEBOOK = r"""
import json, resource, statistics, sys, time
from IPython.core.completer import provisionalcompleter
from IPython.core.interactiveshell import InteractiveShell

shell = InteractiveShell.instance()
shell.run_line_magic("load_ext", "sphinx_bst")

def cell(key):
    start = time.perf_counter()
    shell.run_cell_magic("bst", "--bib refs.bib -o made", f"See [@{key}].")
    assert key in shell.user_ns["made"]
    return time.perf_counter() - start

def tab():
    start, typed = time.perf_counter(), "%%bst --bib refs.bib\nSee \\cite{paper97"
    with provisionalcompleter():
        assert list(shell.Completer.completions(typed, len(typed)))
    return time.perf_counter() - start

cell("paper2")
times = [statistics.median(cell(f"paper{n}") for n in (40, 501, 900)), tab()]
with open("refs.bib", "a") as file:
    file.write("@misc{added, author={Quill, Ada}, title={Tides}, year=2020}\n")
cell("added")
tab()
unit = 1 if sys.platform == "darwin" else 1024
print("\n" + json.dumps([*times, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit]))
"""


def database(size):
    """Yield the items of a database with `size` papers. The volumes come last, as BibTeX needs."""
    chance = random.Random(0)

    def words(count):
        return " ".join(chance.choices(WORDS, k=count))

    def person():
        family, given = ("".join(chance.choices(SYLLABLES, k=k)).title() for k in (3, 2))
        accent = chance.choice(["é", r"{\o}", *[""] * 18])
        return f"{family}{accent}, {given}"

    def entry(kind, key, fields):
        lines = "".join(f"    {name} = {value},\n" for name, value in fields.items())
        return f"@{kind}{{{key},\n{lines}}}\n"

    def volume_fields(volume):
        year = f'"{1980 + volume % 45}"'
        return {"booktitle": f"name{volume}", "address": f"place{volume}", "year": year}

    volumes = range(size // PAPERS_PER_VOLUME + 1)
    for volume in volumes:
        yield f'@string{{name{volume} = "Workshop {volume} on {words(3).title()}"}}\n'
        yield f'@string{{place{volume} = "{words(1).title()}ton"}}\n'
    for number in range(size):
        volume = number // PAPERS_PER_VOLUME
        authors = " and\n      ".join(person() for _ in range(chance.randint(1, 6)))
        fields = {
            "title": f'"{{P}}ond{{N}}et: {words(8).title()}"',
            "author": f'"{authors}"',
            "pages": f'"{number % 900 + 1}--{number % 900 + 12}"',
            "doi": f'"10.5555/pond.{number}"',
            "abstract": f'"{words(36)}."',
            **({"crossref": f'"volume{volume}"'} if number % 2 else volume_fields(volume)),
        }
        yield entry("inproceedings", f"paper{number}", fields)
    for volume in volumes:
        fields = {"editor": f'"{person()}"', "title": f"name{volume}", **volume_fields(volume)}
        yield entry("proceedings", f"volume{volume}", fields)


def build(directory, size, pages, per_page, option):
    """Time a clean build. Each page has a list with `option`, or no citations if that is None."""
    site = directory / "site"
    shutil.rmtree(site, ignore_errors=True)
    site.mkdir()
    conf, role, directive = CONF, "", ""
    if option is not None:
        conf += "extensions = ['sphinx_bst']\nbst_bibfiles = ['../refs.bib']\n"
        role, directive = ":cite:p:", f".. bibliography::\n   {option}\n"
    (site / "conf.py").write_text(conf)
    (site / "index.rst").write_text("Site\n====\n\n.. toctree::\n   :glob:\n\n   page*\n")
    for page in range(pages):
        numbers = ((page * per_page + n) * 31 % size for n in range(per_page))
        text = "".join(f"See {role}`paper{number}`.\n\n" for number in numbers)
        (site / f"page{page}.rst").write_text(f"Page\n====\n\n{text}{directive}")
    elapsed = seconds([sys.executable, "-m", "sphinx", "-q", ".", "out"], site)
    page = (site / "out" / "page0.html").read_text("utf-8")
    if option is not None and page.count("10.5555/pond") < per_page:
        sys.exit("the list is incomplete, so its time does not count")
    return elapsed


def measure(directory, size):
    with (directory / "refs.bib").open("w", encoding="utf-8") as file:
        file.writelines(database(size))
    cited = "".join(f"\\citation{{paper{n * 62 % size}}}\n" for n in range(30))
    (directory / "job.aux").write_text(cited + "\\bibdata{refs}\n\\bibstyle{plain}\n")
    bibtex = min(seconds(["bibtex", "-terse", "job"], directory) for _ in range(3))
    output = subprocess.check_output([sys.executable, "-c", NOTEBOOK], cwd=directory, text=True)
    cell, tab, memory = json.loads(output.splitlines()[-1])
    filtered = ':filter: cited and year >= "1980"'
    return [
        cell / bibtex,
        tab / bibtex,
        memory / (directory / "refs.bib").stat().st_size,
        build(directory, size, 1, 30, filtered) / build(directory, size, 1, 30, ""),
        build(directory, size, 300, 10, ":scope: page") / build(directory, size, 300, 10, None),
    ]


def main(size=100_000):
    with tempfile.TemporaryDirectory() as name:
        figures = dict(zip(TARGETS, measure(Path(name), int(size)), strict=True))
    for what, figure in figures.items():
        print(f"{what}: {figure:.2f} (target {TARGETS[what]})")
    return int(any(figure > TARGETS[what] for what, figure in figures.items()))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
