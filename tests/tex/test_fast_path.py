"""The fast path gives exactly what the main loop gives."""

from random import Random

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.core.source import Source
from sphinx_bst.tex import fast_path, inlines, typeset
from sphinx_bst.tex.tokenizer import Tokenizer
from tests.support.texlive import DATA

PIECES = [
    *("word", "10", " ", "  ", "\n", "\n  ", "\n\n", "\t", "-", "--", "`", "'", "!", ".", "~", "["),
    *("{", "{", "}", "}", "$x$", "% note\n", "%\n", "https://example.org/a", "é", "<", "(", ","),
    *(r"{\'e}", r"\'e", r"\c{c}", r"{\em a}", r"\ ", r"\&", r"\{", r"\textquotesingle ", r"\TeX"),
    *(r"\newblock ", r"\emph{a}", r"\em ", r"\tt ", r"\penalty0 ", r"\penalty1", r"\unskip "),
    *(r"\dash ", r"\dash", r"\nothing ", r"\def\dash{=}", r"\gdef\dash{-}", r"\xspace", r"\,"),
    *(r"\bgroup ", r"\egroup ", r"\begingroup ", r"\endgroup ", r"\aftergroup\dash ", r"\global "),
    *(r"\iftrue ", r"\iffalse ", r"\else ", r"\fi ", r"\step ", r"\the\count0 ", r"\url{a.org/b}"),
    *(r"\MakeUppercase{a}", r"\makeatletter ", r"\makeatother ", r"\unknown ", r"\cite{a}", r"\\"),
    *(r"\url{https://a.org/~b--c#d}", r"\url{x:y}", r"\urlstyle{rm}", r"\href{a.org/b}{c}"),
    *(r"\endash ", r"\bysame ", r"\zero ", r"\shown ", r"\endinput ", r"\def\par{;}", r"\verb|a|"),
    *(
        r"\Dash ",
        r"{\unskip}",
        r"{\XML}",
        r"{\TeX}",
        r"\'{\i}",
        r"{\'\i}",
        r"{\c c}",
        r"\bib{",
        "\\\n",
        "\\\t",
        ",,",
        "#",
    ),
    *("%20", "% a", "%}\n", "\n\n%Type\n", r"\unknown{", r"\s "),
]
#: Each of these is followed by more pieces, and a closing brace.
OPENINGS = [
    *("{", r"\emph{", r"\textbf {", r"\texttt{", r"\natexlab{", r"\bibinfo{title}{", r"\TeX{"),
    *(r"\newblock {", r"\uppercase{", r"\MakeUppercase{", r"\url{", r"\'{", r"\enquote{"),
    *(r"\twice{", r"\dropped{", r"\hyphens{", r"\nested{", r"\first{", r"\tested{", r"\after{"),
    *(r"\inside{", r"\option{", r"\dotted{", r"\phantom{"),
]
LABELS = ["{}", "[{}]", "[{}({}){}]", "[{{{}(2001{})}}]%\n  ", "[{}, 1999]", "[{} 1999a]"]
PREAMBLE = r"""
\def\dash{-}\def\nothing{}\def\step{\advance\count0 1 }\def\zero{\count0=0 }\def\shown{\the\count0 }
\def\twice#1{#1#1}\def\dropped#1{}\def\hyphens#1{-#1-}\def\nested#1{(\textit{\hyphens{#1}})}
\def\first#1{\textbf#1}\def\tested#1{\ifx a#1\else!\fi}\def\after#1{#1{}\bf.}
\def\bib{}\def\inside#1{\iftrue#1\fi}\newcommand\option[2][o]{#1#2}\def\dotted#1.{<#1>}
"""


def random_bbl(random):
    # With few different pieces, each recurs often enough to be reused.
    pieces, openings = random.sample(PIECES, 6), random.sample(OPENINGS, 2)
    label = random.choice(LABELS).removeprefix("{}")

    def text(length):
        parts = random.choices([*pieces, *openings], k=length)
        return "".join(p + text(length // 3) + "}" if p in openings else p for p in parts)

    entries = [
        rf"\bibitem{label.format(text(2), text(1), text(1))}{{{number}}}{text(7)}"
        for number in range(10)
    ]
    return random.choice(["\n", "\n\n"]).join([PREAMBLE, *entries])


def both_ways(bbl, monkeypatch):
    fast = typeset(Source("list.bbl", bbl))
    with monkeypatch.context() as patch:
        patch.setattr("sphinx_bst.tex.FastPath", None)
        patch.setattr(inlines, "_side_by_side", lambda spans: None)
        return fast, typeset(Source("list.bbl", bbl))


@pytest.mark.parametrize("seed", range(8))
def test_random_tex(seed, monkeypatch):
    random = Random(seed)
    if seed % 2:  # the source is then cut off at many places
        monkeypatch.setattr(fast_path, "_MIN_LENGTH", 9)
        monkeypatch.setattr(fast_path, "_MAX_LENGTH", 37)
    for _ in range(25):
        bbl = random_bbl(random)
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


def test_recurring_entries_need_no_tokens(monkeypatch):
    entry = (
        r"\bibitem[Quill et~al.({0})]{{key{0}}} \bibinfo{{title}}{{Tides {0}}}. \newblock "
        r"\emph{{Ponds}}, 3\penalty0 (1):\penalty0 1--{0}. \url{{https://example.org/{0}}}"
    )
    read, tokens = Tokenizer.read, []
    monkeypatch.setattr(Tokenizer, "read", lambda self: tokens.append(read(self)) or tokens[-1])

    def tokens_for(count):
        tokens.clear()
        bbl = "\n\n".join(entry.format(1900 + number) for number in range(count))
        assert len(typeset(Source("list.bbl", bbl))[0].entries) == count
        return len(list(filter(None, tokens)))

    tokens_for(1)  # loads the packages
    assert tokens_for(50) == tokens_for(20)
