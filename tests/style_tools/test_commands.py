"""--explain, --trace, the calls behind an error, and check, as the shell offers them."""

import re
from pathlib import Path

import pytest

from sphinx_bst.cli import main
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.formatting.loading import load
from sphinx_bst.formatting.options import Options
from sphinx_bst.style_tools.checking import check_style
from sphinx_bst.style_tools.explaining import explain
from sphinx_bst.style_tools.style_text import StyleText
from sphinx_bst.styles.builtin import STYLES
from sphinx_bst.styles.lookup import read_style
from tests.support import texlive
from tests.support.small_style import DATABASE, STYLE, line_of
from tests.tools.check_styles import bibtex_fails


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("refs.bib").write_text(DATABASE)

    def run(line, old="", new=""):
        assert old in STYLE
        Path("s.bst").write_text(STYLE.replace(old, new) if old else STYLE)
        if line.startswith("--"):
            line = f"render refs.bib --style s.bst --to text {line}"
        return main(line.split()), *capsys.readouterr()

    return run


def test_each_piece_has_its_source_function_and_line(run):
    status, out, _ = run("--explain REED")
    entry, _, _, *table = out.splitlines()
    rows = {piece: rest for piece, *rest in (re.split("  +", row) for row in table)}
    assert (status, entry) == (0, "[REE] Reed, N., Salt marshes, (2011).")
    title, name = line_of("\\em"), line_of("format.name$")
    assert rows['"Salt marshes"'] == [
        *("field title", "format.title", str(title)),
        f"change.case$ in format.title, {title}",
    ]
    assert rows['"Reed, N."'] == [
        "field author",
        "book",
        str(name),
        f"format.name$ in book, {name}",
    ]
    assert rows['", "'] == ["literal", "output", str(line_of('", " *'))]
    assert rows['"."'] == ["add.period$", "book", str(line_of("add.period$"))]
    # The label was made in an earlier pass, and has been in a variable since.
    assert rows['"REE"'][:3] == ["cite$", "make.label", str(line_of("substring$"))]


def test_the_pieces_of_a_string_survive_a_change_of_the_whole(run):
    out = run(
        "--explain reed", "format.date output", 'format.date "x" * #2 #9 substring$ shout output'
    )[1]
    assert re.findall(r'(?m)^("2011"|"\)"|"X") +(field year|literal)', out) == [
        ('"2011"', "field year"),
        ('")"', "literal"),
        ('"X"', "literal"),
    ]


def test_an_entry_of_a_large_database_is_examined_alone(run):
    Path("refs.bib").write_text(DATABASE + "".join(f"@book{{k{n},}}\n" for n in range(600)))
    for flag in ("--explain", "--trace"):
        status, out, err = run(f"{flag} reed --strict")
        assert (status, '"REE"' in out, "[formatted_alone]" in err) == (0, True, True)


def test_explaining_an_unknown_key_suggests_another(run):
    status, _, err = run("--explain reeed")
    assert status == 1 and "did you mean 'reed'" in err


@pytest.mark.parametrize("style", ["plain", "alpha", "apa-web", "authoryear-web"])
def test_the_pieces_add_up_to_what_the_style_wrote(style):
    formatter = load(Options(bib=(str(texlive.SAMPLE),), style=style))
    result, text = formatter.run(), StyleText(formatter.style.source)
    for key in result.run.keys[::5]:
        pieces = explain(formatter, [key], key, text).pieces
        written = "".join("".join(piece.text for piece in pieces).split())
        assert key in written and written in "".join(formatter.run([key]).run.bbl.split())
        assert any(piece.source.startswith("field ") for piece in pieces)


def steps(out):
    return [re.split("  +", row.strip()) for row in out.splitlines()[1:]]


def test_a_trace_starts_where_the_entry_is_written(run):
    rows = steps(run("--trace quill --trace-steps 3")[1])
    line = str(line_of("\\bibitem"))
    assert rows[:3] == [
        [line, "begin.entry", r'"\bibitem["', r'"\bibitem["'],
        [line, "begin.entry", "label", r'"\bibitem[" "QUI"'],
        [line, "begin.entry", "*", r'"\bibitem[QUI"'],
    ]
    assert rows[3][0].startswith("Cut after 3 steps")


