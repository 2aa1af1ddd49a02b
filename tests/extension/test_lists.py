"""The bibliography directive: its entries, its numbers, and the links to it."""

import pytest

from tests.support.sphinx_project import listed
from tests.support.texlive import needs_texlive

FILTERS = {
    'type == "book"': "plas roy",
    'type == "online"': "zell",
    'cited and type != "book"': "hale",
    "not cited and year >= '2015'": "ford zell",
    '"1999" <= year < "2005"': "itoa itob plas",
    'author % "ITO, k"': "ford itoa itob",
    'author == "le Plas, Ida"': "plas",
    '"waves" in keywords or key in {"roy", "nobody"}': "ford roy",
    "docname in docnames": "",
    '{"one", "two"} & docnames': "hale",
    '"one" not in (docnames | {"x"}) and cited': "roy",
    'journal % "shallow" and not volume': "itoa itob",
    'author % "Öyen"': "hale",
    "False": "",
}


def test_filters(project):
    lists = "".join(listed(f":filter: {text}", ":list: bullet") for text in FILTERS)
    project.pages(":cite:`roy`" + listed(), one=":cite:`hale`", filtered=lists)
    shown = [line.replace(",", "") for line in project.build()["filtered"].lists]
    assert shown == [keys for keys in FILTERS.values() if keys]


@pytest.mark.parametrize(
    "expression", ["year >", "__import__('os')", "key.upper", "year > 2000", "title % '('", "1 + 1"]
)
def test_a_faulty_filter_falls_back_on_what_is_cited(project, expression):
    project.pages(":cite:`roy`" + listed(f":filter: {expression}"))
    build = project.build(warns=True)
    assert build.warning().startswith("index.rst:6: WARNING: error in the :filter: expression")
    assert build["index"].lists == ["[1] roy"]


def test_a_year_without_quotes_is_explained(project):
    project.pages(listed(":filter: year > 2000"))
    assert "a number needs quotes" in project.build(warns=True).warning()


def test_flags_and_keys(project):
    project.configure(bst_style="unsrt")
    project.pages(
        ":cite:`zell`"
        + listed(":labelprefix: A", keys=["plas", "hale"])
        + listed(":notcited:", ":list: bullet")
        + listed(":all:", ":list: bullet")
    )
    assert project.build()["index"].lists == [
        "[A1] zell, [A2] hale, [A3] plas",
        "hale, roy, itoa, itob, plas, ford",
        "zell, hale, roy, itoa, itob, plas, ford",
    ]


def test_an_unknown_key_in_the_body_warns(project):
    project.pages(listed(":style: plain", keys=["roy", "nobody"]))
    assert project.build(warns=True).warning().startswith("index.rst:4: WARNING: no entry has")


def test_a_list_takes_only_the_files_that_it_names(project):
    project.write("more.bib", "@article{more, author={M}, title={T}, journal=jsw, year=2000}")
    project.write("part/own.bib", "@misc{own, author={O}, title={T}}")
    project.configure(bst_bibfiles=["refs.bib", "more.bib"])
    project.pages(listed(":all:", files="more.bib"), part__one=listed(":all:", files="own.bib"))
    build = project.build()
    assert build["index"].entries == ["[1] M. T. Journal of Shallow Water, 2000."]
    assert build["part/one"].lists == ["[2] own"]


def test_enumerated_lists_continue_their_numbers(project):
    project.pages(
        ":cite:`itob`"
        + listed(":list: enumerated", ":start: 5", ':filter: type == "book"')
        + listed(":list: enumerated", ":start: continue", ':filter: author % "^Ito"')
        + listed(":list: enumerated", ":enumtype: upperroman", ':filter: key == "zell"')
    )
    page = project.build()["index"]
    assert page.values("ol", "start") == ["5", "7", "1"]
    assert "upperroman" in page.values("ol", "class")[2]
    assert (page.labels, page.citations) == ([], ["[8]"])


def test_filtered_lists_share_one_numbering(project):
    books, others = ':filter: cited and type == "book"', ':filter: cited and type != "book"'
    project.pages(":cite:`hale,roy,itoa,plas`" + listed(books), more=listed(others))
    build = project.build()
    assert build["index"].lists + build["more"].lists == ["[1] plas, [2] roy", "[3] hale, [4] itoa"]
    assert build["index"].citations == ["[1, 2, 3, 4]"]


def test_split_lists_tell_two_works_of_a_year_apart(project):
    project.configure(bst_style="alpha")
    project.pages(listed(':filter: key == "itoa"') + listed(':filter: key == "itob"'))
    assert project.build()["index"].labels == ["[Ito01a]", "[Ito01b]"]


