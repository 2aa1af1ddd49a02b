"""Several files, selections, reports, and very large inputs. All entries are invented."""

import pytest

from sphinx_bst import format_bibliography, read_bbl
from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.catalog import Catalog
from sphinx_bst.repair import RepairLevel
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


@pytest.mark.parametrize("level", RepairLevel)
@pytest.mark.parametrize(
    "copy", [BOOK, BOOK.replace("Reed, Bo", "B. Reed").replace("Flow", "{F}low")]
)
def test_one_work_in_two_databases_is_no_error(copy, level):
    catalog = repaired(BOOK, copy, level=level)
    assert [(d.code, d.severity) for d in catalog.diagnostics_for(["b"])] == [
        ("copied_entry", "information")
    ]
    assert catalog.records(["b"])[0].fields["author"] == "Reed, Bo"


def test_without_repair_a_repeated_key_is_bibtexs_error():
    [error] = repaired(BOOK, BOOK, level=None).diagnostics_for(["B"])
    assert (error.code, error.file) == ("repeated_entry", "2.bib")


def test_a_papers_list_has_the_entries_that_bibtex_finds():
    text = f"{BOOK}% @misc{{c, title={{C}}}}\nmisc{{d, title={{D}}}}\n{BOOK.replace('Flow', 'Ebb')}"
    paper, page = (repaired(text, level=level) for level in (RepairLevel.ERRORS, RepairLevel.FULL))
    assert (paper.every_key(), page.every_key()) == (["b", "c"], ["b", "b-2"])
    assert paper.resolve(["c"]) == (["c"], [])
    assert not paper.keys.find("d")
    assert [d.code for d in paper.diagnostics_for(["d"])] == ["missing_at"]


@pytest.mark.parametrize("value", ["{12},", "12,", "{12}", '"12",'])
def test_a_field_after_the_closing_brace_is_read_except_for_a_paper(value):
    text = f"@misc{{a, pages = {value}\n}}\n  note = {{Late}},\n}}\n"
    paper, page = (repaired(text, level=level) for level in (RepairLevel.ERRORS, RepairLevel.FULL))
    assert (paper.records(["a"])[0].fields, paper.diagnostics_for(["a"])) == ({"pages": "12"}, [])
    assert page.records(["a"])[0].fields == {"pages": "12", "note": "Late"}
    assert page.diagnostics_for(["a"])[0].code == "unbalanced_brace"


def test_the_entries_that_full_repair_would_change_are_counted():
    dated = BOOK.replace("year=2021", "date={2021}")
    catalog = repaired(
        BOOK + dated.replace("{b", "{c") + dated.replace("{b", "{d"), level=RepairLevel.ERRORS
    )
    counts = map(catalog.count_changed_by_full_repair, (["b"], ["b", "c"], ["b", "c", "d"]))
    assert list(counts) == [0, 1, 2]


def test_a_filter_sees_a_field_as_written_and_repair_only_fills_gaps():
    catalog = repaired(
        "@report{a, author={Ada van Quill}, title={40% more}, date={2020-03}, crossref={p}}\n"
        "@misc{p, Keywords={mud}}"
    )
    names = ["author", "Title", "year", "keywords", "colour"]
    assert [catalog.field("a", n) for n in names] == [
        "van Quill, Ada",
        "40% more",
        "2020",
        "mud",
        "",
    ]
    assert catalog.entry_type("a") == "report"
    assert list(map(catalog.has_field, ["keywords", "year", "mud"])) == [True, True, False]
    assert {"keywords", "year", "date"} <= catalog.field_names()


ALIASED = BOOK.replace("{b,", "{b, IDS = {Old, older},")


def test_an_alias_is_cited_like_the_key():
    citing = r"@misc{c, author={Young, Cy}, note={See \cite{older}}}"
    result = format_bibliography(text=ALIASED + citing, cite="old,c,b")
    assert [entry.key for entry in result] == ["b", "c"]
    assert (result.cite("OLD"), result["older"].key) == ("[1]", "b")
    assert "See [1]" in result["c"].text
    assert [d for d in result.diagnostics if d.severity != "note"] == []


def test_a_mistyped_alias_gets_a_suggestion():
    assert repaired(ALIASED).keys.near("oldre")[0] == "older"


def test_a_crossref_may_name_an_alias():
    [child] = repaired(f"@inbook{{c, crossref={{old}}}}\n{ALIASED}").records(["c"])
    assert (child.fields["crossref"], child.fields["year"]) == ("b", "2021")


@pytest.mark.parametrize("first", ["@misc{old, title={X}}", "@misc{x, ids={old}}"])
def test_an_alias_that_is_taken_is_reported(first):
    catalog = repaired(f"{first}\n{ALIASED}")
    assert catalog.keys.find("old") != "b"
    assert [(d.code, d.line) for d in catalog.select(["b"]).diagnostics] == [("alias_clash", 2)]


def test_an_alias_in_biblatexs_bbl_can_be_cited():
    bbl = (
        "% $ biblatex auxiliary file $\n\\refsection{0}\n\\datalist[entry]{nty}\n"
        "\\entry{b}{book}{}\n\\field{title}{Flow}\n\\endentry\n\\enddatalist\n"
        "\\keyalias{old}{b}\n\\keyalias{lost}{none}\n\\endrefsection\n"
    )
    result = read_bbl(text=bbl)
    assert (result.cite("old"), "lost" in result) == ("[1]", False)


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
