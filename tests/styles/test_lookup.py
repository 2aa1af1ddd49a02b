import os
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from sphinx_bst.cli import main
from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.styles import available_styles, builtin_styles, find_style
from sphinx_bst.styles.builtin import WEB_STYLES
from sphinx_bst.styles.search import find_file
from tests.support import texlive


@pytest.fixture(autouse=True)
def empty_surroundings(tmp_path, monkeypatch):
    monkeypatch.delenv("BSTINPUTS", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_tex(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))


def put(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(name)


def miss(name, directories):
    with pytest.raises(BstError) as caught:
        find_style(name, directories)
    assert caught.value.diagnostic.code == "style_not_found"
    return caught.value.diagnostic.message


@texlive.needs_texlive
def test_each_place_hides_the_next(monkeypatch):
    put("first/plain.bst", "second/plain.bst", "inputs/plain.bst")
    monkeypatch.setenv("BSTINPUTS", "inputs")
    directories = [Path("first"), Path("second")]
    for directory, origin in [("first", "project"), ("second", "project"), ("inputs", "BSTINPUTS")]:
        style = find_style("plain", directories)
        assert (style.origin, style.read_bytes()) == (origin, f"{directory}/plain.bst".encode())
        assert style in available_styles(directories)
        style.path.unlink()
    assert find_style("plain", directories) == ("plain", "TeX", texlive.styles()["plain"])
    monkeypatch.setenv("PATH", "")
    assert find_style("plain", directories) == ("plain", "built-in", None)


@texlive.needs_texlive
def test_an_empty_element_stands_for_the_tex_installation(monkeypatch):
    put("inputs/plain.bst", "inputs/mine.bst")
    monkeypatch.setenv("BSTINPUTS", os.pathsep + "inputs")
    assert find_style("plain", []).path == texlive.styles()["plain"]
    assert find_style("mine", []).read_bytes() == b"inputs/mine.bst"


@texlive.needs_texlive
def test_every_style_of_tex_live_is_available():
    names = {style.name for style in available_styles([])}
    assert names >= set(texlive.styles()) | {style.name for style in builtin_styles()}


@pytest.mark.needs("kpsewhich", "upbibtex")
def test_japanese_styles_are_available():
    texlive.japanese_styles()["jplain"]  # skips the test without it
    assert find_style("jplain", []) in available_styles([])


@pytest.mark.parametrize(
    ("search_path", "expected"),
    [
        ("tree", None),
        ("tree//", "tree/a/deep/x.bib"),
        ("!!tree//", "tree/a/deep/x.bib"),
        ("tree//other", "tree/b/other/x.bib"),
        ("tree/{none,b}/other", "tree/b/other/x.bib"),
        ("$TREE/b//", "tree/b/other/x.bib"),
        ("${TREE}/b//", "tree/b/other/x.bib"),
        ("~/b//", "tree/b/other/x.bib"),
        (os.pathsep.join(["none", "", "tree/b/other", "tree//"]), "tree/b/other/x.bib"),
    ],
)
def test_search_path(search_path, expected, no_tex, monkeypatch):
    put("tree/.hidden/x.bib", "tree/a/deep/x.bib", "tree/b/other/x.bib")
    Path("tree/a/circle").symlink_to("..")
    monkeypatch.setenv("TREE", "tree")
    monkeypatch.setenv("HOME", "tree")
    monkeypatch.setenv("BIBINPUTS", search_path)
    assert find_file("x.bib", "BIBINPUTS", []) == (expected and Path(expected))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("mine", "docs/mine.bst"),
        ("mine.bst", "docs/mine.bst"),
        ("./mine", "docs/mine.bst"),
        ("sub/v1.2", "docs/sub/v1.2.bst"),
        ("sub/v1.2.bst", "docs/sub/v1.2.bst"),
        ("sub/bare", "docs/sub/bare"),
        ("elsewhere/far.bst", "elsewhere/far.bst"),
        ("{here}/elsewhere/far.bst", "elsewhere/far.bst"),
    ],
)
def test_names_and_paths(given, expected, no_tex, tmp_path):
    put("docs/mine.bst", "docs/sub/v1.2.bst", "docs/sub/bare", "elsewhere/far.bst")
    style = find_style(given.format(here=tmp_path), [Path("docs")])
    assert style.read_bytes() == expected.encode()
    assert style.name == Path(expected).name.removesuffix(".bst")


