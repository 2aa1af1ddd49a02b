"""An HTML build of 100 pages with 1,000 citations, over the same with sphinxcontrib-bibtex."""

import re
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks.timing import ratio, seconds
from tests.support.texlive import kpsewhich

PAGES = 100
CITATIONS = 1000


def write_site(folder, extension):
    database = kpsewhich("tugboat.bib").read_text("utf-8")
    # The peer stops reading at these two entries, which repeat a field.
    database = re.sub(r"(?ms)^@Article\{Anonymous:TB10-3-4(45|61),.*?^\}", "", database)
    keys = re.findall(r"(?m)^@Article\{([^,\s]+),", database)[::4][:CITATIONS]
    files = {
        "refs.bib": database,
        "conf.py": f"extensions = [{extension!r}]\nbibtex_bibfiles = ['refs.bib']\n",
        "index.rst": "Site\n====\n\n.. toctree::\n   :glob:\n\n   page*\n   refs\n",
        "refs.rst": "References\n==========\n\n.. bibliography::\n",
    }
    for page in range(PAGES):
        text = "".join(f"As shown in :cite:p:`{key}`.\n\n" for key in keys[page::PAGES])
        files[f"page{page:03}.rst"] = f"Page {page}\n========\n\n{text}"
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def build(site):
    out = site.with_suffix(".out")
    took = seconds([sys.executable, "-m", "sphinx", "-q", ".", out], site)
    if (out / "refs.html").read_text("utf-8").count("TUGboat") < CITATIONS:
        sys.exit(f"{site.name}: the reference list is incomplete, so its time does not count")
    return took


def clean_build(site):
    shutil.rmtree(site.with_suffix(".out"), ignore_errors=True)
    return build(site)


def build_after_an_edit(site):
    with (site / "page050.rst").open("a") as page:
        page.write("One more paragraph.\n\n")
    return build(site)


def main():
    with tempfile.TemporaryDirectory() as folder:
        ours = write_site(Path(folder, "ours"), "sphinx_bst")
        peer = write_site(Path(folder, "peer"), "sphinxcontrib.bibtex")
        for name, step in (("clean build", clean_build), ("one page edited", build_after_an_edit)):
            ratio(f"Sphinx, {name}", partial(step, ours), partial(step, peer))


if __name__ == "__main__":
    main()
