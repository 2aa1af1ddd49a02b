"""One job through every interface: cite 100 works of a real database, and then 1,000.

Each paragraph has one citation. The database and the style are in no other benchmark. A time is the
best of two whole processes, and includes the start of the host, such as Sphinx or pandoc.
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.database.files import read_database
from sphinx_bst.database.index import index_of
from sphinx_bst.formatting.options import Options
from tests.benchmarks.timing import seconds
from tests.support import texlive

DATABASE, STYLE, SIZES = "font.bib", "abbrvnat", (100, 1000)
PYTHON = sys.executable
CONF = f"extensions = ['sphinx_bst']; bst_bibfiles = ['refs.bib']; bst_style = '{STYLE}'"
API = f"""
import sphinx_bst
keys = open("keys.txt").read().split()
works = sphinx_bst.format_bibliography("refs.bib", "{STYLE}", keys)
assert all(works.cite(key, format="html") for key in keys) and works.render()
"""
MAGIC = f"""
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
shell.run_line_magic("load_ext", "sphinx_bst")
shell.run_cell_magic("bst", "{STYLE} --bib refs.bib", open("text.md").read())
"""
LIVE = f"""
from pathlib import Path
from ipython_ext.lab.handler import answer
from sphinx_bst.core.confinement import Confinement
cells = [dict(type="markdown", source=text) for text in open("text.md").read().split("\\n\\n")]
request = dict(path="a.ipynb", cells=cells, settings=dict(style="{STYLE}"))
assert len(answer("display", request, Confinement(Path.cwd()))["cards"]) >= len(cells)
"""
NBCONVERT = f"""-m nbconvert a.ipynb --to html --Citations.style={STYLE}
--Exporter.preprocessors=sphinx_bst.nbconvert.Citations"""
PANDOC = f"text.md --filter sphinx-bst-pandoc -M biblio-style={STYLE} -M bibliography=refs.bib"
COMMANDS = {
    "the Python API": [PYTHON, "-c", API],
    "a whole paper": [*texlive.PRODUCT, "render", "paper.tex"],
    "the notebook command": [*texlive.PRODUCT, "notebook", "a.ipynb", "--style", STYLE, "-o", "-"],
    "the magic": [PYTHON, "-c", MAGIC],
    "live citations, the first request": [PYTHON, "-c", LIVE],
    "pandoc": ["pandoc", *PANDOC.split()],
    "nbconvert": [PYTHON, *NBCONVERT.split()],
    "Sphinx": [PYTHON, "-m", "sphinx", "-q", "-E", ".", "_build"],
}


def write_inputs(directory, keys):
    paragraphs = [f"A sentence about type [@{{{key}}}, p. 3]." for key in keys]
    cells = [{"cell_type": "markdown", "metadata": {}, "source": text} for text in paragraphs]
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    body = "".join(f"A sentence about type \\citep[p.~3]{{{key}}}.\n\n" for key in keys)
    files = {
        "keys.txt": "\n".join(keys),
        "text.md": "\n\n".join(paragraphs),
        "a.ipynb": json.dumps(notebook),
        "index.rst": "Type\n====\n\n" + "".join(f"A sentence :cite:p:`{key}`.\n\n" for key in keys),
        "conf.py": CONF,
        "paper.tex": "\\documentclass{article}\\usepackage{natbib}\\begin{document}\n"
        f"{body}\\bibliographystyle{{{STYLE}}}\\bibliography{{refs}}\\end{{document}}",
    }
    for name, text in files.items():
        (directory / name).write_text(text, "utf-8")


def main():
    database = texlive.kpsewhich(DATABASE)
    keys = index_of([read_database(database, Options())], DEFAULT_LIMITS).every_key()
    path = os.pathsep.join([str(Path(PYTHON).parent), os.environ["PATH"]])
    times = {name: [] for name in COMMANDS}
    for size in SIZES:
        with tempfile.TemporaryDirectory() as name:
            directory = Path(name)
            shutil.copy(database, directory / "refs.bib")
            shutil.copy(texlive.styles()[STYLE], directory)
            write_inputs(directory, list(keys)[:size])
            for interface, command in COMMANDS.items():
                # Without a cache, no run reuses the reading of the paper or the compiled style.
                environment = os.environ | {"PATH": path, "SPHINX_BST_CACHE": os.devnull}
                runs = (seconds(command, directory, env=environment) for _ in range(2))
                times[interface].append(min(runs))
    for interface, (small, large) in times.items():
        print(f"{interface}: {small:.2f} s for {SIZES[0]} works, {large:.2f} s for {SIZES[1]}")


if __name__ == "__main__":
    main()
