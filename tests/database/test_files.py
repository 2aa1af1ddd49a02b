"""Files that are no databases, and the keeping of those that are. All entries are invented."""

import gc
import os
import weakref

import pytest

from sphinx_bst import BstError, format_bibliography
from sphinx_bst.database import files
from sphinx_bst.database.files import read_database
from sphinx_bst.database.index import index_of
from sphinx_bst.formatting.options import Options

ENTRY = "@book{a, author={Quill, Ada}, title={Tides}, publisher={P}, year=2020}\n"
OTHER_FORMATS = {
    "RIS": "Provider: Fen\n\nTY  - JOUR\nAU  - Quill, Ada\nAD  - ada@example.org\nER  - \n",
    "CSL-JSON": '[\n {"id": "a", "type": "book", "note": "ada@example.org"}\n]\n',
    "CSL-YAML": "---\nreferences:\n- id: a\n  type: book\n",
    "XML": '<?xml version="1.0"?>\n<xml><records><record/></records></xml>\n',
    "HTML": "<!DOCTYPE html>\n<style>\n@media (x) {a{b:c}}\n@font-face{src:x}\n</style>\n",
    "EndNote": "%0 Journal Article\n%A Quill, Ada\n%T Tides\n",
    "MEDLINE": "\nPMID- 1\nTI  - Tides\n",
    "Web of Science": "FN Clarivate\nVR 1.0\nPT J\nAU Quill, A\n",
    ".bbl": "\\begin{thebibliography}{1}\n\\def\\@x{y}\n\\bibitem{a} Quill.\n",
    "notebook": '{\n "cells": []\n}\n',
    "style": "% mail to ada@example.org\nENTRY {title} {} {}\nREAD\n",
}


def problems(path, **options):
    try:
        return [d for d in format_bibliography(path, **options).diagnostics if d.severity != "note"]
    except BstError as error:
        return [error.diagnostic]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "refs.bib"


@pytest.mark.parametrize("repair", [True, False])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        *OTHER_FORMATS.items(),
        ("RTF", "{\\rtf1\\ansi\n\\f0 @book\\{a, title=\\{Tides\\}\\}}"),
        ("Git LFS", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n"),
        ("merge conflict", ENTRY[:-6] + "\n<<<<<<< HEAD\n2020\n=======\n2021\n>>>>>>> b\n}\n"),
    ],
)
def test_a_look_alike_gets_one_error_that_names_it(path, name, text, repair):
    path.write_text(text)
    [error] = problems(path, repair=repair)
    assert (error.severity, error.file) == ("error", str(path))
    assert name in error.message


def test_a_look_alike_is_reported_beside_a_good_database(path, tmp_path):
    path.write_text(ENTRY)
    (tmp_path / "more.bib").write_text(OTHER_FORMATS["RIS"])
    result = format_bibliography([path, tmp_path / "more.bib"], cite="a")
    assert "a" in result
    assert [(d.code, d.line) for d in result.diagnostics if d.severity == "error"] == [
        ("not_a_database", 3)
    ]


def test_ris_that_was_pasted_into_a_database_is_reported(path):
    path.write_text(ENTRY + OTHER_FORMATS["RIS"])
    assert [(d.code, d.line) for d in problems(path)] == [("not_a_database", 4)]


@pytest.mark.parametrize("name", ["HTML", ".bbl", "XML"])
def test_text_around_valid_entries_is_a_comment(path, name):
    path.write_text(OTHER_FORMATS[name].split("\n")[0] + "\n" + ENTRY)
    assert problems(path) == []


@pytest.mark.parametrize("text", [r'@preamble{"\let\x\bibitem"}', r"@misc(a, key={\bibitem})"])
def test_a_database_may_mention_another_format(path, text):
    path.write_text(text)
    assert "not_a_database" not in [problem.code for problem in problems(path)]


@pytest.mark.parametrize("comment", ["% by Nicolás", "Thanks to Nicolás", "@comment{Nicolás}"])
def test_the_encoding_of_comments_needs_no_warning(path, comment):
    entry = "@book{a, author={A B}, title={T}, publisher={P}, year=2020}"
    path.write_bytes(f"{comment}\n{entry}".encode("cp1252"))
    assert read_database(path, Options()).diagnostics == ()


def test_the_warning_about_the_encoding_quotes_no_private_text(path):
    private = (
        "% Jörg\n@misc{b, annote={Dürftig}, url={file:///home/jörg/a.pdf}, note={/home/jörg/b}}\n"
    )
    path.write_text(private + ENTRY.replace("Quill", "Müller"), "cp1252")
    [warning] = read_database(path, Options()).diagnostics
    assert ("'Müller'" in warning.message, warning.line) == (True, 3)


def test_an_unchanged_file_is_read_and_indexed_once(path, monkeypatch):
    path.write_text(ENTRY)
    monkeypatch.setattr(files, "_CLOCK_STEP", -1)
    index = index_of([read_database(path, Options())])
    monkeypatch.setattr(files, "read_file", None)
    assert index_of([read_database(path, Options())]) is index


def test_an_edit_is_seen_even_if_the_file_system_shows_none(path, monkeypatch):
    path.write_text(ENTRY)
    status = os.stat(path)  # noqa: PTH116
    monkeypatch.setattr(type(path), "stat", lambda *_, **__: status)
    assert "2020" in read_database(path, Options()).source.text
    path.write_text(ENTRY.replace("2020", "2021"))
    assert "2021" in read_database(path, Options()).source.text


def test_another_encoding_or_limit_reads_the_file_again(path, monkeypatch):
    path.write_text(ENTRY.replace("Quill", "Čech"), "cp1250")
    monkeypatch.setattr(files, "_CLOCK_STEP", -1)
    assert "Èech" in read_database(path, Options()).source.text
    assert "Čech" in read_database(path, Options(encoding="cp1250")).source.text
    assert [d.code for d in problems(path, encoding="cp1250", limits={"size": 9})] == [
        "limit_exceeded"
    ]


def test_an_old_version_is_freed_at_once(path):
    path.write_text(ENTRY + ENTRY.replace("Tides", "Silt"))
    gc.disable()
    try:
        index = index_of([read_database(path, Options())])
        assert index.keys.find("none") is None
        old = weakref.ref(index)
        del index
        assert old()
        path.write_text(ENTRY)
        read_database(path, Options())
        assert not old()
    finally:
        gc.enable()


def test_only_so_many_files_are_kept(tmp_path):
    indexes = []
    for number in range(100):
        (tmp_path / f"{number}.bib").write_text(ENTRY)
        indexes.append(
            weakref.ref(index_of([read_database(tmp_path / f"{number}.bib", Options())]))
        )
    assert [bool(index()) for index in (indexes[0], indexes[-1])] == [False, True]
