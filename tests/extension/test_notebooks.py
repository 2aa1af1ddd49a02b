"""Typed and resolved citations in the notebooks that nbsphinx and myst-nb read."""

import shutil
import sys

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from sphinx_bst.cli import main
from tests.support.sphinx_project import WORKS
from tests.support.texlive import DATA

HOSTS = [pytest.param("nbsphinx", marks=pytest.mark.needs("pandoc")), "myst_nb"]
LIST = "\n\n.. bibliography::\n"

FORMS = r"""# Book

@hale said so [see @roy, "Dikes"; @ford], *as did \citet{roy}*, and {cite:p}`ford`.
Ask @nobody, not `[@zell]`. <b data-cite-t="hale">Hale</b> [@roy, unlike @itoa].\footcite{plas}

## After \citet{hale}

| work |
|---|
| [@roy] |

<div>
In HTML [@ford].
</div>
"""


def write_notebook(project, *cells, name="book"):
    metadata = {"language_info": {"name": "python"}}
    notebook = new_notebook(cells=list(map(new_markdown_cell, cells)), metadata=metadata)
    project.write(f"{name}.ipynb", nbformat.writes(notebook))
    return project.source / f"{name}.ipynb"


def configure(project, host="myst_nb", index=LIST, **settings):
    project.configure(extensions=["sphinx_bst", host], nb_execution_mode="off", **settings)
    project.pages(index, book="")
    (project.source / "book.rst").unlink()


def resolve(notebook, database="refs.bib"):
    flags = ["--bib", str(notebook.parent / database), "--style", "authoryear-web"]
    assert main(["notebook", str(notebook), *flags]) == 0


def sources(path):
    return [cell.source for cell in nbformat.read(path, 4).cells]


@pytest.mark.parametrize("is_resolved", [False, True], ids=["typed", "resolved"])
@pytest.mark.parametrize("host", HOSTS)
def test_citations_are_linked_and_listed_in_the_style_of_the_project(project, host, is_resolved):
    configure(project, host)
    notebook = write_notebook(project, FORMS)
    if is_resolved:
        resolve(notebook)
    build = project.build()
    page, listed = build["book"], "[1] ford, [2] hale, [3] itoa, [4] roy"
    assert page.texts("p")[0] == (
        "Hale et al. [2] said so [see 4, “Dikes”; 1], as did Roy [4], and [1]. "
        "Ask @nobody, not [@zell]. Hale et al. [2] [4, unlike 3].[1]"
    )
    assert page.citations[-4:-1] == ["Hale et al. [2]", "[4]", "[1]"]
    assert (build["index"].lists, page.lists) == ([listed], [listed] * is_resolved)
    assert {link.startswith("index.html#") for link in page.links} == {not is_resolved}
    assert "After Hale et al. [2]" in build["index"].texts(".toctree-wrapper a")
    build.check_links()

    download = build.out / ("book.ipynb" if host == "nbsphinx" else "../jupyter_execute/book.ipynb")
    assert sources(download) == sources(notebook)
    if is_resolved:
        latex = project.build("latex").text("test.tex")
        assert latex.count("Tidal mixing") == 2
        assert not any(leftover in latex for leftover in ("⸢", r"\citet", "data-bst"))


def test_a_marker_gives_a_typed_notebook_its_own_bibliography(project):
    configure(project, index="", myst_heading_anchors=2)
    text = "# Book\n\n````{note}\n```{tip}\n[@roy]\n```\n```text\n[@zell]\n```\n````"
    write_notebook(project, text, "## Works [@ford]\n\n<!-- bibliography -->\n\nEnd.")
    page = project.build()["book"]
    assert page.lists == ["[1] ford, [2] roy"]
    assert page.texts(".tip .bst-citation") == ["[2]"]
    assert page.values("section section", "id") == ["works"]


def test_problems_are_reported_with_their_cell_and_line(project):
    configure(project, myst_enable_extensions=["dollarmath"])
    write_notebook(project, "# Book", "One.\n\n[@halle]\n\\citefoo{roy}\n\n$5 [@roy] or $x$")
    warnings = sorted(project.build(warns=True).warnings)
    assert [warning.partition(": ")[0] for warning in warnings] == [
        f"book.ipynb:cell 2:{line}" for line in (3, 4, 6)
    ]
    assert "did you mean 'hale'" in warnings[0]
    assert all("[bst.citation_not_resolved]" in warning for warning in warnings[1:])


def test_a_notebook_is_read_again_only_if_a_word_becomes_a_key(project):
    configure(project)
    write_notebook(project, "# Book\n\n@roy and @newer")
    assert project.build()["book"].texts("p") == ["Roy [1] and @newer"]
    entry = "@misc{%s, author = {Bo Wade}, title = {T}, year = 2000}"
    project.write("refs.bib", WORKS + entry % "other")
    assert project.build().read == set()
    project.write("refs.bib", WORKS + entry % "newer")
    build = project.build()
    assert (build.read, build["book"].texts("p")) == ({"book"}, ["Roy [1] and Wade [2]"])


