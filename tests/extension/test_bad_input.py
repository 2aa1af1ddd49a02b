"""Bad settings, missing files and hostile databases: the build reports each with its location."""

import re
import subprocess

import pytest

from tests.support.sphinx_project import WORKS

LIST = "\n\n.. bibliography::\n"


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("bst_style", "plian", "did you mean 'plain'"),
        ("bst_style", 3, "bst_style: expected text, not 3"),
        ("bst_path", {"a": 1}, "expected a list of paths"),
        ("bst_encoding", "utf-9", "there is no encoding 'utf-9'"),
        ("bst_encoding", "hex", "there is no encoding 'hex'"),
        ("bst_repair", "no", "expected True or False"),
        ("bst_max_authors", 0, "expected a whole number, 1 or more"),
        ("bst_citation_style", "apa", "one of numeric, authoryear, super"),
        ("bst_citation_format", {"left": "("}, "has no 'left'"),
        ("bst_citation_format", {"open": 1}, "expected text"),
        ("bst_limits", {"speed": 1}, "there is no limit 'speed'"),
        ("bst_limits", 3, "expected a dict"),
        ("bibtex_cite_id", "{name}", "may contain only {bibliography_count} and {key}"),
    ],
)
def test_a_bad_setting_keeps_its_default(project, name, value, message):
    project.configure(**{name: value})
    project.pages(":cite:`roy`" + LIST)
    build = project.build("text", warns=True)
    assert build.warning().startswith("conf.py:4: WARNING: ")
    assert message in build.warning()
    assert "[1] Anil Roy" in build.text("index.txt")


def test_a_misspelled_setting_is_reported_but_an_unrelated_variable_is_not(project):
    project.configure(bst_styles="alpha", bst_folder="x", bst_paths=["."], bst_path=["."])
    project.pages()
    warning = project.build(warns=True).warning()
    assert warning.startswith("conf.py:4: WARNING: there is no setting bst_styles; did you mean")


def test_settings_from_the_command_line(project):
    project.pages(":cite:`hale`" + LIST)
    overrides = {"bst_max_authors": "1", "bst_tooltips": "0", "bst_citation_format.open": "<"}
    page = project.build(overrides=overrides)["index"]
    assert (page.citations, page.values(".bst-citation a", "title")) == (["<1]"], [None])
    assert "Hale et al." in page.entries[0]


def test_a_missing_database_does_not_affect_the_others(project):
    project.configure(bst_bibfiles=["none.bib", "refs.bib"])
    project.pages(":cite:`roy`" + LIST)
    build = project.build(warns=True)
    assert build.warning().startswith("conf.py:2: WARNING: none.bib: cannot read this file")
    assert build["index"].lists == ["[1] roy"]


@pytest.mark.parametrize(
    ("directive", "message"),
    [
        (".. bibliography:: none.bib", "none.bib: cannot read this file"),
        (".. bibliography::\n   :bbl: none.bbl", "none.bbl: cannot read this file"),
        (".. bibliography::\n   :style: none", "cannot find the style 'none'"),
    ],
)
def test_a_directive_s_missing_file(project, directive, message):
    project.pages(directive)
    assert project.build(warns=True).warning().startswith(f"index.rst:4: WARNING: {message}")


@pytest.mark.parametrize(
    ("name", "text", "directive", "code"),
    [
        ("refs.bib", "Quill, Tides", "", "no_entries"),
        ("refs.bib", "TY  - JOUR", "", "not_a_database"),
        ("paper.bbl", "", LIST + "   :bbl: paper.bbl", "empty_bbl"),
    ],
)
def test_a_file_without_entries(project, name, text, directive, code):
    project.write(name, text)
    project.pages(directive)
    warning = project.build(warns=True).warning()
    assert warning.startswith(f"{name}:")
    assert warning.endswith(f"[bst.{code}]")


@pytest.mark.parametrize(("role", "place"), [("cite", "refs.bib:1"), ("footcite", "index.rst:4")])
def test_an_entry_that_cites_an_unknown_key(project, role, place):
    project.write("refs.bib", r"@misc{a, author = {A}, note = {See \cite{nobody}}}")
    project.pages(f":{role}:`a`" + LIST)
    warning = project.build(warns=True).warning()
    assert warning.startswith(f"{place}: WARNING: the entry 'a' cites 'nobody'")


def test_styles_are_found_on_bst_path_and_their_faults_have_a_line(project):
    project.configure(bst_path=["styles"], bst_style="own")
    project.write("styles/own.bst", "ENTRY {title}{}{}\nFUNCTION {book} { nonsense }\nREAD\n")
    project.pages(":cite:`roy`" + LIST)
    warnings = project.build(warns=True).warnings
    assert warnings[0].startswith("styles/own.bst:2: WARNING:")
    assert any("the style 'own' wrote nothing for 'roy'" in warning for warning in warnings)


