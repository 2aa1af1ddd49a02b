"""Citations, beside what the real natbib prints for them."""

import re
import subprocess
from functools import cache
from itertools import product

import pytest

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.document import (
    AuthorYear,
    Entry,
    Font,
    Reference,
    Styled,
    plain_text,
    walk,
)
from sphinx_bst.core.reading import from_text
from sphinx_bst.formatting.bbl import from_bbl
from sphinx_bst.formatting.citations import CitationRequest, CitedWork, resolve
from sphinx_bst.formatting.citer import Cited, Citer, cited_with_notes
from sphinx_bst.formatting.options import Options
from sphinx_bst.journal.citation_style import (
    CitationKind,
    CitationStyle,
    style_of_format,
)

NUMERIC, AUTHOR_YEAR, SUPER = CitationKind

# Invented works.
BBL = r"""
\begin{thebibliography}{9}
\bibitem[Hale et~al.(1987)Hale, Quinn, and Oyen]{hale} A.
\bibitem[Ito(2001{\natexlab{a}})]{itoa} B.
\bibitem[Ito(2001{\natexlab{b}})]{itob} C.
\bibitem[Ito(2003)]{itoc} D.
\bibitem[ter Plas(2005)]{plas} E.
\bibitem[Roy(2005)]{roy} F.
\bibitem[Zell and Abel(1999)]{zell} G.
\end{thebibliography}
"""


@cache
def entries(kind):
    listing = from_bbl(
        from_text("works.bbl", BBL), None, Options(citation_style=CitationStyle.of(kind=kind))
    )
    return {entry.key: entry for entry in listing.document.entries}


def cite(command, keys, before="", after="", kind=NUMERIC, compress=False, citation_format=()):
    notes = ((before,) if before else (), (after,) if after else ())
    style = CitationStyle.of(kind=kind, sort=compress, ranges=compress)
    style = style_of_format(dict(citation_format)).over(style)
    return written(command, cited_with_notes(keys.split(","), *notes), style)


def written(command, cited, style, seen=None):
    works = {key: CitedWork(entry, style) for key, entry in entries(style.kind).items()}
    return resolve(CitationRequest(command, tuple(cited)), works.get, style, seen).text


def text(*arguments, **options):
    return " ".join(plain_text(cite(*arguments, **options)).split())


def natbib(folder, options, cases):
    lines = [
        rf"<\{command}{f'[{before}][{after}]' if before or after else ''}{{{keys}}}>\par"
        for command, keys, before, after in cases
    ]
    (folder / "job.tex").write_text(
        rf"\documentclass{{article}}\usepackage[T1]{{fontenc}}\usepackage{{lmodern}}"
        rf"\usepackage[{options}]{{natbib}}\pagestyle{{empty}}\raggedright\begin{{document}}"
        + "\n".join([*lines, BBL])
        + r"\end{document}"
    )
    for _ in range(2):
        run = ["pdflatex", "-interaction=nonstopmode", "job"]
        subprocess.run(run, cwd=folder, check=True, capture_output=True)
    page = subprocess.check_output(["pdftotext", "-raw", "job.pdf", "-"], cwd=folder, text=True)
    return [" ".join(shown.split()) for shown in re.findall(r"<(.*?)>", page, re.DOTALL)]


KEYS = [
    "hale",
    "plas",
    "itoa",
    "itoa,itob,roy",
    "itoa,itob,itoc",
    "zell,hale",
    "roy,itoa,itob,hale",
]
NOTES = [("", ""), ("", "ch. 2"), ("cf.", ""), ("cf.", "ch. 2")]
BRACKETED = ["cite", "citep", "citep*", "citet", "citet*", "Citet", "citealp", "citealt"]
BARE = ["citeauthor", "citeauthor*", "Citeauthor", "citeyear", "citeyearpar"]


