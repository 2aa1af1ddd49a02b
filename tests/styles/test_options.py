"""The options of the -web styles. All works are invented."""

import re
from html import unescape

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.styles.builtin import STYLES, WEB_STYLES, assemble
from sphinx_bst.styles.languages import ENGLISH, LANGUAGES, translation
from sphinx_bst.styles.options import StyleOptions
from tests.support.builtin_in_bibtex import copy_out

DATABASE = r"""
@book{vance_1, author = {Vance, Ola Bo and ter Plas, Jr., Ida}, title = {Sluices and Gates},
  edition = 2, publisher = {Fen Press}, year = 2020, month = nov, isbn = {978-0-00-000000-2},
  url = {https://example.org/s}}
@article{quill, author = {Ada Quill and Bo Reed and Li Ng}, title = {Small Ponds}, journal = {J},
  pages = {4--6}, date = {2020-03-15}, pdf = {papers/a b.pdf}, code = {example.org/a_b?c&d#e%20}}
@misc{sand, author = {Sy Sand}, title = {Gates}, year = 2020, month = 3, day = 2}
@misc{undated, author = {Al Abel}, title = {Mud}, note = {Draft}}
@misc{yew, author = {Yo Yew}, title = {Silt}, year = 999}
"""


def formatted(style="plain-web", **options):
    return format_bibliography(text=DATABASE, style=style, style_options=options)


def spaced(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("full", "Ola Bo Vance and Ida ter Plas, Jr. Sluices"),
        ("initials", "O. B. Vance and I. ter Plas, Jr. Sluices"),
        ("surname-first", "Vance, O. B. and ter Plas, I., Jr. Sluices"),
    ],
)
def test_names(names, expected):
    assert spaced(formatted(names=names)["vance_1"].text).startswith(expected)


@pytest.mark.parametrize(
    ("style", "label", "expected"),
    [
        ("authoryear-web", "number", "[4]"),
        ("plain-web", "alpha", "[VtP20]"),
        ("apa-web", "key", "[vance_1]"),
        ("unsrt-web", "author-year", "(Vance and ter Plas, 2020)"),
    ],
)
def test_label(style, label, expected):
    assert spaced(formatted(style, label=label).cite(["vance_1"])) == expected


@pytest.mark.parametrize(
    ("sort", "expected"),
    [
        ("author", "undated quill sand vance_1 yew"),
        ("cited", "vance_1 quill sand undated yew"),
        ("oldest", "yew sand quill vance_1 undated"),
        ("newest", "vance_1 quill sand yew undated"),
    ],
)
@pytest.mark.parametrize(("style", "language"), [("alpha-web", "en"), ("apa-web", "ru")])
def test_sort(sort, expected, style, language):
    entries = formatted(style, sort=sort, language=language)
    assert [entry.key for entry in entries] == expected.split()


def test_title_case():
    assert "Small ponds." in formatted()["quill"].text
    assert "Small Ponds." in formatted(title_case="keep")["quill"].text


def test_hidden_fields_still_sort_and_cause_no_warning():
    assert spaced(formatted()["vance_1"].text).endswith(
        "November 2020. ISBN 978-0-00-000000-2. https://example.org/s."
    )
    bibliography = formatted(hide=["month", "isbn", "url", "publisher"], sort="newest")
    first = bibliography.entries[0]
    assert spaced(first.text).endswith("Sluices and Gates. Second edition, 2020.")
    assert "example.org" not in first.html
    assert [item for item in bibliography.diagnostics if item.severity != "note"] == []


@pytest.mark.parametrize("style", ["plain-web", "apa-web"])
def test_links(style):
    entry = formatted(style, links=["pdf", "slides", "code"])["quill"]
    assert entry.text.endswith(". [pdf] [code]")
    assert [unescape(url) for url in re.findall('href="([^"]*)"', entry.html)] == [
        "papers/a%20b.pdf",
        "https://example.org/a_b?c&d#e%20",
    ]


def test_a_link_field_may_have_the_name_of_a_function_of_the_style():
    text = "@misc{a, title = {Mud}, year = 2020, date = {https://example.org}}"
    options = {"style_options": {"links": "date"}, "repair": False}
    assert format_bibliography(text=text, **options)["a"].text == "Mud, 2020. [date]"


