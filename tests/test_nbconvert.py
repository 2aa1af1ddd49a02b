"""The nbconvert preprocessor."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbconvert import HTMLExporter, MarkdownExporter, NotebookExporter, PDFExporter
from traitlets.config import Config

from sphinx_bst import BstError
from tests.support.notebook_command import (
    NOTEBOOK,
    QUILL,
    REED,
    command,
    enter_project,
    resolve,
    write,
)
from tests.support.notebook_entries import DATABASE, link_targets, parse, words

PREPROCESSOR = "sphinx_bst.nbconvert.Citations"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    enter_project(tmp_path, monkeypatch)


def exported(exporter, **traits):
    config = Config(Exporter={"preprocessors": [PREPROCESSOR]}, Citations=traits)
    config.PDFExporter.latex_count = 1
    return exporter(config=config).from_filename(str(NOTEBOOK))[0]


def run_nbconvert(*flags):
    arguments = [str(NOTEBOOK), "--to=html", f"--Exporter.preprocessors={PREPROCESSOR}", *flags]
    return subprocess.run(
        [sys.executable, "-m", "nbconvert", *arguments], capture_output=True, encoding="utf-8"
    )


def test_the_command_line_links_citations_and_leaves_the_notebook_alone():
    write("As @reed says [see @quill, p. 3] [@nope].")
    typed = NOTEBOOK.read_bytes()
    done = run_nbconvert("--Citations.bib=refs.bib", "--Citations.style=unsrt")
    page = Path("paper.html").read_text("utf-8")
    tree = parse(page[page.index("<main") :])
    assert words(tree).startswith("As Reed [1] says [see 2, p. 3] [@nope]. References")
    assert words(tree).endswith(f"[1] {REED} [2] {QUILL}")
    assert len(link_targets(tree)) == 2
    assert "paper.ipynb:cell 1:1: error: no entry has the key 'nope'" in done.stderr
    assert (done.returncode, NOTEBOOK.read_bytes()) == (0, typed)


def test_the_command_line_ends_without_a_traceback():
    write("[@reed]")
    Path("refs.bib").unlink()
    done = run_nbconvert()
    assert "name one with --Citations.bib=FILE" in done.stderr
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)


@pytest.mark.needs("pandoc", "xelatex", "pdftohtml")
def test_citations_are_links_in_the_pdf():
    write("# After @reed\n\nSee *[@reed]*.\n\n| work |\n|---|\n| [@Abara:20] |")
    resolve()
    Path("paper.pdf").write_bytes(exported(PDFExporter))
    page = subprocess.check_output(["pdftohtml", "-stdout", "-i", "paper.pdf"], encoding="utf-8")
    assert "After Reed [1]" in words(parse(page))
    assert "[2] Efe Abara and Jan de Wit. Mud and CO2" in words(parse(page))
    links = re.findall(r'<a href="[^"]*#1">(.*?)</a>', page)
    assert [re.search(r"\d", link)[0] for link in links] == ["1", "2"]


def test_stored_settings_apply_and_traits_override_them():
    write("[@Abara:20]")
    resolve("--option", "names=initials", "--max-authors", "1", style="alpha-web")
    assert "E. Abara et al." in words(parse(exported(MarkdownExporter)))
    text = exported(MarkdownExporter, option={"hide": ["journal"]}, max_authors=2)
    assert "E. Abara and J. de Wit" in words(parse(text))
    assert "Estuary" not in text
    assert "data-bst" not in text


def test_a_template_chooses_the_style_and_paths_may_be_objects():
    write("[@reed]")
    Path("paper.tex").write_text(r"\begin{document}\bibliographystyle{alpha}\end{document}")
    assert "Ree11" in exported(MarkdownExporter, bib=Path("refs.bib"), template=Path("paper.tex"))


def test_titles_are_linked_unless_that_is_turned_off():
    write("[@reed]")
    Path("refs.bib").write_text(DATABASE.replace("year =", "doi = {10.5555/a}, year ="))
    pages = [
        exported(MarkdownExporter, bib="refs.bib", style="plain", link_titles=on)
        for on in (None, False)
    ]
    assert ["doi.org" in page for page in pages] == [True, False]


def test_a_notebook_that_is_exported_as_a_notebook_can_be_restored():
    write("[@reed]")
    typed = nbformat.read(NOTEBOOK, 4)
    NOTEBOOK.write_text(exported(NotebookExporter, bib="refs.bib"), "utf-8")
    assert (command("--check"), command("--restore")) == (0, 0)
    assert nbformat.read(NOTEBOOK, 4) == typed


def test_strict_stops_at_a_warning():
    write(r"[@reed] \citefoo{reed}")
    with pytest.raises(BstError, match="citation_not_resolved"):
        exported(HTMLExporter, bib="refs.bib", strict=True)


def test_the_settings_in_the_metadata_apply():
    write("[@reed]", metadata={"sphinx_bst": {"version": 1, "bib": ["refs.bib"], "style": "alpha"}})
    assert "Ree11" in exported(MarkdownExporter)
    assert "Ree11" not in exported(MarkdownExporter, style="plain")


def test_without_its_database_a_resolved_notebook_shows_the_stored_text():
    write("[@reed]")
    resolve()
    Path("refs.bib").unlink()
    assert "Salt Marshes" in exported(MarkdownExporter)
    with pytest.raises(BstError, match="stored_text_kept"):
        exported(MarkdownExporter, strict=True)


def test_an_export_keeps_a_line_that_was_typed_into_the_list():
    write("[@reed]")
    resolve()
    NOTEBOOK.write_text(NOTEBOOK.read_text("utf-8").replace("2011.", "2011. Mine."), "utf-8")
    assert "Mine." in exported(NotebookExporter)