def test_an_entry_in_two_lists_has_one_number(project):
    here = listed(":filter: docname in docnames")
    project.pages(":cite:`roy,hale`" + here, two=":cite:`roy,ford`" + here)
    build = project.build()
    assert build["index"].lists + build["two"].lists == ["[2] hale, [3] roy", "[1] ford, [3] roy"]
    assert build["two"].links == ["#cite-ford", "#cite-roy--two"]
    build.check_links()


def test_prefixed_lists_number_on_their_own(project):
    project.pages(
        ":cite:`a-roy` :cite:`b-roy,b-hale`"
        + listed(":keyprefix: a-", ":labelprefix: A")
        + listed(":keyprefix: b-")
    )
    page = project.build()["index"]
    assert page.lists == ["[A1] a-roy", "[1] b-hale, [2] b-roy"]
    assert page.citations == ["[A1]", "[1, 2]"]


def test_a_citation_goes_to_the_nearest_list(project):
    section = "\n\n{0}\n----\n\n:cite:`{1}`\n\n"
    project.pages(
        ":cite:`roy,ford`" + listed(),
        part__one=":cite:`roy,plas`" + listed(":scope: folder"),
        part__deep__two=":cite:`hale`",
        part__three=section.format("Left", "roy")
        + listed(":scope: section")
        + section.format("Rest", "itoa")
        + listed(":scope: page"),
        partner=":cite:`zell`",
    )
    build = project.build()
    assert build["index"].lists == ["[1] ford, [2] hale, [3] itoa, [4] plas, [5] roy, [6] zell"]
    assert build["part/one"].lists == ["[1] hale, [2] itoa, [3] plas, [4] roy"]
    assert build["part/three"].lists == ["[1] roy", "[1] itoa, [2] roy"]
    assert build["index"].links == ["#cite-ford", "#cite-roy"]
    assert build["part/deep/two"].citations == ["[1]"]
    assert build["partner"].citations == ["[6]"]
    page = build["part/three"]
    anchors = page.values(".bst-entry", "id")
    assert page.links == [f"#{anchors[0]}", f"#{anchors[1]}"]
    assert anchors[0].endswith("--left")
    build.check_links()


def test_a_filter_narrows_a_local_list(project):
    project.pages(
        listed(), one=":cite:`roy,hale`" + listed(":scope: page", ':filter: type=="book"')
    )
    build = project.build(warns=True)
    assert "[1] is the label of 'hale', and of 'roy'" in build.warning()
    page = build["one"]
    assert page.lists == ["[1] roy"]
    assert page.links == ["#cite-roy--one", "index.html#cite-hale"]


def test_an_empty_list_is_silent_and_keeps_its_label(project):
    project.configure(bibtex_bibliography_header=".. rubric:: Works")
    project.pages(":ref:`Here <works>`\n\n.. _works:" + listed())
    page = project.build()["index"]
    assert page.texts(".bst-bibliography, .rubric") == []
    assert page.texts("#works") == [""]


@pytest.mark.parametrize(
    ("hidden", "shown"),
    [("only:: latex", "only:: html"), ("ifconfig:: project != 'Test'", "ifconfig:: True")],
)
def test_hidden_content_gets_no_links(project, hidden, shown):
    project.configure(extensions=["sphinx_bst", "sphinx.ext.ifconfig"])
    project.pages(
        f"""
        :cite:`roy` :footcite:`plas`

        .. {hidden}

           :cite:`hale` :footcite:`plas`

           .. bibliography::

           .. footbibliography::

        .. {shown}

           .. bibliography::
        """
    )
    build = project.build()
    assert build["index"].lists == ["[1] hale, [2] roy" if "latex" in hidden else "[1] roy"]
    assert build["index"].links == ["#cite-roy"]
    build.check_links()


def test_ambiguous_labels_are_reported(project):
    project.pages(
        ":cite:`roy,hale,ford`"
        + listed(":style: unsrt", ':filter: cited and key != "ford"')
        + listed(":style: plain", ':filter: cited and key != "hale"')
    )
    duplicate_citation, duplicate_label = project.build(warns=True).warnings
    assert (
        "'roy' is [1] in the bibliography at index:6, which is used, and [2]" in duplicate_citation
    )
    assert "[1] is the label of 'ford', and of 'roy'" in duplicate_label


def test_anchors_of_odd_keys_and_headings_do_not_collide(project):
    keys = ["a:b", "a.b", "a-b", "ü", "https://x.org/?a=1", "me"]
    project.write("refs.bib", "\n".join(f"@misc{{{key}, title={{T}}, key={{K}}}}" for key in keys))
    project.pages(f"Cite me\n-------\n\n:cite:`{','.join(keys)}`" + listed())
    build = project.build()
    assert len(set(build["index"].links) - {"#cite-me"}) == len(keys)
    build.check_links()


def test_long_lists_of_authors_are_cut(project):
    project.configure(bst_max_authors=1)
    project.pages(listed(':filter: author % "Quinn"'))
    assert project.build()["index"].entries[0].startswith("[1] Miriam R. Hale et al. Tidal")


