"""What the recordings do not show of the packages. The works are invented."""

import re
from pathlib import Path

import pytest

from sphinx_bst.formatting.writers.html import write_blocks
from sphinx_bst.journal.families import families
from sphinx_bst.tex import packages
from tests.support import lualatex
from tests.support.tex_notation import entry, run, shown


def test_every_package_file_is_used():
    files = {path.stem for path in Path(packages.__file__).parent.glob("*.tex")}
    named = {*packages.PACKAGES, *(name for family in families() for name in family.packages)}
    assert files == named | {*packages.FALLBACKS, "latex", "numbers"}


def numbered(macro, first, last):
    return [rf"\{macro}{{{number}}}" for number in range(first, last + 1)]


SINGLE_STYLES = Path(packages.__file__).with_name("single_styles.tex").read_text()
CHSCITE_WORDS = [rf"\{name}" for name in re.findall(r"(chs\w+)=", SINGLE_STYLES)]
ABSTYLES_WORDS = [
    *(*numbered("abphrase", 0, 18), *numbered("abmonth", 1, 12), *numbered("abedition", 1, 10)),
    *(*numbered("abchapter", 0, 3), *(f"{macro}{{a}}" for macro in numbered("abtype", 0, 5))),
]


@pytest.mark.needs("lualatex")
def test_words_that_the_sample_databases_do_not_reach_are_those_of_latex(tmp_path):
    # The real macros of abstyles are loaded inside each entry, once the switch is set.
    items = [
        r"\bibitem{a}" + "/".join(CHSCITE_WORDS),
        *(
            rf"\bibitem{{{full}}}\abfull{full}\begingroup\input{{apreambl}}:"
            rf"{'/'.join(ABSTYLES_WORDS)}\endgroup"
            for full in ("true", "false")
        ),
    ]
    opening = r"\newif\ifabfull\begin{thebibliography}{}"
    bbl = "\n".join([opening, *items, r"\end{thebibliography}"])
    (tmp_path / "job.bbl").write_text(bbl)
    pages, failed = lualatex.printed(tmp_path, r"\usepackage{chscite}")
    assert not failed
    for page, ours in zip(pages, run(bbl)[0].entries, strict=True):
        runs = lualatex.runs_of(write_blocks(ours.body))
        assert lualatex.text_of(runs) == lualatex.text_of(page)
        assert lualatex.agree(page, runs)


def test_a_named_package_is_loaded():
    assert entry(r"\BIn{} \BPGS", packages=["apacite"]) == ("In pp.", [])


@pytest.mark.parametrize(
    ("preamble", "expected"),
    [
        (None, "Große Zahlen and 2nd ed."),
        (r"\usepackage[ngerman,english]{babel}", "Große Zahlen und 2. Aufl."),
    ],
)
def test_babelbib_has_the_words_of_loaded_languages(preamble, expected):
    words = r"\btxifchangecase{große zahlen}{Große Zahlen} \btxandlong{} \btxeditionnumshort{2}{.}"
    text, diagnostics = entry(rf"\btxselectlanguage{{ngerman}}{words}", preamble=preamble)
    assert (text.replace("~", " "), diagnostics) == (expected, [])


def test_jurabib_prints_the_address_that_latex_has_after_its_second_run():
    source = r"\bibitem[{A}]{k}\jburldef{k}{http://a.org/%41}\jbbibargs{}{}{}{T\jburluse{k}}{}"
    expected = "[k] T ⟨URL: <a http://a.org/%41><tt>http://a.org/%41</></>⟩"
    assert shown(run(source)[0].content) == expected


def test_achicago_moves_a_stop_inside_the_quotation():
    source = r"\bibitem[\SCcite{A}{1}]{k}\Wrapquotes{A}. \Wrapquotes{B?}. \Wrapquotes{C};"
    assert shown(run(source)[0].content) == "[k] “A.” “B?”. “C”;"


@pytest.mark.parametrize(
    ("packages", "expected"), [([], "A and B"), (["harvard_ampersand"], "A & B")]
)
def test_harvardand_is_the_word_of_natbib_unless_the_style_is_harvards_own(packages, expected):
    assert entry(r"A \harvardand\ B", packages=packages) == (expected, [])


def test_today_is_reproducible(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    assert entry(r"Accessed \today.") == ("Accessed November 14, 2023.", [])


def test_russian_shorthands_follow_the_preamble():
    source = r'A"---B "<C"> "`D"' + "' " + r'E"=F G"--~H I"-J "K" {"}\"o'
    expected = 'A~— B «C» „D“ E-F G—H IJ "K" "ö'
    assert entry(source, preamble=r"\usepackage[russian]{babel}") == (expected, [])


def test_the_dash_of_the_gost_styles_needs_no_preamble():
    source = '\\begin{thebibliography}{1}\\bibitem{k}Tides. "---\n\\newblock Dunmore'
    assert shown(run(source)[0].content) == "[k] Tides.~— Dunmore"
    assert entry('"Tides"---a study')[0] == '"Tides"—a study'


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"\bibstring{nodate}, \bibcpstring{inpress}, \bibstring{in}", "n.d., In press, in"),
        (r"\ppno~3\psq, \RN{4}, \mkbibmonth{9}", "pp.~3~sq., IV, Sept."),
        (r"A\bibinitperiod\bibinitdelim B\bibnamedelimb 1\bibrangedash 9", "A.~B 1–9"),
        (r"\ding{51}\ding{55}\ding{72}\ding{172}\ding{182}\ding{220}\ding{0}", "✓✗★①❶➜"),
    ],
)
def test_commands_that_databases_borrow_from_packages(source, expected):
    assert entry(source) == (expected, [])
