"""Citations in what other extensions read: MyST, notebooks, docstrings, translations, projects."""

import json
import sys

import pytest

LIST = "\n\n.. bibliography::\n"

MARKDOWN = """
# Title {cite}`roy`

One line,
{cite:t}`{see}hale{p. 3}`, a note{footcite}`plas`, another[^own], and [a link](zell).

[^own]: With {cite:p}`ford`.

```{footbibliography}
```

```{bibliography}
:filter: cited and year > "1900"

zell
```
"""


def notebook(*cells):
    markdown = [
        {"cell_type": "markdown", "id": f"c{number}", "metadata": {}, "source": text}
        for number, text in enumerate(cells)
    ]
    metadata = {"language_info": {"name": "python"}}
    return json.dumps({"cells": markdown, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5})


@pytest.mark.parametrize("host", ["myst_parser", "myst_nb"])
def test_myst(project, host):
    project.configure(extensions=["sphinx_bst", host], nb_execution_mode="off")
    if host == "myst_nb":
        project.write("index.ipynb", notebook(MARKDOWN))
    else:
        project.write("index.md", MARKDOWN)
    build = project.build()
    page = build["index"]
    assert page.texts("p")[0] == (
        "One line, Hale et al. [see 2, p. 3], a note[1], another[2], and a link."
    )
    assert page.lists == ["[1] ford, [2] hale, [3] roy, [4] zell"]
    assert page.texts("aside.footnote > .label") == ["[1]", "[2]"]
    build.check_links()


def test_myst_warns_at_the_right_lines(project):
    project.configure(extensions=["sphinx_bst", "myst_parser"])
    project.write("index.md", MARKDOWN.replace("hale", "nobody").replace("\nzell", "\nzell\nnone"))
    lines = [warning.split(": ")[0] for warning in project.build(warns=True).warnings]
    assert sorted(lines) == ["index.md:11", "index.md:4"]


def test_myst_links_to_a_heading_show_its_labels(project):
    project.configure(extensions=["sphinx_bst", "myst_parser"], myst_heading_anchors=2)
    project.write(
        "index.md",
        """
        # Top

        [](#named) / [](#after-) / [own](#named)

        (named)=
        ## *After* {cite}`roy`

        ```{toctree}
        other
        ```
        ```{bibliography}
        ```
        """,
    )
    project.write("other.md", "# Other\n\n[](#named) / [](index.md#after-)")
    build = project.build()
    assert build["index"].texts("p")[0] == "After [1] / After [1] / own"
    assert build["other"].texts("p")[0] == "After [1] / After [1]"
    build.check_links()
    project.write("other.md", "# Other\n\n[](index.md#after-) {cite}`hale`")
    build = project.build()
    assert build["index"].texts("p")[0] == "After [2] / After [2] / own"
    assert build["other"].texts("p")[0] == "After [2] [1]"


@pytest.mark.needs("pandoc")
def test_nbsphinx(project):
    project.configure(extensions=["sphinx_bst", "nbsphinx"])
    project.pages(LIST, book="")
    (project.source / "book.rst").unlink()
    text = (
        '<cite data-cite="roy">x</cite>, <cite data-cite-t="hale">y</cite>, '
        '<cite data-footcite="plas">z</cite>'
    )
    project.write("book.ipynb", notebook("# Book", text))
    build = project.build()
    assert build["book"].citations == [
        "[2]",
        "Hale et al. [1]",
        "Ida le Plas. Polders. Northgate, 1999.",
    ]
    build.check_links()


MODULE = '''
def mix(depth):
    """Mix as in :cite:t:`hale`.

    Args:
        depth: See :cite:p:`{cf.}roy{p. 3}`.

    References:
        .. bibliography::
           :scope: section
    """


class Dike:
    """A dike :cite:`roy`, with a note :footcite:`plas`.

    References
    ----------
    .. bibliography::
       :scope: section

    .. footbibliography::
    """

    def leak(self):
        """After :cite:`itoa`."""
'''


