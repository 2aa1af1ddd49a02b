"""A notebook with every kind of cell, executed and then resolved by the command."""

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from sphinx_bst.cli import main
from tests.support.notebook_entries import DATABASE, HOSTILE, STYLE

TEXT = r"""# Marshes

\citet{reed} mapped the marshes [see @Abara:20, p. 3].

\citet{"><img/src=x>} is hostile."""

CODE = [
    "%load_ext sphinx_bst",
    "%bst plain,alpha --bib refs.bib",
    "%%bst unsrt --bib refs.bib\n## Tides\n\nAs \\citet{quill} found, $h \\propto t^2$:\n\n"
    "\\begin{align} a &= b \\\\ c &= \\frac{d}{2} \\end{align}\n\n"
    "| work | *kind* |\n|---|---|\n| [@reed] | `book` |",
    "%bst alpha --bib hostile.bib",
    "%%bst\n\\bibitem[Q]{q} A.~Quill. \\newblock {\\em Flow}.",
    f"%%bst --bib refs.bib\n{STYLE}",
    f"%%bst --bib refs.bib --trace reed --trace-steps 5\n{STYLE}",
    '%%bst --eval\n#7 "Ida ter Plas" #1 "{ll}, {f.}" format.name$',
    "%%bst plain --to bbl\n@book{a, author = {A. Quill}, title = {Ebb}, year = 1999}",
    "%%bst --eval\n#1 wirte$",
]


def executed_paper(directory):
    (directory / "refs.bib").write_text(DATABASE)
    (directory / "hostile.bib").write_text(HOSTILE)
    cells = [new_markdown_cell(TEXT), *map(new_code_cell, CODE)]
    cells[-1].metadata.tags = ["raises-exception"]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    NotebookClient(notebook, resources={"metadata": {"path": directory}}).execute()
    path = directory / "paper.ipynb"
    nbformat.write(notebook, path)
    databases = [f"--bib={directory / name}" for name in ("refs.bib", "hostile.bib")]
    assert main(["notebook", str(path), *databases, "--style", "authoryear-web"]) == 0
    return path
