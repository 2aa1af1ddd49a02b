"""The macros of a class in the entries of a bibliography."""

import pytest

from sphinx_bst import read_bbl
from tests.support.templates import converted, problems


def under_class(directory, code, text, **options):
    files = {"j.cls": r"\LoadClass{article}" + code}
    return converted(directory, r"\documentclass{j}", files=files, text=text, **options)


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        (r"\def\prd{PhRvD}", r"\prd, \apj", "PhRvD, ApJ"),
        (
            r"\def\bibinfo#1#2{\ifstrequal{#1}{title}{}{#2}}",
            r"\bibinfo{title}{T}\bibinfo{a}{A}",
            "A",
        ),
        (r"\def\thebibliography#1{\def\jn{Inside}\list{}{}}\def\jn{Outside}", r"\jn", "Inside"),
        (r"\AtBeginEnvironment{thebibliography}{\def\jn{Hooked}}", r"\jn", "Hooked"),
        (r"\newenvironment{work}[1][]{(}{)}", r"\begin{work}[x]W\end{work}", "(W)"),
        (r"\def\bibliography#1{{\def\jn{Wrapped}\input{\jobname.bbl}}}", r"\jn", "Wrapped"),
        (r"\newcount\n \n=4 \def\jn{\advance\n1 \the\n}", r"\jn", "5"),
        (r"\def\@doi#1{<#1>}\def\doi#1{\@doi{#1}}", r"\doi{x}", "<x>"),
        (r"\def\jn{\fancyfont J}", r"\jn", "J"),
    ],
)
def test_the_bibliography_uses_them(tmp_path, code, text, expected):
    bibliography = under_class(tmp_path, code, text)
    assert (bibliography["a"].text, problems(bibliography)) == (expected, [])


@pytest.mark.parametrize(
    "code", [r"\def\doi#1{\Hy@link{u}{#1}}", r"\def\doi{\doi}", r"\def\doi#1\end{}"]
)
def test_ours_replaces_one_that_fails(tmp_path, code):
    bibliography = under_class(tmp_path, code + r"\def\jn{J}", r"\jn, \doi{10.1/x}")
    assert (bibliography["z"].text, problems(bibliography)) == ("J, doi: 10.1/x", [])


def test_a_problem_of_the_entry_itself_is_still_reported(tmp_path):
    bibliography = under_class(tmp_path, r"\def\apj{J}", r"\apj, \unheardof{x}")
    assert bibliography["a"].text == "J, x"
    assert [code for code, _ in problems(bibliography)] == ["unknown_macro"]


def test_links_and_fonts_stay_ours(tmp_path):
    code = r"\def\url#1{gone}\def\emph#1{gone}\def\jn#1{\href{javascript:alert(1)}{#1}}"
    html = under_class(tmp_path, code, r"\emph{T} \url{https://a.org} \jn{<b>}").render("html")
    assert '<i>T</i> <a href="https://a.org"' in html
    assert "&lt;b&gt;" in html
    assert "javascript" not in html


def test_the_preamble_takes_precedence(tmp_path):
    bibliography = under_class(tmp_path, r"\def\jn{Class}", r"\jn")
    assert bibliography["a"].text == "Class"
    template = tmp_path / "paper.tex"
    from_user = read_bbl(
        tmp_path / "paper.bbl", template=template, preamble=r"\newcommand\jn{User}"
    )
    assert from_user["a"].text == "User"


def test_revtex_leaves_no_space_before_the_last_full_stop(tmp_path):
    text = r"\def\bibitemNoStop{.}\providecommand\BibitemShut[1]{.}Ponds 12\ \BibitemShut{NoStop}"
    assert converted(tmp_path, r"\documentclass{revtex4-1}", text=text)["a"].text == "Ponds 12."
    assert converted(tmp_path, r"\usepackage{natbib}", text=text)["a"].text == "Ponds 12 ."


@pytest.mark.parametrize(("option", "expected"), [("super", "Ref.2."), ("numbers", "Ref. [2].")])
def test_only_a_raised_citation_in_an_entry_loses_its_space(tmp_path, option, expected):
    preamble = rf"\usepackage[{option}]{{natbib}}"
    assert converted(tmp_path, preamble, text=r"Ref.~\cite{m}.")["a"].text == expected