@pytest.mark.parametrize("project_list", [LIST, ""])
def test_docstrings(project, monkeypatch, project_list):
    project.write("tides.py", MODULE)
    monkeypatch.syspath_prepend(project.source)
    monkeypatch.delitem(sys.modules, "tides", raising=False)
    extensions = [f"sphinx.ext.{name}" for name in ("autodoc", "autosummary", "napoleon")]
    project.configure(extensions=["sphinx_bst", *extensions])
    project.pages(
        ".. autosummary::\n   :toctree: made\n\n   tides.mix" + project_list,
        api=".. autoclass:: tides.Dike\n   :members:",
    )
    build = project.build()
    assert build["index"].citations == ["Hale et al. [1]"]
    roy = 3 if project_list else 2
    assert build["made/tides.mix"].lists == [f"[1] hale, [{roy}] roy"]
    assert build["made/tides.mix"].citations == ["Hale et al. [1]", f"[cf. {roy}, p. 3]"]
    assert build["api"].lists == [f"[{roy - 1}] itoa, [{roy}] roy"]
    assert all(link.startswith("#") for link in build["api"].links)
    build.check_links()


def test_a_translation_cites_once_and_in_its_own_order(project):
    project.configure(language="de", locale_dirs=["locale"], bst_style="unsrt")
    project.pages(":cite:`{see}roy` before :cite:`hale` :footcite:`plas`" + LIST)
    project.write(
        "locale/de/LC_MESSAGES/index.po",
        """
        msgid ":cite:`{see}roy` before :cite:`hale` :footcite:`plas`"
        msgstr ":cite:`hale` nach :cite:`{siehe}roy` :footcite:`plas`"
        """,
    )
    build = project.build()
    page = build["index"]
    assert page.texts("p")[0] == "[1] nach [siehe 2] [1]"
    assert len(page.texts(".bst-backlinks a")) == 2
    build.check_links()


def test_a_todo_list_copies_citations(project):
    project.configure(extensions=["sphinx_bst", "sphinx.ext.todo"], todo_include_todos=True)
    project.pages(".. todolist::", part__one=".. todo:: Read :cite:`roy`.", refs=LIST)
    build = project.build()
    assert build["index"].citations == ["[1]"]
    build.check_links()


@pytest.fixture
def beside_another(project):
    project.pages(":cite:`roy,hale,itoa,itob`", refs=LIST)
    inventory = project.build(into="other").out / "objects.inv"
    mapping = {"other": ("https://example.org/docs", str(inventory))}
    project.configure(
        extensions=["sphinx_bst", "sphinx.ext.intersphinx"], intersphinx_mapping=mapping
    )
    project.write("refs.bib", "@misc{roy, author = {Ours}, title = {T}}")
    return project


def test_intersphinx(beside_another):
    beside_another.pages(":cite:t:`Hale` :cite:`roy` :external+other:cite:p:`roy{p. 3}`", refs=LIST)
    page = beside_another.build()["index"]
    assert page.citations == ["Hale et al. (1987)", "[1]", "(Roy, 2005, p. 3)"]
    assert page.links == [
        "https://example.org/docs/refs.html#cite-hale",
        "refs.html#cite-roy",
        "https://example.org/docs/refs.html#cite-roy",
    ]


@pytest.mark.parametrize(
    ("citation", "message"),
    [
        (":cite:full:`hale`", "'hale' is another project's entry"),
        (":footcite:`hale`", "'hale' is another project's entry"),
        (":external:cite:p:`hael`", "did you mean 'hale'?"),
    ],
)
def test_errors_in_citing_another_project(beside_another, citation, message):
    beside_another.pages(citation, refs=LIST)
    assert message in beside_another.build(warns=True).warning()


def test_works_of_one_author_and_year_in_a_numeric_project_get_suffixes(beside_another):
    beside_another.pages(":cite:`itoa,itob`", refs=LIST)
    assert beside_another.build()["index"].citations == ["(Ito, 2001a, 2001b)"]


def test_the_feed_of_ablog_has_the_citation_in_its_summary(project):
    project.configure(extensions=["sphinx_bst", "ablog"], blog_baseurl="https://example.org/")
    project.pages(LIST, post=".. post:: Jan 1, 2020\n\nAs :cite:t:`roy` says.")
    build = project.build()
    assert "<summary>As Roy [1] says.</summary>" in build.text("blog/atom.xml")
    assert build["blog"].citations == ["Roy [1]"]