@pytest.mark.needs("pdflatex", "pdftotext")
@pytest.mark.parametrize(
    ("options", "kind", "compress"),
    [
        ("round", AUTHOR_YEAR, False),
        ("numbers,square,comma", NUMERIC, False),
        ("numbers,square,comma,sort&compress", NUMERIC, True),
    ],
)
def test_prints_what_natbib_prints(tmp_path, options, kind, compress):
    cases = [
        (command, keys, before, after)
        for command, keys, (before, after) in product(BRACKETED, KEYS, NOTES)
        # In a textual citation, natbib repeats the first note for every key.
        if not (before and "," in keys and command.lower().startswith(("citet", "citealt")))
    ]
    cases += [(command, keys, "", "") for command, keys in product(BARE, KEYS)]
    if kind is NUMERIC:
        # With numbers, natbib forgets the capital that it was asked for.
        cases = [case for case in cases if not (case[0].istitle() and case[1] == "plas")]
    ours = {case: text(*case, kind=kind, compress=compress) for case in cases}
    assert ours == dict(zip(cases, natbib(tmp_path, options, cases), strict=True))


@pytest.mark.needs("pdflatex", "pdftotext")
def test_superscripts_have_the_characters_of_natbib(tmp_path):
    commands = ["cite", "citep", "citet", "citealt"]
    cases = list(product(commands, KEYS, [""], ["", "ch. 2"]))
    theirs = natbib(tmp_path, "super,comma,sort&compress", cases)
    ours = [text(*case, kind=SUPER, compress=True) for case in cases]
    # A PDF does not tell where a superscript has a space beside it.
    assert [c.replace(" ", "") for c in ours] == [c.replace(" ", "") for c in theirs]


def test_a_superscript_leaves_its_notes_on_the_line():
    mark = Styled(Font.SUPERSCRIPT, (Reference("roy", ("6",)),))
    assert cite("citep", "roy", "see", "p. 3", kind=SUPER) == ("see", mark, " p. 3")


@pytest.mark.parametrize("kind", CitationKind)
@pytest.mark.parametrize("command", BRACKETED + BARE)
def test_each_key_is_linked_once(command, kind):
    nodes = walk(cite(command, "itoa,itob,roy", kind=kind))
    assert [node.key for node in nodes if isinstance(node, Reference)] == ["itoa", "itob", "roy"]


def test_an_unknown_key_is_shown_and_not_linked():
    assert cite("citep", "roy,nobody") == ("[", Reference("roy", ("6",)), ", nobody?]")


def test_punctuation_can_be_set():
    parts = {"open": "[", "close": "]", "separator": " | ", "author_year_separator": " "}
    written = text("citep", "roy,itoc", kind=AUTHOR_YEAR, citation_format=parts)
    assert written == "[Roy 2005 | Ito 2003]"


def test_a_note_between_keys_keeps_them_in_their_order():
    citer = Citer(entries(NUMERIC).get, CitationStyle.of(sort=True, ranges=True))
    cited = [Cited("itob", after=("p. 1",)), Cited("hale"), Cited("itoa")]
    assert plain_text(citer.cite("citep", cited)) == "[3, p. 1; 1; 2]"


def test_sorting_does_not_give_the_page_of_one_work_to_another():
    citer = Citer(entries(NUMERIC).get, CitationStyle.of(sort=True))
    cited = [Cited("itob"), Cited("hale", after=("p. 1",))]
    assert plain_text(citer.cite("citep", cited)) == "[3, 1, p. 1]"


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ([("10",), ("8",), ("9",), ("2",)], "[2, 8–10]"),
        ([("A", "1"), ("A", "2"), ("A", "3"), ("B", "4")], "[A1–A3, B4]"),
        ([("Roy84",), ("Roy85",), ("Roy86",)], "[Roy84, Roy85, Roy86]"),
    ],
)
def test_only_running_numbers_make_ranges(labels, expected):
    listed = {str(key): Entry(str(key), label, ()) for key, label in enumerate(labels)}
    citer = Citer(listed.get, CitationStyle.of(sort=True, ranges=True))
    assert plain_text(citer.cite("citep", [Cited(key) for key in listed])) == expected


