"""apa-web, compared with pandoc and the CSL project's apa.csl."""

import re
import subprocess
from functools import cache
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from sphinx_bst import format_bibliography

ENTRIES = Path(__file__).with_name("apa_entries.bib")
CITATIONS = Path(__file__).with_name("apa_citations.bib")
APA_CSL = "/usr/share/citation-style-language/styles/apa.csl"

needs_pandoc = pytest.mark.needs("pandoc", Path(APA_CSL))

#: Where we differ on purpose: the key, then pandoc's text and ours.
DIFFERENCES = {
    # APA omits a publisher who is also the author.
    "corporate": (" Fen Society.", ""),
    "reportcorp": ("*. Fen Agency.", "*."),
    # pandoc omits what APA asks for.
    "eid": ("(2).", "(2), Article e1002."),
    "software2": ("*PondKit*.", "*PondKit* [Computer software]."),
    "unpublished": ("mud*.", "mud*. Unpublished manuscript."),
    "wordedition": ("(Third)", "(3rd ed.)"),
    # pandoc prints these wrongly.
    "noauthor": (". (11th ed.). Fen", ". Fen"),
    "others": ("K.others.", "K., et al."),
    # Names keep their spelling.
    "foreignjournal": ("Für Teichkunde Und", "für Teichkunde und"),
    "jr": ("Plas, I. ter", "ter Plas, I."),
    "lowercase": ("Npj", "npj"),
    "rpackage": ("*Ponds: Tools for ponds*", "*ponds: Tools for ponds* (R package version 1.2)"),
    "talk": ("Pond conference", "Pond Conference"),
}


def pandoc(database, markdown):
    command = ["pandoc", "--citeproc", "--csl", APA_CSL, "--bibliography", database]
    html = subprocess.check_output(command, input=markdown, encoding="utf-8")
    return BeautifulSoup(html, "html.parser")


def with_italics(html):
    """Return the text, with stars around italics."""
    return " ".join(BeautifulSoup(re.sub("</?(?:em|i)>", "*", html), "html.parser").text.split())


@cache
def ours(database):
    return format_bibliography(database, "apa-web")


def entry(fields, entry_type="article", **options):
    text = f"@{entry_type}{{a, author = {{Ada Quill}}, year = 2020, {fields}}}"
    return format_bibliography(text=text, style="apa-web", style_options=options)["a"].text


@needs_pandoc
@pytest.mark.parametrize("database", [ENTRIES, CITATIONS], ids=lambda path: path.stem)
def test_entries_and_their_order(database):
    page = pandoc(database, "---\nnocite: '@*'\n---")
    expected = {
        item["id"].removeprefix("ref-"): with_italics(item.decode_contents())
        for item in page.select(".csl-entry")
    }
    for key, (theirs, wanted) in DIFFERENCES.items() if database == ENTRIES else ():
        before, match, after = expected[key].rpartition(theirs)
        assert match, f"pandoc no longer differs in {key}"
        expected[key] = before + wanted + after
    assert {entry.key: with_italics(entry.html) for entry in ours(database)} == expected
    # APA ignores "The" when it sorts by title, and pandoc does not.
    with_the = {key for key, text in expected.items() if text.startswith("*The ")}
    assert [entry.key for entry in ours(database) if entry.key not in with_the] == [
        key for key in expected if key not in with_the
    ]
    assert [item for item in ours(database).diagnostics if item.severity != "note"] == []


@needs_pandoc
def test_citations():
    bibliography = ours(CITATIONS)
    groups = [[entry.key] for entry in bibliography]
    groups += [["two", "one"], ["onepress", "one", "onend"], ["u2", "oy", "u1", "n1", "anon"]]
    markdown = [f"[@{'; @'.join(keys)}]" for keys in groups]
    markdown += [f"@{entry.key}" for entry in bibliography]
    page = pandoc(CITATIONS, "\n\n".join([*markdown, "[see @two, p. 3]"]))
    expected = [" ".join(citation.text.split()) for citation in page.select(".citation")]
    # APA spells out "and" in a sentence, which pandoc cannot.
    expected = [text if text[0] == "(" else text.replace(" & ", " and ") for text in expected]
    # Our comma stands outside the quotes.
    expected[expected.index("(“Unsigned Editorial,” 2005)")] = "(“Unsigned Editorial”, 2005)"
    written = [bibliography.cite(keys) for keys in groups]
    written += [bibliography.cite([entry.key], "citet") for entry in bibliography]
    written.append(bibliography.cite(["two"], before="see", after="p. 3"))
    assert [" ".join(text.split()) for text in written] == expected


def test_the_year_is_repeated_with_each_letter():
    assert ours(CITATIONS).cite(["onea", "oneb", "one"]) == "(Abel, 2001, 2003a, 2003b)"


def test_an_ampersand_in_a_name_is_not_spelled_out():
    text = r"@misc{a, author = {{Mud \& Silt} and Zell, Zia}, title = {A}, year = 2005}"
    citation = format_bibliography(text=text, style="apa-web").cite(["a"], "citet")
    assert " ".join(citation.split()) == "Mud & Silt and Zell (2005)"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            "title = {The DNA of PondKit: a Study. Part {Two}}",
            "The DNA of PondKit: A study. Part Two.",
        ),
        (r"title = {On $A + B$ and Vitamin D}", "B and vitamin D."),
        ("title = {Der Schlamm}, language = {de}", "Der Schlamm."),
        ("title = {The Mud}, language = {en-GB}", "The mud."),
        ("title = {A}, journal = {Annals of the fen society}", "Annals of the Fen Society."),
        ("title = {A}, journal = {ponds}", "A. Ponds."),
    ],
)
def test_capital_letters(fields, expected):
    assert " ".join(entry(fields).split()).endswith(expected)


def test_capital_letters_can_be_kept():
    text = entry("title = {Deep Mud}, journal = {Pond letters}", title_case="keep")
    assert text == "Quill, A. (2020). Deep Mud. Pond letters."


@pytest.mark.parametrize("language", ["en", "de"])
def test_letters_beyond_ascii_change_case(language):
    printed = entry("title = {Émile Ünd Σοφία: über}, journal = {über x}", language=language)
    assert "Émile ünd σοφία: Über. Über x" in printed
