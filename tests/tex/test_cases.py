"""Lines of TeX and what they give, from the files in cases/."""

import pytest

from sphinx_bst.formatting.writers.html import write_blocks
from tests.support import lualatex
from tests.support.tex_notation import cases, entry, run


@pytest.mark.parametrize(("source", "expected"), cases("latex") + cases("lenient"))
def test_case(source, expected):
    assert entry(source) == (expected, [])


@pytest.mark.needs("lualatex")
def test_real_latex_prints_the_same(tmp_path):
    sources = [source for source, _ in cases("latex")]
    items = [f"\\bibitem{{{n}}}\\begingroup {text}\n\\endgroup" for n, text in enumerate(sources)]
    bbl = "\n".join([r"\begin{thebibliography}{}", *items, r"\end{thebibliography}"])
    (tmp_path / "job.bbl").write_text(bbl)
    pages, failed = lualatex.printed(tmp_path, "")
    assert not failed
    differing = [
        (source, page)
        for source, page, ours in zip(sources, pages, run(bbl)[0].entries, strict=True)
        if not lualatex.agree(page, lualatex.runs_of(write_blocks(ours.body)))
    ]
    assert not differing


@pytest.mark.parametrize(
    ("source", "expected", "complaint"),
    [
        (r"\emph{50% of} a", "<i>50</>", "never closed"),
        ("costs $5 \\newblock and $6", "costs $5 and $6", "closing $"),
        (r"a\iffalse b", "a", r"no \fi"),
        (r"\def\a#1;{(#1)}\a b", "()b", "lacks its ;"),
        (r"\def\a.{b}\a c", "bc", "followed by '.'"),
    ],
)
def test_bad_tex_is_reported_and_the_rest_is_kept(source, expected, complaint):
    text, [diagnostic] = entry(source)
    assert text == expected
    assert (diagnostic.code, diagnostic.key) == ("bad_tex", "key")
    assert complaint in diagnostic.message


def test_an_unknown_macro_keeps_its_arguments_and_warns_once():
    document, [warning] = run("\\bibitem{a}x\n\\bibitem{b}\\tool{Sieve}\n\\bibitem{c}\\tool{y}")
    assert document.entries[1].body[0].children == ("Sieve",)
    assert (warning.code, warning.file, warning.line, warning.key) == (
        "unknown_macro",
        "test.bbl",
        2,
        "b",
    )
    for part in (r"\tool", "'b'", "bst_preamble", "--preamble FILE", "preamble="):
        assert part in warning.message


def test_an_unknown_macro_without_arguments_shows_its_name():
    text, _ = entry(r"\XML{} and \Vortex, \ABC{c}\small\tiny, \odd word")
    assert text == "XML and Vortex, c, odd word"


def test_an_unknown_macro_between_entries_shows_nothing():
    document, [warning] = run("\\evencolumns\n\\bibitem{a}A")
    assert (len(document.content), warning.code) == (1, "unknown_macro")


def test_an_unknown_environment_keeps_its_text():
    text, [warning] = entry(r"\begin{aside}a\end{aside}")
    assert text == "a"
    assert "unknown environment aside" in warning.message


def test_the_preamble_defines_macros_and_prints_nothing():
    preamble = (
        r"\documentclass{article} stray \newcommand\tool[1]{\textsc{#1}}\newcommand\apj{Ap.J.}"
    )
    source = r"\providecommand\tool[1]{?}\newcommand\apj{?}\tool{a} \apj"
    assert entry(source, preamble=preamble) == ("<sc>a</> Ap.J.", [])


def test_one_run_leaves_nothing_for_the_next():
    run(r"\gdef\emph#1{}\gdef\apj{}\global\count1=5 \catcode`\a=14")
    assert entry(r"\emph{a} \apj\the\count1") == ("<i>a</> ApJ0", [])


def test_the_result_does_not_depend_on_where_a_long_entry_is_cut_for_reading():
    """The tokenizer reads 3,000 characters ahead. Each character here comes to lie at that end."""
    source = (
        "a--b  c\\relax \n  d%\n  e% note\n\\url{http://a.org/f%20g} \\verb|h%i|"
        "{\\catcode`\\!=13 \\def!{j}!}! \\textbf{k {l}\n m} \n \n n"
    )
    expected = (
        "a–b cde<a http://a.org/f%20g><tt>http://a.org/f%20g</></> <tt>h%i</>j! <b>k l m</> ¶ n"
    )
    for blanks in range(2980 - len(source), 3000):
        assert entry("\\relax" + " " * blanks + source) == (expected, [])


def test_a_problem_has_the_same_subject_in_each_entry():
    _, problems = run(r"\bibitem{a}$1 \href{tel:1}{x} \tool \bibitem{b}$2 \href{tel:2}{y}")
    subjects = {(problem.code, problem.subject) for problem in problems}
    assert (len(problems), len(subjects)) == (5, 3)
    assert ("unknown_macro", r"\tool") in subjects
