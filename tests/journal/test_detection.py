"""Which kind of citation a style or a ready-made ``.bbl`` gets."""

import pytest

from sphinx_bst.core import reading as loading
from sphinx_bst.formatting.bbl import from_bbl
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import Options
from sphinx_bst.journal.citation_style import (
    CitationKind,
    style_of_kind,
)
from sphinx_bst.styles import builtin_styles
from sphinx_bst.styles.lookup import read_style, read_style_file
from tests.support.texlive import SAMPLE, needs_texlive

AUTHOR_YEAR = "plainnat abbrvnat apalike mnras aasjournal apacite chicago agsm elsarticle-harv"
NUMERIC = (
    "plain alpha unsrtnat IEEEtran IEEEtranN IEEEtranSN apsrev4-2 splncs04 "
    "ACM-Reference-Format elsarticle-num-names"
)
REAL_STYLES = [
    *((name, CitationKind.AUTHOR_YEAR) for name in AUTHOR_YEAR.split()),
    *((name, CitationKind.NUMERIC) for name in NUMERIC.split()),
    *((name, CitationKind.SUPER) for name in ("achemso", "rsc", "naturemag")),
]


def formatter(style, options=None):
    options = options or Options()
    database = loading.read_file(SAMPLE, options)
    return Formatter([database], read_style(style, [], options), options)


@needs_texlive
@pytest.mark.parametrize(("style", "kind"), REAL_STYLES)
def test_real_styles_and_what_they_write(style, kind):
    formatting = formatter(style)
    assert formatting.citation_style.kind is kind
    bbl = loading.from_text("paper.bbl", formatting.run().run.bbl)
    assert from_bbl(bbl, style, Options()).citation_style.kind is kind


@needs_texlive
@pytest.mark.parametrize(
    ("style", "kind"), [("plainnat", CitationKind.AUTHOR_YEAR), ("unsrtnat", CitationKind.NUMERIC)]
)
def test_a_bbl_without_a_style_name_is_judged_by_its_order(style, kind):
    bbl = loading.from_text("paper.bbl", formatter(style).run().run.bbl)
    assert from_bbl(bbl, None, Options()).citation_style.kind is kind


def test_two_built_in_styles_are_author_year():
    options = Options()
    styles = {file.name: read_style_file(file, options) for file in builtin_styles()}
    kinds = {
        name: Formatter([], style, options).citation_style.kind for name, style in styles.items()
    }
    author_year = {name for name in kinds if kinds[name] is CitationKind.AUTHOR_YEAR}
    assert author_year == {"authoryear-web", "apa-web"}


def test_a_chosen_kind_numbers_an_author_year_bibliography():
    listing = formatter("authoryear-web", Options(citation_style=style_of_kind("super"))).listing()
    assert [entry.label for entry in listing.document.entries[:2]] == [("1",), ("2",)]
