"""What a PDF needs beyond the entries: a heading, and the characters of the project's language."""

import re
import subprocess
import unicodedata

import pytest

from tests.support.sphinx_project import WORKS

LIST = "\n\n.. bibliography::\n"
HIDDEN_TITLE = ".. only:: html\n\n   References\n   =========="
CHAPTER, SECTION = r"\chapter*{\bibname}", r"\section*{\ifdefined\refname"


def migrate(project, **settings):
    project.configure(bst_bibfiles=None, bibtex_bibfiles=["refs.bib"], **settings)


def printed(project, engine="pdflatex"):
    """Compile the project once, and return the text of its PDF."""
    out = project.build("latex").out
    commands = [[engine, "-interaction=nonstopmode", "-halt-on-error", "test.tex"]]
    commands += [["dvipdfmx", "test.dvi"]] * (engine == "uplatex")
    for command in [*commands, ["pdftotext", "-layout", "test.pdf", "-"]]:
        done = subprocess.run(command, cwd=out, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return " ".join(unicodedata.normalize("NFC", done.stdout).split())


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        (HIDDEN_TITLE + LIST, [CHAPTER]),
        (f"{HIDDEN_TITLE}{LIST}   :filter: False{LIST}{LIST}", [CHAPTER]),
        ("Notes\n=====\n\n.. only:: html\n\n   .. rubric:: Works" + LIST, [SECTION]),
        ("Notes\n=====\n\nSee :cite:`roy`." + LIST, [SECTION]),
        ("References\n==========\n\nThese are the works." + LIST, []),
        ("Notes\n=====\n\n:cite:`roy`\n\n.. rubric:: Works" + LIST, []),
        ("Notes\n=====\n\n:cite:`roy`\n\n**Works**" + LIST, []),
        (".. only:: latex\n\n   Works\n   =====" + LIST, []),
        (f"{HIDDEN_TITLE}\n\n.. raw:: latex\n\n   \\chapter{{Works}}{LIST}", []),
        (f"{HIDDEN_TITLE}{LIST}   :filter: False", []),
    ],
)
def test_a_bibliography_without_a_heading_gets_one(project, text, headings):
    migrate(project, suppress_warnings=["bst.key_not_found"])
    project.pages(intro="See :cite:`roy`.", refs="")
    project.write("refs.rst", text)
    latex = project.build("latex").text("test.tex")
    assert re.findall(f"{re.escape(CHAPTER)}|{re.escape(SECTION)}", latex) == headings


@pytest.mark.needs("pdflatex", "pdftotext")
def test_the_title_of_the_book_is_no_heading_for_a_bibliography_after_the_chapters(project):
    project.pages(intro="See :cite:`roy`.")
    project.write("index.rst", "Book\n====\n\n.. toctree::\n\n   intro" + LIST)
    assert re.search(r"See \[1\].*BIBLIOGRAPHY \[1\] Anil Roy", printed(project))


@pytest.mark.needs("pdflatex", "pdftotext")
def test_a_bibliography_in_a_raw_environment(project):
    raw = "\n\n.. raw:: latex\n\n   \\%s"
    begin, end = raw % "begin{thebibliography}{99}", raw % "end{thebibliography}"
    migrate(project)
    project.pages(f":cite:`roy`{begin}{LIST}{end}")
    text = printed(project)
    assert text.upper().count("BIBLIOGRAPHY [ROY05] ANIL ROY") == 1


@pytest.mark.needs("pdflatex", "pdftotext")
def test_a_full_citation_in_a_parsed_literal(project):
    entry = r"""@misc{a, author={J.~R. {\"O}yen}, title={50\% of $x_1^2$ \& more},
        url={https://example.org/a_b%20c?x=1&y=~2#z}}"""
    project.write("refs.bib", entry)
    project.pages(".. parsed-literal::\n\n   :cite:full:`a`\n   and :cite:t:`a{p.~3}`" + LIST)
    text = printed(project)
    assert text.count("J. R. Öyen. 50% of") == 2
    assert "and Öyen [1, p. 3]" in text


@pytest.mark.needs("pdflatex", "xelatex", "uplatex", "dvipdfmx", "pdftotext")
@pytest.mark.parametrize(
    ("engine", "language", "name", "title"),
    [
        ("uplatex", "ja", "山田太郎", "潮汐の研究（上）"),
        ("xelatex", "en", "Hường", "Thủy triều ở Ελληνικά"),
        ("pdflatex", "ru", "Йожиков", "Приливы и ёлки"),
    ],
)
def test_the_engine_prints_the_characters_that_it_can(project, engine, language, name, title):
    project.configure(language=language, latex_engine=engine)
    project.write("refs.bib", WORKS + f"@misc{{a, author={{{name}}}, title={{{{{title}}}}}}}")
    project.pages(one=f".. _on:\n\nOn :cite:t:`a`\n--------------\n\nSee :ref:`on`.{LIST}")
    text = printed(project, engine).replace(" ", "")
    assert f"SeeOn{name}[1]" in text
    assert title.replace(" ", "") in text
