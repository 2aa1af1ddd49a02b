"""Publication pages: groups, highlighted names, what unfolds under an entry, and local files."""

import pytest

from sphinx_bst import format_bibliography
from tests.support.sphinx_project import listed
from tests.support.texlive import needs_texlive

LAB = r"""
@article{new, author = {Ana Reed}, title = {New}, journal = {J}, year = {in press}}
@misc{early, author = {Ana Reed}, title = {Early}, year = 2021, eprint = {2101.00001}}
@article{late, author = {Ana Reed}, title = {Late}, journal = {J}, year = 2021}
@book{old, author = {Ana Reed}, title = {Old}, publisher = {P}, year = 2019}
@misc{none, author = {Ana Reed}, title = {None}, year = {n.d.}}
"""


def headings(page, selector=".bst-group > :first-child"):
    return [text.removesuffix("¶") for text in page.texts(selector)]


def stored_bytes(project):
    return b"".join(p.read_bytes() for p in (project.folder / "build").rglob("*") if p.is_file())


def test_groups_by_year_count_down_when_reversed(project):
    project.pages(listed(":all:", ":group-by: year", ":reversed:"))
    page = project.build()["index"]
    assert headings(page) == ["2021", "2015", "2005", "2001", "1999", "1987"]
    assert page.lists == ["[7] zell, [6] ford, [5] roy, [4] itob, [3] itoa, [2] plas, [1] hale"]


def test_groups_by_type(project):
    project.pages(listed(":all:", ":group-by: type"))
    page = project.build()["index"]
    assert headings(page) == ["Books", "Articles", "Conference papers", "Web pages"]
    assert page.lists == ["[1] plas, [2] roy, [3] hale, [4] itoa, [5] itob, [6] ford, [7] zell"]


def test_undated_works_come_last_when_reversed(project):
    project.write("refs.bib", "@misc{a, author={A}, title={T}} @misc{b, author={B}, year=2000}")
    project.pages("\n.. rst-class:: mine" + listed(":all:", ":group-by: year", ":reversed:"))
    page = project.build()["index"]
    assert headings(page, ".mine h2") == ["2000", "Undated"]
    assert page.lists == ["[2] b, [1] a"]


@pytest.mark.parametrize(
    ("style", "name", "expected"),
    [
        ("plain", "Hale", ["Miriam R. Hale", "Tom Hale"]),
        ("plain", "M. Hale", ["Miriam R. Hale"]),
        ("plain", "Mark Hale", []),
        ("abbrv", "Hale, Tom and Sigrid Oyen", ["T. Hale", "S. Öyen"]),
        ("abbrv", "Jean-Luc de Vries", ["J.-L. de Vries"]),
        pytest.param("apalike", "Tom Hale", ["Hale, T."], marks=needs_texlive),
        pytest.param("vancouver", "Miriam Hale", ["Hale MR"], marks=needs_texlive),
        pytest.param("acm", "Miriam Hale", ["Hale, M. R."], marks=needs_texlive),
    ],
)
def test_highlight(project, style, name, expected):
    project.write(
        "refs.bib",
        r"""
        @book{a, author = {Miriam R. Hale and Tom Hale and Sigrid {\"O}yen and Jean-Luc de Vries},
              title = {{Hale} and Hearty}, publisher = {P}, address = {A}, year = 2000}
        @book{b, author = {Al Abel}, title = {On {Hale}},
              publisher = {P}, address = {A}, year = 2000}
        """,
    )
    project.pages(listed(":all:", f":style: {style}", f":highlight: {name}"))
    assert project.build()["index"].texts("strong") == expected


def test_the_bibtex_source_needs_no_other_entry(project):
    project.write(
        "refs.bib",
        r"""
        @preamble{"\newcommand{\sea}{North Sea}"}
        @string{press = "Northgate"}
        @incollection{part, author = {Al Abel}, title = {The {\sea}}, month = may, crossref = {all},
                      file = {/home/al/part.pdf}}
        @book{all, editor = {Di Dunn}, title = {All}, booktitle = {All},
              publisher = press, year = 2000}
        """,
    )
    project.pages(listed(":bibtex:", keys=["part"]))
    page = project.build()["index"]
    source = page.body.select_one("details pre").text
    assert "month = may," in source
    assert "/home/al" not in source
    again = format_bibliography(text=source)
    assert again.diagnostics == []
    assert page.entries == [f"[1] {again.entries[0].text}"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([":style-options: sort=newest"], ["In press", "2021", "2019", "Undated"]),
        ([":reversed:"], ["In press", "2021", "2019", "Undated"]),
        ([], ["2019", "2021", "In press", "Undated"]),
    ],
)
def test_a_work_in_press_is_the_newest(project, options, expected):
    project.write("refs.bib", LAB)
    project.pages(listed(":all:", ":group-by: year", *options))
    page = project.build()["index"]
    assert headings(page) == expected
    assert page.labels[0] == ("[5]" if ":reversed:" in options else "[1]")


