"""A notebook that uses both the magic and the command, as nbconvert and myst-nb publish it."""

import re
import subprocess
import sys
import unicodedata

import nbformat
import pytest
from nbconvert import HTMLExporter, PDFExporter

from tests.support.notebook_entries import link_targets, parse, words
from tests.support.sample_notebook import executed_paper

EXPECTED = [
    "Reed (2011) mapped the marshes (see Abara and de Wit, 2020, p. 3).",
    "R&D 5% #1 \\input{secret} $x+1$ (2000) is hostile.",
    "Noor Reed. Salt Marshes. Sluice, 2011.",
    "[Qui99] Ada Quill. Ebb, 1999.",
    "As Quill [1] found",
    "<script>alert(1)</script> *star* [a](b) $y+1$ \\(z\\) \\begin{equation}w\\end{equation}",
    "[Q] A. Quill. Flow.",
    "SALT MARSHES",
    "Plas, I.",
    "stack afterwards",
    "warning: ",
]


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    return executed_paper(tmp_path_factory.mktemp("paper"))


def without_inputs(exporter, paper):
    return exporter(exclude_input=True).from_notebook_node(nbformat.read(paper, 4))[0]


def squeezed(text):
    """A PDF breaks lines and words where it likes, and LaTeX's default fonts curl quotes."""
    return re.sub(r"[\s-]", "", unicodedata.normalize("NFKC", text))


def missing_from(text):
    return [phrase for phrase in EXPECTED if squeezed(phrase) not in squeezed(text)]


def test_html(paper):
    page = without_inputs(HTMLExporter, paper)
    tree = parse(page[page.index("<main") :])
    assert missing_from(words(tree)) == []
    assert len(link_targets(tree)) == 5
    assert "<script>alert" not in page
    assert "javascript:alert" not in re.sub(r">[^<]*", "", page[page.index("<main") :])


@pytest.mark.needs("pandoc", "xelatex", "pdftotext")
def test_pdf(paper):
    pdf = without_inputs(lambda **flags: PDFExporter(latex_count=1, **flags), paper)
    text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=pdf).decode()
    assert missing_from(text) == []
    assert "data-bst" not in text


@pytest.mark.parametrize(
    ("builder", "file", "phrase"),
    [
        ("html", "paper.html", '<a href="#cite-reed">2011</a>'),
        ("latex", "paper.tex", "\n\\begingroup\\sloppy"),
        ("text", "paper.txt", "[Qui99] Ada Quill. Ebb, 1999."),
    ],
)
def test_myst_nb(paper, builder, file, phrase, tmp_path):
    settings = {"extensions": "myst_nb", "root_doc": "paper", "project": "paper"}
    settings["nb_execution_mode"] = "off"
    flags = [f"-D{name}={value}" for name, value in settings.items()]
    command = [
        sys.executable,
        "-m",
        "sphinx",
        "-CWq",
        "-b",
        builder,
        *flags,
        paper.parent,
        tmp_path,
    ]
    subprocess.run(command, check=True)
    output = (tmp_path / file).read_text("utf-8")
    assert phrase in output
    assert "\\begin{split}" not in output
