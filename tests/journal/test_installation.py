"""Asking the TeX installation for files, with a stand-in for MiKTeX's kpsewhich."""

import sys

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.styles import builtin_styles

#: Like MiKTeX's, it installs what it is asked for unless it is told not to, and prints its log.
KPSEWHICH = """#!{python}
import pathlib, sys
here = pathlib.Path(__file__).parent
if "--version" in sys.argv:
    sys.exit(print("MiKTeX 25.4"))
if "--miktex-disable-installer" not in sys.argv:
    (here / "installer ran").touch()
print("======\\nstarting package maintenance...")
for name in sys.argv[sys.argv.index("--") + 1 :]:
    if (here / name).exists():
        print(here / name)
"""


@pytest.mark.needs("env")  # the stand-in is a script, which only a POSIX system runs
def test_miktex_finds_a_class_and_a_style_and_installs_nothing(tmp_path, monkeypatch):
    (miktex := tmp_path / "miktex").mkdir()
    (miktex / "kpsewhich").write_text(KPSEWHICH.format(python=f"{sys.executable} -IS"))
    (miktex / "kpsewhich").chmod(0o755)
    (miktex / "j.cls").write_text(r"\def\@biblabel#1{#1.}\bibliographystyle{j}")
    (miktex / "j.bst").write_bytes(next(iter(builtin_styles())).read_bytes())
    (paper := tmp_path / "paper").mkdir()
    (paper / "p.tex").write_text(r"\documentclass{j}\usepackage{absent}")
    monkeypatch.setenv("PATH", str(miktex))
    text = "@misc{a, author={Ada Quill}, title={Tides}, year=2020}"
    bibliography = format_bibliography(text=text, template=paper / "p.tex")
    assert bibliography.render("text").startswith("1. ")
    assert not (miktex / "installer ran").exists()
