"""Showing a function, and merging changed functions into a style."""

import random

import pytest

from sphinx_bst import BstError
from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import load_style, run_style
from sphinx_bst.formatting.options import Options
from sphinx_bst.style_tools.deriving import derive
from sphinx_bst.style_tools.functions import show
from sphinx_bst.style_tools.style_text import StyleText, commands_in
from sphinx_bst.styles.lookup import read_style
from tests.support import bibtex_jobs, texlive
from tests.support.small_style import DATABASE, STYLE, line_of

ORIGINAL = Source("small.bst", STYLE)


def derived(changes, original=ORIGINAL):
    return derive(original, Source("cell", changes), "new")


def output(text, database=DATABASE):
    style = load_style(text.source)
    assert style.diagnostics == ()
    return run_style(style, parse_database(Source("refs", database), style.macros), ["*"]).bbl


def test_a_function_is_shown_with_its_callers_and_its_calls():
    line = line_of("FUNCTION {make.label}")
    assert show(StyleText(ORIGINAL), "Make.Label").as_text() == (
        f"{line} | FUNCTION {{make.label}}\n"
        f"{line + 1} | {{ cite$ #1 #3 substring$ shout 'label := }}\n\n"
        f"Called from: ITERATE ({line + 3})\n"
        f"Calls: shout ({line_of('FUNCTION {shout}')})\n"
        "Variables: label\n"
    )


def test_a_field_is_shown_by_its_users_and_a_wrong_name_gets_a_suggestion():
    assert show(StyleText(ORIGINAL), "year").as_text().startswith("year is used in: format.date (")
    with pytest.raises(BstError, match=r"did you mean 'format\.date'"):
        show(StyleText(ORIGINAL), "format.data")


def test_only_the_function_changes_under_a_comment():
    old = 'FUNCTION {shout} { "u" change.case$ }'
    heading, rest = derived("\nfunction {SHOUT} { }\n").source.text.split("\n\n", 1)
    assert rest == STYLE.replace(old, "function {SHOUT} { }")
    assert heading.startswith("% This style is derived from small.bst. It replaces shout.")


CHANGES = {
    "a helper after its use": (
        'FUNCTION {format.title} { title bold }\nFUNCTION {bold} { "<" swap$ * }',
        "<Salt Marshes",
    ),
    "a later function of the original": ("FUNCTION {format.title} { title shout }", "SALT MARSHES"),
    "a new field": (
        "ENTRY {title doi} {} {}\nFUNCTION {format.date} { doi empty$ {year} {doi} if$ }",
        "10.1/x",
    ),
    "a copied declaration": (
        "STRINGS {s t} % both\nFUNCTION {format.date} { year 't := t t * }",
        "20112011",
    ),
    "a new type": ('FUNCTION {map} { "A map" write$ newline$ }', "A map"),
    "a macro": ('MACRO {fen} {"Fens"}', "Fens"),
}


@pytest.mark.parametrize("case", CHANGES)
def test_a_change_takes_effect_and_keeps_the_original_lines(case):
    changes, printed = CHANGES[case]
    database = DATABASE.replace("2011", "2011, doi = {10.1/x}").replace("Second}", "S}, year = 1")
    text = derived(changes)
    assert printed in output(text, database + "@map{m, title = fen, year = 2}")
    for number, line in enumerate(text.lines, 1):
        file, place = text.location(number)
        if (
            line.strip()
            and not line.startswith(("% This style", "ENTRY", "STRINGS"))
            and number > 3
        ):
            assert line == {"small.bst": STYLE, "cell": changes}[file].split("\n")[place - 1]


@texlive.needs_texlive
@pytest.mark.parametrize("case", CHANGES)
def test_bibtex_runs_the_result(case, tmp_path):
    database = DATABASE.replace("Second}", "S}, year = 1")
    bibtex_jobs.write(tmp_path, derived(CHANGES[case][0]).source.text, database)
    assert bibtex_jobs.assert_same(tmp_path).status == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("\nFUNCTION {shout} { make.label }", "cannot have a cycle"),
        ("\nSORT", "can have only FUNCTION"),
        ("\nFUNCTION {label} { }", "already declared by ENTRY at small.bst:2"),
        ("FUNCTION {a} {}\nFUNCTION {a} {}", "defined twice"),
        ("\nFUNCTION {a}", r"must have the form FUNCTION \{name\} \{...\}"),
        ("FUNCTION {a} {}\n}", "and not '}'"),
    ],
)
def test_what_cannot_be_merged_is_refused_at_its_line(changes, message):
    with pytest.raises(BstError, match=message) as refusal:
        derived(changes)
    assert refusal.value.diagnostic.location == "cell:2"


@pytest.mark.parametrize("name", ["plain", "apa-web"])
def test_copying_functions_in_any_order_changes_no_output(name):
    original = read_style(name, [], Options()).source
    functions = [c for c in commands_in(original.text) if c.verb == "function"]
    chosen = random.Random(0).sample(functions, 20)
    text = derived("\n".join(original.text[c.start : c.end] for c in chosen), original)
    database = texlive.SAMPLE.read_text("utf-8")
    assert output(text, database) == output(StyleText(original), database)


def test_damaged_changes_and_styles_give_a_style_or_a_message():
    generator, changes = random.Random(1), "\n".join(change for change, _ in CHANGES.values())
    merged = 0
    for _ in range(300):
        texts = [STYLE, changes[generator.randrange(150) :][: generator.randrange(150)]]
        at = generator.randrange(len(STYLE))
        texts[0] = STYLE[:at] + generator.choice(["", "{", "}", '"', "%"]) + STYLE[at + 1 :]
        texts[1] = texts[1][max(texts[1].find("FUNCTION"), 0) :]
        try:
            text = derived(texts[1], Source("small.bst", texts[0]))
        except BstError:
            continue
        merged += 1
        assert text.location(len(text.lines))[1] >= 1
        show(text, None)
    assert merged > 30
