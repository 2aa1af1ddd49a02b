"""Every style of TeX Live, beside the real BibTeX."""

import pytest

from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import load_style, run_style
from tests.support import bibtex_jobs, texlive

pytestmark = texlive.needs_texlive

# Without TeX Live there are no names, and this one is there to be skipped.
STYLES = list(texlive.styles()) or ["plain"]

#: Invented entries.
CHINESE = """
@book{a, author = {张三 and 李四 and 欧阳明 and 王五}, title = {河流的形态},
  publisher = {北方出版社}, address = {北京}, year = 2001}
@article{b, author = {Ada Ash and Bo Birch}, title = {On Rivers}, journal = {Water}, year = 2002}
@article{c, author = {山田 はな}, title = {かわのはなし}, journal = {みず}, year = 2003}
"""


def in_memory(name, database, interpreted=False):
    text = texlive.styles()[name].read_bytes().decode(errors="surrogateescape")
    style = load_style(Source(name, text), interpreted=interpreted)
    return run_style(style, parse_database(Source("refs.bib", database), style.macros), ["*"])


@pytest.mark.parametrize("name", STYLES)
def test_the_compiler_on_bytes_and_the_interpreter_on_unicode_agree_with_bibtex(name, tmp_path):
    style, xampl = texlive.styles()[name].read_bytes(), texlive.kpsewhich("xampl.bib").read_text()
    bibtex_jobs.write(tmp_path, style, texlive.SAMPLE.read_bytes())
    bibtex_jobs.assert_same(tmp_path)
    bibtex_jobs.write(tmp_path, style, xampl)
    expected = bibtex_jobs.assert_same(tmp_path)
    if name in texlive.japanese_styles():
        expected = bibtex_jobs.theirs(tmp_path, program="upbibtex")
    bbl = in_memory(name, xampl, interpreted=True).bbl
    assert bbl.encode(errors="surrogateescape").split(b"\n") == expected.bbl


@pytest.mark.parametrize(
    ("name", "database"),
    [
        ("alpha", "tugboat.bib"),
        ("plainnat", "typeset.bib"),
        ("IEEEtran", "IEEEexample.bib"),
        ("apsrev4-2", "texbook1.bib"),
        ("ACM-Reference-Format", "biblatex-examples.bib"),
        ("jurabib", "jbtest.bib"),
    ],
)
def test_large_and_foreign_databases(name, database, tmp_path):
    files = texlive.styles()[name], texlive.kpsewhich(database)
    bibtex_jobs.write(tmp_path, *(file.read_bytes() for file in files))
    assert len(bibtex_jobs.assert_same(tmp_path).bbl) > 100


@pytest.mark.parametrize("name", ["gbt7714-numerical", "cqunumerical", "thuthesis-numeric"])
def test_a_style_that_decodes_utf8_itself_sets_chinese_as_under_bibtex(name, tmp_path):
    bibtex_jobs.write(tmp_path, texlive.styles()[name].read_bytes(), CHINESE)
    expected = b"\n".join(bibtex_jobs.theirs(tmp_path).bbl).decode()
    assert "等" in expected
    assert in_memory(name, CHINESE).bbl == expected


def test_such_a_style_still_keeps_an_initial_whole():
    database = "@book{a, author = {Émile Ölz}, title = {T}, year = 2001}"
    assert "ÖLZ É." in in_memory("gbt7714-numerical", database).bbl.replace("~", " ")


def test_labels_that_run_past_ascii_are_the_same_in_both_modes(tmp_path):
    entry = "@misc{{k{0}, author = {{Ash}}, title = {{T{0}}}, year = 2001}}\n"
    bibtex_jobs.write(
        tmp_path, texlive.styles()["alpha"].read_bytes(), "".join(map(entry.format, range(99)))
    )
    assert bibtex_jobs.ours(tmp_path, "--unicode") == bibtex_jobs.assert_same(tmp_path)
