"""The -web styles, copied and used in a LaTeX document."""

import re
import subprocess
from pathlib import Path

import pytest

from sphinx_bst.styles.builtin import WEB_STYLES
from tests.support.builtin_in_bibtex import bibtex, copy_out
from tests.support.style_databases import generate

pytestmark = pytest.mark.needs("bibtex", "pdflatex", "pdftotext", "pdfinfo")

AWKWARD = Path(__file__).with_name("awkward.bib")

# The page is wide enough for every entry to keep to one line.
DOCUMENT = r"""
\documentclass{article}
\usepackage[paperwidth=60cm]{geometry}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
%s
\begin{document}
%s
\input{job.bbl}
\end{document}
"""


def output_of(command, directory):
    done = subprocess.run(command, cwd=directory, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout


def typeset(name, packages, directory, body=""):
    """Return the text of the PDF, with single spaces."""
    result = bibtex(copy_out(name, directory), AWKWARD, directory)
    assert (result.status, result.warnings) == (0, [])
    preamble = "".join(rf"\usepackage{{{package}}}" for package in packages)
    (directory / "paper.tex").write_text(DOCUMENT % (preamble, body))
    for _ in range(2):
        output_of(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"], directory)
    return " ".join(output_of(["pdftotext", "-raw", "paper.pdf", "-"], directory).split())


@pytest.mark.parametrize(
    ("name", "packages"),
    [(name, []) for name in ("unsrt-web", "alpha-web", "authoryear-web")]
    + [("plain-web", ["url"]), ("alpha-web", ["hyperref"]), ("authoryear-web", ["natbib"])],
)
def test_urls_print_as_they_are(name, packages, tmp_path):
    text = typeset(name, packages, tmp_path)
    assert "doi:10.5555/(a_b)1:2<3::aid>4;5-#6%7&8~9--0." in text
    assert "https://example.org/~a_b/c%20d?e=<f>&g=1#h (accessed 2020-01-02)." in text
    assert "] Ada Quill. Tides." in text or "natbib" in packages


def test_hyperref_links_to_the_right_urls(tmp_path):
    typeset("plain-web", ["hyperref"], tmp_path)
    links = re.findall(r"https:\S+", output_of(["pdfinfo", "-url", "paper.pdf"], tmp_path))
    assert set(links) == {
        "https://doi.org/10.5555/(a_b)1:2%3C3::aid%3E4;5-%236%257&8~9--0",
        "https://example.org/~a_b/c%20d?e=<f>&g=1#h",
        "https://example.org/clock",
        "https://arxiv.org/abs/2301.01234",
    }


def test_natbib_reads_the_labels(tmp_path):
    body = r"\citep{doi,url} \citet{arxiv} \citet*{arxiv} \citet{un_signed} \citet{tool}"
    text = typeset("authoryear-web", ["natbib", "hyperref"], tmp_path, body)
    assert text.startswith(
        "(Quill, 2019a,b) Reed et al. (2023) Reed, Quill, ter Plas, Ng, et al. (2023) "
        "Tide clock [beta] (live) (n.d.) The Fen (Ely) Society (n.d.)"
    )
    assert "Li Ng. Mud. In Reed (2020)." in text


@pytest.mark.parametrize("name", WEB_STYLES)
def test_no_entry_causes_an_error_in_bibtex(name, tmp_path):
    database = tmp_path / "generated.bib"
    database.write_text(generate(seed=0, size=1000, modern=True))
    assert bibtex(copy_out(name, tmp_path), database, tmp_path).status == 0
