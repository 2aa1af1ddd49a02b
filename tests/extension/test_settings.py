"""The settings that choose and configure the style: options, templates and citation formats."""

import subprocess
from operator import attrgetter

import pytest

from sphinx_bst.formatting.options import OPTIONS
from tests.support.sphinx_project import WORKS

LIST = "\n\n.. bibliography::\n"


def test_each_shared_option_is_a_setting(project):
    project.pages()
    values = {"bst_full_repair": "1", "bst_limits.steps": "9000000", "bst_encoding": "utf-8"}
    assert project.build("dummy", overrides=values).warnings == []
    for option in filter(attrgetter("setting"), OPTIONS.values()):
        project.configure(**{f"bst_{option.setting}": 1.5})
        assert f"WARNING: bst_{option.setting}: " in project.build("dummy", warns=True).warning()


@pytest.mark.parametrize("full_repair", [None, True])
def test_full_repair_under_a_template(project, full_repair):
    project.configure(bst_template="paper.tex", bst_full_repair=full_repair)
    project.write("paper.tex", r"\documentclass{article}\begin{document}\bibliographystyle{plain}")
    project.write("refs.bib", "@misc{a, author={A}, title={T}, url={https://example.org/t}}")
    project.pages(":cite:`a`" + LIST)
    assert ("example.org" in project.build()["index"].entries[0]) == bool(full_repair)


def test_another_extension_can_change_a_setting(project):
    project.write(
        "conf.py",
        """
        extensions = ["sphinx_bst"]
        FILES = ["refs.bib"]
        def setup(app):
            app.connect("config-inited", lambda app, config: setattr(config, "bst_bibfiles", FILES))
        """,
    )
    project.pages(":cite:`roy`" + LIST)
    assert project.build()["index"].lists == ["[1] roy"]


def test_a_directive_s_style_options_replace_those_of_the_project_one_by_one(project):
    project.configure(bst_style_options={"names": "initials", "label": "key"})
    project.pages(
        ":cite:`roy`" + LIST,
        local=":cite:`roy`" + LIST + "   :scope: page\n   :style-options: label=number hide=year",
    )
    build = project.build()
    assert build["index"].entries == ["[roy] A. Roy. Dikes. Northgate, 2005."]
    assert build["local"].entries == ["[1] A. Roy. Dikes. Northgate."]


@pytest.mark.parametrize(
    ("language", "options", "citation", "heading"),
    [
        ("de_AT", {}, "Ford und", "Bücher"),
        ("fi", {}, "Ford and", "Books"),
        ("de", {"language": "en"}, "Ford and", "Books"),
    ],
)
def test_the_language_of_the_project_is_the_default(project, language, options, citation, heading):
    project.write(
        "refs.bib", "@book{a, author={A Ford and B Roy}, title={T}, publisher={P}, year=1}"
    )
    project.configure(language=language, bst_style_options=options)
    project.pages(":cite:t:`a`" + LIST + "   :group-by: type")
    page = project.build()["index"]
    assert page.citations == [f"{citation} Roy [1]"]
    assert page.texts(".bst-bibliography :is(h2, h3)") == [f"{heading}¶"]


@pytest.mark.parametrize(
    ("settings", "options", "start"),
    [
        ({"bst_style_options": {"name": "full"}}, "", "conf.py:4: WARNING: bst_style_options: "),
        ({}, "   :style-options: sort=up", "index.rst:7: WARNING: the style option 'sort'"),
        (
            {"bst_style_options": {"sort": "cited"}, "bst_style": "plain"},
            "",
            "conf.py:4: WARNING: ignoring the style options sort=cited",
        ),
        (
            {"bst_style_options": {"names": "full"}},
            "   :style: plain\n   :style-options: sort=cited",
            "index.rst:7: WARNING: ignoring the style options sort=cited:",
        ),
    ],
)
def test_style_options_that_cannot_be_used(project, settings, options, start):
    project.configure(**settings)
    project.pages(":cite:`roy`\n" + LIST + options)
    build = project.build(warns=True)
    assert build.warning().startswith(start)
    assert build["index"].lists == ["[1] roy"]


@pytest.mark.parametrize(("default", "local"), [("plain", "plain-web"), ("plain-web", "plain")])
def test_the_project_s_options_need_only_one_style_that_takes_them(project, default, local):
    project.configure(bst_style=default, bst_style_options={"names": "initials"}, language="de")
    project.pages(f":cite:`roy`{LIST}   :style: {local}")
    assert project.build()["index"].lists == ["[1] roy"]


