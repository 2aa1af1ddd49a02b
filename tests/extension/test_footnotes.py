"""The footcite roles and the footbibliography directive."""

NOTES = "aside.footnote > p"


def test_a_footcite_needs_no_directive_and_adds_to_no_list(project):
    project.pages("A :footcite:`roy,plas` B :footcite:p:`roy`\n\n.. bibliography::")
    build = project.build()
    page = build["index"]
    assert page.texts("p")[0] == "A [1][2] B [1]"
    assert page.texts(NOTES) == [
        "Anil Roy. Dikes. Northgate, 2005.",
        "Ida le Plas. Polders. Northgate, 1999.",
    ]
    assert page.lists == []
    build.check_links()


def test_textual_roles(project):
    project.pages(":footcite:t:`hale,plas`; :footcite:ts:`hale`; :footcite:ct:`plas`")
    assert project.build()["index"].texts("p")[0] == (
        "Hale et al.[1], le Plas[2]; Hale, Quinn, and Öyen[1]; Le Plas[2]"
    )


def test_each_directive_places_the_footnotes_so_far(project):
    project.configure(bibtex_footbibliography_header=".. rubric:: Notes")
    place = "\n\n.. footbibliography::\n\n"
    project.pages(f":footcite:`roy`{place}:footcite:`roy,plas`{place}End.{place}")
    starts = [text[:4] for text in project.build()["index"].texts("p")]
    assert starts == ["[1]", "Note", "Anil", "[1][", "Note", "Ida ", "End."]


def test_footcites_and_other_footnotes_count_as_one_series(project):
    project.pages(
        """
        A [#]_ B :footcite:`roy` C [#]_ D [2]_

        .. [#] First.
        .. [#] Second.
        .. [2] Fixed.
        """
    )
    page = project.build()["index"]
    assert page.texts("p")[0] == "A [1] B [3] C [4] D [2]"
    assert page.texts("aside.footnote > .label") == ["[1]", "[4]", "[2]", "[3]"]


def test_notes_go_into_the_footnote(project):
    project.pages(":footcite:`{See}roy{p. 3}`")
    assert project.build()["index"].texts(NOTES) == ["See Anil Roy. Dikes. Northgate, 2005, p. 3."]


def test_a_footnote_does_not_depend_on_other_entries(project):
    project.configure(bst_style="authoryear-web")
    project.write(
        "refs.bib",
        r"""
        @incollection{a, author = {Bo Beck}, title = {A}, crossref = {book}}
        @incollection{b, author = {Bo Beck}, title = {B}, crossref = {book}, note = {See \citet{c}}}
        @book{book, editor = {Di Dunn}, title = {All}, booktitle = {All},
              publisher = {P}, year = 2000}
        @misc{c, author = {Cy Cole}, title = {C}, year = 1999}
        """,
    )
    project.pages(":footcite:`a,b`")
    assert project.build()["index"].texts(NOTES) == [
        "Bo Beck. A. In Di Dunn, editor, All. P, 2000.",
        "Bo Beck. B. In Di Dunn, editor, All. P, 2000. See Cole (1999).",
    ]


def test_an_unknown_key_warns_once(project):
    project.pages(":footcite:t:`nobody`")
    assert project.build(warns=True).warning().startswith("index.rst:4: WARNING: no entry has")
