"""The result of the Python API: its entries, and citations of them."""

import pytest

from sphinx_bst import BstError, format_bibliography, read_bbl

# Invented works.
WORKS = """
@book{quill, author = {Ada Quill and Bo Reed}, title = {Tides}, publisher = {Fen}, year = 2020}
@book{Moss, author = {Mo Moss}, title = {Silt}, publisher = {Fen}, year = 2021}
"""
BBL = r"\begin{thebibliography}{1}\bibitem[Moss(2021)]{moss} Silt.\end{thebibliography}"


@pytest.fixture
def numbered():
    return format_bibliography(text=WORKS)


def test_it_has_a_length_and_yields_its_entries(numbered):
    assert len(numbered) == 2
    assert [(entry.key, entry.label) for entry in numbered] == [("Moss", "1"), ("quill", "2")]


def test_an_empty_bibliography_is_true():
    empty = format_bibliography(text=WORKS, cite=[])
    assert (len(empty), bool(empty)) == (0, True)


def test_an_entry_is_found_by_its_key_in_any_case(numbered):
    assert numbered["moss"] == numbered.entries[0]
    assert "quill" in numbered
    assert "reed" not in numbered
    with pytest.raises(KeyError):
        numbered["reed"]


@pytest.mark.parametrize(
    ("kind", "arguments", "expected"),
    [
        (None, ["quill, Moss"], "[1, 2]"),
        (None, [["quill"], "citet"], "Quill and Reed [2]"),
        (None, ["Moss", "citep", "see", "pp. 3--4"], "[see 1, pp. 3–4]"),
        ("authoryear", ["quill, Moss"], "(Moss, 2021; Quill and Reed, 2020)"),
        ("authoryear", ["Moss", "citeyear"], "2021"),
    ],
)
def test_a_citation_is_one_string(kind, arguments, expected):
    assert format_bibliography(text=WORKS, citation_style=kind).cite(*arguments) == expected


def test_a_citation_links_to_the_rendered_entry_and_its_note_stays_text(numbered):
    citation = numbered.cite("Moss", after="<b>", format="html")
    assert 'href="#cite-Moss"' in citation
    assert "&lt;b&gt;" in citation
    assert 'id="cite-Moss"' in numbered.render("html")


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ({"keys": "quil"}, "key_not_found"),
        ({"keys": "quill", "command": "quote"}, "bad_option"),
        ({"keys": "quill", "format": "json"}, "bad_option"),
    ],
)
def test_a_citation_that_cannot_be_written_is_an_error(numbered, arguments, code):
    with pytest.raises(BstError) as error:
        numbered.cite(**arguments)
    assert error.value.diagnostic.code == code


def test_a_bbl_takes_a_citation_style():
    assert read_bbl(text=BBL).cite("moss") == "(Moss, 2021)"
    assert read_bbl(text=BBL, citation_style="numeric").cite("moss") == "[1]"
    with pytest.raises(BstError, match="numeric, authoryear, super"):
        read_bbl(text=BBL, citation_style="footnote")
