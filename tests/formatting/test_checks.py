"""Bugs in a style, and blank entries."""

import pytest

from sphinx_bst import format_bibliography, read_bbl
from sphinx_bst.cli import main

# Invented works, and a style that pops one value too many after each entry.
WORKS = "@misc{a, title = {Tides}}\n@misc{b, title = {Silt}}\n"
STYLE = r"""
ENTRY {title} {} {}
FUNCTION {misc} { OUTPUT pop$ }
READ
ITERATE {call.type$}
"""
ITEM = r'"\bibitem{" cite$ * "} " * title * write$ newline$'


@pytest.fixture
def style(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "refs.bib").write_text(WORKS)
    (tmp_path / "buggy.bst").write_text(STYLE.replace("OUTPUT", ITEM))
    return tmp_path / "buggy.bst"


@pytest.mark.parametrize("output", ["text", "bbl"])
def test_a_bug_that_loses_no_entry_is_information_once(style, capsys, output):
    assert main(["render", "refs.bib", "--style", "buggy", "--to", output]) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("buggy.bst: information: this style has a bug")


def test_strict_reports_the_bug_as_an_error(style, capsys):
    assert main(["render", "refs.bib", "--style", "buggy", "--strict"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("buggy.bst:3: error: pop$")
    assert "2 times in all" in line


def test_a_bug_that_loses_the_entry_is_an_error(style):
    style.write_text(STYLE.replace("OUTPUT", ""))
    diagnostics = format_bibliography("refs.bib", style).diagnostics
    assert [(d.code, d.severity, d.key) for d in diagnostics] == [
        ("bst_error", "error", "a"),
        ("bst_error", "note", "b"),  # It is counted in the first.
    ]


@pytest.mark.parametrize("text", ["", "% only a comment\n\n"])
def test_an_empty_style_is_an_error(style, capsys, text):
    style.write_text(text)
    assert main(["render", "refs.bib", "--style", "buggy"]) == 1
    assert "[empty_style]" in capsys.readouterr().err


def test_a_blank_entry_gets_a_warning():
    diagnostics = read_bbl(text="\\bibitem{a} Tides.\n\\bibitem{b} \\relax .").diagnostics
    assert [(d.code, d.key) for d in diagnostics] == [("blank_entry", "b")]
