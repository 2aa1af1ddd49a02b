"""The filter in the real pandoc, both the one on PATH and Quarto's, and in Quarto itself."""

import json
import zipfile
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

HEADER = "---\ntitle: Tides\nbibliography: refs.bib\n{}---\n"
MANUAL = (Path(__file__).parents[2] / "docs/pandoc.rst").read_text("utf-8").splitlines()
HOSTS = [
    pytest.param(("pandoc",), marks=pytest.mark.needs("pandoc"), id="pandoc"),
    pytest.param(("quarto", "pandoc"), marks=pytest.mark.needs("quarto"), id="quarto's"),
]


def words(node):
    return " ".join(node.get_text().split())


@pytest.fixture
def pandoc(run, request):
    command = getattr(request, "param", ("pandoc",))

    def convert(text, *flags, meta="", status=0, file="paper.md"):
        Path(file).write_text(HEADER.format(meta) + text if ".md" in file else text, "utf-8")
        done = run(*command, file, "--filter", "sphinx-bst-pandoc", *flags, status=status)
        return BeautifulSoup(done.stdout, "html.parser"), done.stderr

    return convert


@pytest.mark.parametrize("pandoc", HOSTS, indirect=True)
def test_every_mode_with_its_notes(pandoc):
    text = """\
[see @hale1987, p. 3; @ford2015, *contra* $x_1$ `c`]

@plas2005 [p. 4] and Ito [-@ito2001]

[@ito2001{}, 99 years later] [@ito2001, {pp. iv, vi} and more]

\\citealt[p.~5]{hale1987}.
"""
    page, messages = pandoc(text, "--mathjax", meta="biblio-style: apa-web\n")
    assert [words(line) for line in page.select("p:has(.citation)")] == [
        r"(see Hale et al., 1987, p. 3; Ford & García, 2015, contra \(x_1\) c)",
        "ter Plas (2005, p. 4) and Ito (2001)",
        "(Ito, 2001, 99 years later) (Ito, 2001, pp. iv, vi and more)",
        "Hale et al. 1987, p. 5.",
    ]
    assert page.select_one(".citation em").text == "contra"
    assert all(page.select_one(link["href"]) for link in page.select(".citation a"))
    assert page.select_one("#ref-hale1987 em").text.split() == ["Journal", "of", "Shallow", "Water"]
    assert page.select_one("#ref-hale1987 a")["href"] == "https://doi.org/10.5555/jsw.1987.41"
    assert page.select_one("#ref-ford2015 .math")
    assert messages == ""


@pytest.mark.parametrize("pandoc", HOSTS, indirect=True)
def test_word_has_fonts_formulas_and_links(pandoc):
    pandoc("[@ford2015; @hale1987]", "-o", "paper.docx")
    with zipfile.ZipFile("paper.docx") as file:
        xml = file.read("word/document.xml").decode()
        assert b"https://doi.org/10.5555/jsw.1987.41" in file.read("word/_rels/document.xml.rels")
    for part in ('w:anchor="ref-ford2015"', 'w:name="ref-ford2015"', "<m:oMath>", "<w:i "):
        assert part in xml
    assert xml.count('w:val="Bibliography"') == 2


@pytest.mark.needs("pandoc")
class TestMetadata:
    def test_the_list_goes_into_the_refs_div(self, pandoc):
        page, _ = pandoc("[@ito2001]\n\n::: {#refs}\n:::\n\n# Appendix", meta="nocite: '@*'\n")
        assert len(page.select("#refs .csl-entry")) == 7
        assert page.select_one("#refs + h1").text == "Appendix"

    def test_the_list_gets_its_title(self, pandoc):
        meta = "reference-section-title: Works *cited*\nnocite: '@plas2005'\n"
        page, _ = pandoc("[@ito2001]", meta=meta)
        assert page.select_one("h1.unnumbered:has(+ #refs) em").text == "cited"
        assert len(page.select(".csl-entry")) == 2

    def test_a_suppressed_list_leaves_no_dead_link(self, pandoc):
        page, _ = pandoc("[@ito2001]", meta="suppress-bibliography: true\n")
        assert (words(page), page.select("a")) == ("[1]", [])

    def test_our_options(self, pandoc):
        meta = "bst-option: {names: initials, hide: [month]}\nbst-citation-style: super\n"
        page, _ = pandoc("Tides [@hale1987].", "-M", "bst-max-authors=1", meta=meta)
        assert words(page).startswith("Tides1. [1] M. R. Hale et al. Tidal")
        assert "March" not in words(page)

    def test_an_unknown_key_is_reported_and_shown(self, pandoc):
        page, messages = pandoc("[@hale1978; @ito2001] @fig-map")
        assert "did you mean 'hale1987'" in messages
        assert "fig-map" not in messages
        assert "hale1978?" in words(page)
        assert "@fig-map" in words(page)
        pandoc("[@hale1978]", "-M", "bst-strict", status=1)

    @pytest.mark.parametrize(
        ("flag", "expected"),
        [
            ("bibliography=gone.bib", "gone.bib: error: cannot read this file"),
            ("biblio-style=gone", "[style_not_found]"),
            ("bst-stlye=plain", "there is no setting bst-stlye"),
            ("bst-max-authors=few", "bst-max-authors: expected a whole number"),
        ],
    )
    def test_a_bad_setting_writes_no_document(self, pandoc, flag, expected):
        _, messages = pandoc("[@ito2001]", "-M", flag, "-o", "paper.html", status=1)
        assert expected in messages
        assert not Path("paper.html").exists()

    def test_citeproc_after_the_filter_adds_nothing(self, pandoc):
        page, _ = pandoc("[@ito2001]", "--citeproc", meta="nocite: '@plas2005'\n")
        assert len(page.select(".csl-entry")) == 2


