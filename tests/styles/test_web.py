"""What the -web styles print and link. Repair is off, so that only the style is tested."""

import re
from html import unescape

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.styles.builtin import WEB_STYLES
from tests.support import texlive
from tests.support.builtin_in_bibtex import copy_out
from tests.support.style_databases import generate

#: The -web styles that have the classic layout and full names.
CLASSIC_STYLES = [name for name in WEB_STYLES if name not in ("apa-web", "abbrv-web")]
TIDES = "author = {Ada Quill}, title = {Tides}, year = 2020"


def formatted(text, style="plain-web", cite=None):
    return format_bibliography(text=text, style=style, cite=cite, repair=False, link_titles=False)


def links(entry):
    return [unescape(url) for url in re.findall(r'href="([^"]*)"', entry.html)]


@pytest.mark.parametrize(
    ("fields", "text", "targets"),
    [
        ("doi = {10.5555/a\\_b}", "doi:10.5555/a_b.", ["https://doi.org/10.5555/a_b"]),
        ("doi = {http://dx.doi.org/10.5555%2Fx}", "doi:10.5555/x.", ["https://doi.org/10.5555/x"]),
        (
            "doi = {10.5555/<3>--#%~&}",
            "doi:10.5555/<3>--#%~&.",
            ["https://doi.org/10.5555/%3C3%3E--%23%25~&"],
        ),
        (
            "doi = {10.5555/X}, url = {https://doi.org/10.5555/x}",
            "doi:10.5555/X.",
            ["https://doi.org/10.5555/X"],
        ),
        (
            "doi = {10.5555/x}, url = {https://example.org/10.5555/x}",
            "https://example.org/10.5555/x, doi:10.5555/x.",
            ["https://example.org/10.5555/x", "https://doi.org/10.5555/x"],
        ),
        (
            "url = {https://example.org/~a{\\_}b%20c#d}, urldate = {2021-02-03}",
            "https://example.org/~a_b%20c#d (accessed 2021-02-03).",
            ["https://example.org/~a_b%20c#d"],
        ),
        (
            "url = {http://example.org/a; http://example.org/b}",
            "http://example.org/a, http://example.org/b.",
            ["http://example.org/a", "http://example.org/b"],
        ),
        (
            "url = {https://example.org/a b}",
            "https://example.org/a%20b.",
            ["https://example.org/a%20b"],
        ),
        (
            "eprint = {https://example.org/a b}",
            "https://example.org/a%20b.",
            ["https://example.org/a%20b"],
        ),
        ("url = {www.example.org}", "https://www.example.org.", ["https://www.example.org"]),
        ("url = {example.org/a}", "https://example.org/a.", ["https://example.org/a"]),
        ("url = {../papers/a.pdf}", "../papers/a.pdf.", ["../papers/a.pdf"]),
        ("url = {javascript:a.b/c}", "javascript:a.b/c.", []),
        (
            "eprint = {2301.01234}, primaryclass = {cs.LG}, url = {arxiv.org/abs/2301.01234}",
            "arXiv:2301.01234 [cs.LG].",
            ["https://arxiv.org/abs/2301.01234"],
        ),
        (
            "eprint = {arXiv:hep-th/9901001}",
            "arXiv:hep-th/9901001.",
            ["https://arxiv.org/abs/hep-th/9901001"],
        ),
        ("eprint = {1234.567}, archiveprefix = {ascl}", "ascl:1234.567.", []),
        (
            "eprint = {https://example.org/a.pdf}, doi = {10.5555/x}",
            "doi:10.5555/x.",
            ["https://doi.org/10.5555/x"],
        ),
        ("pubmed = 123", "PMID:123.", ["https://pubmed.ncbi.nlm.nih.gov/123"]),
    ],
)
def test_links(fields, text, targets):
    (entry,) = formatted(f"@article{{a, {TIDES}, journal = {{J}}, {fields}}}").entries
    assert entry.text == f"Ada Quill. Tides. J, 2020. {text}"
    assert links(entry) == targets


