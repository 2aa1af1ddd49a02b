"""What is printed for fields as exporters and catalogues write them. All entries are invented."""

import re
from html import unescape

import pytest

from sphinx_bst import format_bibliography
from tests.support.texlive import needs_texlive

BASE = {"author": "Quill, Ada", "title": "Tides", "year": "2020"}
VENUES = {
    "article": {"journal": "Pond Letters"},
    "book": {"publisher": "Fen Press"},
    "mastersthesis": {"school": "Fen College"},
    "techreport": {"institution": "Fen Lab"},
}
URL = "https://example.org/mud.pdf"
PLAINNAT, IEEE = (pytest.param(name, marks=needs_texlive) for name in ("plainnat", "IEEEtran"))


def source(entry_type, key="a", **fields):
    fields = BASE | VENUES.get(entry_type, {}) | fields
    written = ", ".join(f"{name} = {{{value}}}" for name, value in fields.items() if value)
    return f"@{entry_type}{{{key}, {written}}}\n"


def formatted(entry_type, style="plain-web", before="", **fields):
    result = format_bibliography(text=before + source(entry_type, **fields), style=style)
    assert [d.message for d in result.diagnostics if d.severity == "error"] == []
    return result["a"]


def text(*arguments, **fields):
    return " ".join(formatted(*arguments, **fields).text.split())


def links(*arguments, **fields):
    html = formatted(*arguments, **fields).html
    return [unescape(link) for link in re.findall(r'href="([^"#][^"]*)"', html)]


@pytest.mark.parametrize("style", ["plain-web", "apa-web"])
@pytest.mark.parametrize("field", ["howpublished", "note"])
@pytest.mark.parametrize("entry_type", [*VENUES, "misc", "online", "booklet", "manual"])
def test_a_url_that_another_field_repeats_is_printed_once(entry_type, field, style):
    fields = {"url": URL, field: rf"\url{{{URL}}}", "publisher": "Fen Press"}
    assert text(entry_type, style, **fields).count(URL) == 1


@pytest.mark.parametrize("style", ["plain-web", "apa-web", PLAINNAT])
@pytest.mark.parametrize(
    ("field", "written", "link"),
    [
        ("doi", r"\href{https://doi.org/10.5555/a_7}{10.5555/a\_7}", "https://doi.org/10.5555/a_7"),
        ("doi", r"\href {http://dx.doi.org/10.5555/a}{\tt here}", "https://doi.org/10.5555/a"),
        ("doi", r"\href{https://example.org/a}{10.5555/a}", "https://doi.org/10.5555/a"),
        ("doi", "10/gf7k2m", "https://doi.org/10/gf7k2m"),
        ("doi", "https://doi.org/10/gf7k2m", "https://doi.org/10/gf7k2m"),
        ("doi", "10.5555/1(2)3[4:A]2.0;2", "https://doi.org/10.5555/1(2)3%5B4:A%5D2.0;2"),
        ("url", rf"\href{{{URL}}}{{The \emph{{mud}} page}}", URL),
        ("url", rf"{{\href{{{URL}}}{{\url{{{URL}}}}}}}", URL),
        ("url", f'<a href="{URL}">PDF</a>', URL),
        ("url", f"[PDF]({URL})", URL),
    ],
)
def test_a_link_field_gives_one_valid_link(field, written, link, style):
    assert links("article", style, **{field: written}) == [link]
    assert "href" not in text("article", style, **{field: written})


@needs_texlive
@pytest.mark.parametrize(
    "style", ["plain-web", "plainnat", "elsarticle-num", "apsrev4-2", "ACM-Reference-Format"]
)
@pytest.mark.parametrize(
    ("doi", "path"), [("10.5555/a?b", "10.5555/a%3Fb"), ("10.5555/a[1]", "10.5555/a%5B1%5D")]
)
def test_every_style_links_an_odd_doi(style, doi, path):
    found = links("article", style, doi=doi, volume="1", pages="1")
    assert {link.partition("doi.org/")[2] for link in found} == {path}


