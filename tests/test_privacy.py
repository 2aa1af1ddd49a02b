"""Local paths and passwords reach no result, whatever the style and the level of repair."""

import pytest

from sphinx_bst import format_bibliography, read_bbl
from tests.support.texlive import needs_texlive

DATABASE = r"""
@preamble{"\providecommand{\mine}{/home/secret/a.pdf}"}
@string{here = "C:/Users/secret"}
@misc{a, author = {Quill, Ada}, title = {Tides}, url = {file:///C:/Users/secret/a.pdf}, year = 2020,
  howpublished = {\url{https://ada:secret@example.org/a}}, note = {Read C:\secret\a.pdf twice}}
@article{b, author = {Reed, Bo}, title = {Silt \mine}, journal = {J}, year = 2020,
  url = {/secret/b}, doi = here # "/b.pdf", eprint = {~/secret/b.pdf},
  note = {\\secret\share\b.pdf}}
@misc{c, author = {Fen, Cy; Moss, Di}, title = {Mud} note = {\href{/Users/secret/c.pdf}{A copy}}
  /home/secret/c.pdf, url = {https://example.org/c file:///secret/c.pdf}, year = 2020}
"""


def everything_in(result):
    outputs = [result.render(name) for name in ("html", "text", "markdown", "latex", "json")]
    return "\n".join([*outputs, result.bbl, *map(str, result.diagnostics)])


@pytest.mark.parametrize("repair", [True, False])
@pytest.mark.parametrize("has_template", [True, False])
@pytest.mark.parametrize(
    "style", ["plain-web", "apa-web", "plain", pytest.param("plainnat", marks=needs_texlive)]
)
def test_a_database(tmp_path, style, has_template, repair):
    template = tmp_path / "paper.tex"
    template.write_text(r"\documentclass{article}\begin{document}\end{document}")
    result = format_bibliography(
        text=DATABASE, style=style, repair=repair, template=template if has_template else None
    )
    assert "secret" not in everything_in(result)
    assert "https://example.org/a" in result["a"].text
    assert "private_text_left_out" in {d.code for d in result.diagnostics}


def test_a_bbl(tmp_path):
    (tmp_path / "a.bbl").write_text(
        r"""\begin{thebibliography}{1}
\bibitem{a} Ada Quill.
\newblock URL \url{file:///home/secret/a.pdf}.
\newblock \href {C:/secret/a.pdf} {Tides}, \url{ftp://ada:secret@example.org}, in /Users/ada/My
  secret files/a.pdf.
\end{thebibliography}"""
    )
    result = read_bbl(tmp_path / "a.bbl")
    assert "secret" not in everything_in(result)
    assert " ".join(result["a"].text.split()) == "Ada Quill. Tides, ftp://example.org, in."
    assert [(d.code, d.line) for d in result.diagnostics] == [("private_text_left_out", 3)]


def test_a_title_in_a_bbl_may_name_a_system_directory():
    bbl = r"\begin{thebibliography}{}\bibitem{a} Securing /var/log today.\end{thebibliography}"
    assert read_bbl(text=bbl)["a"].text == "Securing /var/log today."
