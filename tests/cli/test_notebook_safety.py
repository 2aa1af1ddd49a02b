"""The command loses nothing: no words, no concurrent save, no trust, and no paired file."""

import os
import re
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


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    enter_project(tmp_path, monkeypatch)


def edit(old, new):
    assert old in sources()[0]
    write(sources()[0].replace(old, new, 1), *sources()[1:])


@pytest.mark.parametrize(
    ("old", "new", "reading"),
    [
        ("</span>", " and *mine*</span>", "As Reed (2011) and mine said."),
        (">Reed", ">old Reed", "As old Reed (2011) said."),
        ("Reed ", "Reed, my friend, ", "As Reed (2011), my friend, said."),
        ("</span>", " and [@quill]</span>", "As Reed (2011) and (Quill, 1999) said."),
        (">Reed", ">Noor", "As Reed (2011) Noor [1] said."),
    ],
)
def test_words_typed_inside_a_citation_are_kept(old, new, reading, capsys):
    write("As @reed said.")
    resolve()
    edit(old, new)
    assert command("--style", "authoryear-web") == 0
    assert readings()[0] == reading
    assert "cell 1:1: information: " in capsys.readouterr().err
    assert command("--check") == 0


def test_words_are_kept_in_a_citation_without_a_checksum():
    write("See [@reed, p. 3].")
    resolve()
    edit(re.search(' data-sum="[^"]*">', sources()[0])[0], ">first ")
    edit("</span>", ", then me</span>")
    assert command("--restore") == 0
    assert sources() == ["See first [@reed, p. 3], then me."]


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