@pytest.mark.parametrize("style", ["plain-web", "apa-web"])
@pytest.mark.parametrize(
    ("fields", "link"),
    [
        ({"pmid": "123"}, "https://pubmed.ncbi.nlm.nih.gov/123"),
        ({"pmid": "PMID: 123", "pubmed": "123"}, "https://pubmed.ncbi.nlm.nih.gov/123"),
        ({"pmid": "1", "eprint": "1", "eprinttype": "pmid"}, "https://pubmed.ncbi.nlm.nih.gov/1"),
        ({"pmcid": "PMC4"}, "https://pmc.ncbi.nlm.nih.gov/articles/PMC4"),
        ({"eprint": "PMC4", "eprinttype": "pmcid"}, "https://pmc.ncbi.nlm.nih.gov/articles/PMC4"),
        ({"eprint": "20.500/7", "eprinttype": "hdl"}, "https://hdl.handle.net/20.500/7"),
    ],
)
def test_a_number_in_an_archive_is_linked_once(fields, link, style):
    assert links("article", style, **fields) == [link]


@pytest.mark.parametrize("style", ["plain-web", "apa-web", "plain"])
@pytest.mark.parametrize("field", ["language", "langid", "hyphenation"])
@pytest.mark.parametrize(
    ("language", "expected"),
    [
        *((name, "Der Schlamm") for name in ("german", "ngerman", "de", "de-DE", "Deutsch", "ger")),
        *((name, "Der schlamm") for name in ("English", "en-US", "eng", "american", "{English}")),
    ],
)
def test_only_an_english_title_changes_case(style, field, language, expected):
    assert expected in text("article", style, title="Der Schlamm", **{field: language})


@pytest.mark.parametrize(
    ("style", "entry_type", "fields", "expected"),
    [
        ("plain-web", "video", {"editortype": "director"}, "Bo Reed, director. Tides"),
        ("apa-web", "video", {"editortype": "director"}, "Reed, B. (Director). (2020)"),
        ("plain-web", "movie", {"director": "Reed, Bo", "editor": ""}, "Bo Reed, director. Tides"),
        ("plain-web", "book", {"editortype": "editor"}, "Bo Reed, editor. Tides"),
        ("plain", "video", {"editortype": "director"}, "Bo Reed. Tides"),
        ("plain", "book", {"editortype": "compiler", "author": "Ada Quill"}, "Compiled by Bo Reed"),
        ("plain", "book", {"director": "Cy Fen"}, "Bo Reed, editor. Tides. Fen Press, 2020. Dir"),
        (
            "plain-web",
            "book",
            {"editortype": "compiler", "editor": "Bo Reed and Cy Fen"},
            "Bo Reed and Cy Fen, compilers.",
        ),
    ],
)
def test_a_director_is_not_called_an_editor(style, entry_type, fields, expected):
    assert expected in text(entry_type, style, **{"author": "", "editor": "Reed, Bo", **fields})


@pytest.mark.parametrize("entry_type", ["book", "mastersthesis", "techreport", "proceedings"])
@pytest.mark.parametrize("pages", ["xiv+316", "316", "1--316"])
def test_apa_prints_no_length(entry_type, pages):
    assert "316" not in text(entry_type, "apa-web", pages=pages)


@pytest.mark.parametrize("field", ["eid", "articleno", "article-number", "art_number"])
def test_apa_names_an_article_number(field):
    assert "49(2), Article 12." in text("article", "apa-web", volume=49, number=2, **{field: 12})


@pytest.mark.parametrize("url", ["", URL])
@pytest.mark.parametrize("entry_type", ["manual", "misc", "software"])
@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("R package version 2.28", "(R package version 2.28)"),
        ("{R} package version 1.0-3", "(R package version 1.0-3)"),
        ("version 3.1.", "(Version 3.1)"),
    ],
)
def test_apa_prints_the_version_in_a_note_once(entry_type, note, expected, url):
    printed = text(entry_type, "apa-web", note=note, url=url)
    assert expected in printed
    assert printed.count("ersion") == 1


@pytest.mark.parametrize("year", ["[n.d.]", "n.d.", "N. D.", "no date"])
def test_apa_has_one_form_for_no_date(year):
    assert text("book", "apa-web", year=year).startswith("Quill, A. (n.d.). Tides")