def test_a_resolved_notebook_may_have_a_database_of_its_own(project):
    configure(project, index="")
    project.write("own.bib", "@misc{wade, author = {Bo Wade}, title = {T}, year = 2000}")
    resolve(write_notebook(project, "# Book\n\nAs @wade says."), "own.bib")
    page = project.build()["book"]
    assert (page.citations, page.lists) == (["Wade [1]"], ["[1] wade"])


def test_the_databases_in_the_metadata_give_a_notebook_its_own_list(project):
    configure(project, index="")
    project.write("own.bib", "@book{own, author={Ida Own}, title={T}, publisher={P}, year=2001}")
    path = write_notebook(project, "# Book\n\nAs @own says.")
    notebook = nbformat.read(path, 4)
    notebook.metadata.sphinx_bst = {"version": 1, "bib": ["own.bib"], "style": "alpha"}
    nbformat.write(notebook, path)
    page = project.build()["book"]
    assert (page.citations, page.lists) == (["Own [1]"], ["[1] own"])
    copies = project.source.parent.glob("**/jupyter_execute/book.ipynb")
    assert [len(nbformat.read(copy, 4).cells) for copy in copies] == [1]


def test_a_notebook_of_the_first_release_keeps_its_text_without_a_database(project):
    configure(project, index="")
    shutil.copy(DATA / "released-notebooks/authoryear.ipynb", project.source / "book.ipynb")
    build = project.build()
    assert build["book"].texts("p")[0].startswith("Reed (2011) mapped")
    assert "[not_in_project]" in build.log
    shutil.copy(DATA / "released-notebooks/refs.bib", project.source / "refs.bib")
    assert project.build()["book"].texts("p")[0].startswith("Reed [3] mapped")


def test_a_notebook_in_markdown_is_read_even_if_other_markdown_is_not(project):
    configure(project, index=f".. toctree::\n\n   other{LIST}")
    text = "# Book\n\nSee [@roy].\n"
    header = (
        "---\nfile_format: mystnb\nkernelspec: {name: p, language: python}\nauthor: '@hale'\n---\n"
    )
    project.write("book.md", f"{header}{text}\n```{{code-cell}} python\n@hale\n```\n\n[@nope]")
    project.write("other.md", text)
    build = project.build(warns=True, overrides={"bst_markdown_citations": "0"})
    assert build.warning().startswith("book.md:14: WARNING: no entry has the key 'nope'")
    assert (build["index"].lists, build["other"].texts("p")) == (["[1] roy"], ["See [@roy]."])


def test_translators_get_roles(project):
    configure(project)
    write_notebook(project, "# Book\n\nAs @hale and [see @roy, p. 3] say.")
    message = "As {cite:t}`hale` and {cite:p}`{see}roy{p. 3}` say."
    assert f'msgid "{message}"' in project.build("gettext").text("book.pot")


@pytest.mark.needs("pandoc")
def test_without_the_extra_nbsphinx_keeps_its_own_form(project, monkeypatch):
    configure(project, "nbsphinx")
    monkeypatch.setitem(sys.modules, "markdown_it", None)
    for module in ("extension.notebooks.cells", "notebook.stored", "notebook.markdown.scanning"):
        monkeypatch.delitem(sys.modules, f"sphinx_bst.{module}", raising=False)
    monkeypatch.delattr("sphinx_bst.notebook.stored", raising=False)
    write_notebook(project, '# Book\n\n<cite data-cite="roy">Roy</cite>')
    assert project.build()["book"].citations == ["[1]"]
    write_notebook(project, "# Book\n\n[@roy]")
    assert 'pip install "sphinx-bst[notebook]"' in project.build(warns=True).warning()


@pytest.mark.parametrize("host", HOSTS)
def test_a_tie_before_a_citation_is_a_no_break_space(project, host):
    configure(project, host)
    write_notebook(project, "# Book", r"See~\cite{roy}.")
    assert project.build()["book"].soup.select_one(".body p").text == "See\N{NO-BREAK SPACE}[1]."


def test_a_directive_in_a_resolved_notebook_takes_the_place_of_the_stored_list(project):
    configure(project, index="")
    notebook = write_notebook(project, "# Book\n\n[@roy]", "## Works\n\n```{bibliography}\n```")
    resolve(notebook)
    build = project.build()
    page = build["book"]
    assert sources(build.out / "../jupyter_execute/book.ipynb") == sources(notebook)
    assert (page.lists, page.values("section section", "id")) == (["[1] roy"], ["works"])


def test_without_any_directive_a_notebook_ends_with_its_list(project):
    configure(project, index="")
    write_notebook(project, "# Book\n\n[@roy]", "## References")
    page = project.build()["book"]
    assert (page.lists, page.texts("h2")) == (["[1] roy"], ["References¶"])
