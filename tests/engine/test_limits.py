"""Each runaway is stopped by its limit. The benchmark times them under the default limits."""

import pytest

from sphinx_bst.engine import load_style, read_database, run_style
from sphinx_bst.limits import DEFAULT_LIMITS
from sphinx_bst.source import Source
from tests.support import bibtex_jobs, runaway_inputs
from tests.support.runaway_inputs import RUNAWAYS

LOWERED = {
    "nesting": 500,
    "output": 5_000_000,
    "size": 30_000_000,
    "stack": 10_000,
    "steps": 20_000,
    "string": 5_000_000,
}


def run(style_text, database, **limits):
    limits = DEFAULT_LIMITS.with_overrides(limits)
    style = load_style(Source("style.bst", style_text), limits)
    records = read_database([Source("refs.bib", database)], {}, limits)
    result = run_style(style, records, ["*"], limits=limits)
    return result.bbl, [*records.diagnostics, *result.diagnostics]


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_ends_with_status_1_and_names_its_file_and_limit(name, tmp_path, capsys):
    runaway = RUNAWAYS[name]
    bibtex_jobs.write(tmp_path, runaway.style, runaway.database)
    option = f"{runaway.limit}={LOWERED[runaway.limit]}"
    assert bibtex_jobs.ours(tmp_path, "--limit", option).status == 1
    message = capsys.readouterr().err.splitlines()[0]
    assert message.startswith(f"{runaway.file}:")
    assert f"over the limit {runaway.limit}=" in message


def test_steps_are_counted_for_each_entry_and_can_be_raised():
    style = runaway_inputs.style("#900 {#1 - duplicate$} 'skip$ while$ pop$ cite$ write$ newline$")
    database = "".join(f"@misc{{k{n},}}\n" for n in range(5))
    assert run(style, database, steps=1000) == ("k0\nk1\nk2\nk3\nk4\n", [])
    assert run(style, database, steps=500)[1][0].code == "limit_exceeded"


def test_a_runaway_entry_leaves_the_entries_before_it_and_nothing_of_its_own():
    style = runaway_inputs.style("cite$ write$ newline$ {title missing$} {newline$} while$")
    bbl, [diagnostic] = run(style, "@misc{a, title = 1}\n@misc{b,}\n", steps=1000)
    assert (bbl, diagnostic.key, diagnostic.file, diagnostic.line) == ("a\n", "b", "style.bst", 2)


def test_a_value_beyond_a_limit_loses_no_other_entry():
    database = RUNAWAYS["nested braces"].database + "@misc{b, title = {Birch}}\n"
    bbl, [diagnostic, _] = run(runaway_inputs.style("title write$ newline$"), database)
    assert (bbl, diagnostic.key, diagnostic.line) == ("\nBirch\n", "a", 1)


def test_a_flood_of_messages_is_cut_but_an_error_still_shows():
    style = runaway_inputs.style('#5000 {#1 - duplicate$} {"w" warning$} while$ pop$ pop$')
    severities = [diagnostic.severity for diagnostic in run(style, bibtex_jobs.ONE_ENTRY)[1]]
    assert severities == ["warning"] * 1000 + ["error"]


def test_a_file_that_is_too_large(tmp_path, capsys):
    bibtex_jobs.write(tmp_path, runaway_inputs.style(""), bibtex_jobs.ONE_ENTRY * 100)
    with pytest.raises(FileNotFoundError, match=r"job\.blg"):
        bibtex_jobs.ours(tmp_path, "--limit=size=1000")
    assert capsys.readouterr().err.startswith("refs.bib: error: the file is too large")
