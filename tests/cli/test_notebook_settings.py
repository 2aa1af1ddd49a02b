"""What a notebook remembers, and notebooks that were written before it did."""

import shutil
from pathlib import Path

import pytest

from sphinx_bst.cli import main
from tests.support.notebook_command import (
    NOTEBOOK,
    command,
    enter_project,
    readings,
    refused,
    resolve,
    sources,
    write,
)


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    enter_project(tmp_path, monkeypatch)


def stored_settings():
    return next(line for line in sources()[-1].splitlines() if "settings:" in line)


def test_a_second_run_needs_no_flags_and_flags_override():
    write("[@Abara:20]")
    resolve("--max-authors", "1", "--limit", "steps=9_000_000", "--no-repair", style="alpha")
    first = NOTEBOOK.read_bytes()
    assert (command(), command("--check"), NOTEBOOK.read_bytes()) == (0, 0, first)
    assert command("--style", "authoryear-web", "--repair", "--limit", "size=90000") == 0
    assert readings()[0] == "(Abara et al., 2020)"
    assert stored_settings() == (
        '<!-- sphinx-bst settings: {"bib": ["refs.bib"], "limit": ["steps=9_000_000", '
        '"size=90000"], "max-authors": "1", "style": "authoryear-web"} -->'
    )
    assert command("--forget", "--bib", "refs.bib") == 0
    assert stored_settings() == '<!-- sphinx-bst settings: {"bib": ["refs.bib"]} -->'


def test_paths_start_at_the_notebook_so_the_project_can_move(tmp_path, monkeypatch):
    write("[@reed]")
    Path("a/notes").mkdir(parents=True)
    shutil.move("refs.bib", "a/$x --> y.bib")
    Path("a/macros.tex").touch()
    main(["styles", "alpha-web", "--copy", "a"])
    Path("a/alpha-web.bst").rename("a/house.bst")
    flags = ["--bib", "a/$x --> y.bib", "--preamble", "a/macros.tex", "--style", "./a/house"]
    assert command(*flags, "-o", "a/notes/paper.ipynb") == 0
    Path("a").rename("b")
    monkeypatch.chdir("b/notes")
    assert readings()[1].startswith("References [Ree11]")
    assert command("--check") == 0
    monkeypatch.chdir(tmp_path)
    assert main(["notebook", "b/notes/paper.ipynb", "--check"]) == 0


def test_a_database_in_the_home_directory_is_stored_with_a_tilde(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    Path("project").mkdir()
    monkeypatch.chdir("project")
    write("[@reed]")
    assert (command("--bib", str(tmp_path / "refs.bib")), command("--check")) == (0, 0)
    assert '["~/refs.bib"]' in stored_settings()


def test_without_a_database_the_error_names_the_flag(capsys):
    write("[@reed]")
    assert command() == 1
    assert "name one with --bib FILE" in capsys.readouterr().err


def test_the_output_never_replaces_a_stored_database():
    write("[@reed]")
    resolve()
    assert command("-o", "refs.bib") == 1
    assert "@book" in Path("refs.bib").read_text()


@pytest.mark.parametrize(
    "damage",
    ['{"bib" [', '{"colour": "red", "bib": [', '{"max-authors": "0", "bib": [', '{"bib": [1, '],
)
def test_damaged_settings_are_reported_and_can_be_forgotten(damage, capsys):
    write("[@reed]")
    resolve()
    write(*(source.replace('{"bib": [', damage) for source in sources()))
    assert "paper.ipynb:cell 2:4: error: " in refused(capsys)
    assert resolve("--forget") == 0