@pytest.mark.needs("quarto")
@pytest.mark.parametrize("suffix", ["qmd", "ipynb"])
def test_quarto(run, suffix):
    header = HEADER.format("biblio-style: unsrt-web\nfilters: [bst.lua]\n")
    Path("bst.lua").write_text(next(line for line in MANUAL if "run_json_filter" in line))
    text = "See @tbl-a, @hale1987 and [@tbl-a; @ito2001].\n\n| a |\n|---|\n| 1 |\n\n"
    text += ": After [@plas2005] {#tbl-a}\n"
    cells = [
        {"cell_type": kind, "metadata": {}, "source": source.splitlines(keepends=True)}
        for kind, source in (("raw", header), ("markdown", text))
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
    notebook = {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 4}
    Path(f"paper.{suffix}").write_text(header + text if suffix == "qmd" else json.dumps(notebook))
    run("quarto", "render", f"paper.{suffix}", "--to", "html", "-M", "theme:none")
    page = BeautifulSoup(Path("paper.html").read_text("utf-8"), "html.parser")
    assert "See Table 1, Hale et al. [1] and Table 1 [2]." in words(page)
    assert words(page.select_one("figcaption")) == "Table 1: After [3]"
    assert [entry["id"] for entry in page.select(".csl-entry")] == [
        f"ref-{key}" for key in ("hale1987", "ito2001", "plas2005")
    ]


@pytest.mark.needs("quarto")
def test_a_quarto_book_has_a_list_for_each_page_and_one_for_all(run):
    Path("bst.lua").write_text(next(line for line in MANUAL if "run_json_filter" in line))
    Path("_quarto.yml").write_text(
        "project: {type: book}\nbook: {title: B, chapters: [index.qmd, part/one.qmd, all.qmd]}\n"
        "bibliography: refs.bib\nbiblio-style: unsrt-web\nfilters: [bst.lua]\n"
    )
    Path("part").mkdir()
    Path("index.qmd").write_text("# Start\n\n[@hale1987] <!-- [@ford2015] -->\n")
    Path("part/one.qmd").write_text("# One\n\n[@ito2001]\n")
    Path("all.qmd").write_text("# References\n\n::: {#refs}\n:::\n")
    run("quarto", "render", "--to", "html")
    one, every = (
        BeautifulSoup(Path(f"_book/{name}.html").read_text("utf-8"), "html.parser")
        for name in ("part/one", "all")
    )
    assert one.select_one("[role=doc-biblioref]")["href"] == "#ref-ito2001"
    assert not one.select_one(".references").get("style")
    assert [words(entry)[:10] for entry in every.select(".csl-entry")] == [
        "[1] Miriam",
        "[2] Kenji ",
    ]


PAPER = r"""\documentclass{article}
\usepackage[round]{natbib}\setcitestyle{aysep={}}
\newcommand\pond[1]{\citep[pond][]{#1}}
\begin{document}
\cite{hale1987}, \pond{ford2015}, \citealt[p.~3]{ito2001}, % \citenum{ito2001}
\Citet{plas2005}\nocite{okafor2019}.
\bibliographystyle{authoryear-web}\bibliography{refs}
\end{document}
"""


@pytest.mark.parametrize("pandoc", HOSTS, indirect=True)
def test_a_latex_paper_is_its_own_template(pandoc):
    Path("paper").mkdir()
    Path("refs.bib").rename("paper/refs.bib")
    flags, file = ["-M", "bst-template=paper/main.tex"], "paper/main.tex"
    page, messages = pandoc(PAPER, *flags, file=file)
    assert r"main.tex:6: warning: pandoc has dropped the citation \Citet{plas2005}" in messages
    assert "citenum" not in messages
    assert len(page.select("h1:-soup-contains(References) + #refs .csl-entry")) == 5
    page, messages = pandoc(PAPER, *flags, "--from", "latex+raw_tex", file=file)
    assert words(page.p) == (
        "Hale et al. (1987), (pond Ford and García 2015), Ito 2001, p. 3, Ter Plas (2005)."
    )
    assert "warning" not in messages


@pytest.mark.needs("pandoc")
def test_a_database_in_another_format_leaves_the_old_output(pandoc):
    Path("refs.bib").write_text("TY  - JOUR\nAU  - Quill, Ada\nER  - \n")
    Path("old.html").write_text("old")
    _, messages = pandoc("[@hale1987]", "-o", "old.html", status=83)
    assert "this file is RIS" in messages
    assert Path("old.html").read_text() == "old"
