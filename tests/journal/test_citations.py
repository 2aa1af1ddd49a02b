"""The citations and labels that a template, or the same lines in a preamble, asks for."""

import pytest

from sphinx_bst import format_bibliography, read_bbl
from tests.support import texlive
from tests.support.templates import converted, look, problems, write_bbl, write_template

YEARS = "Zell, 2004; Moss, 2002a,b, 2003"
NATBIB = r"\usepackage{natbib}"
#: The preamble, the form of the labels, and the result.
SET_UPS = [
    ("", "number", "[5, 2, 3, 4] | [1, p. 3] | [1]"),
    (NATBIB, "natbib", f"({YEARS}) | (Abel et al., 2001, p. 3) |"),
    (r"\usepackage[numbers]{natbib}", "natbib", "[5, 2, 3, 4] | [1, p. 3] | [1]"),
    (r"\usepackage[numbers,round]{natbib}", "number", "(5, 2, 3, 4) | (1, p. 3) | [1]"),
    (r"\usepackage[numbers,sort&compress]{natbib}", "natbib", "[2–5] | [1, p. 3] | [1]"),
    (r"\usepackage[numbers,compress]{natbib}", "natbib", "[5, 2–4] | [1, p. 3] | [1]"),
    (r"\usepackage[super,comma,sort]{natbib}", "natbib", "^2,3,4,5 | ^1 p. 3 | [1]"),
    (r"\usepackage[curly]{natbib}", "natbib", f"{{{YEARS}}} | {{Abel et al., 2001, p. 3}} |"),
    (
        r"\usepackage[longnamesfirst]{natbib}",
        "natbib",
        f"({YEARS}) | (Abel, Bode and Cole, 2001, p. 3) |",
    ),
    (
        NATBIB + r"\bibpunct[: ]{[}{]}{,}{a}{}{;~}",
        "natbib",
        "[Zell 2004, Moss 2002a; b; 2003] | [Abel et al. 2001: p. 3] |",
    ),
    (
        NATBIB + r"\setcitestyle{numbers,open={/},close={/},citesep={;}}",
        "natbib",
        "/5; 2; 3; 4/ | /1, p. 3/ | [1]",
    ),
    (NATBIB + r"\citestyle{nature}", "natbib", "^5,2,3,4 | ^1 p. 3 | 1."),
    (
        r"\usepackage[numbers]{natbib}\renewcommand\bibnumfmt[1]{(#1)}",
        "natbib",
        "[5, 2, 3, 4] | [1, p. 3] | (1)",
    ),
    (r"\usepackage{cite}", "number", "[2–5] | [1, p. 3] | [1]"),
    (r"\usepackage{cite}", "text", "[z01, m01, n01, o01] | [a01, p. 3] | [a01]"),
    (r"\usepackage[nosort,nospace]{cite}", "number", "[5,2–4] | [1, p. 3] | [1]"),
    (r"\usepackage{overcite}", "number", "^2–5 | [1, p. 3] | [1]"),
    (
        r"\usepackage{cite}\renewcommand\citepunct{], [}\renewcommand\citedash{]--[}",
        "number",
        "[2]–[5] | [1, p. 3] | [1]",
    ),
    (
        r"\usepackage{apacite}",
        "chicago",
        "(Zell, 2004; Moss, 2002a, 2002b, 2003) | (Abel, Bode and Cole, 2001, p. 3) |",
    ),
    (r"\makeatletter\def\@biblabel#1{#1.}", "number", "[5, 2, 3, 4] | [1, p. 3] | 1."),
    (
        r"\makeatletter\def\@cite#1#2{$^{#1}$\if@tempswa\ (#2)\fi}",
        "number",
        "^5, 2, 3, 4 | ^1 (p. 3) | [1]",
    ),
    (
        r"\makeatletter\def\@cite#1#2{(#1\if@tempswa: #2\fi)}\def\@biblabel#1{}"
        r"\def\citeauthoryear#1#2#3{#1 #3}",
        "chicago",
        "(Zell 2004, Moss 2002a, Moss 2002b, Moss 2003) | (Abel, Bode and Cole 2001: p. 3) |",
    ),
]


@pytest.mark.parametrize(("preamble", "labels", "expected"), SET_UPS)
def test_a_template_sets_citations_and_labels(tmp_path, preamble, labels, expected):
    bibliography = converted(tmp_path, preamble, labels=labels)
    assert (look(bibliography), problems(bibliography)) == (expected, [])


@pytest.mark.parametrize(("preamble", "labels", "expected"), SET_UPS)
def test_the_same_lines_work_in_a_preamble(tmp_path, preamble, labels, expected):
    bibliography = read_bbl(write_bbl(tmp_path, labels), preamble=preamble)
    assert (look(bibliography), problems(bibliography)) == (expected, [])


def test_natbib_cites_by_number_if_the_style_gives_no_authors(tmp_path):
    assert look(converted(tmp_path, NATBIB)) == "(5; 2; 3; 4) | (1, p. 3) | [1]"