def test_a_named_function_is_traced_in_any_pass(run):
    rows = steps(run("--trace quill --trace-function shout")[1])
    assert [row[2:] for row in rows] == [['"u"', '"qui" "u"'], ["change.case$", '"QUI"']]


def test_an_error_names_its_calls(run):
    mistake = '{ "(" year * ")" * }', '{ "(" year * ")" * * }'
    call = f"in output, called from book (line {line_of('format.date output')})"
    assert call in run("--verbose", *mistake)[2]


def test_a_brace_that_the_style_leaves_open_is_its_fault(run):
    err = run("--cite reed", ' * "}" * }', " * }")[2]
    assert err.startswith(f"s.bst:{line_of(chr(92) + 'em')}: warning: the style writes a {{ that")
    assert "refs.bib" not in err


def test_a_brace_that_an_entry_hides_is_not_the_fault_of_the_style(run):
    Path("refs.bib").write_text(DATABASE.replace("Ebb", "Ebb {50% less}"))
    assert "unpaired_brace" not in run("--no-repair")[2]


def marked(report):
    """Return the text above each row of carets."""
    lines = report.splitlines()
    return [
        (int(line.split("|")[0]), line[carets.index("^") : len(carets)], carets.index("^"))
        for line, carets in zip(lines, lines[1:], strict=False)  # noqa: RUF007
        if re.fullmatch(r" +\| +\^+", carets)
    ]


def test_a_sound_style_passes_the_check(run):
    status, out, _ = run("check s.bst")
    assert status == 0 and re.fullmatch(r"No line fails on \d+ generated entries.\n", out)


def test_the_check_marks_the_word_its_calls_and_the_likely_cause(run):
    status, out, _ = run("check s.bst", '{ "(" year * ")" * }', '{ "(" year * ")" * * }')
    report = out.split("\n\n")[0]
    (line, word, _), call, _, (cause_line, _, column) = marked(report)
    assert (status, line, word) == (1, line_of('", " *'), "*")
    assert call[:2] == (line_of("format.date output"), "output")
    cause = next(row for row in report.splitlines() if '"n.d."' in row)
    assert (cause_line, column) == (line_of('"n.d."'), cause.rindex("*"))


def test_the_check_reports_a_line_once_with_a_small_entry(run):
    guarded = 'year empty$ { "n.d." } { "(" year * ")" * } if$'
    status, out, _ = run("check s.bst", guarded, 'note empty$ { "" } { "(" year * } if$')
    assert status == 1 and out.count("error:") == 1 and "missing field year" in out
    assert out.count(" = {") == 3 and "note = {In press}" in out
    assert out.endswith(" generated entries.\n") and "1 line fails" in out


@pytest.mark.parametrize(
    ("old", "new", "word", "code"),
    [
        (' * "}" * }', " * }", r'"{\em "', "unpaired_brace"),
        ("{ begin.entry", "{ #7 begin.entry", "#7", "bst_error"),
        ("READ", "FUNCTION {map} { begin.entry #1 write$ }\nREAD", "write$", "bst_error"),
        ("{ book }", "{ bok }", "bok", "bst_syntax"),
        ("{ begin.entry", "{ {#1} {} while$", "{ {#1} {} while$", "limit_exceeded"),
    ],
)
def test_the_check_finds(run, old, new, word, code):
    status, out, _ = run("check s.bst --limit steps=5000", old, new)
    assert (status, marked(out)[0][1]) == (1, word)
    assert out.splitlines()[0].endswith(f"[{code}]")


@pytest.mark.parametrize("name", STYLES)
def test_every_built_in_style_passes_the_check(name, monkeypatch):
    monkeypatch.setenv("PATH", "")  # TeX Live has styles of the same names
    text = StyleText(read_style(name, [], Options()).source)
    assert check_style(text, DEFAULT_LIMITS).failures == []


@texlive.needs_texlive
@pytest.mark.parametrize("name", ["vancouver", "aasjournal", "aer"])
def test_bibtex_fails_on_the_examples_too(name):
    if name not in texlive.styles():
        pytest.skip(f"needs {name}.bst")
    path = texlive.styles()[name]
    failures = check_style(
        StyleText(read_style(path, [], Options()).source), DEFAULT_LIMITS
    ).failures
    assert failures and all(bibtex_fails(path, failure) for failure in failures)
