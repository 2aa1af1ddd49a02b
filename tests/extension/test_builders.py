"""One project that uses every feature, under each builder."""

import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
import zipfile
from pathlib import Path

import pytest

from tests.support.sphinx_project import WORKS, Project

# Invented, and beyond what pdfLaTeX can set.
FOREIGN = """
@book{wang, author = {王 小明 and Иванов, Пётр}, title = {Ελληνικά ∑ “☃” Đặng ǅ},
      publisher = {\\textsc{Small Caps} 100\\% \\& Co}, year = 2020,
      url = {https://example.org/a_b%20c?x=1&y=~2#z}}
"""
ONE = """
.. _after:

After :cite:t:`wang`
====================

.. contents::
   :local:

Text :cite:`roy,hale` and notes\\ :footcite:`plas,wang`, and :cite:full:`ford`. [#]_

.. [#] In a footnote :cite:`itoa`.

.. _heading:

A heading :cite:`roy` :footcite:`itob`
--------------------------------------

.. list-table:: A table :cite:t:`wang{p. 3}`
   :header-rows: 1

   * - Head :cite:`roy`
     - Two
   * - :cite:`hale`
     - Cell\\ :footcite:`zell`

.. figure:: dot.png

   A figure :cite:`hale`

.. code-block:: text
   :caption: A listing :cite:`roy`

   code

.. parsed-literal::

   literal :cite:`roy`

:cite:`roy` as a term
   Its definition.

- :cite:`roy` starts an item. See :ref:`after`, :ref:`heading` and :ref:`the list <all>`.

.. only:: html

   .. footbibliography::
"""
TWO = """
Local :cite:`roy,zell`.

.. bibliography::
   :scope: page
   :style: authoryear-web

Between the lists.

.. bibliography::
   :filter: author % "Ito"
   :list: enumerated
   :group-by: year
   :highlight: Kenji Ito
   :bibtex:

After the lists.
"""
DOT = bytes.fromhex(
    "89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b55"
    "0000000a49444154789c636000000002000148afa4710000000049454e44ae426082"
)


def make_book(folder, **settings):
    project = Project(folder)
    project.configure(version="1", copyright="Nobody", author="Nobody", **settings)
    project.write("refs.bib", WORKS + FOREIGN)
    project.pages(
        "Start :cite:`plas`.", one="", refs=".. _all:\n\n.. bibliography::", part__two=TWO
    )
    project.write("one.rst", ONE)
    (project.source / "dot.png").write_bytes(DOT)
    return project


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return make_book(tmp_path_factory.mktemp("book"))


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    return done


@pytest.mark.parametrize("builder", ["html", "dirhtml", "singlehtml"])
def test_html_has_unique_ids_and_no_dead_links(book, builder):
    book.build(builder).check_links()


def test_formulas_need_no_script(book):
    page = book.build()["refs"]
    assert page.texts("#cite-ford math") == ["O(nlogn)"]
    assert "mathjax" not in str(page.soup).lower()


def test_epub_is_well_formed(book):
    build = book.build("epub")
    build.check_links(".xhtml")
    with zipfile.ZipFile(build.out / "Test.epub") as epub:
        assert "_static/sphinx-bst.css" in epub.namelist()
        pages = {n: ET.fromstring(epub.read(n)) for n in epub.namelist() if n.endswith(".xhtml")}
    assert pages["refs.xhtml"].find(".//{http://www.w3.org/1998/Math/MathML}math") is not None


@pytest.mark.needs("epubcheck", "java")
def test_epub_passes_epubcheck(book):
    out = book.build("epub").out
    # Debian's command is a JAR file, which not every system can execute directly.
    jar = Path(shutil.which("epubcheck")).resolve()
    run(out, "java", "-XX:TieredStopAtLevel=1", "-jar", jar, "--failonwarnings", "Test.epub")


