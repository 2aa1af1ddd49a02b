"""The cache saves compiling, and whatever happens to it changes no result."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sphinx_bst
from sphinx_bst.core.cache import cache_directory, cached
from tests.support import bibtex_jobs, runaway_inputs, texlive

STYLE = runaway_inputs.style("title write$ newline$")
RIGHT = [b"Ash", b""]


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SPHINX_BST_CACHE", str(tmp_path / "cache"))
    bibtex_jobs.write(tmp_path, STYLE)
    return tmp_path / "cache"


def test_a_value_is_kept_for_its_key_in_a_private_directory(cache):
    assert [cached("q", lambda: 1), cached("q", lambda: 2), cached("r", lambda: 3)] == [1, 1, 3]
    assert cache.stat().st_mode & 0o077 == 0


def test_a_value_that_is_no_longer_valid_is_replaced(cache):
    cached("q", lambda: 1)
    assert cached("q", lambda: 2, is_valid=lambda value: value != 1) == 2
    assert cached("q", lambda: 3) == 2


def test_the_default_directory_is_the_platform_s(tmp_path, monkeypatch):
    monkeypatch.delenv("SPHINX_BST_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache_directory() == tmp_path / "sphinx-bst"


def test_an_edited_style_or_database_gives_a_new_result(cache, tmp_path):
    assert bibtex_jobs.ours(tmp_path).bbl == RIGHT
    bibtex_jobs.write(tmp_path, STYLE.replace("title write$", "cite$ write$"))
    assert bibtex_jobs.ours(tmp_path).bbl[0] == b"a"
    bibtex_jobs.write(tmp_path, STYLE, "@misc{a, title = {Elm}}")
    assert bibtex_jobs.ours(tmp_path).bbl[0] == b"Elm"


@pytest.mark.parametrize(
    "damage",
    [
        lambda data, other: b"",
        lambda data, other: data[:-20],
        lambda data, other: data[:-30] + bytes([data[-30] ^ 1]) + data[-29:],
        lambda data, other: other,
    ],
    ids=["empty", "cut short", "one bit", "swapped"],
)
def test_damaged_files_are_replaced(cache, tmp_path, damage):
    bibtex_jobs.ours(tmp_path)
    first, second = files = list(cache.iterdir())
    sound = [file.read_bytes() for file in files]
    first.write_bytes(damaged := damage(*sound))
    second.write_bytes(damage(*sound[::-1]))
    assert bibtex_jobs.ours(tmp_path).bbl == RIGHT
    assert first.read_bytes() != damaged


def test_a_cache_that_cannot_be_written(cache, tmp_path):
    bibtex_jobs.ours(tmp_path)
    for file in cache.iterdir():  # Unlike permissions, this stops root too.
        file.unlink()
        file.mkdir()
    assert bibtex_jobs.ours(tmp_path).bbl == RIGHT
    shutil.rmtree(cache)
    cache.write_text("no directory")
    assert bibtex_jobs.ours(tmp_path).bbl == RIGHT


def test_a_directory_that_others_can_write_is_not_used(cache):
    cached("q", lambda: 1)
    cache.chmod(0o777)
    assert cached("q", lambda: 2) == 2


def test_processes_that_fill_the_cache_at_once(cache, tmp_path):
    for number in range(4):
        (tmp_path / f"{number}.aux").write_text(bibtex_jobs.AUX)
    commands = ([*texlive.PRODUCT, "bibtex", "-terse", str(number)] for number in range(4))
    running = [subprocess.Popen(command, cwd=tmp_path) for command in commands]
    assert [process.wait() for process in running] == [0] * 4
    assert {file.read_text() for file in tmp_path.glob("*.bbl")} == {"Ash\n"}
    assert len(list(cache.iterdir())) == 2


def test_the_compiler_is_imported_only_when_it_or_the_style_has_changed(cache, tmp_path):
    package = shutil.copytree(Path(sphinx_bst.__file__).parent, tmp_path / "copy" / "sphinx_bst")

    def imports():
        command = [sys.executable, "-X", "importtime", "-m", "sphinx_bst", "bibtex", "job"]
        env = {**os.environ, "PYTHONPATH": str(package.parent)}
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True).stderr

    assert "engine.compiler" in imports()
    warm = imports()
    assert "engine.runtime" in warm
    assert not any(name in warm for name in ("engine.compiler", "argparse", "sphinx_bst.tex"))
    with (package / "engine" / "compiler" / "lowering.py").open("a") as file:
        file.write("# edited\n")
    assert "engine.compiler" in imports()
