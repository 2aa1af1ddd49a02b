"""The examples in the README and the getting-started pages run as typed, with no TeX."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from textwrap import dedent

import pytest

from tests.support import mirror
from tests.support.kernel import running_kernel

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text("utf-8").partition("## Getting started")[2]
PANDOC = shutil.which("pandoc")
PAGES = ["sphinx", "shell", "templates", "styles"]
IN_THE_MIRROR = ["IEEEtran.bst", "plainnat.bst", "elsarticle.cls", "elsarticle-harv.bst"]
COMMON_SETTINGS = 'extensions = ["sphinx_bst"]\nbst_bibfiles = ["refs.bib"]\n'

# The mirror's files come from the TeX Live on this machine, which the examples then cannot see.
pytestmark = pytest.mark.needs(*IN_THE_MIRROR)


@pytest.fixture(scope="module")
def server():
    with mirror.serve(mirror.texlive_repository(*IN_THE_MIRROR)) as server:
        yield server


@pytest.fixture(autouse=True)
def example_directory(server, tmp_path, monkeypatch):
    directory = tmp_path / "example"
    shutil.copytree(ROOT / "docs/example", directory, ignore=shutil.ignore_patterns("_build"))
    monkeypatch.chdir(directory)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent))
    for name, value in server.environment.items():
        monkeypatch.setenv(name, value)
    assert not shutil.which("kpsewhich")


def run_without_problems(command):
    result = subprocess.run(shlex.split(command, comments=True), capture_output=True, text=True)
    assert result.returncode == 0, f"{command}: {result.stderr}"
    assert not re.search(r"warning|error", result.stderr, re.IGNORECASE), result.stderr


def build_with(settings):
    Path("conf.py").write_text(COMMON_SETTINGS + settings)
    run_without_problems("sphinx-build -q -E -W . _build")
    return Path("_build/index.html").read_text("utf-8")


def readme_blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL)


@pytest.mark.needs("pandoc")
def test_the_commands_in_the_readme():
    for command in "".join(readme_blocks("sh")).splitlines():
        run_without_problems(re.sub("^pandoc", PANDOC, command))
    assert "Tidal mixing" in Path("references.html").read_text("utf-8")
    with zipfile.ZipFile("paper.docx") as word_file:
        assert b"Shallow Water 41" in word_file.read("word/document.xml")


def test_the_sphinx_project_in_the_readme():
    for document in Path().glob("*.rst"):
        document.unlink()
    Path("index.rst").write_text(*readme_blocks("rst"))
    assert "Hale, M.\N{NO-BREAK SPACE}R." in build_with(*readme_blocks("python"))


def test_the_magic_in_the_readme():
    with running_kernel(os.curdir) as run:
        result = run(readme_blocks("text")[1])
    assert re.match(r"As Hale et\sal.\s\[2\] showed \[see\s1, p.\s3\]", result.text)
    assert len(result.outputs) == 1


@pytest.mark.parametrize("page", PAGES)
def test_the_commands_and_settings_of_a_getting_started_page(page):
    text = (ROOT / f"docs/{page}.rst").read_text("utf-8")
    blocks = re.findall(r"^\.\. code-block:: (console|python)\n((?:\n|   .*\n)+)", text, re.M)
    commands = [
        command
        for language, block in blocks
        for command in re.findall(r"\$ (sphinx-.*)", block)
        if language == "console"
    ]
    assert commands
    for command in commands:
        run_without_problems(command)
    for language, block in blocks:
        if language == "python" and re.search(r"^   bst_\w+ =", block, re.M):
            assert "Tidal mixing" in build_with(dedent(block))


def test_the_examples_of_the_python_api():
    result = doctest.testfile(
        str(ROOT / "docs/python.rst"),
        module_relative=False,
        encoding="utf-8",
        optionflags=doctest.NORMALIZE_WHITESPACE,
    )
    assert result.attempted and not result.failed
