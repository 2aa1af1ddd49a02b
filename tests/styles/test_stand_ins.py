"""The four stand-ins against the real files, both run by the real BibTeX."""

import pytest

from tests import texlive
from tests.styles.databases import generate
from tests.styles.oracle import bibtex, copy_out

pytestmark = [
    texlive.needs_texlive,
    pytest.mark.parametrize("name", ["plain", "unsrt", "alpha", "abbrv"]),
]


def both(name, database, folder):
    ours = bibtex(copy_out(name, folder), database, folder)
    return ours, bibtex(texlive.styles()[name], database, folder)


@pytest.mark.parametrize("seed", range(25))
def test_generated_databases(name, seed, tmp_path):
    database = tmp_path / "generated.bib"
    database.write_text(generate(seed))
    ours, real = both(name, database, tmp_path)
    assert ours == real


def test_sample(name, tmp_path):
    ours, real = both(name, texlive.SAMPLE, tmp_path)
    assert ours == real


def test_xampl(name, tmp_path):
    ours, real = both(name, texlive.kpsewhich("xampl.bib"), tmp_path)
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
