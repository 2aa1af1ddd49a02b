"""The engine in memory: styles, databases, runs, traces and fragments."""

import pytest

from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import (
    evaluate,
    load_style,
    run_style,
    split_names,
)

STYLE = """\
ENTRY {title year} {} {}
INTEGERS {count}
MACRO {jan} {"January"}
FUNCTION {line} {write$ newline$}
FUNCTION {book} {
  count #1 + 'count :=
  count int.to.str$ " " * title * line
  year empty$ {"no year" warning$} 'skip$ if$
}
FUNCTION {default.type} {book}
READ
ITERATE {call.type$}
"""
DATABASE = """\
@book{a, title = {Ash}, year = 2001, colour = jan}
@book{b,
  year = 2002}
@tree{c, title = "Cedar"}
"""


def run(cite, style_text=STYLE, database=DATABASE, **options):
    style = load_style(Source("trees.bst", style_text))
    records = parse_database(Source("refs.bib", database), style.macros)
    return run_style(style, records, cite, **options)


def places(diagnostics):
    return [
        (diagnostic.code, diagnostic.file, diagnostic.line, diagnostic.key)
        for diagnostic in diagnostics
    ]


def test_what_a_style_tells_of_itself():
    style = load_style(Source("folder/trees.bst", STYLE + "SORT {\n"))
    assert (style.name, style.macros) == ("trees", {"jan": "January"})
    assert style.fields == {"crossref", "title", "year"}
    assert style.knows_type("Book") and not style.knows_type("tree")
    assert places(style.diagnostics) == [("bst_syntax", "folder/trees.bst", 13, None)]


def test_faults_of_the_style_are_at_its_line_and_complaints_at_the_entrys():
    result = run(["c", "nobody", "b"])
    assert (result.bbl, result.keys) == ("1 Cedar\n\n", ["c", "b"])
    assert places(result.diagnostics) == [
        ("unknown_entry_type", "refs.bib", 4, "c"),
        ("missing_entry", None, None, "nobody"),
        ("style_warning", "refs.bib", 4, "c"),
        ("bst_error", "trees.bst", 7, "b"),
    ]
    assert result.diagnostics[-1].message == (
        '* needs two strings, but got the string "2 " and the missing field title, for entry b'
    )


def test_runs_of_one_style_share_nothing():
    style = load_style(Source("trees.bst", STYLE))
    database = parse_database(Source("refs.bib", DATABASE), style.macros)
    assert [run_style(style, database, ["a"]).bbl for _ in range(2)] == ["1 Ash\n"] * 2


def test_any_function_can_be_an_entry_type():
    result = run(["a"], database="@line{a,}")
    assert (result.bbl, places(result.diagnostics)) == ("\n", [("bst_error", "trees.bst", 4, "a")])


def test_progress_counts_entries():
    seen = []
    run(["*"], progress=lambda done, total: seen.append((done, total)))
    assert seen == [(1, 3), (2, 3), (3, 3)]


def test_a_fragment_gives_its_stack_with_types():
    code = '"Ida ter Plas" #1 "{ll}, {f.}" format.name$ #2 \'skip$ {#1} "out" write$'
    result = evaluate(Source("cell", code))
    assert result.stack == [
        ("string", '"Plas, I."'),
        ("integer", "#2"),
        ("function", "'skip$"),
        ("function", "{ ... }"),
    ]
    assert (result.output, result.diagnostics) == ("out", [])


def test_a_fragment_can_declare():
    code = "INTEGERS {n} FUNCTION {twice} {duplicate$ +}\n#21 'n := n twice"
    assert evaluate(Source("cell", code)).stack == [("integer", "#42")]


@pytest.mark.parametrize(
    ("code", "kind"),
    [("nothing", "bst_syntax"), ("}", "bst_syntax"), ("{ #1", "bst_syntax"), ("*", "bst_error")],
)
def test_a_fault_in_a_fragment_has_its_line(code, kind):
    assert places(evaluate(Source("cell", f"\n{code}")).diagnostics)[0] == (kind, "cell", 2, None)


def test_splitting_names():
    assert split_names("Al Ash AND {Bo and Co} and others") == ["Al Ash", "{Bo and Co}", "others"]
    assert split_names("") == []