@pytest.mark.parametrize("style", CLASSIC_STYLES)
@pytest.mark.parametrize(
    ("source", "text"),
    [
        (
            "@software{a, author = {Ada Quill}, title = {PondKit}, version = {1.2}, year = 2022,"
            " publisher = {Fen Archive}, doi = {10.5555/p}, url = {https://doi.org/10.5555/p}}",
            "Ada Quill. PondKit. Version 1.2, Fen Archive, 2022. doi:10.5555/p.",
        ),
        (
            "@dataset{a, editor = {Bo Reed}, title = {Silt Depths}, version = 3, year = 2022}",
            "Bo Reed, editor. Silt Depths. Data set, version 3, 2022.",
        ),
        (
            "@online{a, organization = {Fen Lab}, title = {Why Mud?}, url = {http://example.org}}",
            "Fen Lab. Why Mud? http://example.org.",
        ),
        (
            "@misc{a, title = {Mud}, howpublished = {\\url{http://example.org}},"
            " url = {http://example.org}, urldate = {2021-02-03}}",
            "Mud. http://example.org. Accessed 2021-02-03.",
        ),
    ],
    ids=["software", "dataset", "online", "misc"],
)
def test_modern_works(style, source, text):
    bibliography = formatted(source, style)
    assert [entry.text for entry in bibliography.entries] == [text]
    assert bibliography.diagnostics == []


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ("plain-web", [("a", "1"), ("b", "2"), ("z", "3")]),
        ("unsrt-web", [("b", "1"), ("z", "2"), ("a", "3")]),
        ("alpha-web", [("a", "Qui20a"), ("b", "Qui20b"), ("z", "Zor99")]),
        ("unsrtalpha-web", [("b", "Qui20a"), ("z", "Zor99"), ("a", "Qui20b")]),
        ("authoryear-web", [("a", None), ("b", None), ("z", None)]),
    ],
)
def test_order_and_labels(style, expected):
    database = """
        @misc{z, author = {Al Zorn}, title = {Ash}, year = 1999}
        @misc{a, author = {Ada Quill}, title = {The Ebb}, year = 2020}
        @misc{b, author = {Ada Quill}, title = {Flow}, year = 2020}
    """
    entries = formatted(database, style, cite="b,z,a").entries
    assert [(entry.key, entry.label) for entry in entries] == expected


@pytest.mark.parametrize("style", CLASSIC_STYLES)
def test_every_entry_can_be_cited_by_name(style):
    database = """
        @misc{two, author = {Ida ter Plas and Bo Reed}, title = {A}, year = 2001}
        @misc{three, author = {Ada Quill and Bo Reed and Li Ng}, title = {B}, year = 2002}
        @book{edited, editor = {Li Ng}, title = {C}, publisher = {P}, year = 2003}
        @online{unsigned, title = {Tide Clock}, url = {https://example.org}}
        @misc{z, title = {Z}, note = {\\citeauthor{two}; \\citeauthor{three}; \\citeauthor*{three};
            \\citeauthor{unsigned}, \\citeyear{unsigned}; \\citeauthor{edited}, \\citeyear{edited}}}
    """
    texts = {entry.key: entry.text for entry in formatted(database, style).entries}
    assert texts["z"] == (
        "Z. ter Plas and Reed; Quill et al.; Quill, Reed, and Ng; Tide Clock, n.d.; Ng, 2003."
    )


def test_letters_continue_after_z():
    database = "".join(f"@misc{{k{number}, {TIDES}}}\n" for number in range(54))
    labels = [entry.label for entry in formatted(database, "alpha-web").entries]
    assert labels[25:28] + labels[-2:] == ["Qui20z", "Qui20aa", "Qui20ab", "Qui20ba", "Qui20bb"]


@pytest.mark.parametrize(("link", "warnings"), [("", 1), ("doi = {10.5555/x}", 0)])
def test_a_missing_detail_matters_only_without_a_link(link, warnings):
    diagnostics = formatted(f"@article{{a, {TIDES}, {link}}}").diagnostics
    assert ["empty journal in a" in warning.message for warning in diagnostics] == [True] * warnings


@pytest.mark.parametrize("classic", ["plain", "unsrt", "alpha", "abbrv"])
def test_the_layout_is_the_classic_one(classic, tmp_path):
    """The two differ by the links alone, which come last."""
    text = texlive.SAMPLE.read_text()
    expected = formatted(text, copy_out(classic, tmp_path)).entries
    for ours, theirs in zip(formatted(text, f"{classic}-web").entries, expected, strict=True):
        assert ours.label == theirs.label
        assert ours.html.startswith(theirs.html)


@pytest.mark.parametrize("style", WEB_STYLES)
def test_any_mix_of_fields_is_typeset_without_an_error(style):
    bibliography = formatted(generate(seed=1, size=200, modern=True), style)
    assert len(bibliography.entries) == 220
    assert [item for item in bibliography.diagnostics if item.severity == "error"] == []