def test_a_missing_style_names_the_command_and_the_substitute(project):
    project.configure(bst_style="nowhere")
    project.pages(":cite:`roy`" + LIST)
    warning = project.build(warns=True).warning()
    assert "The style 'plain-web' is used in its place" in warning


@pytest.mark.parametrize("link_titles", [True, False])
def test_title_links(project, link_titles):
    project.configure(bst_style="plain", bst_repair=False, bst_link_titles=link_titles)
    project.pages(":cite:`hale`" + LIST)
    links = project.build()["index"].values(".bst-entry a.external", "href")
    assert links == ["https://doi.org/10.5555/jsw.41"] * link_titles


def test_the_first_visible_citation_in_each_scope_names_all_authors(project):
    project.configure(bst_style="authoryear-web", bst_citation_format={"all_authors_first": True})
    project.pages(
        ".. only:: latex\n\n   :cite:`hale`\n\n:cite:empty:`hale` :cite:t:`hale`" + LIST,
        later=":cite:`Hale`",
        local=":cite:`hale` :cite:`hale`" + LIST + "   :scope: page",
    )
    build = project.build()
    assert build["index"].citations == ["Hale, Quinn, and Öyen (1987)"]
    assert build["later"].citations == ["(Hale et al., 1987)"]
    assert build["local"].citations == ["(Hale, Quinn, and Öyen, 1987)", "(Hale et al., 1987)"]


LABELS = {"label_open": "", "label_close": ".", "label_font": "bold", "number_font": "italic"}


def test_the_form_of_labels_in_html(project):
    project.configure(bst_citation_format={**LABELS, "sort": True})
    project.pages(":cite:`roy,hale,plas`" + LIST)
    page = project.build()["index"]
    assert page.citations == ["[1, 2, 3]"]
    assert page.texts(".bst-citation em") == ["1", "2", "3"]
    assert page.texts(".bst-label strong") == ["1.", "2.", "3."]


@pytest.mark.needs("pdflatex", "pdftohtml")
def test_the_form_of_labels_in_a_pdf(project):
    project.configure(bst_citation_format={**LABELS, "open": "(", "close": ")"})
    project.pages("See :cite:`roy`." + LIST)
    out = project.build("latex").out
    run = {"cwd": out, "check": True, "capture_output": True, "text": True, "errors": "replace"}
    subprocess.run(["pdflatex", "-interaction=nonstopmode", "test"], **run)
    text = subprocess.run(["pdftohtml", "-xml", "-stdout", "-i", "test.pdf"], **run).stdout
    assert "<b>1.</b>" in text
    assert "<i>1</i>" in text


def test_a_template_names_the_style_unless_the_user_does(project):
    project.configure(bst_template="kit/paper.tex")
    paper = r"\documentclass{article}\begin{document}\bibliographystyle{%s}\end{document}"
    project.write("kit/paper.tex", paper % "alpha")
    project.pages(":cite:`roy`", refs=LIST)
    assert project.build()["index"].citations == ["[Roy05]"]
    project.write("kit/paper.tex", paper % "unsrt")
    build = project.build()
    assert (build["index"].citations, build.read) == (["[1]"], set())
    project.configure(bst_template="kit/paper.tex", bst_style="alpha-web")
    assert project.build()["index"].citations == ["[Roy05]"]


@pytest.mark.parametrize(
    ("paper", "message"),
    [(None, "paper.tex: cannot read"), (r"\bibliographystyle{gone}", "cannot find the style")],
)
def test_a_template_s_missing_file(project, paper, message):
    project.configure(bst_template="paper.tex")
    if paper:
        project.write("paper.tex", rf"\documentclass{{article}}\begin{{document}}{paper}")
    project.pages(":cite:`roy`" + LIST)
    build = project.build(warns=True)
    assert build.warning().startswith(f"conf.py:4: WARNING: {message}")
    assert build["index"].lists == ["[1] roy"]


BIBLATEX = r"""
% $ biblatex auxiliary file $
% $ biblatex bbl format version 3.2 $
\refsection{0}
\datalist[entry]{nty/global//global/global}
\entry{tide}{book}{}
  \name{author}{1}{}{{{hash=1}{family={Vance},familyi={V},given={Ola},giveni={O}}}}
  \list{publisher}{1}{{Fen}}
  \field{title}{Sluices}
  \field{year}{2001}
\endentry
\enddatalist
\endrefsection
"""


