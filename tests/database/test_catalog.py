"""Several files, selections, reports, and very large inputs. All entries are invented."""

import pytest

from sphinx_bst.core.reading import Input
from sphinx_bst.core.source import Source
from sphinx_bst.database.catalog import Catalog
from tests.support.repair_cases import style_named

BOOK = "@book{b, author={Reed, Bo}, title={Flow}, publisher={P}, year=2021}\n"


def repaired(*texts, **options):
    sources = [Source(f"{number}.bib", text) for number, text in enumerate(texts, 1)]
    return Catalog(list(map(Input, sources)), style_named("plain"), **options)


def test_each_repair_is_a_note_with_its_rule_and_line():
    text = f"{BOOK}\n@report{{a, title={{40% more}},\n  location={{Ely}}}}"
    assert list(map(str, repaired(text).select(["a", "b"]).diagnostics)) == [
        "1.bib:3: note: entry_type in a: the style does not know this type, so @report is read as"
        " @techreport; write the type that it knows [repaired]",
        "1.bib:3: note: field_name in a: the style prints address and not location, so"
        " address = {Ely} is added; rename location to address [repaired]",
        "1.bib:3: note: percent_sign in a: a bare % starts a comment, so title = {40% more} is read"
        r" as {40\% more}; write \% [repaired]",
    ]


def test_a_long_value_is_reported_by_the_part_that_changed():
    [note] = repaired(f"@misc{{a, title={{{'x' * 500} & y}}}}").select(["a"]).diagnostics
    assert r"{…xxxxxxxxxxxxxxxxxxx & y} is read as {…xxxxxxxxxxxxxxxxxxx \& y}" in note.message


def test_entries_that_are_not_selected_are_not_read():
    selected = repaired(f"@misc{{a, title=undefined, date={{2020}}}}\n{BOOK}").select(["B"])
    assert [(r.key, r.line) for r in selected.records] == [("b", 2)]
    assert selected.diagnostics == []


def test_abbreviations_hold_from_their_definition_on_and_across_files():
    database = repaired(
        '@string{p = "Fen"}\n@misc{a, note=p}\n@string{p = "Moor"}\n@preamble{"x"}',
        "@misc{b, note=p}",
    )
    selected = database.select(["b", "a"])
    assert [record.fields["note"] for record in selected.records] == ["Fen", "Moor"]
    assert selected.preambles == ["x"]


def test_a_key_in_two_files_reports_both_locations():
    [clash] = repaired(BOOK, "\n@misc{b, title={Ebb}}").diagnostics_for(["b"])
    assert str(clash).startswith("2.bib:2: error: the key b is repeated; the entry at 1.bib:1 ")


def test_entries_without_keys_get_different_ones_in_all_files():
    database = repaired("@misc{title={A}}", "@misc{title={B}}")
    assert list(database.keys) == ["unnamed-1", "unnamed-2"]


def test_fields_are_inherited_through_a_long_chain_of_crossrefs():
    text = "".join(f"@misc{{k{n}, crossref={{k{n + 1}}}}}\n" for n in range(2000))
    child, *_ = repaired(text + "@misc{k2000, note={Old}}").select(["k0"]).records
    assert child.fields["note"] == "Old"


def test_a_conditional_whose_braces_cross_is_left():
    name = r"Ko\ifmmode \check{s\else \vs}\fi{}ar"
    [record] = repaired(f"@misc{{a, author={{{name}}}}}").select(["a"]).records
    assert record.fields["author"] == name


# At these sizes, a cost that grew with the square would take many minutes.
@pytest.mark.parametrize(
    "piece",
    ["word ", "$", "\\(", "\\verb", "<i>", "<i>x</i>", "&amp", "\\x{}", "%", "http://", "Ã", r"\$"],
)
def test_a_huge_field_comes_through(piece):
    value = piece * (300_000 // len(piece))
    [record] = repaired(f"@misc{{a, title={{{value}}}, note={{x {value}}}}}").select(["a"]).records
    assert len(record.fields["title"]) >= len(value.strip())


def test_thousands_of_authors_are_all_repaired():
    names = " and ".join([r"family=M\"uller, given=Ada"] * 2000)
    [record] = repaired(f"@misc{{a, author={{{names}}}}}").select(["a"]).records
    assert record.fields["author"] == " and ".join([r"M{\"u}ller, Ada"] * 2000)


@pytest.mark.parametrize("closed", [200_000, 0])
def test_deep_braces_exceed_the_limit(closed):
    database = repaired(f"{BOOK}@misc{{a, title={'{' * 200_000}x{'}' * closed}}}")
    selected = database.select(["a", "b"])
    assert ("limit_exceeded", 2) in [(d.code, d.line) for d in database.diagnostics_for(["a"])]
    assert selected.records[0].fields["title"] == "Flow"


@pytest.mark.parametrize("piece", ["@a(", "@", "t={x,\n", "}%", '"', " ", "\n%", "@comment{"])
def test_much_invalid_text_does_not_affect_the_next_entry(piece):
    database = repaired(f"@misc{{a, {piece * 50_000}\n{BOOK}")
    assert database.select(["b"]).records[0].fields["title"] == "Flow"
