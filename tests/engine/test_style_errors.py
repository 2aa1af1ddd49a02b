"""A broken style reports each cause once, at its line and with the values involved."""

import random
import re

import pytest

from sphinx_bst.cli import main
from sphinx_bst.core.text import Source
from sphinx_bst.engine import Trace, evaluate, load_style
from tests.support import bibtex_jobs, texlive

STYLE = """\
ENTRY {title year} {} {}
INTEGERS {count}
FUNCTION {line}
{ write$ newline$
}
FUNCTION {article}
{ title empty$
    { "no title" warning$
    }
    { "In " title * line }
  if$
}
FUNCTION{default.type} {article}

READ

ITERATE {call.type$}
"""

MISTAKES = {
    "a function is not closed": (
        ("newline$\n}", "newline$\n"),
        (4, "the '{' that opens the function line is never closed"),
    ),
    "a block is not closed": (
        ("warning$\n    }", "warning$\n"),
        (8, "the '{' that opens a block in the function article is never closed"),
    ),
    "a later command closes the function": (
        ("if$\n}", "if$\n"),
        (7, "the '{' that opens the function article is never closed"),
    ),
    "an opening quote is missing": (
        ('"no title"', 'no title"'),
        (8, "a string on this line lacks its opening or closing quote"),
    ),
    "a string hides a brace": (
        ('"In "', '"In '),
        (10, "a string on this line lacks its opening or closing quote"),
    ),
    "a list of names is not closed": (
        ("{count}", "{count"),
        (2, "the '{' that opens a list of names is never closed"),
    ),
    "a command is misspelt": (
        ("FUNCTION {line}", "FUNCTON {line}"),
        (3, "expected a command such as FUNCTION, but found 'FUNCTON {line}'"),
    ),
    "an undeclared field is used twice": (
        ("{title year}", "{year}"),
        (7, "there is no function or variable 'title'"),
    ),
    "READ is missing": (("READ", ""), (17, "READ must come before ITERATE")),
}


def errors(text):
    return [(error.line, error.message) for error in load_style(Source("s.bst", text)).diagnostics]


@pytest.mark.parametrize("case", MISTAKES)
def test_one_mistake_is_one_error(case):
    edit, expected = MISTAKES[case]
    assert errors(STYLE.replace(*edit)) == [expected]


def test_independent_mistakes_are_all_reported():
    broken = STYLE.replace("write$", "writ$").replace("empty$", "sort")
    assert errors(broken) == [
        (4, "there is no function or variable 'writ$'"),
        (7, "there is no function or variable 'sort'"),
    ]


@texlive.needs_texlive
@pytest.mark.parametrize("case", [case for case in MISTAKES if "not closed" not in case])
def test_the_bibtex_command_still_counts_every_error(case, tmp_path):
    bibtex_jobs.write(tmp_path, STYLE.replace(*MISTAKES[case][0]))
    assert bibtex_jobs.assert_same(tmp_path).status == 2


@texlive.needs_texlive
@pytest.mark.parametrize("name", ["plainnat", "IEEEtran"])
@pytest.mark.parametrize("character", ["{", "}", '"'])
def test_a_real_style_without_one_character_has_at_most_one_error(name, character):
    text = re.sub("(?m)^%.*", "", texlive.styles()[name].read_text("latin-1"))
    positions = [match.start() for match in re.finditer(re.escape(character), text)]
    damaged = [text[:at] + text[at + 1 :] for at in random.Random(0).sample(positions, 8)]
    assert max(len(errors(style)) for style in damaged) == 1


@pytest.mark.parametrize("trace", [None, Trace()], ids=["compiled", "interpreted"])
@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("*", "* needs two strings, but the stack is empty"),
        ('"a" *', '* needs two strings, but the stack has only the string "a"'),
        ('"a" #1 +', '+ needs two integers, but got the string "a" and the integer #1'),
        (
            '#1 "a" =',
            '= needs two integers or two strings, but got the integer #1 and the string "a"',
        ),
        (
            '"Al" "{ll}" #1 format.name$',
            "format.name$ needs a string, an integer and a string, but got "
            'the string "Al", the string "{ll}" and the integer #1',
        ),
        ("{} {} if$", "if$ needs an integer as its condition, but the stack is empty"),
        ('{"a"} {} while$', 'while$ needs an integer as its condition, but got the string "a"'),
        (
            "#1 {} if$",
            "if$ needs an integer and two functions, but the stack has only "
            "the integer #1 and the function { ... }",
        ),
        (
            "STRINGS {s} #1 's :=",
            ":= needs a string for the variable s, but got the integer #1",
        ),
    ],
)
def test_a_run_time_error_names_the_built_in_and_its_values(code, message, trace):
    error, *others = evaluate(Source("cell", f"\n{code}"), trace=trace).diagnostics
    assert (error.line, error.severity, error.message) == (2, "error", message)
    assert all(other.subject == error.subject == "cell:2" for other in others)


def test_a_run_time_error_after_a_syntax_error_is_only_a_note():
    diagnostics = evaluate(Source("cell", "titel write$")).diagnostics
    assert [(item.code, item.severity) for item in diagnostics] == [
        ("bst_syntax", "error"),
        ("bst_error", "note"),
    ]


def test_the_command_shows_an_error_of_the_style_once_for_all_entries(tmp_path, capsys):
    style = STYLE.replace('"In " title *', '"In " title +')
    bibtex_jobs.write(tmp_path, style, "@article{a, title = {Ash}}\n@article{b, title = {Bay}}\n")
    files = [str(tmp_path / "refs.bib"), "--style", str(tmp_path / "style.bst")]
    assert main(["render", *files, "--to", "bbl"]) == 1
    first, second = capsys.readouterr().err.splitlines()
    assert 'style.bst:10: error: + needs two integers, but got the string "In " and' in first
    assert "for entry a (2 times in all, also in b;" in first
    assert "style.bst:4: error: write$ needs a string, but got the integer #0" in second
