"""Inputs other than a plain .bbl. The works in them are invented."""

import pytest

from sphinx_bst.core.diagnostics import BstError
from tests.support.tex_notation import run, shown

PAPER = r"""\documentclass[12pt]{article}
\usepackage{tikz}\usetikzlibrary{calc}
\newcommand{\tool}[1]
  {\textsc{#1}}
\def\jour{J.\ Pipes} % a comment {
\tikzset{a/.code={\def\jour{wrong}}}
\renewenvironment{thebibliography}[1]{\section*{Sources}\list{}{}}{\endlist}
\begin{document}
Prose with \unknown{macros}, $x$ and \cite{a}.
\begin{verbatim}
\def\jour{wrong} \begin{thebibliography}{9}\bibitem{example} An example.\end{thebibliography}
\end{verbatim}
% \begin{thebibliography}{9}
{\small\begin{thebibliography}{9}
\bibitem{a} \tool{Sieve}, \jour.
\bibitem{b} \odd{Two}.
\end{thebibliography}}
An appendix.
\end{document}
\begin{thebibliography}{9}\bibitem{old} An earlier draft.\end{thebibliography}
"""


@pytest.mark.parametrize("name", ["paper.tex", "<stdin>"])
def test_a_paper_gives_its_list_with_its_own_macros(name):
    document, [warning] = run(PAPER, name)
    assert shown(document.content) == "[a] <sc>Sieve</>, J. Pipes. ¶ [b] Two."
    assert (warning.file, warning.line, warning.key) == (name, 16, "b")


def test_a_paper_without_a_list_says_what_to_use():
    with pytest.raises(BstError, match=r"convert the paper's \.bbl") as raised:
        run(r"\documentclass{article}\begin{document}\bibliography{refs}\end{document}")
    assert raised.value.diagnostic.code == "no_bibliography"


@pytest.mark.parametrize(
    "text", ["% $ biblatex auxiliary file $\n", "\\refsection{0}\n\\datalist[entry]{nty}\n"]
)
def test_biblatex_is_recognised(text):
    with pytest.raises(BstError, match=r"biblatex.*sphinx-bst render") as raised:
        run(text)
    assert raised.value.diagnostic.file == "test.bbl"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("One.\n\nTwo.", "One. ¶ Two."),
        ("\\begin{itemize}\n\\item {\\em A}\n\\item B\n\\end{itemize}", "<ul><i>A</> • B</>"),
        (r"\documentclass{article}\begin{document}A\end{document}B", "A"),
        (
            "<h1>T</h1><ol><li>M{\\o}ller &amp; <em>Co</em> 5%"
            "<li><a href='http://a.org/%41'>b</a></ol>",
            "<h>T</> ¶ <ol>Møller & <i>Co</> 5% • <a http://a.org/%41>b</></>",
        ),
        ("<p><script>alert(1)</script><img src=x onerror=y>a &lt;b&gt; <![x", "a <b> <![x"),
    ],
)
def test_output_that_is_no_bibliography_gives_blocks(text, expected):
    document, diagnostics = run(text)
    assert (shown(document.content), diagnostics) == (expected, [])


def test_a_database_is_shown_as_it_is():
    document, [warning] = run("@book{a,\n  title = {\\emph{50%}\x1b}}\n")
    assert shown(document.content) == "<pre>@book{a,\n  title = {\\emph{50%}}}</>"
    assert warning.code == "not_a_bibliography"