@pytest.mark.parametrize(
    ("language", "ending", "citation"),
    [
        ("de", "Seiten 4–6, März 2020.", "Quill u. a. (2020); Vance und ter Plas (2020)"),
        ("pt_BR", "páginas 4–6, março de 2020.", "Quill et al. (2020); Vance e ter Plas (2020)"),
        ("ru", "с. 4–6, март 2020.", "Quill и др. (2020); Vance и ter Plas (2020)"),
        ("ja", "4–6頁, 2020年3月.", "Quill ほか (2020); Vance と ter Plas (2020)"),
    ],
)
def test_language(language, ending, citation):
    bibliography = formatted("authoryear-web", language=language)
    assert spaced(bibliography["quill"].text).endswith(ending)
    assert spaced(bibliography.cite(["quill", "vance_1"], "citet")) == citation


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_each_language_has_every_word(language):
    months, short_months, words, headings = translation(language)
    assert len(months.split("|")) == len(short_months.split("|")) == 12
    english = translation(ENGLISH)
    assert (list(words), list(headings)) == (list(english.words), list(english.headings))
    for name, text in words.items():
        assert sorted(re.findall("{.*?}", text)) == sorted(re.findall("{.*?}", english.words[name]))


def test_an_unsupported_project_language_is_english():
    options = StyleOptions().with_default_language("sv_SE")
    assert assemble("plain-web", options) == assemble("plain-web")


def test_a_copy_keeps_its_citation_format(tmp_path):
    copy = copy_out("apa-web", tmp_path, StyleOptions(language="de"))
    bibliography = format_bibliography(text=DATABASE, style=copy)
    citation = bibliography.cite(["vance_1", "quill"], "citet")
    assert spaced(citation) == "Quill u. a. (2020); Vance und ter Plas (2020)"


def test_an_invalid_declaration_in_a_copy_causes_only_a_warning(tmp_path):
    copy = copy_out("apa-web", tmp_path)
    copy.write_text(copy.read_text("utf-8").replace('sort} {"true"}', 'sort} {"yes"}'), "utf-8")
    bibliography = formatted(copy)
    (warning,) = [item for item in bibliography.diagnostics if item.severity != "note"]
    assert (warning.code, warning.file) == ("bad_style_declaration", str(copy))
    assert len(bibliography) == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "full"}, "no style option 'name'; the options are .*; did you mean 'names'"),
        ({"names": "short"}, "'names' must be one of full, initials, surname-first, not 'short'"),
        ({"language": "sv"}, "'language' must be one of en, de, "),
        ({"hide": ["mnth"]}, "'mnth', which no built-in style prints; did you mean 'month'"),
        ({"hide": 3}, "'hide' must be a list of fields"),
        ({"links": ['a"}']}, "is not a field name"),
        ({"links": ["title"]}, "already uses"),
        ({"links": ["book"]}, "is the name of an entry type"),
        ("names=full", "must be a dict"),
    ],
)
def test_invalid_options(options, message):
    with pytest.raises(BstError, match=message):
        StyleOptions.from_mapping(options)


def test_options_as_text():
    options = StyleOptions.from_assignments(
        ["hide=month, url sort=oldest", "sort=newest;hide=isbn"]
    )
    assert options == StyleOptions(sort="newest", hide=("month", "url", "isbn"))
    with pytest.raises(BstError, match="NAME=VALUE"):
        StyleOptions.from_assignments(["initials"])


@pytest.mark.parametrize(
    ("name", "advice"),
    [("plain", "use 'plain-web'"), ("plain-web", "remove or rename that file")],
)
def test_options_for_a_file_cause_a_warning(name, advice, tmp_path):
    diagnostics = formatted(copy_out(name, tmp_path), names="initials").diagnostics
    (warning,) = [item for item in diagnostics if item.code == "style_options_ignored"]
    assert advice in warning.message


@pytest.mark.parametrize("name", STYLES)
def test_no_helper_function_has_the_name_of_an_entry_type(name):
    """BibTeX would call it for an entry of that type."""
    options = StyleOptions(label="alpha", links=("pdf",), hide=("url",))
    functions = re.findall(r"^FUNCTION \{(.*?)\}", assemble(name, options), re.MULTILINE)
    types_of_other_styles = {
        *("archive", "artwork", "audio", "collection", "image", "legal", "letter", "link", "map"),
        *("movie", "music", "periodical", "reference", "report", "review", "set", "standard"),
        *("thesis", "video"),
    }
    assert "misc" in functions
    assert not types_of_other_styles.intersection(functions)


@pytest.mark.parametrize("name", WEB_STYLES)
def test_only_apa_omits_the_isbn(name):
    assert ("ISBN 978-0-00-000000-2" in formatted(name)["vance_1"].text) == (name != "apa-web")