def test_a_miss_says_where_it_looked_and_what_to_do(no_tex, tmp_path, monkeypatch):
    put("my docs/IEEEtran.bst")
    monkeypatch.setenv("BSTINPUTS", "inputs//")
    assert miss("ieetran", [Path("my docs")]) == (
        f"cannot find the style 'ieetran'; looked in {tmp_path / 'my docs'}, BSTINPUTS (inputs//), "
        "the built-in styles (TeX is not installed); "
        "download it with `sphinx-bst get ieetran -o 'my docs'`, put the .bst file in the project, "
        f"or use a built-in style ({', '.join(WEB_STYLES)}); did you mean 'IEEEtran'?"
    )
    assert "`sphinx-bst get siam`" in miss("siam.bst", [Path("my docs"), Path()])


@pytest.mark.parametrize(
    ("name", "near"),
    [
        ("plian", "'plain'?"),
        ("Plain-Web", "'plain-web'?"),
        ("apa", "'apa-web'?"),
        ("authoryear", "'authoryear-web'?"),
        *((name, "") for name in ["plainnat", "unsrtnat", "abbrvnat", "apalike", "acm", "short"]),
    ],
)
def test_only_near_names_are_suggested(name, near, no_tex):
    assert miss(name, []).partition("did you mean ")[2] == near


def test_a_missing_path_does_not_fall_back_on_a_built_in_style(no_tex, tmp_path):
    put("sub/plai.bst")
    assert miss("sub/plain.bst", []) == (
        f"cannot find the style 'sub/plain'; looked for {tmp_path / 'sub/plain.bst'}; "
        "did you mean 'plai'?"
    )


@pytest.mark.parametrize("name", ["", ".", "nul\0", "a/\0/b", "x" * 5000, "directory"], ids=len)
def test_an_impossible_name_is_not_found(name):
    Path("directory.bst").mkdir()
    assert miss(name, [Path()]).startswith("cannot find the style")


@texlive.needs_texlive
def test_a_name_is_never_an_option_of_kpsewhich():
    """As an option, this name would make kpsewhich print the path of a file that exists."""
    put("decoy.bst")
    assert find_file("-expand-var=decoy.bst", "BSTINPUTS", []) is None


def test_a_broken_kpsewhich_is_ignored(no_tex):
    put("bin/kpsewhich")
    Path("bin/kpsewhich").write_text(f"#!{sys.executable}\nprint('nonsense')\nexit(3)\n")
    Path("bin/kpsewhich").chmod(0o755)
    assert shutil.which("kpsewhich")
    assert find_style("plain", []).origin == "built-in"


def test_kpsewhich_is_asked_once_and_again_after_a_miss(no_tex):
    put("bin/kpsewhich", "tex/late.bst")
    script = "print(file=open('asked', 'a')); print(open('answer').read())"
    Path("bin/kpsewhich").write_text(f"#!{sys.executable}\n{script}\n")
    Path("bin/kpsewhich").chmod(0o755)
    Path("answer").write_text("")
    assert [find_style("plain", []).origin for _ in range(2)] == ["built-in"] * 2
    assert Path("asked").read_text() == "\n" * 3  # for its version, BibTeX and upBibTeX
    with pytest.raises(BstError):
        find_style("late", [])
    Path("answer").write_text("tex/late.bst")
    assert find_style("late", []).origin == "TeX"


def test_a_style_that_cannot_be_read(no_tex):
    put("gone.bst")
    style = find_style("gone", [Path()])
    style.path.unlink()
    with pytest.raises(BstError, match="style_unreadable"):
        style.read_bytes()


def test_a_directory_is_named_once_in_the_message(tmp_path):
    assert miss("nowhere", [Path(), tmp_path]).count(str(tmp_path)) == 1


def test_the_suggested_command_is_quoted_for_cmd_on_windows(no_tex, monkeypatch):
    """A stand-in for Windows."""
    monkeypatch.setattr("sphinx_bst.styles.lookup.sys", SimpleNamespace(platform="win32"))
    assert r'`sphinx-bst get siam -o "C:\my docs"`' in miss("siam", [Path(r"C:\my docs")])


def test_a_style_that_tex_live_lacks_is_not_to_be_downloaded(no_tex):
    assert "sphinx-bst get" not in miss("sn-mathphys", [])


def test_an_exact_name_is_copied_alone(no_tex):
    assert main(["styles", "plain", "--copy", "exact"]) == 0
    assert main(["styles", "web", "--copy", "several"]) == 0
    assert [path.name for path in Path("exact").iterdir()] == ["plain.bst"]
    assert len([*Path("several").iterdir()]) == len(WEB_STYLES)
