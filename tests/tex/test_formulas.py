import subprocess

import pytest

from sphinx_bst.core.document import Math
from sphinx_bst.formatting.writers.formulas import write_formula
from sphinx_bst.tex.math import vocabulary
from tests.support.tex_notation import cases, check_promises, entry, run

EVERY_COMMAND = [
    *(f"a{name} b" for name in [*vocabulary.SYMBOLS, *vocabulary.FUNCTIONS, *vocabulary.SPACES]),
    *(f"{name}{{A}}" for name in [*vocabulary.ACCENTS, *vocabulary.ALPHABETS, *vocabulary.BOXES]),
    *(f"{name}{{a}}{{b}}" for name in vocabulary.STACKS),
    *(f"a{name} B" for name in [*vocabulary.DECLARATIONS, *vocabulary.INFIXES]),
    *(rf"\begin{{{name}}}{{c}}a&b\\c&d\end{{{name}}}" for name in vocabulary.ARRAYS),
    *(rf"\left{name} a\middle{name} b\right{name}" for name in vocabulary.DELIMITERS.values()),
    *(rf"\Bigl{name} a" for name in vocabulary.DELIMITERS.values()),
    *(f"{name}(a" for name in sorted(vocabulary.DELIMITER_SIZES)),
]


def formula(source):
    document, diagnostics = run(source)
    assert not diagnostics
    check_promises(document)
    [math] = document.content[0].children
    return math


@pytest.mark.parametrize(("source", "expected"), cases("formulas"))
def test_formula(source, expected):
    assert formula(source) == Math(*expected.split(" | "))


def test_a_lone_script_needs_no_mathematics():
    assert entry("H$_2$O $^{14}$C A$^+$")[0] == "H<sub>2</>O <sup>14</>C A<sup>+</>"


def test_a_link_or_an_unknown_command_does_not_stay_in_a_formula():
    text, diagnostics = entry(r"$\href{javascript:alert(1)}{x}\require{html}\style{y}$")
    assert text == "$x{html}{y}$"
    assert [d.code for d in diagnostics] == ["link_not_made", "unknown_macro", "unknown_macro"]


def test_every_command_can_be_written_as_html():
    assert [s for s in EVERY_COMMAND if write_formula(formula(f"${s}$").tex) is None] == []


@pytest.mark.needs("pdflatex")
def test_latex_accepts_whatever_we_write(tmp_path):
    odd = [
        "x''^2'",
        "x^2'",
        "^^",
        "_{a}_{b}^",
        r"\frac{a}",
        r"\sqrt[}]",
        r"\hat",
        r"\right)",
        "°^2",
        r"\begin{matrix}" + "a&" * 12,
        r"\begin{array}{}\\*a\end{matrix}^2\end{x}",
        r"x^\left(\middle\left",
    ]
    sources = [f"${s}$" for s in EVERY_COMMAND + odd] + [source for source, _ in cases("formulas")]
    lines = (node for s in sources for part in run(s)[0].content for node in part.children)
    body = "\n\n".join(f"${node.tex}$" for node in lines if isinstance(node, Math))
    opening = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "doc.tex").write_text(opening + body + r"\end{document}", encoding="utf-8")
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "doc"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[done.stdout.find("\n!") :][:1000]


def test_an_array_is_a_table_in_html_and_its_brackets_stretch():
    markup = write_formula(formula(r"$\left(\begin{array}{lr}a&b\\c&\end{array}\right)$").tex)
    assert (markup.count("<mtr>"), markup.count("<mtd "), markup.count("-webkit-right")) == (
        2,
        4,
        2,
    )
    assert markup.count('stretchy="true"') == 2


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r"2.2\times10^{21}", "2.2 × 10²¹"),
        ("a+b - c", "a + b − c"),
        (r"x=-1, (+2)\pm\log -y", "x = -1, (+2) ± log -y"),
        (r"x^{n+1}{+}e^+e^- C++", "xⁿ⁺¹+e⁺e⁻ C + +"),
        (r"a\text{-}b+", "a-b+"),
    ],
)
def test_only_a_binary_operator_gets_spaces_in_text(source, text):
    assert formula(f"${source}$").text == text
