"""The command loses nothing: no words, no concurrent save, no trust, and no paired file."""

import json
import os
import shutil
import sys
from contextlib import closing
from pathlib import Path

import jupytext
import nbformat
import pytest
from nbformat.sign import NotebookNotary

from sphinx_bst.cli import main
from sphinx_bst.notebook.settings import NotebookSettings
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


def edit(old, new):
    assert old in sources()[0]
    write(sources()[0].replace(old, new, 1), *sources()[1:])


def refused_twice(capsys):
    """Neither a run nor --restore may write the notebook. Return the message of the run."""
    before = NOTEBOOK.read_bytes()
    assert (command("--restore"), NOTEBOOK.read_bytes()) == (1, before)
    capsys.readouterr()
    assert (command("--bib", "refs.bib"), NOTEBOOK.read_bytes()) == (1, before)
    out, err = capsys.readouterr()
    assert "--discard-edits" in out
    return err


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</span>", " and *mine*</span>"),
        (">Reed", ">old Reed"),
        ("p. 104\\]", "p. 105\\]"),
        ("#cite-reed", "#cite-quill"),
        ('<a href="#cite-reed">1</a>', ""),
    ],
)
def test_an_edited_citation_stops_the_run(old, new, capsys):
    write("As @reed [p. 104] said.")
    resolve()
    edit(old, new)
    assert "cell 1:1: error: the citation '@reed [p. 104]' was edited" in refused_twice(capsys)
    assert (command("--discard-edits"), readings()[0]) == (0, "As Reed [1, p. 104] said.")


LETTER = "Reed, B. Letter to the author, 2021."
LIST_EDITS = [
    ("<!-- sphinx-bst end -->", f"{LETTER}\n\n<!-- sphinx-bst end -->"),
    ("2011.\n", f"2011.\n{LETTER}\n"),
    ("2011.\n", f"2011. {LETTER}\n"),
]


@pytest.mark.parametrize(("old", "new"), [*LIST_EDITS, ("Noor", "N.")])
def test_an_edited_bibliography_stops_the_run(old, new, capsys):
    write("[@reed]")
    resolve()
    write(sources()[0], sources()[1].replace(old, new))
    assert "cell 2:" in refused_twice(capsys)


def test_line_ends_and_trailing_spaces_are_no_edit():
    write("[@reed]")
    resolve()
    write(sources()[0], sources()[1].replace("\n\n", " \n\n").replace("\n", "\r\n"))
    assert command("--style", "alpha") == 0


@pytest.mark.parametrize("name", ["plain", "second-plain"])
@pytest.mark.parametrize(
    ("old", "new"),
    [*LIST_EDITS, ("</span> mapped", " and I</span> mapped"), ("p. 3; <", "p. 2; <")],
)
def test_edits_are_found_in_notebooks_of_earlier_releases(name, old, new, capsys):
    shutil.copy(DATA / "released-notebooks/refs.bib", "refs.bib")
    text = (DATA / f"released-notebooks/{name}.ipynb").read_text("utf-8")
    old, new = (json.dumps(part)[1:-1] for part in (old, new))
    assert old in text
    NOTEBOOK.write_text(text.replace(old, new), "utf-8")
    assert "[generated_text_edited]" in refused(capsys)


def test_editing_the_typed_form_leaves_nothing_of_the_old_text():
    write(r"See \citet[p.~3]{reed}.")
    resolve()
    edit(r"\citet[p.~3]{reed}", "[@quill]")
    command()
    assert readings()[0] == "See [1]."


@pytest.mark.parametrize("typed", ["[@reed]", "@reed"])
def test_a_database_with_none_of_the_keys_undoes_nothing(typed, capsys):
    write(typed)
    resolve()
    Path("refs.bib").write_text("@misc{other}")
    assert "[key_not_found]" in refused(capsys)


def test_a_save_during_the_run_is_kept(monkeypatch, capsys):
    def save_first(*arguments, **keywords):
        write("[@reed]", "New cell")
        return formatter(*arguments, **keywords)

    formatter = NotebookSettings.formatter
    monkeypatch.setattr(NotebookSettings, "formatter", save_first)
    write("[@reed]")
    assert resolve() == 1
    assert sources() == ["[@reed]", "New cell"]
    assert "[file_changed]" in capsys.readouterr().err


def test_a_read_only_notebook_is_not_written(capsys):
    write("[@reed]")
    NOTEBOOK.chmod(0o444)
    assert "it is read-only" in refused(capsys)


@pytest.fixture
def notary():
    Path("jupyter").mkdir()
    notary = NotebookNotary(data_dir="jupyter")
    with closing(notary.store):
        notary.sign(nbformat.v4.new_notebook())
        yield notary


@pytest.mark.parametrize("was_trusted", [True, False])
def test_trust_stays_as_it_was(notary, was_trusted):
    write("[@reed]")
    if was_trusted:
        notary.sign(nbformat.read(NOTEBOOK, 4))
    assert (resolve(), command("--style", "alpha", "-o", "other.ipynb")) == (0, 0)
    for path in (NOTEBOOK, "other.ipynb"):
        assert notary.check_signature(nbformat.read(path, 4)) is was_trusted


def test_no_signing_key_is_created():
    write("[@reed]")
    resolve()
    assert list(Path().glob("jupyter/*")) == []


@pytest.mark.parametrize("by_configuration", [False, True])
def test_the_text_file_of_a_jupytext_pair_follows(by_configuration):
    if by_configuration:
        Path("jupytext.toml").write_text('formats = "ipynb,py:percent"')
    write(
        "[@reed]",
        metadata={} if by_configuration else {"jupytext": {"formats": "ipynb,py:percent"}},
    )
    jupytext.write(nbformat.read(NOTEBOOK, 4), "paper.py", fmt="py:percent")
    typed = Path("paper.py").read_text()
    assert resolve("--strict") == 0
    assert [cell.source for cell in jupytext.read("paper.py").cells] == sources()
    assert Path("paper.py").stat().st_mtime >= NOTEBOOK.stat().st_mtime
    assert command("--restore") == 0
    assert Path("paper.py").read_text().partition("# %%")[2] == typed.partition("# %%")[2]


@pytest.fixture
def pair():
    write("[@reed]", metadata={"jupytext": {"formats": "ipynb,md"}})
    jupytext.write(nbformat.read(NOTEBOOK, 4), "paper.md")
    return Path("paper.md")


def test_newer_changes_in_the_text_file_stop_the_run(pair, capsys):
    pair.write_text(pair.read_text() + "\nMy new paragraph.\n")
    os.utime(NOTEBOOK, (0, 0))
    assert "first run: jupytext --sync paper.ipynb" in refused(capsys)
    assert main(["notebook", "paper.md"]) == 1
    assert "name the .ipynb file paired with it" in capsys.readouterr().err


def test_without_jupytext_the_user_is_told_to_sync(pair, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupytext", None)
    assert resolve() == 0
    assert "run: jupytext --sync paper.ipynb [pair_not_updated]" in capsys.readouterr().err
