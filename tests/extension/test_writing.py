"""What spares a writer work: lists without a directive, Markdown's citations, and notes."""

import random
import subprocess
import sys

import pytest

from sphinx_bst.core.document import plain_text
from sphinx_bst.formatting.roles import parse_role_text
from tests.support.sphinx_project import WORKS

LIST = "\n\n.. bibliography::\n"
MYST = ["sphinx_bst", "myst_parser"]


def test_without_a_directive_each_citing_document_ends_with_its_list(project):
    project.configure(language="de")
    project.pages(
        a=":cite:`roy`\n\nPart\n----\n\n:cite:`hale`",
        b=":cite:`roy`",
        c=":footcite:`roy` :cite:full:`hale`",
    )
    build = project.build()
    assert [build[name].lists for name in "abc"] == [["[1] hale, [2] roy"], ["[1] roy"], []]
    assert [build[name].texts(".bst-references") for name in "abc"] == [["Literatur"]] * 2 + [[]]
    assert not build["a"].texts("#part .bst-bibliography")
    build.check_links()


@pytest.mark.parametrize("after", ["", "Appendix\n--------\n\nText."])
def test_a_document_s_list_goes_under_its_own_empty_heading(project, after):
    project.pages(f":cite:`roy`\n\nReferences\n----------\n\n{after}")
    page = project.build()["index"]
    assert page.texts("#references .bst-bibliography")
    assert not page.texts(".bst-references")


def test_a_directive_anywhere_ends_that_and_removing_it_brings_it_back(project):
    project.pages(a=":cite:`roy`", refs="")
    assert project.build()["a"].lists == ["[1] roy"]
    project.write("refs.rst", f"Refs\n===={LIST}")
    build = project.build()
    assert (build["a"].texts(".rubric"), build["a"].links) == ([], ["refs.html#cite-roy"])
    project.write("refs.rst", "Refs\n====")
    assert project.build()["a"].lists == ["[1] roy"]


@pytest.mark.parametrize("databases", ["bst_bibfiles", "bibtex_bibfiles"])
def test_the_setting_adds_lists_but_no_second_one(project, databases):
    project.configure(**{"bst_bibfiles": None, databases: ["refs.bib"]}, bst_page_bibliographies=1)
    project.pages(":cite:`hale`" + LIST, a=":cite:`roy`")
    build = project.build()
    assert (len(build["index"].lists), len(build["a"].lists)) == (1, 1)
    assert build["a"].links == ["#cite-roy--a"]


def test_a_migrated_project_gets_no_list_and_no_markdown_citation_unasked(project):
    project.configure(extensions=MYST, bst_bibfiles=None, bibtex_bibfiles=["refs.bib"])
    project.write("index.md", "# Page\n\n{cite}`roy` [@hale]")
    assert project.build(warns=True)["index"].texts("p") == ["[roy?] [@hale]"]
    asked = {"bst_markdown_citations": True, "bst_page_bibliographies": True}
    assert project.build(overrides=asked)["index"].citations == ["[Roy05]", "[HQÖ87]"]


def test_in_a_book_a_document_s_list_comes_before_the_chapters_of_its_toctree(project):
    project.pages(":cite:`roy`", a=":cite:`hale`")
    for builder, name in (("latex", "test.tex"), ("singlehtml", "index.html")):
        text = project.build(builder).text(name)
        assert text.rindex("Northgate") < text.rindex("Tidal mixing")


PAGE = r"""
---
author: "@hale"
---
# On [@roy]

@hale shows it [see @roy, p. 3; @plas], as \citet{ford} and {cite:p}`roy` do.
Thanks to @octocat, [@ada](https://example.org) and ada@roy.org. `[@roy]` is code.
It costs $5 [@roy] or $6.

% A comment on [@nobody].

```{note}
Also [@zell].
```

```python
@roy
```

:::{tip}
And @plas.
:::
"""


@pytest.mark.parametrize("parser", ["myst_parser", "myst_nb"])
def test_markdown_citations_in_a_myst_document(project, parser):
    options = {"myst_enable_extensions": ["dollarmath", "colon_fence"], "myst_heading_anchors": 2}
    project.configure(extensions=["sphinx_bst", parser], **options)
    project.write("index.md", PAGE)
    page = project.build()["index"]
    assert page.citations == [
        *("[4]", "Hale et al. [2]", "[see 4, p. 3; 3]", "Ford and Ito [1]"),
        *("[4]", "[4]", "[5]", "le Plas [3]"),
    ]
    assert (
        "@octocat, @ada and ada@roy.org. [@roy] is code. It costs $5 [4] or $6."
        in page.texts("p")[0]
    )
    assert page.texts("pre") == ["@roy"]
    assert "⸢" not in str(page.soup)