@pytest.mark.parametrize("field", ["booktitle", "series", "organization", "publisher", "note"])
def test_a_url_with_spaces_is_linked_in_any_field(field):
    fields = {"booktitle": "Ponds", field: "Fen (http://www. example. org/a/b. pdf)"}
    assert links("inproceedings", **fields) == ["http://www.example.org/a/b.pdf"]


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ("1820-03~", "ca. March 1820"),
        ("1820-03-04%", "ca. March 1820?"),
        ("1820-03?", "March 1820?"),
        ("1820~", "ca. 1820"),
        ("1820-03~/1820-05~", "ca. March–May 1820"),
        ("1820~/1830~", "ca. 1820–ca. 1830"),
    ],
)
def test_an_approximate_date(date, expected):
    assert text("book", year="", date=date).removesuffix(".").endswith(f"Press, {expected}")


@pytest.mark.parametrize("style", ["plain-web", "plain", IEEE])
@pytest.mark.parametrize(
    ("entry_type", "booktitle", "expected"),
    [
        ("inproceedings", "In Proceedings of Ponds", "in proceedings of ponds"),
        ("inproceedings", "In: Ponds", "in ponds"),
        ("inproceedings", "in POND '04", "in pond ’04"),
        ("inproceedings", "{In Pond Meeting}", "in pond meeting"),
        ("inproceedings", "In Situ Ponds", "in in situ ponds"),
        ("incollection", "In Handbook of Ponds", "in handbook of ponds"),
        ("incollection", "In Deep Mud", "in in deep mud"),
    ],
)
def test_in_is_printed_once(entry_type, booktitle, expected, style):
    printed = text(entry_type, style, booktitle=booktitle).lower()
    assert re.search(rf"tides\W+{expected}", printed), printed


@pytest.mark.parametrize("field", ["pages", "volume", "number"])
@pytest.mark.parametrize("dash", ["-", " -- ", "–", "{-}", r"\textendash", "- -"])
def test_a_dash_alone_is_left_out(field, dash):
    assert text("article", **{field: dash}) == text("article")


XDATA = "@xdata{fen-1, publisher = {Fen House}, location = {Ely}, author = {Bo Reed and Cy Fen}}\n"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"publisher": "xdata=fen-1-publisher"}, "Fen House, 2020"),
        ({"location": "xdata=Fen-1-location"}, "Fen Press, Ely"),
        ({"author": "Ada Quill and xdata=fen-1-author-2"}, "Ada Quill and Cy Fen."),
    ],
)
def test_a_field_refers_to_xdata(fields, expected):
    assert expected in text("book", before=XDATA, **fields)


@pytest.mark.parametrize("reference", ["xdata=none-publisher", "xdata=a-publisher"])
def test_a_missing_or_circular_reference_is_an_error(reference):
    result = format_bibliography(text=source("book", publisher=reference))
    assert [d.code for d in result.diagnostics if d.severity == "error"] == ["missing_xdata"]


@pytest.mark.parametrize("fields", [{"year": "in press"}, {"year": "", "pubstate": "inpress"}])
def test_a_work_in_press_is_the_newest(fields):
    entries = source("book", "old") + source("book", "undated", year="[n.d.]")
    result = format_bibliography(
        text=entries + source("book", **fields), style_options={"sort": "newest"}
    )
    assert [entry.key for entry in result.entries] == ["a", "old", "undated"]


@pytest.mark.parametrize(("style", "expected"), [("unsrt-web", "[1, 2]"), ("unsrt", "[2, 1]")])
def test_only_the_web_styles_sort_the_numbers_in_a_citation(style, expected):
    result = format_bibliography(text=source("book") + source("book", "b"), style=style)
    assert " ".join(result.cite("b,a").split()) == expected


@pytest.mark.parametrize("style", ["plain-web", "apa-web"])
@pytest.mark.parametrize(
    ("kind", "field"), [("misc", "title"), ("inproceedings", "booktitle"), ("article", "journal")]
)
@pytest.mark.parametrize("url", ["https://example.org/a-b/Cd", "https://example. org/a-b/Cd"])
def test_a_change_of_case_does_not_break_a_url(style, kind, field, url):
    entry = f"@{kind}{{a, author = {{Ada Quill}}, year = 2020, {field} = {{Mud ({url})}}}}"
    html = format_bibliography(text=entry, style=style).render("html")
    assert 'href="https://example.org/a-b/Cd"' in html
