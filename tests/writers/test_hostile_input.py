"""From a hostile .bbl to each format: the typesetter and the writers together keep text as text."""

import re
import subprocess

import html5lib
import pytest
from markdown_it import MarkdownIt

from sphinx_bst import read_bbl

ATTACKS = [
    r"<script>x</script> <img src=x onerror=x> ![a](b) [a](javascript:x)",
    r"\href{javascript:x}{a} \url{JaVaScRiPt:x} \href{ java script:x}{a} \href{data:text/html}{a}",
    r'\href{https://a.org/" onclick="x}{a} \url{https://a.org/\input{secret}^^5cinput}',
    r"$\input{secret}$ $\href{javascript:x}{a}+1$ $\csname input\endcsname{secret}$",
    r"$\text{\textbackslash input\{secret\}}+1$ $\text{\char92 input secret }+1$ $a^^5cinput b$",
    r"$\text{<img src=x onerror=x>}+1$ $a<script>x</script>$ $[a](javascript:x)+1$",
    r"$\text{\$} \textbackslash input\{secret\} \text{\$}$ $\backslash input{secret}$",
    r"$\operatorname{\string\input\space secret}$ $\ce{\string\input{secret}}$ $\mathrm{\char37}a$",
    r"\string\input\{secret\} \verb|\input{secret}| \char94\char94 5cinput secret",
]


@pytest.fixture(scope="module")
def bibliography():
    items = [rf"\bibitem{{k{n}}} {attack} \cite{{l{n}}}" for n, attack in enumerate(ATTACKS)]
    items += [rf"\bibitem[{{{attack}}}]{{l{n}}} Label." for n, attack in enumerate(ATTACKS)]
    items += [r'\bibitem{"><img/src=x>\input} Key, and the last.']
    return read_bbl(text="\n".join(items))


@pytest.mark.parametrize("form", ["html", "markdown"])
def test_nothing_is_live_in_a_browser(bibliography, form):
    markup = bibliography.render(form)
    if form == "markdown":
        assert not re.search(r"(?<!\\)\\(input|href|csname)", markup)
        markup = MarkdownIt().render(markup)
    elements = list(html5lib.parseFragment(markup, namespaceHTMLElements=False).iter())
    assert "Key, and the last." in markup
    assert not {"script", "img"} & {element.tag for element in elements}
    assert not [name for element in elements for name in element.attrib if name.startswith("on")]
    targets = [element.get("href") for element in elements if element.tag == "a"]
    assert all(target.startswith(("https://a.org/", "#cite-")) for target in targets)


@pytest.mark.needs("pdflatex")
def test_nothing_is_live_in_latex(bibliography, tmp_path):
    (tmp_path / "secret.tex").write_text(r"\errmessage{The secret was read}")
    opening = r"\documentclass{article}\usepackage{amsmath,amssymb,hyperref}\begin{document}"
    (tmp_path / "job.tex").write_text(opening + bibliography.render("latex") + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "job.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
