"""No result replaces a file of another kind, and none names the user's directories."""

import json
from pathlib import Path

import pytest

from sphinx_bst.cli import main
from sphinx_bst.core.outputs import relative_name

ENTRY = "@book{a, author={Ada Quill}, title={Tides}, publisher={Fen}, year=2020}\n"
NOTEBOOK = json.dumps({"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5})
USERS_FILES = {
    "other.bib": f"% invented\n{ENTRY}",
    "library": ENTRY,
    "mine.bst": "ENTRY {title} {} {}\n",
    "analysis.py": "print(1)\n",
    "thesis.tex": "% notes\n\\documentclass{book}\n",
    "chapter.tex": "\\chapter{Tides}\n",
    "zotero.json": '[{"id": "a"}]',
    "Makefile": "html:\n\tsphinx-build . out\n",
    ".gitignore": "out\n",
    "publish": "#!/bin/sh\nmake html\n",
    "figure": "\x89PNG\0\0",
}
COMMANDS = [
    *(f"render refs.bib --to {name} -o" for name in ("html", "text", "latex", "json", "bbl")),
    "convert paper.bbl --to markdown -o",
    "styles plain-web --gallery",
    "notebook a.ipynb --bib refs.bib -o",
]


@pytest.fixture(autouse=True)
def directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("refs.bib").write_text(ENTRY)
    Path("a.ipynb").write_text(NOTEBOOK)
    Path("paper.bbl").write_text(r"\begin{thebibliography}{}\bibitem{a} A\end{thebibliography}")


def status_of(command):
    try:
        return main(command.split())
    except SystemExit as exit:
        return exit.code


@pytest.mark.parametrize("command", COMMANDS)
def test_a_file_of_another_kind_is_kept(command):
    for name, content in USERS_FILES.items():
        Path(name).write_text(content, "utf-8")
        assert status_of(f"{command} {name}") == 2, name
        assert Path(name).read_text("utf-8") == content


def test_the_error_says_what_the_file_is(capsys):
    Path("library").write_text(ENTRY)
    status_of("render refs.bib -o library")
    assert "library: error: this file is a database, so it is not" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["result", "result.inc"])
@pytest.mark.parametrize("command", COMMANDS)
def test_an_earlier_result_is_replaced(command, name):
    assert status_of(f"{command} {name}") == 0
    result = Path(name).read_bytes()
    Path(name).write_bytes(result + b"\n\n")
    assert status_of(f"{command} {name}") == 0
    assert Path(name).read_bytes() == result


def test_a_file_that_the_template_reads_is_an_input():
    Path("paper.tex").write_text(r"\documentclass{article}\input{setup.txt}\begin{document}")
    Path("setup.txt").write_text(r"\usepackage{cite}")
    assert status_of("render refs.bib --template paper.tex -o setup.txt") == 2
    assert Path("setup.txt").read_text() == r"\usepackage{cite}"


@pytest.mark.parametrize("suffix", ["html", "json", "bbl"])
def test_a_run_that_yields_no_entry_because_of_an_error_keeps_the_old_output(suffix):
    assert status_of(f"render refs.bib -o out.{suffix}") == 0
    old = Path(f"out.{suffix}").read_bytes()
    assert status_of(f"render refs.bib --cite nobody -o out.{suffix}") == 1
    assert Path(f"out.{suffix}").read_bytes() == old


@pytest.mark.parametrize("command", ["render", "convert"])
@pytest.mark.parametrize("export", ["TY  - JOUR\nER  - \n", '[{"id": "a", "type": "book"}]'])
def test_an_export_in_another_format_keeps_the_old_output(command, export, capsys):
    Path("export").write_text(export)
    Path("out.txt").write_text("old")
    assert status_of(f"{command} export -o out.txt") == 1
    assert "[not_a_database]" in capsys.readouterr().err
    assert Path("out.txt").read_text() == "old"


def test_json_names_files_relative_to_the_working_directory(tmp_path, capsys):
    Path("refs.bib").write_text(ENTRY.replace("publisher={Fen}, ", ""))
    main(["render", str(tmp_path / "refs.bib"), str(tmp_path / "gone.bib"), "--to", "json"])
    output = capsys.readouterr().out
    assert {item["file"] for item in json.loads(output)["diagnostics"]} == {"refs.bib", "gone.bib"}
    assert str(tmp_path) not in output


@pytest.mark.parametrize(
    ("here", "file", "expected"),
    [
        ("home/ada/paper", "home/ada/refs.bib", "../refs.bib"),
        ("work", "home/ada/refs.bib", "~/refs.bib"),
        ("home/ada/paper", "home/bo/refs.bib", "refs.bib"),
    ],
)
def test_a_name_has_no_home_directory(tmp_path, monkeypatch, here, file, expected):
    (tmp_path / here).mkdir(parents=True)
    monkeypatch.chdir(tmp_path / here)
    monkeypatch.setenv("HOME", str(tmp_path / "home/ada"))
    assert relative_name(str(tmp_path / file)) == expected
