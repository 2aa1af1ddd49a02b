"""`is_silent_in_pybtex` agrees with pybtex. All entries are invented."""

import importlib.util

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.database.pybtex_tolerance import is_silent_in_pybtex

SILENT = [
    "@misc{a, author={Ana Reed, Bo Ware, Cy Young}, title={T}}",
    "@misc{a, author={Reed, A. & Ware, B.}, title={T}}",
    "@misc{a, author={MÃ¼ller, Jo}, title={T}}",
    "@misc{a\n  author={Ana Reed}, title={T}}",
    "@misc{a, author={Ana Reed}}, title={T}}",
    "@misc{a, author={Ana Reed}, title={T}, xdata={none}}",
    "% @misc{a, author={Ana Reed}, title={T}}",
    "@misc{author={Reed}}",
    "@misc{a{b, author={Ana Reed}, title={T}}",
    "@misc{a, crossref={b}}\n@misc{b, crossref={c}}\n@misc{c, author={Reed}, title={T}}",
    "Entries will go here.",
]
REPORTED = [
    "@misc{a, author={Ana Reed} title={T}}",
    "@misc{a, author {Ana Reed}, title={T}}",
    "@misc{a, author={Ana Reed, title={T}}",
    "@misc{a, author={Ana Reed}, title={T}",
    "@misc{a, author={Ana Reed}, title=Spring tides}",
    "@misc{a, author={Ana Reed}, title={T}, title={U}}",
    "@misc{a, author={Ana Reed}, title={T}}\n@misc{a, author={Ana Reed}, title={T}}",
]
CASES = [(text, text in SILENT) for text in SILENT + REPORTED]


@pytest.mark.parametrize(("text", "is_silent"), CASES)
def test_problems_are_classified(text, is_silent):
    result = format_bibliography(text=text, cite=["a"] if text.startswith("%") else None)
    problems = [d for d in result.diagnostics if d.severity != "note"]
    assert {is_silent_in_pybtex(d) for d in problems} == {is_silent}


@pytest.mark.skipif(not importlib.util.find_spec("pybtex"), reason="needs pybtex")
@pytest.mark.parametrize(("text", "is_silent"), CASES)
def test_pybtex_agrees(text, is_silent):
    from pybtex import database, errors

    with errors.capture() as captured:
        database.parse_string(text, "bibtex")
    assert (not captured) == is_silent