@pytest.mark.parametrize(
    ("citation_format", "expected"),
    [
        ({}, "(Ito, 2001a,b, 2003)"),
        ({"year_separator": ", "}, "(Ito, 2001a, b, 2003)"),
        ({"year_separator": ";"}, "(Ito, 2001a;b;2003)"),
        ({"year_separator": "; ", "letter_separator": ";"}, "(Ito, 2001a;b; 2003)"),
        ({"repeat_years": True}, "(Ito, 2001a, 2001b, 2003)"),
        ({"repeat_authors": True}, "(Ito, 2001a; Ito, 2001b; Ito, 2003)"),
    ],
)
def test_works_by_the_same_authors(citation_format, expected):
    keys = "itoa,itob,itoc"
    assert text("citep", keys, kind=AUTHOR_YEAR, citation_format=citation_format) == expected


@pytest.mark.parametrize(
    ("citation_format", "expected"),
    [
        ({"sort": True}, "[1, 2, 3, 6, p. 3]"),
        ({"ranges": True}, "[6, 1–3, p. 3]"),
        ({"ranges": True, "range_separator": "-"}, "[6, 1-3, p. 3]"),
        ({"sort": True, "ranges": True, "bracket_each": True}, "[1]–[3], [6, p. 3]"),
    ],
)
def test_several_numbers(citation_format, expected):
    assert (
        text("citep", "roy,hale,itoa,itob", "", "p. 3", citation_format=citation_format) == expected
    )


@pytest.mark.parametrize(
    ("placement", "expected", "raised"),
    [
        ("after", "6 p. 3", ["6"]),
        ("parentheses", "6 (p. 3)", ["6"]),
        ("raised", "6, p. 3", ["6, p. 3"]),
        ("brackets", "[6, p. 3]", []),
    ],
)
def test_the_note_of_a_superscript_can_be_placed(placement, expected, raised):
    nodes = cite("citep", "roy", "", "p. 3", SUPER, citation_format={"superscript_note": placement})
    assert plain_text(nodes) == expected
    assert [plain_text([node]) for node in nodes if isinstance(node, Styled)] == raised


def test_numbers_and_authors_can_have_a_font():
    fonts = {"number_font": "italic", "author_font": "small-caps"}
    number = Reference("roy", (Styled(Font.ITALIC, ("6",)),))
    expected = (Styled(Font.SMALL_CAPS, ("Roy",)), " [", number, "]")
    assert cite("citet", "roy", citation_format=fonts) == expected


def test_only_the_first_citation_names_all_authors():
    style = CitationStyle.of(kind=AUTHOR_YEAR, all_authors_first=True)
    seen = set()
    texts = [plain_text(written("citet", [Cited("hale")], style, seen)) for _ in "12"]
    assert texts == ["Hale, Quinn, and Oyen (1987)", "Hale et\xa0al. (1987)"]


def test_an_ampersand_becomes_a_word_in_the_sentence():
    entry = Entry("zell", None, (), AuthorYear(("Zell & Abel",), (), ("1999",)))
    citer = Citer({"zell": entry}.get, CitationStyle.of(kind=AUTHOR_YEAR, textual_and="and"))
    assert plain_text(citer.cite("citet", [Cited("zell")])) == "Zell and Abel (1999)"
    assert plain_text(citer.cite("citep", [Cited("zell")])) == "(Zell & Abel, 1999)"


def test_an_unknown_font_is_refused():
    with pytest.raises(BstError, match="expected one of normal, italic"):
        style_of_format({"label_font": "gothic"})


def test_sorted_works_follow_the_order_of_a_bibliography():
    works = [("Abel", "n.d."), ("Abel", "2001"), ("Abel", "in press"), ("Abel and Beck", "1999")]
    names = ["Öyen", "Pike", "The Pond Book", "“Silt”", "J.-L. Uhl", "K. Uhl", "U.S. Navy"]
    works += [(name, "2000") for name in names]
    listed = {
        f"{name}, {year}": Entry(f"{name}, {year}", None, (), AuthorYear((name,), (), (year,)))
        for name, year in works
    }
    citer = Citer(listed.get, CitationStyle.of(kind=AUTHOR_YEAR, sort=True, repeat_authors=True))
    citation = citer.cite("citealp", [Cited(key) for key in reversed(listed)])
    assert plain_text(citation).split("; ") == list(listed)