def test_natbib_punctuates_by_the_name_of_the_style_unless_told_otherwise(tmp_path):
    style = r"\bibliographystyle{plainnat}"
    assert converted(tmp_path, NATBIB, style, labels="natbib").cite("z") == "[Zell, 2004]"
    chosen = converted(tmp_path, r"\usepackage[round]{natbib}", style, labels="natbib")
    assert chosen.cite("z") == "(Zell, 2004)"


def test_the_options_of_the_class_reach_natbib(tmp_path):
    bibliography = converted(
        tmp_path, r"\documentclass[numbers]{article}" + NATBIB, labels="natbib"
    )
    assert bibliography.cite("z") == "[5]"


def test_fonts_are_taken(tmp_path):
    preamble = r"\usepackage{cite}\let\citeform\textit\makeatletter\def\@biblabel#1{\textbf{#1}}"
    bibliography = converted(tmp_path, preamble)
    assert "<i>1</i>" in bibliography.cite("a", format="html")
    assert "<b>1</b>" in bibliography.render("html")


def test_a_preamble_needs_no_natbib_and_changes_only_what_it_names(tmp_path):
    template = write_template(tmp_path, r"\usepackage[numbers,round,sort&compress]{natbib}")
    bbl = write_bbl(tmp_path, "natbib")
    changed = read_bbl(bbl, template=template, preamble=r"\setcitestyle{square}")
    assert look(changed) == "[2–5] | [1, p. 3] | [1]"
    changed = read_bbl(bbl, template=template, preamble=r"\renewcommand\bibnumfmt[1]{#1.}")
    assert look(changed) == "(2–5) | (1, p. 3) | 1."


def test_a_preamble_can_select_a_citation_style_of_the_class(tmp_path):
    files = {"j.cls": r"\RequirePackage{natbib}\def\bibstyle@j{\bibpunct{/}{/}{,}{n}{}{}}"}
    template = write_template(tmp_path, r"\documentclass{j}", files=files)
    bibliography = read_bbl(
        write_bbl(tmp_path, "natbib"), template=template, preamble=r"\citestyle{j}"
    )
    assert bibliography.cite("z,a") == "/5, 1/"


def test_the_users_kind_replaces_the_templates_brackets(tmp_path):
    bibliography = converted(tmp_path, NATBIB, labels="natbib", citation_style="numeric")
    assert look(bibliography) == "[5, 2, 3, 4] | [1, p. 3] | [1]"


@pytest.mark.needs("kpsewhich")
@pytest.mark.parametrize(
    ("package", "options", "labels"),
    [
        ("natbib", "round,longnamesfirst", "natbib"),
        ("natbib", "numbers,sort&compress", "natbib"),
        ("cite", "nosort", "number"),
        ("cite", "super", "number"),
        ("apacite", "", "chicago"),
        ("harvard", "", "natbib"),
    ],
)
def test_the_real_package_inside_a_class_gives_what_our_version_gives(
    tmp_path, monkeypatch, package, options, labels
):
    files = {"pasted.sty": texlive.kpsewhich(f"{package}.sty").read_text("latin-1")}
    monkeypatch.setenv("PATH", "")
    real = converted(tmp_path, rf"\usepackage[{options}]{{pasted}}", files=files, labels=labels)
    ours = converted(tmp_path, rf"\usepackage[{options}]{{{package}}}", labels=labels)
    assert (look(real), problems(real)) == (look(ours), [])


@pytest.mark.needs("kpsewhich")
def test_with_a_template_repair_adds_no_text(tmp_path):
    database = tmp_path / "refs.bib"
    database.write_text("@misc{c, author={Moss, Mo}, title={Silt}, year=2021, url={https://a.org}}")
    template = write_template(tmp_path, "", r"\bibliographystyle{plain}")
    assert "a.org" in format_bibliography(database, style="plain")["c"].text
    assert format_bibliography(database, template=template)["c"].text == "Mo Moss. Silt, 2021."


@pytest.mark.needs("kpsewhich")
def test_the_control_entry_of_revtex_causes_no_warning(tmp_path):
    template = write_template(tmp_path, r"\documentclass[aps,prl]{revtex4-2}")
    bibliography = format_bibliography(texlive.SAMPLE, cite=["moller2019a"], template=template)
    assert "Adaptive" in bibliography["moller2019a"].text  # the entry asks for titles
    assert problems(bibliography) == []


def test_a_class_whose_citations_are_textual_gives_its_brackets(tmp_path):
    preamble = r"\makeatletter\def\@cite#1#2{#1}\def\citeauthoryear#1#2#3{#2 [#3]}"
    bibliography = converted(tmp_path, preamble, labels="chicago")
    assert bibliography.cite("z", "citet") == "Zell [2004]"
    assert bibliography.cite("z") == "[Zell, 2004]"


@pytest.mark.needs("kpsewhich")
@pytest.mark.parametrize(("option", "citation"), [("", "[1]"), ("alphabetic", "[HQ87]")])
def test_the_options_of_amsrefs_choose_its_style(tmp_path, option, citation):
    template = write_template(tmp_path, rf"\usepackage[{option}]{{amsrefs}}")
    bibliography = format_bibliography(texlive.SAMPLE, cite=["hale1987"], template=template)
    assert bibliography.cite("hale1987") == citation
