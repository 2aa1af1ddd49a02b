"""Rules defer to what a style does itself. The styles and entries here are invented."""

import pytest

from sphinx_bst import format_bibliography
from tests.support.texlive import needs_texlive

STYLE = r"""
ENTRY {author title year month journal journaltitle date doi url howpublished} {} {}
MACRO {jan} {"Jan"}
FUNCTION {show} { duplicate$ empty$ 'pop$ { write$ newline$ } if$ }
FUNCTION {start} { "\bibitem{" cite$ * "}" * show title show }
FUNCTION {misc} { start BODY }
FUNCTION {default.type} { misc }
EXTRA
READ
FUNCTION {begin} { "\begin{thebibliography}{9}" show }
FUNCTION {end} { "\end{thebibliography}" show }
EXECUTE {begin} ITERATE {call.type$} EXECUTE {end}
"""


@pytest.fixture
def under(tmp_path):
    def run(body, entry, extra=""):
        style = tmp_path / "small.bst"
        style.write_text(STYLE.replace("BODY", body).replace("EXTRA", extra))
        result = format_bibliography(text=entry, style=style)
        rules = [d.message.split()[0] for d in result.diagnostics if d.code == "repaired"]
        return result.entries[0].text, rules

    return run


def test_a_field_that_the_style_prints_is_not_mapped(under):
    entry = "@misc{a, journaltitle={J}, date={2020-01}}"
    assert under("journaltitle show journal show date show", entry) == ("J 2020-01", [])


def test_a_field_that_the_style_only_declares_is_mapped(under):
    entry = "@misc{a, journaltitle={J}, date={2020-01}}"
    assert under("journal show month show year show", entry) == (
        "J Jan 2020",
        ["field_name", "date"],
    )


def test_a_function_that_formats_no_entry_does_not_make_its_type_known(under):
    extra = 'FUNCTION {online} { "Online" }'
    assert under("", "@online{a, title={Tides}}", extra) == ("Tides", ["entry_type"])


def test_a_style_that_names_months_itself_gets_their_numbers(under):
    body = 'month "1" = { "Janvier" } { "Novembre" } if$ show'
    assert under(body, "@misc{a, month={1}}") == ("Janvier", [])


def test_a_style_that_links_the_doi_as_written_keeps_the_url(under):
    body = r"""doi empty$ 'skip$ { "\url{" doi * "}" * show } if$"""
    entry = "@article{a, doi={https://doi.org/10.5555/x}}"
    text, rules = under(body, entry, "FUNCTION {article} { misc }")
    assert (text, rules) == ("https://doi.org/10.5555/x", [])


def test_a_style_that_prints_a_url_as_text_is_given_a_link(under):
    text, _ = under("url show", "@misc{a, url={https://example.org/~a/b%20c}}")
    assert text == "https://example.org/~a/b%20c"


def test_a_style_that_loops_on_the_trial_entry_still_formats_the_real_one(under):
    body = "{ year empty$ #0 = } { } while$"
    assert under(body, "@misc{a, title={Tides}, journaltitle={J}}")[0] == "Tides"


@needs_texlive
def test_a_style_whose_output_cannot_be_typeset_still_gives_its_bbl():
    result = format_bibliography(text="@online{a, url={https://example.org/a}}", style="biblatex")
    assert "https://example.org/a" in result.bbl
