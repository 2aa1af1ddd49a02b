"""Finding, explaining, changing and checking a style in a real kernel."""

import pytest

from tests.support.kernel import FOUR_FORMATS, running_kernel
from tests.support.notebook_entries import parse
from tests.support.small_style import DATABASE, STYLE, line_of

BUGGY = STYLE.replace('year empty$ { "n.d." } { "(" year * ")" * } if$', '"(" year *')


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    directory = tmp_path_factory.mktemp("tools")
    (directory / "refs.bib").write_text(DATABASE)
    (directory / "small.bst").write_text(STYLE)
    (directory / "buggy.bst").write_text(BUGGY)
    paper = r"\documentclass{article}\begin{document}\cite{quill}"
    paper += r"\bibliographystyle{small}\bibliography{refs}\end{document}"
    (directory / "paper.tex").write_text(paper)
    with running_kernel(directory) as run:
        run("%config BstMagics.bib = 'refs.bib'")
        yield run


def test_each_piece_carries_its_code_where_no_script_or_style_sheet_is_needed(run):
    result = run("%bst small --explain reed")
    assert set(result.shown[0]) == FOUR_FORMATS
    pieces = {span.text: span.get("title") for span in parse(result.html).iterfind(".//*[@title]")}
    code = pieces["Salt marshes"].splitlines()
    assert code[0] == f"field title, in format.title (small.bst:{line_of(chr(92) + 'em')})"
    assert any("▶title◀" in line for line in code)
    assert code[-1] == f"called in book (small.bst:{line_of('format.title output')})"


def test_the_text_of_an_entry_stays_text_in_an_explanation(run):
    entry = '@book{x, title = {<img src="a" onerror="b"> $y$}}'
    tree = parse(run(f"%%bst small --no-repair --explain\n{entry}").html)
    assert tree.find(".//img") is None


def test_a_function_is_shown_so_that_it_can_be_copied(run):
    result = run("%bst small --show shout")
    numbers, code = parse(result.html).find(".//*[@class='bst-function']")
    assert (numbers.text, "".join(code.itertext())) == (
        str(line_of("FUNCTION {shout}")),
        'FUNCTION {shout} { "u" change.case$ }',
    )
    assert "Called from: make.label" in result.text


def test_a_change_shows_the_entries_that_differ_and_can_be_named(run):
    change = 'FUNCTION {format.date} { year empty$ { "n.d." } { year } if$ }'
    for _ in range(2):
        assert run(f"%%bst --based-on small --name bare\n{change}").text.split("\n\n") == [
            "1 of 2 entries changed.",
            *("before: small", "[REE] Reed, N., Salt marshes, (2011)."),
            *("after", "[REE] Reed, N., Salt marshes, 2011."),
        ]
    assert run("%bst bare --cite reed").text == "[REE] Reed, N., Salt marshes, 2011."


def test_an_error_in_the_original_leads_back_to_the_cell(run):
    result = run('%%bst --based-on small --cite reed\nFUNCTION {format.date}\n{ "(" year * * }')
    lines = result.error_text.splitlines()
    assert lines[0].startswith(f"small.bst:{line_of(', ' + chr(34) + ' *')}: error: * needs two")
    assert "  output is called in book:" in lines
    at = lines.index('    3 | { "(" year * * }')
    assert "possibly the cause" in lines[at - 1] and lines[at - 1].endswith("(<cell>):")
    assert lines[at + 1].index("^") == lines[at].rindex("*")


@pytest.mark.parametrize(
    ("change", "culprit"),
    [('{ "{" year * }', '"{"'), ('{ year "extra" }', '"extra"')],
    ids=["an open brace", "a value too many"],
)
def test_a_faulty_change_is_marked_and_not_saved(run, change, culprit):
    flags = "--based-on small --cite reed --save no.bst"
    lines = run(f"%%bst {flags}\nFUNCTION {{format.date}}\n{change}").error_text.splitlines()
    at = lines.index(f"    3 | {change}")
    assert lines[at][lines[at + 1].index("^") : len(lines[at + 1])] == culprit
    assert lines[-1] == "The cell was not saved, because it has an error."


def test_a_misspelt_function_gets_a_warning(run):
    result = run("%%bst --based-on small\nFUNCTION {format.dat} { year }")
    assert "did you mean 'format.date'? [unused_function]" in result.shown[1]["text/plain"]


def test_a_syntax_error_in_a_change_has_the_line_of_the_cell(run):
    error = run("%%bst --based-on small\n\nFUNCTION {shout} { purfy$ }").error_text.splitlines()
    assert error[0].startswith("<cell>:3: error") and error[1][error[2].index("^") :] == "purfy$ }"


def test_the_caret_is_under_the_word_that_failed_and_not_another_like_it(run):
    _, source, carets = run('%%bst --eval\n"a" " " * #1 swap$ *').error_text.splitlines()[:3]
    assert carets.index("^") == source.rindex("*")


def test_a_bug_of_the_original_does_not_fail_a_change(run):
    assert "[bst_error]" in run("%bst buggy --check").error_text
    assert run("%%bst --based-on buggy\nFUNCTION {shout} { }").error is None
    checked = run("%%bst --based-on buggy --check\nFUNCTION {shout} { }").text
    assert checked.startswith("No line fails") and "the original fails too" in checked


def test_the_check_of_a_cell_gives_an_entry_that_fails(run):
    result = run(f"%%bst --check\n{BUGGY}")
    example = result.error_text.rpartition("This shows it:\n")[2]
    assert result.shown[0]["text/plain"].startswith("1 line fails")
    run(f"%%bst --name buggy.cell --bib refs.bib --cite reed\n{BUGGY}")
    assert "missing field year" in run(f"%%bst buggy.cell\n{example}").error_text


def test_a_style_that_was_loaded_into_the_cell_runs(run):
    assert "[REE]" in run(f"%%bst\n# %load small.bst\n{STYLE}").text


def test_functions_alone_get_advice(run):
    assert "--based-on" in run("%%bst\nFUNCTION {shout} { }").text


def test_a_style_is_found_by_a_pasted_reference(run):
    reference = "O'Vale, E., Holt, U., 1998. Sheep on hills. Upland Review 12, 45-67."
    listing = run(f'%bst --like "{reference}"').text
    assert listing == run(f"%%bst --like\n{reference}").text
    assert len(listing.splitlines()) > 5 and "sphinx-bst get" not in listing


def test_a_paper_gives_the_style_the_database_and_the_first_entries(run):
    quill, reed = "[QUI] Quill, A., Ebb, n.d.", "[REE] Reed, N., Salt marshes, (2011)."
    assert run("%bst --bib paper.tex").text == quill
    assert run("%%bst --bib paper.tex\n[@reed]").text == f"[REE]\n\n{quill}\n{reed}"
    assert run("%bst --bib paper.tex --find salt").text.startswith("reed ")
