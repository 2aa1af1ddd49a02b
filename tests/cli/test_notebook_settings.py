"""What a notebook remembers, and notebooks that were written before it did."""

import os
import re
import shlex
import shutil
import subprocess
import sys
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


@pytest.mark.parametrize(
    ("home", "stored"),
    [(".", "../ada/refs.bib"), ("other", "../ada/refs.bib"), ("ada", "~/refs.bib")],
)
def test_an_absolute_path_is_never_stored(home, stored, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / home))
    for name in ("project", "ada"):
        Path(name).mkdir()
    shutil.move("refs.bib", "ada")
    monkeypatch.chdir("project")
    write("[@reed]")
    assert (command("--bib", str(tmp_path / "ada/refs.bib")), command("--check")) == (0, 0)
    assert f'["{stored}"]' in stored_settings()


def test_paths_start_at_the_target_of_a_link():
    write("[@reed]")
    Path("real").mkdir()
    NOTEBOOK.rename("real/h.ipynb")
    NOTEBOOK.symlink_to("real/h.ipynb")
    assert (resolve(), command("--check")) == (0, 0)
    assert main(["notebook", "real/h.ipynb", "--check"]) == 0


def test_a_name_is_stored_alike_in_every_locale():
    write("[@reed]")
    Path("refs.bib").rename("réf s.bib")
    in_c = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run = [sys.executable, "-m", "sphinx_bst", "notebook", NOTEBOOK]
    subprocess.run([*run, "--bib", "réf s.bib"], env=in_c, check=True)
    subprocess.run([*run, "--check"], env=in_c, check=True)
    assert '["réf s.bib"]' in stored_settings() and command("--check") == 0


def test_restore_prints_flags_that_give_the_same_notebook(capsys):
    write("[@Abara:20]")
    resolve("--max-authors", "1", "--no-repair", "--option", "label=key", style="alpha-web")
    resolved = NOTEBOOK.read_bytes()
    command("--restore")
    flags = shlex.split(capsys.readouterr().out.rpartition("settings: ")[2])
    assert (command(*flags), NOTEBOOK.read_bytes()) == (0, resolved)


def test_settings_that_were_deleted_with_the_list_are_missed(capsys):
    write("[@reed]")
    resolve(style="alpha")
    write(sources()[0])
    assert (command(), command("--bib", "refs.bib")) == (1, 0)
    assert "no settings are stored, so the style is plain-web" in capsys.readouterr().err


def test_a_list_without_a_checksum_is_not_out_of_date():
    write("[@reed]")
    resolve()
    write(sources()[0], re.sub(r"; sum \S+", "", sources()[1]))
    assert "; sum" not in sources()[1] and command("--check") == 0


def test_flags_go_over_stored_settings_and_those_over_the_metadata():
    settings = {"version": 1, "bib": ["refs.bib"], "style": "alpha"}
    write("[@reed]", metadata={"sphinx_bst": settings})
    typed = NOTEBOOK.read_bytes()
    assert (command(), readings()[0]) == (0, "[Ree11]")
    assert (command("--style", "unsrt"), command(), readings()[0]) == (0, 0, "[1]")
    assert (command("--restore"), NOTEBOOK.read_bytes()) == (0, typed)


@pytest.mark.parametrize(
    ("member", "code"),
    [({"version": 2}, "too_new"), ([], "damaged"), ({"version": 1, "bib": [3]}, "damaged")],
)
def test_metadata_that_cannot_be_used(member, code, capsys):
    write("[@reed]", metadata={"sphinx_bst": member})
    assert f"[notebook_{code}]" in refused(capsys)


def test_without_settings_the_databases_beside_the_notebook_are_used(capsys):
    write("[@reed]")
    Path("._refs.bib").write_bytes(b"\0\5\26\7")
    assert command("--strict", "-o", "copy.ipynb") == 0
    Path("refs.bib").unlink()
    assert command() == 1
    assert "name one with --bib FILE" in capsys.readouterr().err


def test_the_output_never_replaces_a_stored_database():
    write("[@reed]")
    resolve()
    assert command("-o", "refs.bib") == 2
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


#: Release 0.1 wrote the first three with these flags, and 0.2 the others. Never regenerate them.
RELEASED = {
    "plain": ["--bib", "refs.bib", "--style", "plain"],
    "authoryear": ["--bib", "refs.bib", "--style", "authoryear-web"],
    "super": ["--bib", "refs.bib", "--citation-style", "super", "--max-authors", "2"],
    "second-plain": [],
    "second-authoryear": [],
}


@pytest.mark.parametrize(("name", "flags"), RELEASED.items(), ids=RELEASED)
def test_a_notebook_of_an_earlier_release_opens_whole(name, flags):
    shutil.copy(DATA / "released-notebooks/refs.bib", "refs.bib")
    shutil.copy(DATA / f"released-notebooks/{name}.ipynb", NOTEBOOK)
    before = readings()
    assert command("--bib", "refs.bib", "--style", "apa-web", "-o", "other.ipynb") == 0
    assert (command(*flags), command("--check"), readings()) == (0, 0, before)


@pytest.mark.parametrize("name", RELEASED)
def test_a_notebook_of_an_earlier_release_is_restored_to_what_was_typed(name):
    shutil.copy(DATA / f"released-notebooks/{name}.ipynb", NOTEBOOK)
    assert command("--restore") == 0
    assert NOTEBOOK.read_bytes() == (DATA / "released-notebooks/typed.ipynb").read_bytes()
