"""Files that the real biber and BibTeX write for the invented entries of data/biblatex.bib."""

import pytest

from sphinx_bst.core.document import plain_text
from sphinx_bst.formatting.writers.text import write_blocks
from sphinx_bst.journal.citation_style import style_of_kind
from tests.support.biblatex_files import convert, written_by

pytestmark = pytest.mark.needs("pdflatex", "biber", "bibtex")

KEYS = "waves,tides,ebb,ebbe,elm,ash,site,silt,dikes,pump,floods,drought".split(",")  # noqa: SIM905
CITE_ALL = "".join(rf"\cite{{{key}}}" for key in KEYS) + r"\printbibliography"
TWO_SECTIONS = (
    r"\newrefsection\cite{tides,elm}\printbibliography"
    r"\newrefsection\cite{waves,ash,tides,drought}\printbiblist{shorthand}"
    r"\newrefcontext[sorting=ydnt]\printbibliography"
)
DOCUMENTS = {
    "numeric": ("biber", "sorting=none", CITE_ALL),
    "author-year": ("biber", "style=authoryear", CITE_ALL),
    "alphabetic": ("bibtex", "style=alphabetic,mincrossrefs=1", CITE_ALL),
    "sections": ("biber", "style=authoryear", TWO_SECTIONS),
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return {
        name: written_by(*document, tmp_path_factory.mktemp("biblatex"))
        for name, document in DOCUMENTS.items()
    }


def texts(bibliography):
    return {entry.key: write_blocks(entry.body) for entry in bibliography.document.entries}


def labels(bibliography):
    entries = bibliography.document.entries
    return {entry.key: entry.label and plain_text(entry.label) for entry in entries}


@pytest.mark.parametrize("name", ["numeric", "alphabetic"])
def test_both_backends_give_the_same_text(files, name):
    expected = {
        "tides": "Ada B. Quill, Jean-Luc van der Reed, Jr., and Fen Works, Inc. Tides of the "
        "Eastmere Ponds: A Survey at T_c ≤ 5%. Pond Letters, 3(2):1–9, 15, March 2020. "
        "doi:10.1000/pond_17.",
        "site": "Pond Trust. Pond Watch. https://example.org/~pond/a%20very_long/path/that/goes/on/"
        "and/on/until/it/must/be/broken/by/the/backend?x=1&y=2#top (accessed 2024-02-05).",
        "silt": "Inés Núñez. Silt. Master’s thesis, Eastmere University, 2021.",
        "dikes": "Board of Dikes and Weirs. Dikes. Technical Report TR-7, Dike Office and Weir "
        "Office, 2007.",
        "floods": "Hy Hale. First Flood. Floods, 1, 2001. Io Ito. Second Flood. Floods, 2, 2002.",
    }
    actual = texts(convert(files[name]))
    assert {key: actual[key] for key in expected} == expected
    for part in ("Zia Zell et al.", "“Still” Water", "e17", "May–June 2019", "arXiv:2101.00001"):
        assert part in actual["waves"]
    for part in ("Élise Møss", "Eastmere and Westmere", "second edition", "1998–2001"):
        assert part in actual["ebb"]


@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_only_message_is_about_the_layout(files, name):
    [note] = [d for d in convert(files[name]).diagnostics if d.severity != "note"]
    assert (note.code, note.severity, note.file) == ("biblatex_layout", "information", "paper.bbl")


@pytest.mark.parametrize("style", [None, "alpha", "plainnat", "apalike"])
def test_no_style_changes_the_order_or_the_numbers(files, style):
    numbers = [*map(str, range(1, len(KEYS))), "DRY"]
    actual = labels(convert(files["numeric"], style))
    assert list(actual.items()) == list(zip(KEYS, numbers, strict=True))


def test_a_dash_stands_for_the_authors_of_the_previous_entry_in_the_file(files):
    actual = texts(convert(files["numeric"], "IEEEtranS"))
    assert [key for key, text in actual.items() if text.startswith("—")] == ["ebbe", "ash"]


def test_alphabetic_labels_are_those_of_the_file(files):
    actual = labels(convert(files["alphabetic"], "plain"))
    assert [actual[key] for key in ("ash", "elm", "drought", "floods", "ebb", "waves")] == [
        *("Abe18a", "Abe18b", "DRY", "Hal01", "Møs98", "Zel+19")
    ]


@pytest.mark.parametrize("style", [None, "unsrt", "apalike"])
def test_an_author_year_file_is_cited_with_its_own_letters(files, style):
    bibliography = convert(files["author-year"], style)
    assert set(labels(bibliography).values()) == {None}
    assert "2018b" in texts(bibliography)["elm"]
    data = bibliography.look_up("elm").entry.author_year
    assert (data.short_authors, data.year, data.suffix) == (("Abel",), ("2018",), "b")


def test_the_user_can_choose_another_kind_of_label(files):
    bibliography = convert(files["author-year"], citation_style=style_of_kind("numeric"))
    assert labels(bibliography)["elm"] == "2"
    assert texts(bibliography)["elm"].endswith("2018.")


def test_related_entries_follow_the_entry_and_are_not_listed(files):
    actual = texts(convert(files["numeric"]))
    assert actual["drought"].endswith("2009. Answered in Io Ito. A Reply. Floods, 10, 2010.")
    assert actual["ebbe"].endswith(f"1995. Trans. as {actual['ebb']}")


def test_refsections_are_merged_in_the_order_that_each_is_printed(files):
    bibliography = convert(files["sections"])
    actual = texts(bibliography)
    assert list(actual) == ["elm", "tides", "waves", "ash", "drought"]
    assert (actual["elm"][-6:], actual["ash"][-6:]) == ("2018a.", "2018b.")
    assert any("2 refsections" in d.message for d in bibliography.diagnostics)
