"""The fast path gives exactly what the main loop gives."""

from random import Random

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.source import Source
from sphinx_bst.tex import typeset
from sphinx_bst.tex.fast_path import FastPath
from sphinx_bst.tex.typesetter import Typesetter
from tests.support.texlive import DATA

PIECES = [
    *("word", "10", " ", "  ", "\n", "\n  ", "\n\n", "\t", "-", "--", "`", "'", "!", ".", "~", "["),
    *("{", "{", "}", "}", "$x$", "% note\n", "https://example.org/a", "é", r"{\'e}", r"{\em a}"),
    *(r"\newblock ", r"\emph{a}", r"\em ", r"\tt ", r"\penalty0 ", r"\penalty1", r"\unskip "),
    *(r"\dash ", r"\dash", r"\nothing ", r"\def\dash{=}", r"\gdef\dash{-}", r"\xspace", r"\,"),
    *(r"\bgroup ", r"\egroup ", r"\begingroup ", r"\endgroup ", r"\aftergroup\dash ", r"\global "),
    *(r"\iftrue ", r"\iffalse ", r"\else ", r"\fi ", r"\step ", r"\the\count0 ", r"\url{a.org/b}"),
    *(r"\MakeUppercase{a}", r"\makeatletter ", r"\makeatother ", r"\unknown ", r"\cite{a}", r"\\"),
]
PREAMBLE = r"\def\dash{-}\def\nothing{}\def\step{\advance\count0 1 }"


def both_ways(bbl, monkeypatch):
    fast = typeset(Source("list.bbl", bbl))
    with monkeypatch.context() as patch:
        patch.setattr(FastPath, "advance", lambda self: [])
        return fast, typeset(Source("list.bbl", bbl))


@pytest.mark.parametrize("seed", range(8))
def test_random_tex(seed, monkeypatch):
    random = Random(seed)
    for _ in range(25):
        # With few different pieces, each recurs often enough to be reused.
        pieces = random.sample(PIECES, 7)
        entries = (rf"\bibitem{{{n}}}" + "".join(random.choices(pieces, k=9)) for n in range(12))
        bbl = "\n".join([PREAMBLE, *entries])
        fast, slow = both_ways(bbl, monkeypatch)
        assert fast == slow, bbl


@pytest.mark.needs("kpsewhich")
@pytest.mark.parametrize(
    "style", ["plainnat", "IEEEtran", "apsrev4-2", "apacite", "elsarticle-num"]
)
def test_real_styles(style, monkeypatch):
    bbl = format_bibliography([DATA / "sample.bib", DATA / "spellings.bib"], style).bbl
    fast, slow = both_ways(bbl, monkeypatch)
    assert fast == slow


def test_a_recurring_fragment_is_not_run_again(monkeypatch):
    printed = []
    put = Typesetter.put
    monkeypatch.setattr(Typesetter, "put", lambda tex, leaf: printed.append(leaf) or put(tex, leaf))
    document, _ = typeset(Source("list.bbl", r"\bibitem{a}" + r"\emph{Ponds} " * 50))
    assert repr(document).count("Ponds") == 50
    assert printed.count("Ponds") < 6
