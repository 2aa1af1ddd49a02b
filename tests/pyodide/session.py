"""What a user of JupyterLite does. `test_pyodide` runs this in Pyodide, and reads its output."""

import sys
from pathlib import Path

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import sphinx_bst

print("platform:", sys.platform)
entry = "@book{a, author={Émile Quill}, title={Tides of $x^2$}, publisher={Fen}, year=2020}"
Path("refs.bib").write_text(entry, "cp1252")
bibliography = sphinx_bst.format_bibliography("refs.bib", "apa-web")
print("engine:", bibliography.render("text"))
print("formula:", "<sup>2</sup>" in bibliography.render("html"))

shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
for cell in (
    "%load_ext sphinx_bst",
    f"%%bst --save saved.bib\n{entry}",
    "%%bst abbrv-web --bib saved.bib\nmagic: @a [p. 3]",
    '%bst --like "Vale, E., Holt, U., 1998. Sheep on hills. Upland Review 12, 45-67."',
):
    shell.run_cell(cell).raise_error()
