"""Databases as users have them, from their bytes to the printed entries.

A case has a ``bib``, and may have:

style, cite, encoding, newline
    How it is formatted and saved.
has, lacks, html, links, keys
    Text in this order, text that is absent, pieces of HTML, all link targets, all keys.
says, quiet, untouched
    Words in the diagnostics; no warning or error; no repair, and the .bbl of no repair.
always, never, always_linked, allows
    Under every style of `STYLES`: text in any case, absent text or link, a link to the first of
    ``links`` that is spelled out at most once, and the `LEFTOVERS` that belong to its text.
"""

import re
from html import unescape
from pathlib import Path

import pytest

from sphinx_bst import format_bibliography
from tests.support.repair_cases import CASES
from tests.support.texlive import needs_texlive

BUILT_IN = ["plain-web", "unsrt-web", "authoryear-web", "plain", "unsrt", "alpha", "abbrv"]
STYLES = [
    *("plain-web", "authoryear-web", "plain", "plainnat", "plainurl", "apalike", "IEEEtran"),
    *("ACM-Reference-Format", "apsrev4-2", "elsarticle-num", "elsarticle-harv", "mnras"),
]
LEFTOVERS = ["\\", "{", "}", "<", "amp;", "family="]


def under(style, name):
    return pytest.param(
        CASES[name], style, marks=[] if style in BUILT_IN else needs_texlive, id=f"{name}-{style}"
    )


@pytest.fixture
def formatted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(case, style, repair=True):
        text = case["bib"].replace("\n", case.get("newline", "\n"))
        Path("refs.bib").write_bytes(text.encode(case.get("encoding", "utf-8")))
        return format_bibliography("refs.bib", style, case.get("cite"), repair=repair)

    return run


def text_of(result):
    return " ".join(" ".join(f"{e.label or ''} {e.text}" for e in result.entries).split())


def links_of(result):
    markup = "".join(entry.html for entry in result.entries)
    return [unescape(link) for link in re.findall(r'href="([^"#][^"]*)"', markup)]


@pytest.mark.parametrize(
    ("case", "style"), [under(case.get("style", "plain-web"), name) for name, case in CASES.items()]
)
def test_result(formatted, case, style):
    result = formatted(case, style)
    text = text_of(result)
    markup = "".join(entry.html for entry in result.entries)
    problems = "\n".join(str(d) for d in result.diagnostics if d.severity != "note")

    assert result.entries
    assert re.search(".*".join(map(re.escape, case.get("has", []))), text), text
    assert [word for word in case.get("lacks", []) if word in text] == [], text
    assert [part for part in case.get("html", []) if part not in markup] == [], markup
    assert [word for word in case.get("says", []) if word not in problems] == [], problems
    assert "<script" not in markup
    if "says" not in case:
        assert ": error: " not in problems
    if "links" in case:
        assert links_of(result) == case["links"]
    if "keys" in case:
        assert [entry.key for entry in result.entries] == case["keys"]
    if case.get("quiet"):
        assert not re.search(": (?:warning|error): ", problems), problems
    if case.get("untouched"):
        assert [d.message for d in result.diagnostics if "repair" in d.code] == []
        assert result.bbl == formatted(case, style, repair=False).bbl


@pytest.mark.parametrize(
    ("case", "style"),
    [
        under(style, name)
        for name, case in CASES.items()
        if case.keys() & {"always", "never", "always_linked"}
        for style in STYLES
    ],
)
def test_under_every_style(formatted, case, style):
    result = formatted(case, style)
    text, links = text_of(result), links_of(result)
    leftovers = [sign for sign in LEFTOVERS if sign not in case.get("allows", "")]
    everything = " ".join([text, *links]).lower()

    assert [word for word in case.get("always", []) if word.lower() not in text.lower()] == [], text
    assert [w for w in case.get("never", []) + leftovers if w.lower() in everything] == [], (
        everything
    )
    assert [link for link in links if "%5C" in link or "%7B" in link] == []
    if case.get("always_linked"):
        # Styles differ in how they spell the DOI resolver's name.
        resolved = [re.sub(r"https?://(dx\.)?doi\.org", "https://doi.org", link) for link in links]
        assert case["links"][0] in resolved
        assert text.count(case["links"][0].removeprefix("https://doi.org/")) <= 1, text
