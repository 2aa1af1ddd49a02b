"""An HTML build of 100 pages with 1,000 citations, compared with two other builds.

One uses sphinxcontrib-bibtex. The other has no extension, and its pages show the keys as text.
A clean build starts without output and environment. Only the compiled style is cached.
`large_database` has the builds with a filter, and with a list on each of 300 pages.
"""

import compileall
import re
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import sphinx_bst
from tests.benchmarks.timing import ratio, seconds
from tests.support.texlive import kpsewhich

PAGES = 100
CITATIONS = 1000
#: The extension of each other build, and the number of runs. A ratio near 1 needs more of them.
OTHERS = {"no citations": (None, 11), "sphinxcontrib-bibtex": ("sphinxcontrib.bibtex", 3)}
#: The ratios to reach, by the step and the other build.
TARGETS = {("clean build", "no citations"): 1.5, ("one page edited", "no citations"): 1.35}


def write_site(folder, extension):
    database = kpsewhich("tugboat.bib").read_text("utf-8")
    # The peer stops reading at these two entries, which repeat a field.
    database = re.sub(r"(?ms)^@Article\{Anonymous:TB10-3-4(45|61),.*?^\}", "", database)
    keys = re.findall(r"(?m)^@Article\{([^,\s]+),", database)[::4][:CITATIONS]
    conf = f"extensions = [{extension!r}]\nbibtex_bibfiles = ['refs.bib']\n"
    role, directive = (":cite:p:", ".. bibliography::") if extension else ("", "")
    files = {
        "refs.bib": database,
        "conf.py": conf if extension else "",
        "index.rst": "Site\n====\n\n.. toctree::\n   :glob:\n\n   page*\n   refs\n",
        "refs.rst": f"References\n==========\n\n{directive}\n",
    }
    for page in range(PAGES):
        text = "".join(f"As shown in {role}`{key}`.\n\n" for key in keys[page::PAGES])
        files[f"page{page:03}.rst"] = f"Page {page}\n========\n\n{text}"
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def build(site):
    out = site.with_suffix(".out")
    took = seconds([sys.executable, "-m", "sphinx", "-q", ".", out], site)
    has_extension = bool((site / "conf.py").read_text())
    if has_extension and (out / "refs.html").read_text("utf-8").count("TUGboat") < CITATIONS:
        sys.exit(f"{site.name}: the reference list is incomplete, so its time does not count")
    return took


def clean_build(site):
    shutil.rmtree(site.with_suffix(".out"), ignore_errors=True)
    return build(site)


def build_after_an_edit(site):
    with (site / "page050.rst").open("a") as page:
        page.write("One more paragraph.\n\n")
    return build(site)


def build_after_a_new_citation(site):
    page = site / "page050.rst"
    text = page.read_text("utf-8")
    page.write_text(text + re.search(r"As shown in .*", text)[0] + "\n\n", "utf-8")
    return build(site)


STEPS = {
    "clean build": clean_build,
    "one page edited": build_after_an_edit,
    "one citation added": build_after_a_new_citation,
}


def main():
    # pip compiles an installed package, but an editable installation may have no bytecode.
    compileall.compile_dir(Path(sphinx_bst.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        ours = write_site(Path(folder, "ours"), "sphinx_bst")
        for other, (extension, runs) in OTHERS.items():
            site = write_site(Path(folder, other), extension)
            for name, step in STEPS.items():
                target = TARGETS.get((name, other))
                title = f"Sphinx, {name}, over {other}" + (f" (target {target})" if target else "")
                ratio(title, partial(step, ours), partial(step, site), runs)


if __name__ == "__main__":
    main()
