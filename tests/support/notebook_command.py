"""Running ``sphinx-bst notebook`` on a notebook in the working directory, and reading it."""

from pathlib import Path

import nbformat
from markdown_it import MarkdownIt
from nbformat.v4 import new_markdown_cell, new_notebook

from sphinx_bst.cli import main
from tests.support.notebook_entries import DATABASE, parse, words

NOTEBOOK = Path("paper.ipynb")
MARKER = "<!-- bibliography -->"
REED = "Noor Reed. Salt Marshes. Sluice, 2011."
QUILL = "Ada Quill. Ebb, 1999."


def write(*cells, **members):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells, **members), NOTEBOOK)


def enter_project(directory, monkeypatch):
    """Work in `directory`, with a database and with Jupyter's own files in there too."""
    monkeypatch.chdir(directory)
    for variable in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR"):
        monkeypatch.setenv(variable, str(directory / "jupyter"))
    Path("refs.bib").write_text(DATABASE)


def command(*flags):
    return main(["notebook", str(NOTEBOOK), *flags])


def resolve(*flags, style="unsrt"):
    return command("--bib", "refs.bib", "--style", style, *flags)


def sources():
    return [cell.source for cell in nbformat.read(NOTEBOOK, 4).cells]


def rendered(source):
    return parse(MarkdownIt().enable("table").render(source))


def readings():
    return [words(rendered(source)) for source in sources()]


def refused(capsys):
    """Return the message of a run that must fail and leave the notebook unchanged."""
    before = NOTEBOOK.read_bytes()
    assert resolve() == 1
    assert NOTEBOOK.read_bytes() == before
    return capsys.readouterr().err