def test_a_style_that_writes_no_list_is_reported(project):
    project.write(
        "own.bst", 'ENTRY {x}{}{} FUNCTION {book} {"Hi" write$ newline$} READ ITERATE {book}'
    )
    project.pages(":cite:empty:`roy`" + LIST + "   :style: own")
    assert (
        "the style 'own' wrote no entry for this bibliography"
        in project.build(warns=True).warnings[-1]
    )


def test_only_listed_entries_produce_warnings(project):
    project.configure(bst_style="plain")
    bare = "@book{{{}, author = {{A}}, title = {{T}} publisher = {{P}}}}\n"
    project.write("refs.bib", bare.format("unseen") + bare.format("seen"))
    project.pages(":cite:`seen`" + LIST + "   :filter: cited or year == '1'")
    warnings = project.build(warns=True).warnings
    assert [warning.split(": ")[0] for warning in warnings] == ["refs.bib:2"] * 2


def test_repairs_are_listed_when_verbose_and_can_be_turned_off(project):
    project.configure(bst_style="plain")
    project.pages(":cite:`zell`" + LIST)
    assert "note:" not in project.build().log
    build = project.build(verbosity=1)
    assert re.search(r"refs.bib:\d+: note: .*date", build.log)
    assert "2021" in build["index"].entries[0]
    project.configure(bst_style="plain", bst_repair=False)
    assert "2021" not in project.build(warns=True)["index"].entries[0]


def test_encoding_and_preamble(project):
    project.configure(bst_encoding="koi8-r", bst_preamble=r"\newcommand{\sea}{North Sea}")
    (project.source / "refs.bib").write_bytes(
        r"@misc{a, author={Юг}, title={{\sea}}}".encode("koi8-r")
    )
    project.pages(":cite:`a`" + LIST)
    assert project.build()["index"].entries == ["[1] Юг. North Sea."]


def test_limits(project):
    project.configure(bst_limits={"size": 300})
    project.pages()
    assert "over the limit size=300" in project.build(warns=True).warning()


def test_a_runaway_entry_loses_only_itself(project):
    project.write("refs.bib", WORKS + r"@misc{loop, author={A}, note={\def\x{\x}\x}}")
    project.pages(":cite:`loop,roy`" + LIST)
    build = project.build(warns=True)
    assert "[bst.limit_exceeded]" in build.warnings[0]
    assert build["index"].entries[-1].endswith("Northgate, 2005.")


ATTACK = (
    r"""<script>alert(1)</script> "><img src=x onerror=alert(1)> :raw:`x` @node """
    r"\textbackslash{}input\{secret\} \textbackslash(\textbackslash{}href\{javascript:x\}"
    r"\textbackslash) $\input{secret}$ $\href{javascript:alert(1)}{x}$ "
    r"\href{javascript:alert(1)}{link} \input{secret} " + "\x1b[2J"
)
KEY = '"><b>\\input'


@pytest.fixture
def hostile(project):
    project.configure(suppress_warnings=["bst"], bst_repair=False, latex_elements={"fontpkg": ""})
    project.write(
        "refs.bib", f"@misc{{{KEY}, author = {{{{{ATTACK}}}}}, title = {{{{{ATTACK}}}}}}}"
    )
    bbl = rf"\begin{{thebibliography}}{{}}\bibitem[{{{ATTACK}}}]{{ready}} {ATTACK}"
    project.write("paper.bbl", bbl + r"\end{thebibliography}")
    typed = KEY.replace("\\", "\\\\")
    project.pages(
        f".. _top:\n\nOn :cite:t:`{typed}`\n{'-' * 40}\n\n"
        f":cite:`ready` :cite:full:`{typed}` :footcite:t:`{typed}` :ref:`top`"
        f"{LIST}   :bibtex:\n{LIST}   :bbl: paper.bbl"
    )
    return project


def test_nothing_becomes_live_html(hostile):
    build = hostile.build()
    page = build["index"]
    assert page.body.select("script, img, b, [onerror], [href*=javascript]") == []
    assert "<script>alert(1)</script>" in page.entries[0]
    assert "<script>alert(1)</script>" in page.values(".bst-citation a", "title")[0]
    prose = [text for text in page.soup.strings if not text.find_parent("pre")]
    assert [text for text in prose if "\\(" in text] == []
    assert "\x1b" not in build.text("index.html")
    build.check_links()


@pytest.mark.needs("pdflatex", "pdftotext")
def test_nothing_becomes_live_latex(hostile):
    out = hostile.build("latex").out
    (out / "secret.tex").write_text("LEAKED")
    for _ in range(2):
        run = ["pdflatex", "-interaction=nonstopmode", "test"]
        subprocess.run(run, cwd=out, check=True, capture_output=True)
    text = subprocess.check_output(["pdftotext", "test.pdf", "-"], cwd=out, text=True)
    assert "\\input{secret}" in text
    assert "LEAKED" not in text


def test_no_control_character_reaches_the_terminal(project):
    project.configure(bst_style="plain")
    project.write("refs.bib", "@book{a\x07b, title = {T}}")
    project.pages(LIST + "   :all:")
    warnings = "".join(project.build(warns=True).warnings)
    assert "a\\x07b" in warnings
    assert "\x07" not in warnings