@pytest.mark.parametrize(
    ("settings", "option", "name"),
    [
        ({}, "", "Ola Vance"),
        ({}, "   :style: abbrv", "O. Vance"),
        ({"bst_style": "abbrv"}, "", "O. Vance"),
        ({}, "   :style-options: names=surname-first", "Vance, O"),
    ],
)
def test_the_bbl_of_biblatex(project, settings, option, name):
    project.configure(**settings)
    project.write("paper.bbl", BIBLATEX)
    project.pages(f":cite:t:`tide`{LIST}   :bbl: paper.bbl\n{option}")
    page = project.build()["index"]
    assert page.citations == ["Vance [1]"]
    assert page.entries == [f"[1] {name}. Sluices. Fen, 2001."]


BUGGY_STYLE = r"""
ENTRY {title} {} {}
FUNCTION {book} { "\bibitem{" cite$ * "}" * title * write$ newline$ pop$ }
FUNCTION {begin} { "\begin{thebibliography}{}" write$ newline$ }
FUNCTION {end} { "\end{thebibliography}" write$ newline$ }
READ EXECUTE {begin} ITERATE {book} EXECUTE {end}
"""


def test_a_bug_in_the_style_is_information_that_is_given_once(project):
    project.configure(bst_style="buggy")
    project.write("buggy.bst", BUGGY_STYLE)
    project.pages(
        ":cite:`roy,plas` :footcite:`roy`" + LIST, local=":cite:`plas`" + LIST + "   :scope: page"
    )
    assert project.build().log.count("[style_bug]") == 1


def test_a_repeated_cause_is_reported_once_with_a_count(project):
    project.configure(bst_style="plain")
    books = "".join(f"@book{{k{n}, author={{A}}, title={{T}}, year=1}}\n" for n in range(6))
    project.write("refs.bib", WORKS + books)
    project.pages(":cite:`k0,k1,k2,k3,k4,k5`" + LIST)
    assert "6 times in all" in project.build(warns=True).warning()


MACROS = {
    "knots": r"\mathrm{kn} % a unit",
    "v": [r"\mathbf{#1}", 1],
    "per": ["#2/#1", 2, "s"],
    "broken": "{",
    "not a name": "x",
}


@pytest.mark.parametrize(
    "setting",
    [
        {"mathjax3_config": {"tex": {"macros": MACROS}}},
        {"mathjax2_config": {"TeX": {"Macros": MACROS}}},
    ],
)
def test_the_macros_of_mathjax_work_in_entries(project, setting):
    project.configure(**setting, bst_preamble=r"\newcommand{\sea}{Sea}")
    project.write(
        "refs.bib",
        r"@misc{a, author={Ana {\v{S}}ik}, note={$13\knots$, 2 \knots, $\v{u}=\per{m}$, \sea}}",
    )
    project.pages(":cite:`a`" + LIST)
    assert "Ana Šik. 13kn, 2 kn, u = m/s, Sea." in project.build("text").text("index.txt")


def test_years_are_grouped_newest_first_if_the_entries_are(project):
    project.write("refs.bib", WORKS + "@misc{undated, author={A}, title={T}}")
    options = "   :group-by: year\n   :style-options: sort=newest"
    project.pages(":cite:`hale,undated,zell,roy`" + LIST + options)
    assert project.build()["index"].texts(".bst-bibliography :is(h2, h3)") == [
        "2021¶",
        "2005¶",
        "1987¶",
        "Undated¶",
    ]


def test_a_build_sees_each_file_that_the_template_reads_or_misses(project):
    project.configure(bst_template="paper.tex", bst_style="plain-web")
    project.write("paper.tex", r"\documentclass{own}\begin{document}\end{document}")
    project.pages(":cite:`roy`", refs=LIST)
    assert project.build(warns=True)["index"].citations == ["[1]"]
    project.write("own.cls", r"\LoadClass{article}\RequirePackage[numbers,round]{natbib}")
    assert project.build()["index"].citations == ["(1)"]
    project.write("own.cls", r"\LoadClass{article}\RequirePackage[numbers,curly]{natbib}")
    assert project.build()["index"].citations == ["{1}"]
