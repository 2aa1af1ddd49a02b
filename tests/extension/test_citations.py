"""The cite roles."""

import shutil

import pytest

from sphinx_bst.formatting.roles import ROLE_COMMANDS
from tests.support import texlive

LIST = "\n\n.. bibliography::\n"

# Each role with hale,plas: under authoryear-web, and under plain-web.
ROLES = {
    "p": ("(Hale et al., 1987; le Plas, 1999)", "[1, 2]"),
    "ps": ("(Hale, Quinn, and Öyen, 1987; le Plas, 1999)", "[1, 2]"),
    "t": ("Hale et al. (1987); le Plas (1999)", "Hale et al. [1], le Plas [2]"),
    "ts": (
        "Hale, Quinn, and Öyen (1987); le Plas (1999)",
        "Hale, Quinn, and Öyen [1], le Plas [2]",
    ),
    "ct": ("Hale et al. (1987); Le Plas (1999)", "Hale et al. [1], Le Plas [2]"),
    "cts": (
        "Hale, Quinn, and Öyen (1987); Le Plas (1999)",
        "Hale, Quinn, and Öyen [1], Le Plas [2]",
    ),
    "alp": ("Hale et al., 1987; le Plas, 1999", "1, 2"),
    "alps": ("Hale, Quinn, and Öyen, 1987; le Plas, 1999", "1, 2"),
    "alt": ("Hale et al. 1987; le Plas 1999", "Hale et al. 1, le Plas 2"),
    "alts": ("Hale, Quinn, and Öyen 1987; le Plas 1999", "Hale, Quinn, and Öyen 1, le Plas 2"),
    "label": ("Hale et al., 1987; le Plas, 1999", "1, 2"),
    "labelpar": ("(Hale et al., 1987; le Plas, 1999)", "[1, 2]"),
    "year": ("1987; 1999", "1987, 1999"),
    "yearpar": ("(1987; 1999)", "[1987, 1999]"),
    "author": ("Hale et al.; le Plas", "Hale et al., le Plas"),
    "authors": ("Hale, Quinn, and Öyen; le Plas", "Hale, Quinn, and Öyen, le Plas"),
    "authorpar": ("(Hale et al.; le Plas)", "[Hale et al., le Plas]"),
    "authorpars": ("(Hale, Quinn, and Öyen; le Plas)", "[Hale, Quinn, and Öyen, le Plas]"),
    "cauthor": ("Hale et al.; Le Plas", "Hale et al., Le Plas"),
    "cauthors": ("Hale, Quinn, and Öyen; Le Plas", "Hale, Quinn, and Öyen, Le Plas"),
}


@pytest.mark.parametrize(("style", "column"), [("authoryear-web", 0), ("plain-web", 1)])
def test_every_role(project, style, column):
    assert ROLES.keys() == ROLE_COMMANDS.keys() - {"full", "empty", "alias", "aliaspar"}
    project.configure(bst_style=style)
    project.pages(" ".join(f":cite:{role}:`hale,plas`" for role in ROLES) + LIST)
    assert project.build()["index"].citations == [texts[column] for texts in ROLES.values()]


def test_a_citation_links_to_its_entry_on_another_page_and_back(project):
    project.pages(":cite:`roy`", part__one=":cite:`roy` and :cite:p:`hale`", refs=LIST)
    build = project.build()
    assert build["part/one"].links == ["../refs.html#cite-roy", "../refs.html#cite-hale"]
    assert build["index"].values(".bst-citation a", "title") == [
        "Anil Roy. Dikes. Northgate, 2005."
    ]
    assert build["refs"].values("#cite-roy .bst-backlinks a", "href") == [
        "index.html#" + build["index"].values(".bst-citation", "id")[0],
        "part/one.html#" + build["part/one"].values(".bst-citation", "id")[0],
    ]
    build.check_links()


def test_tooltips_and_links_back_can_be_turned_off(project):
    project.configure(bst_tooltips=False, bst_backrefs=False)
    project.pages(":cite:`roy`" + LIST)
    page = project.build()["index"]
    assert page.values(".bst-citation a", "title") == [None]
    assert page.texts(".bst-backlinks") == []


