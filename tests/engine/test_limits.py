"""Each runaway is stopped by its limit. The benchmark times them under the default limits."""

import itertools
import resource
import subprocess
import sys

import pytest

from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import load_style, run_style
from sphinx_bst.engine.runtime import budget
from tests.support import bibtex_jobs, runaway_inputs, texlive
from tests.support.runaway_inputs import MEMORY_HOGS, RUNAWAYS

LOWERED = {
    "nesting": 500,
    "output": 2_000_000,
    "size": 30_000_000,
    "stack": 10_000,
    "steps": 20_000,
    "string": 5_000_000,
}


def run(style_text, database, interpreted=False, **limits):
    limits = DEFAULT_LIMITS.with_overrides(limits)
    style = load_style(Source("style.bst", style_text), limits, interpreted)
    records = parse_database(Source("refs.bib", database), {}, limits)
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


#: Runs the jobs in the directories that it is given, and prints the limit that stops each.
IN_MEMORY = """
import gc, re, sys
from pathlib import Path
from sphinx_bst.engine import load_style, run_style
from sphinx_bst.database.parser import parse_database
from sphinx_bst.core.text import Source

def diagnostics(directory, interpreted):
    bst, bib = (Source(name, Path(directory, name).read_text("utf-8")) for name in FILES)
    style, database = load_style(bst, interpreted=interpreted), parse_database(bib, {})
    run = run_style(style, database, ["*"])
    return [*style.diagnostics, *database.diagnostics, *run.diagnostics]

FILES = "style.bst", "refs.bib"
for directory in sys.argv[2:]:
    messages = str(diagnostics(directory, sys.argv[1] == "True"))
    limits = re.findall(r"over the limit (\\w+)", messages)
    print(limits[0] if limits else "none")
    gc.collect()
"""


def limits_under_a_memory_cap(names, directory, interpreted):
    for name in names:
        (directory / name).mkdir()
        bibtex_jobs.write(directory / name, MEMORY_HOGS[name].style, MEMORY_HOGS[name].database)
    done = subprocess.run(
        [sys.executable, "-c", IN_MEMORY, str(interpreted), *(directory / name for name in names)],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
        capture_output=True,
        text=True,
    )
    assert done.stderr == ""
    return dict(zip(names, done.stdout.split(), strict=True))


def test_the_default_limits_stop_a_style_within_1_gb(tmp_path):
    expected = {name: runaway.limit for name, runaway in MEMORY_HOGS.items()}
    assert limits_under_a_memory_cap(MEMORY_HOGS, tmp_path, interpreted=False) == expected


def test_so_they_do_in_the_interpreter(tmp_path):
    names = ["long strings in many variables", "stack of medium strings"]
    assert set(limits_under_a_memory_cap(names, tmp_path, interpreted=True).values()) == {"string"}


def test_a_style_that_is_too_large_to_compile_is_interpreted():
    functions = "FUNCTION {add} {" + "#1 + " * 14 + "}\n"
    text = runaway_inputs.style("#0 " + "add " * 4000 + "int.to.str$ write$ newline$", functions)
    style = load_style(Source("style.bst", text))
    database = parse_database(Source("refs.bib", bibtex_jobs.ONE_ENTRY), {})
    assert (run_style(style, database, ["*"]).bbl, style.is_interpreted) == ("56000\n", True)


COUNTDOWN = runaway_inputs.style("#90000 {#1 - duplicate$} 'skip$ while$ pop$ newline$")


def test_the_speed_of_the_machine_does_not_count(monkeypatch):
    # On this clock, a step takes several thousand times longer than usual.
    monkeypatch.setattr(budget, "thread_time", itertools.count(1).__next__)
    assert run(COUNTDOWN, bibtex_jobs.ONE_ENTRY, steps=91_000) == ("\n", [])
    assert "endless loop" in run(COUNTDOWN, bibtex_jobs.ONE_ENTRY, steps=89_000)[1][0].message


def test_time_is_the_backstop(monkeypatch):
    monkeypatch.setattr(budget, "thread_time", itertools.count(1, 10).__next__)
    [diagnostic] = run(COUNTDOWN, bibtex_jobs.ONE_ENTRY)[1]
    assert diagnostic.message.startswith("the style has used 60 seconds of processor time")


def test_the_interpreter_stops_an_endless_loop():
    style = RUNAWAYS["endless loop"].style
    [diagnostic] = run(style, bibtex_jobs.ONE_ENTRY, interpreted=True, steps=1000)[1]
    assert (diagnostic.line, "steps=1000" in diagnostic.message) == (2, True)


@texlive.needs_texlive
@pytest.mark.parametrize(
    "fields",
    [
        "author = {A. Ash}, title = {" + "Été {B} — a: " * 80_000 + "}",
        "title = {T}, author = {" + " and ".join(map("Å. B{}".format, range(5000))) + "}",
    ],
    ids=["a field of 1 MB", "5,000 authors"],
)
def test_large_but_valid_entries_stay_within_the_limits(fields):
    style = texlive.styles()["plainnat"].read_text()
    bbl, diagnostics = run(style, f"@article{{a, {fields}, journal = {{J}}, year = 2001}}")
    assert len(bbl) > 40_000
    assert not [diagnostic for diagnostic in diagnostics if diagnostic.severity == "error"]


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