def test_text(book):
    build = book.build("text")
    assert "[5] Anil Roy. *Dikes*. Northgate, 2005." in build.text("refs.txt")
    assert "Waves in O(n log n)" in " ".join(build.text("refs.txt").split())
    assert "Text [2, 5] and notes[1][2]" in build.text("one.txt")


@pytest.mark.needs("groff")
def test_man(book):
    done = run(book.build("man").out, "groff", "-k", "-t", "-man", "-Tutf8", "-P-cbou", "test.1")
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert "[5] Anil Roy. Dikes. Northgate, 2005." in lines
    assert "cite-roy" not in done.stdout


@pytest.mark.needs("makeinfo")
def test_texinfo_has_an_anchor_for_each_link(book):
    build = book.build("texinfo")
    assert "@anchor{refs cite-roy}" in build.text("test.texi")
    assert "nonexistent" not in run(build.out, "makeinfo", "--no-split", "test.texi").stderr
    assert "[5] Anil Roy." in build.text("test.info")


def test_gettext_extracts_the_source_and_no_entry(book):
    build = book.build("gettext", into="messages")
    assert 'msgid "After :cite:t:`wang`"' in build.text("one.pot")
    assert "Northgate" not in "".join(path.read_text("utf-8") for path in build.out.glob("*.pot"))


def test_linkcheck_sees_the_links_of_entries(book):
    # Every URL is ignored, so nothing is fetched.
    build = book.build("linkcheck", overrides={"linkcheck_ignore": [".*"]})
    assert '"uri": "https://doi.org/10.5555/jsw.41"' in build.text("output.json")


def test_a_builder_that_is_not_known_gets_standard_nodes(book):
    tree = ET.parse(book.build("xml").out / "refs.xml")
    (entry,) = tree.findall(".//container[@ids='cite-ford']")
    assert entry.find(".//math").text == r"O(n \log n)"


@pytest.mark.needs("latexmk", "pdflatex", "xelatex", "pdftotext", "pdftohtml")
@pytest.mark.parametrize("engine", ["pdflatex", "xelatex"])
def test_pdf(tmp_path, engine):
    # Sphinx's default for XeLaTeX needs the GNU FreeFont files.
    elements = {"fontpkg": ""} if engine == "xelatex" else {}
    build = make_book(tmp_path, latex_engine=engine, latex_elements=elements).build("latex")
    run(build.out, "latexmk", "-pdf", "-dvi-", "-ps-", "-interaction=nonstopmode", "test.tex")
    log = (build.out / "test.log").read_text(errors="replace")
    assert not re.search(
        "undefined|multiply.defined|doesnotexist|sameidentifier", "".join(log.split())
    )

    text = " ".join(run(build.out, "pdftotext", "-layout", "test.pdf", "-").stdout.split())
    in_order = [
        "Text [2, 5] and notes",
        "A figure [2]",
        "[5] Anil Roy. Dikes. Northgate, 2005.",
        "Local (Roy, 2005; Zell, 2021). Anil Roy.",
        "Between the lists. 2001 1. Kenji Ito.",
        "After the lists.",
    ]
    assert re.search(".*".join(map(re.escape, in_order)), text), text
    assert "Bibliography" not in text.title()
    links = run(build.out, "pdftohtml", "-xml", "-stdout", "-i", "test.pdf").stdout
    assert re.search(r'<a href="test.html#\d+">[^<]*Zell, 2021', links)


@pytest.mark.parametrize("builder", ["latex", "singlehtml", "texinfo"])
def test_a_list_outside_the_book_gives_labels_without_links(project, builder):
    project.pages("See :cite:`roy`.")
    project.write("refs.rst", ":orphan:\n\n.. bibliography::")
    name = {"latex": "test.tex", "singlehtml": "index.html", "texinfo": "test.texi"}[builder]
    written = project.build(builder).text(name)
    assert "[1]" in written
    assert "cite-roy" not in written
