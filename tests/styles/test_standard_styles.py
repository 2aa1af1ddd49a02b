"""Our plain, unsrt, alpha and abbrv, compared with the real ones under BibTeX and our engine."""

import pytest

from sphinx_bst import format_bibliography
from tests.support import texlive
from tests.support.builtin_in_bibtex import bibtex, copy_out
from tests.support.style_databases import generate

pytestmark = [
    texlive.needs_texlive,
    pytest.mark.parametrize("name", ["plain", "unsrt", "alpha", "abbrv"]),
]


def both(name, database, directory):
    ours = bibtex(copy_out(name, directory), database, directory)
    return ours, bibtex(texlive.styles()[name], database, directory)


@pytest.mark.parametrize("seed", range(25))
def test_generated_databases(name, seed, tmp_path):
    database = tmp_path / "generated.bib"
    database.write_text(generate(seed))
    ours, real = both(name, database, tmp_path)
    assert ours == real


@pytest.mark.parametrize("file", [texlive.SAMPLE, "xampl.bib"])
def test_real_databases(name, file, tmp_path):
    ours, real = both(name, texlive.kpsewhich(file), tmp_path)
    assert ours == real


def test_tugboat(name, tmp_path):
    """Only the .bbl: the real alpha also reports errors here, when its letters run out."""
    ours, real = both(name, texlive.kpsewhich("tugboat.bib"), tmp_path)
    assert ours.bbl == real.bbl


def test_empty_database(name, tmp_path):
    database = tmp_path / "empty.bib"
    database.touch()
    ours, real = both(name, database, tmp_path)
    assert ours == real


@pytest.mark.parametrize("file", [texlive.SAMPLE, "xampl.bib", "biblatex-examples.bib"])
def test_a_reader_sees_no_difference(name, file, tmp_path):
    """Repair runs a style on trial entries, so it could reveal further differences."""
    database = texlive.kpsewhich(file)
    ours = format_bibliography(database, copy_out(name, tmp_path))
    assert ours.entries == format_bibliography(database, texlive.styles()[name]).entries != []


def test_more_equal_labels_than_letters(name, tmp_path):
    text = "".join(f"@misc{{k{n}, author = {{Ada Quill}}, year = 2020}}\n" for n in range(70))
    ours = format_bibliography(text=text, style=copy_out(name, tmp_path))
    assert ours.entries == format_bibliography(text=text, style=texlive.styles()[name]).entries