def test_groups_by_year_and_type(project):
    project.write("refs.bib", LAB)
    project.pages(listed(":all:", ":group-by: year, type", ":reversed:"))
    page = project.build()["index"]
    assert headings(page, ".bst-group > h2") == ["In press", "2021", "2019", "Undated"]
    assert headings(page, "#bib-2021--index h3") == ["Articles", "Preprints"]
    assert page.lists == ["[5] new, [4] late, [3] early, [2] old, [1] none"]
    assert "2021: Preprints" in project.build("text").text("index.txt")
    assert r"\subsection*{2021: Preprints}" in project.build("latex").text("test.tex")


def test_group_headings_are_in_every_table_of_contents(project):
    project.write("refs.bib", LAB)
    groups = listed(':filter: year % "20"', ":group-by: year")
    project.pages(papers=f".. contents::\n   :local:{groups}Talks\n-----\n")
    project.write("index.rst", "Lab\n===\n\n.. toctree::\n   :numbered:\n\n   papers\n")
    build = project.build()
    assert build["papers"].texts(".contents a") == ["2019", "2021", "Talks"]
    assert headings(build["papers"]) == ["2019", "2021"]
    links = build["index"].values(".toctree-l2 > a", "href")
    assert [link.partition("#")[2] for link in links] == build["papers"].values(
        "section section", "id"
    )
    project.write("refs.bib", LAB.replace("2019", "2018"))
    assert project.build()["index"].texts(".toctree-l2") == ["2018", "2021", "1.1. Talks"]
    assert "2018" not in project.build("text").text("index.txt")
    single = project.build("singlehtml")["index"]
    assert single.values(".contents a", "href")[0] == "#" + single.values(".bst-group", "id")[0]


def test_a_contents_without_groups_is_left_out(project):
    project.pages(".. contents::\n   :local:" + listed(":filter: False", ":group-by: year"))
    assert project.build()["index"].texts(".contents") == []


@pytest.mark.parametrize(
    "written",
    [
        "Ana Reed*",
        "Reed*, Ana",
        r"Ana Reed$^\dagger$",
        r"Reed$^{*\dagger}$, Ana",
        r"Ana Reed\textsuperscript{*}",
        "Ana Reed†",
    ],
)
def test_a_marked_name_is_highlighted_and_cited_without_its_mark(project, written):
    project.write(
        "refs.bib", f"@misc{{a, author = {{{written} and Bo Ware*}}, title={{T}}, year=2025}}"
    )
    apa = listed(":all:", ":style: apa-web", ":keyprefix: x", ":highlight: Ana Reed")
    project.pages(":cite:t:`a` :cite:p:`xa`" + listed(":highlight: Ana Reed") + apa)
    page = project.build()["index"]
    full, initials = page.texts("strong")
    assert (full, initials[:4], initials[-4:]) == ("Ana Reed", "Reed", ", A.")
    assert page.citations == ["Reed and Ware [1]", "(Reed & Ware, 2025)"]
    assert "Bo Ware*" in page.entries[0]


@pytest.mark.parametrize(
    ("style", "place", "expected"),
    [
        ("plain-web", 2, "[1] Al Aa, Al Ab, Ana Reed*, et al. T, 2025."),
        ("plain-web", 9, "[1] Al Aa, Al Ab, …, Ana Reed*, et al. T, 2025."),
        ("abbrv-web", 24, "[1] A. Aa, A. Ab, …, A. Reed*. T, 2025."),
        ("apa-web", 21, "As, A., …, Reed*, A., … Ax, A. (2025). T."),
    ],
)
def test_a_highlighted_author_is_never_left_out(project, style, place, expected):
    names = [f"Al A{letter}" for letter in "abcdefghijklmnopqrstuvwx"]
    names.insert(place, "Ana Reed*")
    project.write(
        "refs.bib", f"@misc{{a, author={{{' and '.join(names)}}}, title={{T}}, year=2025}}"
    )
    project.configure(bst_style=style, bst_max_authors=None if style == "apa-web" else 2)
    project.pages(listed(":all:", ":highlight: Ana Reed"))
    page = project.build()["index"]
    assert page.entries[0].endswith(expected)
    assert "Reed" in page.texts("strong")[0]


PRIVATE = r"""
@article{a, author = {Ana Reed}, title = {T}, journal = {J}, year = 2020, doi = {10.5555/a},
  url = {https://ana:SECRET@example.org/a}, note = {Scan in /home/SECRET/a.pdf}, month = may,
  annote = {SECRET referee}, bibtex_show = {SECRET}, owner = {SECRET}, keywords = {SECRET},
  abstract = {Of the ponds, 50% have <i>Chara</i> \& CO$_2$ \cite{x}. <script>1</script>}}
"""


