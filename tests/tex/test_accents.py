"""The conversion of TeX's letters, beside what the typesetter prints for them."""

import pytest

from sphinx_bst import read_bbl
from sphinx_bst.tex.accents import with_plain_letters


@pytest.mark.parametrize(
    "typed",
    [
        *(r"M{\"u}ller", r"M\"uller", r"M\"{u}ller", r"M{\"{u}}ller", r"Garc{\'\i}a"),
        *(r"Fran\c{c}ois", r"Fran{\c c}ois", r"Wei{\ss}", r"Wei\ss{}e", r"M\o ller", r"{\L}uk"),
    ],
)
def test_a_letter_is_what_the_typesetter_prints(typed):
    assert with_plain_letters(typed) == read_bbl(text=rf"\bibitem{{a}} {typed}")["a"].text


@pytest.mark.parametrize("typed", [r"{\em Tides} \& $\alpha$", r"example.org/{\~a}da", r"/\~ada"])
def test_other_tex_stays(typed):
    assert with_plain_letters(typed) == typed
