"""A LaTeX paper in the place of a database."""

import pytest

from tests.support.sphinx_project import WORKS

LIST = "\n\n.. bibliography::"
PAPER = r"""
\documentclass{article}
\usepackage[numbers,round]{natbib}
\newcommand{\page}[1]{p.~#1}
\begin{document}
\cite{roy} \input{part}
\bibliographystyle{unsrt}
\bibliography{../refs}
\end{document}
"""


@pytest.fixture
def project(project):
    project.write("paper/main.tex", PAPER)
    project.write("paper/part.tex", r"\cite{plas,hale}")
    return project


def test_a_directive_lists_a_paper_with_its_own_labels(project):
    project.configure(bst_bibfiles=None, bst_style="alpha")
    project.pages(f":cite:`ford` :cite:`hale`{LIST} paper/main.tex")
    page = project.build()["index"]
    assert page.lists == ["[1] roy, [2] plas, [3] hale, [4] ford"]
    assert page.citations == ["(4)", "(3)"]


def test_a_paper_s_list_stands_beside_that_of_the_project(project):
    project.configure(bst_style="alpha")
    project.pages(f":cite:`ford`{LIST}", paper=f"{LIST} paper/main.tex\n   :scope: page")
    build = project.build()
    assert build["index"].lists == ["[FI15] ford"]
    assert build["paper"].lists == ["[1] roy, [2] plas, [3] hale"]


def test_every_list_has_the_labels_of_the_paper_in_the_settings(project):
    project.configure(bst_bibfiles=["paper/main.tex"], bst_page_bibliographies=True)
    project.pages(LIST, a=":cite:`hale`", b=":cite:`ford,plas`")
    build = project.build()
    assert build["index"].lists == ["[1] roy, [2] plas, [3] hale, [4] ford"]
    assert build["a"].lists + build["b"].lists == ["[3] hale", "[2] plas, [4] ford"]


def test_markdown_cites_with_the_paper_s_keys_and_macros(project):
    project.configure(extensions=["sphinx_bst", "myst_parser"], bst_bibfiles=["paper/main.tex"])
    project.write("index.md", "# Page\n\n@hale\n" + r"\cite[\page{3}]{plas} \cite[\nosuch]{roy}")
    build = project.build(warns=True)
    assert build["index"].citations[1] == "(2, p. 3)"
    assert build["index"].citations[0].endswith("(3)")
    assert build.warning().startswith("index.md:4: ")


def test_a_template_gives_its_databases_if_there_are_no_others(project):
    project.write("main.tex", PAPER.replace("../", "").replace(r"\input{part}", ""))
    project.configure(bst_bibfiles=None, bst_template="main.tex")
    project.pages(f":cite:`hale`{LIST}")
    assert project.build()["index"].lists == ["[1] hale"]


@pytest.mark.parametrize("argument", ["", "paper/main.tex"])
def test_a_build_sees_a_change_to_any_file_of_the_paper(project, argument):
    project.configure(bst_bibfiles=None if argument else ["paper/main.tex"])
    project.pages(":cite:`hale`", refs=f"{LIST} {argument}")
    assert project.build()["index"].citations == ["(3)"]
    project.write("paper/part.tex", r"\cite{hale}")
    build = project.build()
    assert (build["index"].citations, build.read) == (["(2)"], set())
    project.write("paper/main.tex", PAPER.replace("round", "curly"))
    assert project.build()["index"].citations == ["{2}"]
    project.write("refs.bib", WORKS.replace("Dikes", "Weirs"))
    assert "Weirs" in project.build()["refs"].entries[0]
    assert project.build().written == set()


@pytest.mark.parametrize("text", [None, r"\documentclass{article}\begin{document}\end{document}"])
def test_an_unusable_paper_is_reported_once_at_its_directive(project, text):
    if text:
        project.write("other.tex", text)
    project.pages(f":cite:`roy`{LIST}{LIST} other.tex")
    build = project.build(warns=True)
    assert build.warning().startswith("index.rst:8: WARNING: other.tex: ")
    assert build["index"].lists == ["[1] roy"]