def test_author_year_citations_have_round_brackets(project):
    project.configure(bst_style="authoryear-web")
    project.pages(":cite:`itoa,itob,roy` :cite:p:`{cf.}roy{ch.~2, pp. 3--5}`" + LIST)
    page = project.build()["index"]
    assert page.citations == ["(Ito, 2001a,b; Roy, 2005)", "(cf. Roy, 2005, ch. 2, pp. 3–5)"]
    assert page.labels == []


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"bst_style": "alpha"}, ["[Roy05, HQÖ87]", "Ford and Ito [FI15]"]),
        ({"bst_citation_style": "super"}, ["2,3", "Ford and Ito1"]),
        ({"bst_compress": True}, ["[2, 3]", "Ford and Ito [1]"]),
        (
            {
                "bst_citation_style": "authoryear",
                "bst_citation_format": {"and": "&", "et_al": "u. a.", "open": "<", "close": ">"},
            },
            ["<Hale u. a., 1987; Roy, 2005>", "Ford & Ito <2015>"],
        ),
    ],
)
def test_settings_shape_citations(project, settings, expected):
    project.configure(**settings)
    project.pages(":cite:`roy,hale` :cite:t:`ford`" + LIST)
    assert project.build()["index"].citations == expected


def test_an_entry_hidden_in_a_range_still_links_back(project):
    project.configure(bst_compress=True)
    project.pages(":cite:`itoa,ford,roy,hale` :cite:empty:`plas`" + LIST)
    page = project.build()["index"]
    assert page.citations == ["[1–3, 5]"]
    assert len(page.values("#cite-hale .bst-backlinks a", "href")) == 1


def test_a_superscript_removes_the_space_before_it(project):
    project.configure(bst_citation_style="super")
    project.pages("A and :cite:`roy` and :cite:`plas` and :cite:t:`roy`" + LIST)
    assert project.build()["index"].texts("p")[0] == "A and2 and1 and Roy2"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, ["Roy’s “dunes”", "[1, “Tides”]"]),
        ({"language": "de"}, ["Roy’s „dunes“", "[1, „Tides“]"]),
        ({"smartquotes": False}, ['Roy\'s "dunes"', '[1, "Tides"]']),
    ],
)
def test_quotes_are_those_of_the_page(project, settings, expected):
    project.configure(**settings)
    project.pages(""":cite:`Roy's "dunes" <roy>` :cite:`roy{"Tides"}`\n\n.. bibliography::""")
    assert project.build()["index"].citations == expected


def test_an_explicit_title(project):
    project.pages(":cite:`the book\non dikes <roy>`" + LIST)
    page = project.build()["index"]
    assert (page.citations, page.links) == (["the book on dikes"], ["#cite-roy"])


@pytest.mark.parametrize("listed", [LIST, ""])
def test_a_full_citation_needs_no_list(project, listed):
    project.pages("See :cite:full:`roy{p. 3}` and :cite:full:`plas`." + listed)
    page = project.build()["index"]
    assert page.citations == [
        "Anil Roy. Dikes. Northgate, 2005, p. 3",
        "Ida le Plas. Polders. Northgate, 1999",
    ]
    assert page.texts(".bst-citation em") == ["Dikes", "Polders"]
    assert len(page.entries) == len(page.texts(".bst-backlinks a")) == (2 if listed else 0)


def test_empty_is_nocite(project):
    project.pages("A :cite:empty:`roy` B" + LIST, all=f":cite:empty:`*`{LIST}   :scope: page")
    build = project.build()
    assert build["index"].texts("p")[0] == "A B"
    assert len(build["all"].entries) == 7


def test_citation_order_is_the_toctree_and_then_the_page(project):
    project.configure(bst_style="unsrt")
    project.pages(":cite:`roy`" + LIST, zebra=":cite:`plas,hale`", apple=":cite:`ford,roy`")
    project.write("alone.rst", ":orphan:\n\n:cite:`itoa`")
    lists = project.build()["index"].lists
    assert lists == ["[1] roy, [2] plas, [3] hale, [4] ford, [5] itoa"]


def test_a_key_may_be_typed_in_another_case(project):
    project.pages(":cite:`ROY` :cite:`roy`" + LIST)
    assert project.build()["index"].links == ["#cite-roy"] * 2


def test_an_unknown_key_warns_at_its_line_and_suggests(project):
    project.pages("One line,\nand :cite:`roy`,\nand :cite:`hael,roy`." + LIST)
    build = project.build(warns=True)
    assert build.warning() == (
        "index.rst:6: WARNING: no entry has the key 'hael'; did you mean 'hale'? "
        "[bst.key_not_found]"
    )
    assert build["index"].citations == ["[1]", "[1, hael?]"]


def test_a_key_that_no_bibliography_lists_is_explained(project):
    project.configure(bst_page_bibliographies=False)
    project.pages(":cite:`roy`")
    assert "no bibliography lists 'roy'" in project.build(warns=True).warning()


@pytest.mark.parametrize("text", ["{see roy", "roy hale", "roy,,hale", "{a}{b}"])
def test_a_malformed_citation_stays_text(project, text):
    project.pages(f":cite:`{text}`")
    build = project.build(warns=True)
    assert build.warning().startswith("index.rst:4: WARNING: cannot read the citation")
    assert build["index"].texts("p") == [text]