def test_the_bibtex_source_has_only_bibliographic_fields(project):
    project.write("refs.bib", PRIVATE)
    project.pages(listed(":all:", ":bibtex:", ":style-options: hide=month"))
    source = project.build()["index"].body.select_one("details pre").text
    fields = [line.split()[0] for line in source.splitlines()[1:-1]]
    assert fields == ["author", "title", "journal", "year", "doi", "url", "note"]
    assert b"SECRET" not in stored_bytes(project)
    assert b"Chara" not in stored_bytes(project)
    project.configure(bst_bibtex_fields=["Abstract"])
    assert "abstract = {Of the ponds" in project.build()["index"].body.select_one("pre").text


def test_an_abstract_is_typeset_and_folded(project):
    project.write("refs.bib", PRIVATE + "@misc{b, author = {Bo Ware}, title = {T}, year = 2020}")
    project.pages(listed(":all:", ":abstract:"))
    page = project.build()["index"]
    (abstract,) = page.texts("details.bst-abstract:not([open]) p")
    assert abstract.startswith("Of the ponds, 50% have Chara & CO2")
    assert (page.texts(".bst-abstract em"), page.texts("script")) == (["Chara"], [])
    assert "ponds" not in project.build("text").text("index.txt")


def test_an_abstract_in_jats_keeps_its_paragraphs(project):
    jats = "<jats:title>Abstract</jats:title><jats:p>A &amp; B.</jats:p><jats:p>p < 1.</jats:p>"
    project.write(
        "refs.bib", f"@misc{{a, author = {{Bo Ware}}, title = {{T}}, abstract = {{{jats}}}}}"
    )
    project.pages(listed(":all:", ":abstract:"))
    assert project.build()["index"].texts(".bst-abstract p") == ["A & B.", "p < 1."]


def with_pdf(project, value):
    fields = f"author = {{Ana Reed}}, title = {{T}}, year = 2020, pdf = {{{value}}}"
    project.write("data/refs.bib", f"@misc{{a, {fields}, code = {{github.com/reed/a}}}}")
    project.write("files/my_paper 1.pdf", "first")
    project.configure(bst_bibfiles=["data/refs.bib"], bst_style_options={"links": ["pdf", "code"]})
    project.pages(":cite:`a` :footcite:`a`", people__ana=listed(":bibtex:"))


@pytest.mark.parametrize(
    "value",
    [
        r"files/my\_paper 1.pdf",
        "/files/my_paper 1.pdf",
        "../files/my_paper%201.pdf#page=2",
    ],
)
def test_a_local_file_is_copied_and_linked_from_every_page(project, value):
    with_pdf(project, value)
    build = project.build()
    ana, index = build["people/ana"], build["index"]
    assert ana.entries == ["[1] Ana Reed. T, 2020."]
    assert ana.texts(".bst-links > a, summary") == ["pdf", "code", "BibTeX"]
    pdf, code = ana.values(".bst-links > a", "href")
    assert code == "https://github.com/reed/a"
    assert pdf.startswith("../_downloads/")
    assert index.values("aside p a", "href") == [pdf[3:], code]
    assert f'href="{pdf[3:]}"' in index.values(".bst-citation a", "data-bst-card")[0]
    assert "local path" not in build.log
    project.write("files/my_paper 1.pdf", "second")
    project.build()
    assert build.text(pdf[3:].partition("#")[0].replace("%20", " ")) == "second"


def test_local_files_under_other_builders(project):
    with_pdf(project, "files/my_paper 1.pdf")
    link = project.build("dirhtml")["people/ana/index"].values(".bst-links > a", "href")[0]
    assert link.startswith("../../_downloads/")
    link = project.build("singlehtml")["index"].values(".bst-links > a", "href")[0]
    assert link.startswith("_downloads/")
    assert "2020. [code]" in project.build("text").text("people/ana.txt")


@pytest.mark.parametrize(
    "value", ["missing.pdf", "../../x.pdf", "link.pdf", "files", ".env", "{}", "file://{}"]
)
def test_any_other_path_is_reported_and_not_shown(project, value):
    outside = project.folder / "x.pdf"
    outside.write_text("SECRET")
    (project.source / "link.pdf").symlink_to(outside)
    project.write(".env", "SECRET")
    with_pdf(project, value.format(outside))
    for _ in range(2):
        build = project.build(warns=True)
        assert build.warning().startswith("data/refs.bib:1: WARNING: the pdf")
    assert build["people/ana"].texts(".bst-links > a") == ["code"]
    assert "pdf" not in build.text("index.html")
    assert b"SECRET" not in stored_bytes(project)
    assert bytes(outside) not in stored_bytes(project)


def test_a_mark_stays_in_a_citation_that_needs_it():
    authors = {"a": "{The C\\# Team}", "b": "Ana Reed*", "c": "Bo Reed"}
    text = "".join(
        f"@misc{{{k}, author={{{a}}}, title={{T}}, year=2020}}" for k, a in authors.items()
    )
    works = format_bibliography(text=text, style="plain-web", citation_style="authoryear")
    assert works.cite("a") == "(The C# Team, 2020)"
    assert works.cite("b") != works.cite("c")