LITERAL = "```{include} part.md\n:literal:\n```"


def test_an_included_markdown_file_may_cite(project):
    project.configure(extensions=MYST, exclude_patterns=["part.md"])
    project.write("index.md", "# Page\n\n[@roy]\n\n```{include} part.md\n```\n" + LITERAL)
    project.write("part.md", "Text.\n\n@hale [@nope]")
    build = project.build(warns=True)
    assert build["index"].citations == ["[2]", "Hale et al. [1]", "[nope?]"]
    assert build.warning().startswith("part.md:3: ")
    assert build["index"].texts("pre") == ["Text. @hale [@nope]"]


def test_myst_documents_need_no_package_of_the_notebook_extra(project):
    blocked = "import sys\nsys.modules.update(nbformat=None, traitlets=None, IPython=None)\n"
    project.write("conf.py", f"{blocked}extensions = {MYST}\nbst_bibfiles = ['refs.bib']")
    project.write("index.md", "# Page\n\n@roy")
    command = [
        sys.executable,
        "-m",
        "sphinx",
        "-Wqb",
        "text",
        project.source,
        project.folder / "out",
    ]
    subprocess.run(command, check=True)
    assert "Roy [1]" in (project.folder / "out/index.txt").read_text("utf-8")


def test_a_bare_word_near_a_key_warns_in_every_build_until_it_is_one(project):
    project.configure(extensions=MYST)
    project.write("index.md", "# Page\n\n@nobody agrees.\n@halle does not.")
    for _ in range(2):
        warning = project.build(warns=True).warning()
        assert warning.startswith("index.md:4: WARNING: '@halle' is no key")
        assert "did you mean 'hale'" in warning
    project.write("refs.bib", WORKS + "@misc{halle, author = {Al Halle}, title = {T}}")
    assert project.build()["index"].citations == ["Halle [1]"]


@pytest.mark.parametrize("name", ["index.rst", "index.md"])
def test_a_note_may_have_emphasis_and_a_formula(project, name):
    project.configure(extensions=MYST, bst_preamble=r"\newcommand{\area}{A}")
    role, title = ("{cite:p}", "# Page") if name == "index.md" else (":cite:p:", "Page\n====")
    notes = [r"{*contra*}roy{eq.~$\alpha^{2}, \area$}", r"roy{**all** of 2*3*4, $5--$6, \*a*}"]
    project.write(name, f"{title}\n\n" + " ".join(f"{role}`{note}`" for note in notes))
    page = project.build()["index"]
    assert (page.texts(".bst-citation em"), page.texts(".bst-citation strong")) == (
        ["contra"],
        ["all"],
    )
    assert page.texts(".bst-citation math mi") == ["α", "A"]
    assert page.citations[1] == "[1, all of 2*3*4, $5–$6, *a*]"


def test_a_formula_in_a_note_is_checked_like_one_in_an_entry(project):
    project.pages(r":cite:`roy{$\input{secret} \nosuch$}`")
    build = project.build("latex", warns=True)
    assert any(line.startswith("index.rst:4:") and "nosuch" in line for line in build.warnings)
    assert r"\input{secret}" not in build.text("test.tex")


@pytest.mark.parametrize("below", ["Works\n~~~~~", "References\n~~~~~~~~~~\n\nIn order:"])
def test_a_list_under_its_own_heading_is_for_the_parent_section(project, below):
    project.pages(
        f"Tides\n-----\n\n:cite:`roy`\n\n{below}{LIST}   :scope: section\n\n"
        "Dikes\n-----\n\n:cite:`hale`",
        refs=LIST,
    )
    page = project.build()["index"]
    assert (page.lists, page.citations) == (["[1] roy"], ["[1]", "[1]"])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (LIST + '   :scope: page\n   :filter: type == "article"', "remove :scope: to list uncited"),
        (LIST + '   :filter: author % "Itoo"', "no entry passes its :filter:"),
        (f".. rubric:: Works{LIST}   :scope: page", "nothing is cited in its page"),
        (
            f":cite:`roy`\n\nA\n-\n\nText.{LIST}   :scope: section",
            "nothing is cited in its section",
        ),
        (f"Text.{LIST}   :scope: page", None),
        (f':cite:`roy`{LIST}   :filter: cited and type == "patent"', None),
    ],
)
def test_a_list_that_is_empty_by_mistake_is_reported(project, text, reason):
    project.pages(text, refs=":cite:`roy`" + LIST)
    build = project.build("dummy", warns=bool(reason))
    assert not reason or reason in build.warning()
    project.configure(bst_bibfiles=None, bibtex_bibfiles=["refs.bib"])
    assert ("[empty_bibliography]" in project.build("dummy").log) == bool(reason)


