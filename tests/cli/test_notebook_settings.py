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
from tests.support.texlive import DATA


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


def test_a_template_is_remembered_and_replaces_a_stored_style():
    write("[@reed]")
    Path("paper.tex").write_text(r"\begin{document}\bibliographystyle{alpha}\end{document}")
    resolve()
    assert (command("--template", "paper.tex"), command("--check")) == (0, 0)
    assert readings()[0] == "[Ree11]"
    assert (command("--style", "unsrt"), readings()[0]) == (0, "[1]")
    assert '"style": "unsrt", "template": "paper.tex"' in stored_settings()


def test_a_journal_may_name_all_authors_in_the_first_citation():
    shutil.copy(DATA / "released-notebooks/refs.bib", "refs.bib")
    Path("paper.tex").write_text(r"\documentclass{article}\usepackage[longnamesfirst]{natbib}")
    write("@Abara:20", "@Abara:20")
    assert resolve("--template", "paper.tex", style="authoryear-web") == 0
    assert readings()[:2] == ["Abara, de Wit, and Müller (2020)", "Abara et al. (2020)"]


def test_style_options_are_remembered_and_overridden_by_name():
    write("[@reed]")
    resolve("--option", "names=initials", "--option", "label=key", style="plain-web")
    assert command("--option", "label=alpha") == 0
    assert readings()[1].startswith("References [Ree11] N. Reed.")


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


RELEASED = {
    "plain": ["--style", "plain"],
    "authoryear": ["--style", "authoryear-web"],
    "super": ["--citation-style", "super", "--max-authors", "2"],
}


@pytest.mark.parametrize(("name", "flags"), RELEASED.items(), ids=RELEASED)
def test_a_notebook_of_the_first_release_is_up_to_date(name, flags, capsys):
    """Release 0.1 wrote these files with these flags. Never regenerate them."""
    shutil.copy(DATA / "released-notebooks/refs.bib", "refs.bib")
    shutil.copy(DATA / f"released-notebooks/{name}.ipynb", NOTEBOOK)
    before = readings()
    flags = ["--bib", "refs.bib", *flags]
    assert command(*flags, "--check") == 0
    assert command(*flags, "--check", "--style", "alpha") == 1
    assert (command(*flags), command("--check"), readings()) == (0, 0, before)
    assert "words_in_citation" not in capsys.readouterr().err


@pytest.mark.parametrize("name", RELEASED)
def test_a_notebook_of_the_first_release_is_restored_to_what_was_typed(name):
    shutil.copy(DATA / f"released-notebooks/{name}.ipynb", NOTEBOOK)
    assert command("--restore") == 0
    assert NOTEBOOK.read_bytes() == (DATA / "released-notebooks/typed.ipynb").read_bytes()
