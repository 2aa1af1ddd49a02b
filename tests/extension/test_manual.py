"""The example project, and the part of the reference that is not generated."""

import shutil
from pathlib import Path

from sphinx_bst.extension.read.directives import BibliographyDirective

DOCS = Path(__file__).parents[2] / "docs"


def test_the_example_builds_without_tex(project, monkeypatch):
    monkeypatch.setenv("PATH", "")
    shutil.copytree(DOCS / "example", project.source, dirs_exist_ok=True)
    build = project.build()
    assert build["index"].citations[:3] == ["Hale et al. [3]", "[see 2, p. 104]", "[5–7]"]
    build.check_links()


def test_the_reference_has_every_option():
    text = (DOCS / "sphinx-reference.rst").read_text("utf-8")
    signatures = (part.partition("\n\n")[0] for part in text.split("rst:directive:option::")[1:])
    documented = {
        line.partition(":")[0].strip()
        for signature in signatures
        for line in signature.splitlines()
    }
    assert documented == BibliographyDirective.option_spec.keys()