def test_reversed_lists_count_down_together(project):
    books, articles = ':filter: type == "book"', ':filter: author % "^Ito"'
    project.pages(listed(books, ":reversed:") + listed(articles, ":reversed:"))
    assert project.build()["index"].lists == ["[4] roy, [3] plas", "[2] itob, [1] itoa"]


def test_a_publication_list_does_not_change_the_numbers_of_cited_works(project):
    project.pages(":cite:`roy,zell`", mine=listed(":all:", ":group-by: year"), refs=listed())
    build = project.build()
    assert build["refs"].lists == ["[1] roy, [2] zell"]
    assert build["index"].links == ["refs.html#cite-roy", "refs.html#cite-zell"]


@needs_texlive
@pytest.mark.parametrize("style", ["IEEEtran", "amsplain", "siam"])
def test_a_dash_for_repeated_authors_stays_only_after_the_same_predecessor(project, style):
    project.configure(bst_style=style, suppress_warnings=["bst.style_warning"])
    project.pages(
        ":cite:`itoa,itob` :cite:full:`itob` :footcite:`itoa,itob`" + listed(),
        back=listed(":labelprefix: R", ":reversed:"),
    )
    build = project.build()
    index = build["index"]
    assert ["Ito" in entry for entry in index.entries] == [True, False]
    alone = [
        *index.values(".bst-citation a", "title"),
        *index.citations[1:],
        *build["back"].entries,
    ]
    assert ["Ito" in text for text in alone] == [True] * 7


BBL = r"""
\begin{thebibliography}{9}
\bibitem[Abel(2002)]{abel} Al Abel. \emph{Reply} to \citet{zeno}. 2002.
\bibitem[Zeno et~al.(2001)]{zeno} Z. Zeno and others. First. 2001.
\end{thebibliography}
"""


def test_a_ready_made_bbl(project):
    project.configure(bst_bibfiles=None)
    project.write("paper.bbl", BBL)
    project.pages(":cite:t:`zeno` :footcite:`zeno`", refs=listed(":bbl: paper.bbl"))
    build = project.build()
    assert build["index"].citations == ["Zeno et al. (2001)", "Z. Zeno and others. First. 2001."]
    assert build["refs"].entries[0] == "Al Abel. Reply to Zeno et al. (2001). 2002."
    build.check_links()


def test_the_same_label_from_two_local_bibliographies_is_reported(project):
    local = listed(":scope: page")
    project.pages(":cite:`roy,hale`", a=":cite:`roy`" + local, b=":cite:`hale`" + local)
    assert project.build(warns=True).warning().endswith("[bst.duplicate_label]")


def test_an_entry_cited_by_another_entry_is_placed_by_the_filters(project):
    project.write("more.bib", r"@misc{note, author = {Al Abel}, note = {See \cite{roy}}}")
    project.configure(bst_bibfiles=["refs.bib", "more.bib"])
    others, books = ':filter: cited and type != "book"', ':filter: cited and type == "book"'
    project.pages(":cite:`note`" + listed(others) + listed(books))
    assert project.build()["index"].lists == ["[1] note", "[2] roy"]


def test_a_bulleted_list_is_cited_by_author_and_year(project):
    project.pages(":cite:t:`hale`" + listed(":list: bullet"))
    assert project.build()["index"].citations == ["Hale et al. (1987)"]


@needs_texlive
def test_a_control_entry_applies_to_every_bibliography_and_footnote(project):
    project.write("more.bib", '@IEEEtranBSTCTL{options, CTLuse_url = "no"}')
    project.configure(bst_style="IEEEtran", bst_bibfiles=["refs.bib", "more.bib"], bst_repair=False)
    project.pages(
        ":cite:empty:`options`", one=":cite:`zell` :footcite:`zell`" + listed(":scope: page")
    )
    texts = project.build()["one"].texts(".bst-text, aside.footnote > p")
    assert texts == ["Z. Zell. Gauges."] * 2


def test_a_bbl_without_names_cannot_give_a_year(project):
    project.write("paper.bbl", r"\begin{thebibliography}{9}\bibitem{t} T.\end{thebibliography}")
    project.pages(":cite:year:`t`" + listed(":bbl: paper.bbl"))
    assert project.build(warns=True).warning().endswith("[bst.no_author_or_year]")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (":filter: cited or yaer > '2000'", "the field 'yaer', which no entry has; did you mean"),
        (":highlight: Anil Roy and Nobody", "names 'Nobody', who is no author"),
    ],
)
def test_an_option_that_matches_nothing_is_information(project, options, message):
    project.pages(f":cite:`roy`\n\n.. bibliography::\n   {options}")
    (line,) = [
        line for line in project.build().log.splitlines() if "index.rst:6: information" in line
    ]
    assert message in line