def test_any_finds_a_key_that_is_listed(project):
    project.pages(":any:`roy`, :any:`that book <roy>`", refs=LIST + "   :all:")
    page = project.build()["index"]
    assert (page.citations, page.links) == (["[6]", "that book"], ["refs.html#cite-roy"] * 2)


def test_a_substitution_cites_where_it_is_used(project):
    project.configure(bst_style="unsrt", rst_prolog=".. |x| replace:: :cite:`ford`")
    project.pages(".. |y| replace:: :cite:`hale`\n\n:cite:`roy` |y| |y|" + LIST)
    build = project.build()
    assert build["index"].citations == ["[1]", "[2]", "[2]"]
    assert build["index"].lists == ["[1] roy, [2] hale"]
    build.check_links()


def test_headings_show_labels_wherever_they_are_copied(project):
    project.pages(":doc:`one`, :ref:`part`, :ref:`table`" + LIST, one="")
    project.write(
        "one.rst",
        """
        After :cite:t:`hale`
        ====================

        .. contents::

        .. _part:

        By :cite:`roy`
        --------------

        .. _table:

        .. list-table:: From :cite:`roy`

           * - :cite:`plas` [#]_

        .. [#] :cite:`ford`
        """,
    )
    build = project.build()
    index, chapter = build["index"], build["one"]
    assert index.texts("p")[0] == "After Hale et al. [2], By [4], From [4]"
    assert index.texts(".toctree-wrapper a") == ["After Hale et al. [2]", "By [4]"]
    assert chapter.texts(".contents a") == ["After Hale et al. [2]", "By [4]"]
    assert chapter.soup.title.text.startswith("After Hale et al. [2] —")
    assert chapter.texts("td, aside.footnote .bst-citation") == ["[3] [1]", "[1]"]
    assert chapter.values("section", "id") == ["after-hale", "by-roy"]
    build.check_links()


def test_entries_cite_entries_and_crossrefs(project):
    project.write(
        "refs.bib",
        r"""
        @misc{reply, author = {Al Abel}, title = {Reply}, note = {To \citet{first}}, year = 2002}
        @misc{first, author = {Zia Zell}, title = {First}, year = 2001}
        @incollection{a, author = {Bo Beck}, title = {A}, crossref = {book}}
        @incollection{b, author = {Cy Cole}, title = {B}, crossref = {book}}
        @book{book, editor = {Di Dunn}, title = {All}, booktitle = {All},
              publisher = {P}, year = 2000}
        """,
    )
    project.pages(":cite:`reply,a,b`", refs=LIST)
    build = project.build()
    assert build["refs"].lists == ["[1] reply, [2] a, [3] b, [4] book, [5] first"]
    assert build["refs"].entries[0].endswith("To Zell [5].")
    assert build["refs"].values("#cite-a .bst-text > a", "href") == ["#cite-book"]
    assert build["index"].values(".bst-citation a", "title")[0].endswith("To Zell [5].")
    build.check_links()


@texlive.needs_texlive
def test_a_journal_style_beside_conf_py_needs_no_tex(project, monkeypatch):
    shutil.copy(texlive.styles()["IEEEtran"], project.source)
    monkeypatch.setenv("PATH", "")
    project.configure(bst_style="IEEEtran")
    project.pages(":cite:t:`roy`" + LIST)
    page = project.build()["index"]
    assert (page.citations, page.links) == (["Roy [1]"], ["#cite-roy"])
    assert page.entries == ["[1] A. Roy, Dikes. Northgate, 2005."]


def test_links_back_are_limited_and_lead_to_different_documents_first(project):
    project.pages(".. bibliography::", a=":cite:`roy` " * 30, b=":cite:`roy` :cite:`roy`")
    page = project.build()["index"]
    links = page.values(".bst-backlinks a", "href")
    assert [link.partition(".")[0] for link in links] == ["a", "a", "a", "a", "b"]
    assert page.body.select_one(".bst-backlinks").text.endswith("+27")


def test_a_note_has_the_quotes_of_a_language_with_a_region(project):
    project.configure(language="pt_BR")
    project.pages('"a" :cite:`roy{"a"}`\n\n.. bibliography::')
    assert project.build()["index"].texts("p")[0] == "“a” [1, “a”]"


def test_a_glossary_term_is_indexed_without_its_citation(project):
    glossary = ".. glossary::\n\n   Dike :cite:`plas`\n      A wall.\n\n.. bibliography::"
    project.pages(glossary, other=":term:`dike` :term:`Dike plas`")
    build = project.build()
    assert build["genindex"].texts(".genindextable a") == ["Dike"]
    assert len(set(build["other"].values("p > a.reference", "href"))) == 1
    assert build["index"].texts("dt")[0].startswith("Dike [1]")
