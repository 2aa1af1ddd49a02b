"""Selecting entries and running a style over them. All the works are invented."""

import pytest

from sphinx_bst.core import reading as loading
from sphinx_bst.core.document import lines_of, plain_text
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import Options
from sphinx_bst.styles.lookup import read_style
from tests.support.texlive import needs_texlive

DATABASE = r"""@misc{Reply, author = {Al Abel}, title = {Reply}, note = {To \citet{first}}}
@misc{first, author = {Zia Zell}, title = {First}, note = {After \cite{oldest}}, year = 2001}
@misc{oldest, author = {Mo Moss}, title = {Oldest}}
@book{bare, title = {Bare \nosuchmacro}, title = {Again}}
% @misc{hidden, author = {Hy Hide}, title = {Hidden}}
@online{part, author = {Bo Beck}, date = {2003-01}, crossref = {first}}
"""


def formatter(style="unsrt", text=DATABASE, **choices):
    options = Options(**choices)
    database = loading.from_text("refs.bib", text)
    return Formatter([database], read_style(style, [], options), options)


def keys(listing):
    return [entry.key for entry in listing.document.entries]


@pytest.mark.parametrize("repair", [True, False])
def test_entries_bring_in_those_that_they_cite(repair):
    listing = formatter(repair=repair).listing(["reply"])
    assert keys(listing) == ["Reply", "first", "oldest"]
    assert listing.locations["oldest"] == ("refs.bib", 3)
    assert listing.problems == ()


def test_entries_are_named_only_where_a_citation_needs_it():
    def named(listing):
        return [entry.key for entry in listing.document.entries if entry.author_year]

    assert named(formatter().listing(["reply"])) == ["first"]
    assert named(formatter().listing(["reply"], named=True)) == ["Reply", "first", "oldest"]


@pytest.mark.parametrize("repair", [True, False])
def test_what_is_wrong_with_an_entry_points_at_its_line(repair):
    found = formatter(repair=repair).listing(["bare"]).diagnostics
    assert {"repeated_field", "style_warning", "unknown_macro"} <= {one.code for one in found}
    assert {one.location for one in found} == {"refs.bib:4"}


def test_an_entry_behind_a_comment_is_used_only_by_its_key():
    assert "hidden" not in keys(formatter().listing())
    listing = formatter().listing(["hidden"])
    assert keys(listing) == ["hidden"]
    assert "commented_out_entry" in {found.code for found in listing.problems}


def test_a_file_of_another_format_is_reported_despite_a_note():
    listing = formatter(text="TY  - JOUR\nAD  - a@example.org\n").listing()
    assert "not_a_database" in {found.code for found in listing.problems}


def test_an_unknown_key_loses_no_other():
    listing = formatter().listing(["frist", "oldest"])
    assert keys(listing) == ["oldest"]
    assert "did you mean 'first'" in listing.problems[0].message


def test_the_catalog_has_entries_as_written_and_as_repaired():
    catalog = formatter().catalog
    (written,), (repaired,) = catalog.as_written(["part"]).records, catalog.records(["part"])
    assert (written.type, written.fields["title"]) == ("online", "First")
    assert (repaired.type, repaired.fields["year"]) == ("misc", "2003")


def test_separate_entries_have_no_letter_behind_the_year():
    text = "".join(f"@misc{{{key}, author = {{Abel}}, title = {{T}}, year = 2001}}" for key in "ab")
    formatting = formatter("authoryear-web", text)

    def texts(listing):
        return [plain_text(next(lines_of(entry.body))) for entry in listing.document.entries]

    assert texts(formatting.listing()) == ["Abel. T, 2001a.", "Abel. T, 2001b."]
    assert texts(formatting.separate_entries(["a", "b"])) == ["Abel. T, 2001."] * 2


def test_an_entry_that_the_style_passes_over_is_reported(tmp_path):
    style = tmp_path / "books.bst"
    style.write_text(
        r"""ENTRY {title}{}{}
        FUNCTION {book} { "\bibitem{" cite$ * "}A." * write$ newline$ }
        FUNCTION {misc} {}
        READ ITERATE {call.type$}"""
    )
    listing = formatter(style, "@book{a, title={A}}\n@misc{b, title={B}}").listing()
    (found,) = (one for one in listing.problems if one.code == "entry_left_out")
    assert (found.key, found.location) == ("b", "refs.bib:2")


@needs_texlive
def test_a_control_entry_steers_the_style_in_silence():
    text = """@IEEEtranBSTCTL{options, CTLuse_url = "no"}
    @misc{a, author = {Al Abel}, title = {T}, url = {https://example.org}}"""
    listing = formatter("IEEEtran", text).listing()
    assert "example.org" not in listing.bbl
    assert [found for found in listing.problems if found.severity != "note"] == []
