import subprocess
import unicodedata

import pytest

from sphinx_bst.core.document import Document, Link, Math, Paragraph
from sphinx_bst.formatting.writers import latex
from tests.support.sample_documents import EVERY_NODE, MARKUP, entry


@pytest.mark.parametrize(
    ("node", "source"),
    [
        (r"\input{x} 5% #1", r"\textbackslash{}input\{x\} 5\% \#1"),
        ("Dvořák, Weiß, í", r"Dvo\v{r}\'{a}k, Wei\ss{}, \'{\i}"),
        ("Nguyễn, q\N{COMBINING TILDE}", r"Nguy\bstletter{T5}{ễ}{\~{\^{e}}}n, \~{q}"),
        ("1–2, a--b, “‘a’”", "1--2, a-{}-b, ``{}`a'{}''"),
        ("α²ﬁ", r"\bstletter{LGR}{α}{\ensuremath{\alpha}}\textsuperscript{2}fi"),
        ("（", r"\bstwide{（}{(}"),
        ("Ж", r"\bstchar{Ж}{0416}"),
        (Math("é^2", "é2"), r"\(\mbox{\'{e}}^2\)"),
        (Math(r"\mathbb{1}\mathbb{R}", "1R"), r"\(\mathbf{1}\mathbb{R}\)"),
        (Link("a%20b#c", ("d/e",)), r"\href{a\%20b\#c}{d/\allowbreak{}e}"),
    ],
)
def test_inline(node, source):
    assert latex.write_inlines([node]) == source


def printed(document, engine, packages, folder):
    """The text of the PDF that `engine` makes."""
    preamble = rf"\documentclass{{article}}{packages}\pagestyle{{empty}}"
    source = rf"{preamble}\begin{{document}}{latex.write(document)}\end{{document}}"
    (folder / "job.tex").write_text(source, encoding="utf-8")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "job.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    text = subprocess.check_output(["pdftotext", "job.pdf", "-"], cwd=folder, encoding="utf-8")
    return unicodedata.normalize("NFKC", text)


@pytest.mark.needs("pdflatex", "xelatex", "pdftotext")
@pytest.mark.parametrize("packages", ["", r"\usepackage{amsmath,amssymb,hyperref}"])
@pytest.mark.parametrize("engine", ["pdflatex", "xelatex"])
def test_every_node_and_character_compiles_and_prints(engine, packages, tmp_path):
    alphabets = [*range(0xA0, 0x460), *range(0x1E00, 0x2300), *range(0x2600, 0x2670), 0x4E2D]
    alphabets += range(0xFF01, 0xFF70)
    letters = " ".join(filter(str.isprintable, map(chr, alphabets)))
    hostile = (entry(text, key=text, label=text) for text in MARKUP)
    parts = (*EVERY_NODE.content, Paragraph((letters,)), *hostile, Paragraph(("Lyman-α ≤ 3",)))
    text = printed(Document(parts), engine, packages, tmp_path)
    for expected in ["A. Quill. Ebb and flow, 1–9.", r"\input{x}", r"\end{verbatim}", "α ≤ 3"]:
        assert expected in text
    assert "[U+4E2D]" in text