API = """
The module cites :cite:`zell`.

A summary: a pond :cite:`roy`.

.. py:class:: Pond

   A pond :cite:`roy`.

   .. bibliography::
      :scope: section

.. py:function:: mix

   See :cite:`hale,roy`.

   .. bibliography::
      :scope: section
"""


def test_on_a_page_of_docstrings_a_number_means_one_work(project):
    project.pages(API, refs=":cite:`ford`" + LIST)
    page = project.build()["index"]
    assert page.citations == ["[4]", "[3]", "[3]", "[2, 3]"]
    assert page.lists == ["[3] roy", "[2] hale, [3] roy"]
    project.pages(API.partition("\n\n")[2], refs="")
    assert project.build()["index"].citations == ["[2]", "[2]", "[1, 2]"]


def test_a_footbibliography_repeats_its_footnotes_rather_than_be_empty(project):
    section = "{}\n\n.. rubric:: References\n\n.. footbibliography::\n\n"
    project.pages(section.format(":footcite:`hale,roy`") + section.format(":footcite:`roy`"))
    build = project.build()
    first, second = build["index"].texts(".bst-footnotes")
    assert second.startswith("[2]")
    assert ("Dikes" in first, "Dikes" in second, "Tidal" in second) == (True, True, False)
    build.check_links()
    assert project.build("latex").text("test.tex").count("Dikes") == 1


@pytest.mark.parametrize("grouping", ["", "   :group-by: year\n"])
def test_each_publication_list_has_numbers_without_gaps(project, grouping):
    project.pages(
        LIST + grouping + "   :all:", books=LIST + grouping + '   :filter: type == "book"'
    )
    build = project.build()
    for labels in (build["index"].labels, build["books"].labels):
        assert labels == [f"[{number + 1}]" for number in range(max(2, len(labels)))]


def test_a_reversed_enumerated_list_counts_down(project):
    project.pages(f":cite:`hale` :cite:`plas,roy`{LIST}   :list: enumerated\n   :reversed:")
    assert project.build()["index"].citations == ["[1]", "[2, 3]"]
    text = project.build("text").text("index.txt")
    assert text.index("3. Anil Roy") < text.index("2. ") < text.index("1. Miriam")


def test_an_alias_can_be_cited(project):
    project.write(
        "refs.bib", WORKS + "@misc{new, ids = {old}, author = {Al Abel}, title = {Weirs}}"
    )
    project.pages(
        ":cite:`old` :cite:`new` :footcite:`Old` :cite:empty:`old` :cite:`x-old`"
        f"{LIST}{LIST}   :keyprefix: x-\n   :labelprefix: X"
    )
    page = project.build()["index"]
    assert page.citations == ["[1]", "[1]", "[X1]", "Al Abel. Weirs."]


def test_a_list_of_all_entries_says_that_one_has_lost_its_at_sign(project):
    project.write("refs.bib", WORKS + "\nbook{lost, title = {T}, year = 2000}\n")
    project.pages(LIST + "   :all:")
    assert "[bst.missing_at]" in project.build("dummy", warns=True).warning()


def test_any_text_of_a_role_keeps_its_words():
    chance = random.Random(0)
    pieces = [*"*$\\{}~, -", "**", "word", "\ufdd1"]
    for _ in range(3000):
        note = "".join(chance.choices(pieces, k=chance.randint(1, 12)))
        _, cited = parse_role_text(f"key{{{note}}}", formula=lambda tex: (tex,))
        if len(cited) == 1:
            assert plain_text(cited[0].after).count("word") == note.count("word"), note
    assert parse_role_text("key{" + "*a $b {" * 20_000) == (None, ())
