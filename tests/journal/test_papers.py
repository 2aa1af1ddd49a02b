"""A whole paper in the place of a database. All papers and entries here are invented."""

import html
import json
import re
from pathlib import Path

import pytest

from sphinx_bst import BstError, format_bibliography
from sphinx_bst.cli import main
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.journal.reading import PaperNeeds, paper_needs, read_paper
from tests.support.templates import write_template

ENTRIES = """
@article{a, author={Quill, Ada and Reed, Bo}, title={Tides}, journal={Pond Lett.}, year=2020}
@article{b, author={Moss, Cy}, title={Silt}, journal={Pond Lett.}, year=2021}
@book{c, author={Öyen, Di}, title={Eels}, publisher={Fen Press}, year=2019}
@book{d, author={Zell, Émile}, title={Newts}, publisher={Fen Press}, date={2018}}
"""
#: It lists authors and years in the order of citation, and complains of a missing year.
STYLE = r"""
ENTRY { author year } {} { }
FUNCTION {article} {
  "\bibitem[" author #1 "{ll}" format.name$ * "(" * year empty$ { "" } 'year if$ * ")]{" *
  cite$ * "} " * author #1 "{f.~}{ll}" format.name$ * write$ newline$
  year empty$ { "empty year in " cite$ * warning$ } { " " year * write$ newline$ } if$ }
FUNCTION {book} { article }
READ
FUNCTION {presort} { author purify$ 'sort.key$ := }
ITERATE {presort}
ORDER
FUNCTION {begin.bib} { "\begin{thebibliography}{9}" write$ newline$ }
FUNCTION {end.bib} { "\end{thebibliography}" write$ newline$ }
EXECUTE {begin.bib}
ITERATE {call.type$}
EXECUTE {end.bib}
"""
FILES = {
    "r.bib": ENTRIES,
    "j.bst": STYLE.replace("ORDER", ""),
    "s.bst": STYLE.replace("ORDER", "SORT"),
}
END = r"\bibliographystyle{j}\bibliography{r}"
NUMBERS = r"\usepackage[numbers]{natbib}"
TYPED = r"""\begin{thebibliography}{9}
\bibitem{x} Ex.
%\bibitem{no}
\bibitem{y} \why
\end{thebibliography}"""


@pytest.fixture(autouse=True)
def in_directory(tmp_path, monkeypatch):
    (tmp_path / "paper").mkdir()
    monkeypatch.chdir(tmp_path / "paper")
    return tmp_path / "paper"


@pytest.fixture
def paper(in_directory):
    def write(body, preamble=NUMBERS, files=None, end=END):
        write_template(in_directory, preamble, f"{body}\n{end}", FILES | (files or {}))
        return "paper.tex"

    return write


def lines(bibliography):
    return bibliography.render("text").replace("\xa0", " ").splitlines()


def warnings(bibliography):
    return [str(d) for d in bibliography.diagnostics if d.severity in ("warning", "error")]


SUBFILE = (
    r"\documentclass[../paper]{subfiles}\begin{document}\cite{a}\input{t}\end{document}\cite{no}"
)
LAYOUT = r"""\def\box#1{\setbox\k@box\vbox{#1}}\def\drop#1{\k@x}
\def\see#1{\k@see{#1}}\def\k@see{\cite}"""
CLASS = r"\documentclass{k}"


@pytest.mark.parametrize(
    ("preamble", "body", "files"),
    [
        ("", "\\cite{a, % and \\cite{no}\n b,a}", {}),
        ("", r"\citep*[see \citealt{b}][p.~3]{a}", {}),
        ("", r"\nocite{a}\begin{figure}\caption{From \protect\cite{b}}\end{figure}", {}),
        ("", r"\section{On \cite{a}}$x \text{\cite{b}}$", {}),
        ("", r"\unknown[\citeA<see>{a}]{\parencite{b}}", {}),
        ("", r"\input{one}\include{d/two}", {"One.tex": r"\cite{a}", "d/two.tex": r"\cite{b}"}),
        (
            r"\includeonly{y}",
            r"\cite{a}\include{x}\include{y}",
            {"x.tex": r"\cite{no}", "y.tex": r"\cite{b}"},
        ),
        ("", r"\subfile{d/s}", {"d/s.tex": SUBFILE, "d/t.tex": r"\cite{b}"}),
        (
            "",
            r"\import{d/}{s}\input{t}",
            {"d/s.tex": r"\subimport{e/}{t}", "d/e/t.tex": r"\cite{a}", "t.tex": r"\cite{b}"},
        ),
        ("", r"\input{x}\cite{b}", {"x.tex": "\\cite{a}\\endinput\n\\cite{no}"}),
        ("", r"\input{x.tikz}\cite{b}", {"x.tikz": r"\node{\cite{a}};"}),
        (r"\newcommand\both[2]{\cite{#2}\cite{#1}}", r"\both{b}{a}", {}),
        (r"\newcommand\hide[1]{}\def\keys{a,b}", r"\hide{\cite{no}}\cite{\keys}", {}),
        (r"\let\old\cite\renewcommand\cite[1]{\old{a}\old{#1}}", r"\cite{b}", {}),
        (r"\newif\iflong", r"\iflong\cite{no}\else\cite{a}\fi\iffalse\cite{no}\fi\cite{b}", {}),
        (r"\newtoggle{t}", r"\iftoggle{t}{\cite{no}}{\cite{a}}\ifunknown{\cite{b}}", {}),
        ("", r"{\renewcommand\cite[1]{}\cite{no}}\cite{a,b}", {}),
        ("", r"\verb|\cite{no}|\lstinline[x]!\cite{no}!\url{a%b}\cite{a,b}", {}),
        ("", r"\begin{lstlisting}[caption=\cite{a}]\cite{no}{\end{lstlisting}\cite{b}", {}),
        ("", r"\begin{comment}\cite{no}\end{comment}\begin{listing}\cite{a,b}\end{listing}", {}),
        (r"\excludecomment{long}", r"\begin{long}\cite{no}\end{long}\cite{a,b}", {}),
        (
            r"\NewEnviron{x}{}\NewEnviron{y}{(\BODY)}",
            r"\begin{x}\cite{no}\end{x}\begin{y}\cite{a,b}\end{y}",
            {},
        ),
        (r"\usepackage[disable]{todonotes}", r"\todo[inline]{\cite{no}}\cite{a,b}", {}),
        (r"\usepackage{todonotes}", r"\todo{\cite{a}}\cite{b}", {}),
        (r"\title{T\thanks{As in \cite{a}}}", r"\maketitle\cite{b}", {}),
        (r"\def\odd#1\never{}", r"\odd\cite{a}\ifunclosed\cite{b}", {}),
        (CLASS, r"\box{\cite{a}}\see{b}\drop{\cite{no}}", {"k.cls": LAYOUT}),
        ("", r"\cite{a}\bibliography{r}\appendix\cite{b}\end{document}\cite{no}", {}),
    ],
)
def test_citations_are_found_as_latex_finds_them(paper, preamble, body, files):
    result = read_paper(paper(body, preamble, files), DEFAULT_LIMITS)
    assert (result.keys, result.diagnostics) == (["a", "b"], ())


def test_a_paper_gives_its_own_list_and_other_works_follow(paper):
    bibliography = format_bibliography(paper(r"\cite{b}\cite{a}"))
    assert lines(bibliography) == ["[1] C. Moss 2021", "[2] A. Quill 2020"]
    longer = format_bibliography("paper.tex", cite=["c", "a"])
    assert (longer.cite("a"), longer.cite("c")) == ("[2]", "[3]")


def test_an_aux_file_gives_the_same(paper, in_directory):
    paper("")
    (in_directory / "p.aux").write_text(
        "\\citation{b}\n\\@input{ch.aux}\n\\bibstyle{j}\n\\bibdata{r}\n"
    )
    (in_directory / "ch.aux").write_text("\\citation{a,b}\n")
    assert lines(format_bibliography("p.aux")) == ["[1] C. Moss 2021", "[2] A. Quill 2020"]


def test_a_template_alone_gives_all_of_its_databases(paper, capsys):
    assert main(["render", "--template", paper(r"\cite{b}"), "--to", "text"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 4


def test_names_sort_as_in_bibtex_but_an_initial_stays_whole(paper):
    paper(r"\cite{c,d,b}", end=r"\bibliographystyle{s}\bibliography{r}")
    assert lines(format_bibliography("paper.tex")) == [
        "[1] C. Moss 2021",
        "[2] É. Zell",
        "[3] D. Öyen 2019",
    ]
    assert lines(format_bibliography("paper.tex", full_repair=True))[1:] == [
        "[2] D. Öyen 2019",
        "[3] É. Zell 2018",
    ]


def test_valid_entries_are_not_repaired_and_complaints_are_information(paper):
    diagnostics = format_bibliography(paper(r"\cite{a,d}")).diagnostics
    shown = {d.code: d for d in diagnostics if d.severity != "note"}
    assert {code: d.severity for code, d in shown.items()} == {
        "style_warning": "information",
        "repair_available": "information",
    }
    assert "would change 1 of them (--full-repair" in shown["repair_available"].message


def test_a_missing_key_is_a_warning_at_its_line(paper):
    bibliography = format_bibliography(paper("\\cite{a}\n\\cite{gone}"))
    assert warnings(bibliography) == [
        "paper.tex:5: warning: no entry has the key 'gone' [key_not_found]"
    ]


def test_one_work_in_two_databases_is_no_problem(paper):
    paper(
        r"\cite{a}", files={"copy.bib": ENTRIES}, end=r"\bibliographystyle{j}\bibliography{r,copy}"
    )
    assert warnings(format_bibliography("paper.tex")) == []


def test_inputenc_gives_the_encoding(paper, in_directory):
    paper(r"\cite{k}", NUMBERS + r"\usepackage[cp1251]{inputenc}")
    (in_directory / "r.bib").write_bytes("@book{k, author={Пруд, Ия}, year=2001}".encode("cp1251"))
    assert lines(format_bibliography("paper.tex")) == ["[1] И. Пруд 2001"]


def test_a_paper_may_carry_its_database_under_its_own_name(paper):
    contents = r"""\begin{filecontents*}{\jobname.bib}
        @book{k, author={Fen, Al}, year=2001}
        \end{filecontents*}"""
    paper(r"\cite{k}", NUMBERS + contents, end=r"\bibliographystyle{j}\bibliography{\jobname}")
    assert lines(format_bibliography("paper.tex")) == ["[1] A. Fen 2001"]


@pytest.mark.parametrize("end", [TYPED, r"\input{list.bbl}", r"\bibliography{gone}"])
def test_a_ready_made_list_is_used(paper, end):
    paper(r"\cite{y}", r"\def\why{Why.}", {"list.bbl": TYPED, "paper.bbl": TYPED}, end)
    bibliography = format_bibliography("paper.tex")
    assert (lines(bibliography), warnings(bibliography)) == (["[1] Ex.", "[2] Why."], [])
    longer = format_bibliography(["paper.tex", "r.bib"], cite="b")
    assert (longer.cite("y"), longer.cite("b")) == ("[2]", "[3]")


def test_a_style_cannot_change_a_ready_made_list(paper):
    [warning] = warnings(format_bibliography(paper("", r"\def\why{Why.}", end=TYPED), "j"))
    assert "ready-made" in warning


def test_a_stale_bbl_is_ignored(paper):
    assert len(format_bibliography(paper(r"\cite{a}", files={"paper.bbl": TYPED}))) == 1


def test_what_follows_the_bibliography_does_not_change_its_labels(paper):
    paper(r"\cite{a}", end=END + r"\renewcommand\bibnumfmt[1]{[S#1]}")
    assert lines(format_bibliography("paper.tex")) == ["[1] A. Quill 2020"]


@pytest.mark.parametrize(
    ("preamble", "body", "keys", "words"),
    [
        (r"\usepackage{chapterbib}", "\\cite{b}\\bibliography{r}\n\\cite{a}", ["b", "a"], "merged"),
        (r"\newcites{web}{Web}", r"\citeweb{b}\cite{a}\bibliographyweb{r}", ["a"], "main one"),
        ("", r"\cite{a}\begin{bibunit}\cite{b}\putbib[r]\end{bibunit}", ["a"], "main one"),
        (r"\def\x#1{\x{#1}}", "\\cite{a}\n\n\\x{\\cite{b}}", ["a"], "over the limit"),
        ("", r"\cite{a,*b}", ["a", "b"], "merges 'b'"),
        ("", r"\cite{a}\input{gone}", ["a"], "gone.tex was not found"),
        ("", r"\cite{a}\input{text.txt}\input{table.dat}", ["a"], "text.txt is not a .tex file"),
    ],
)
def test_what_one_list_cannot_show_is_a_warning(paper, preamble, body, keys, words):
    files = {"text.txt": r"\cite{b}", "table.dat": "1 & 2"}
    bibliography = format_bibliography(paper(body, NUMBERS + preamble, files))
    [warning] = warnings(bibliography)
    assert ([entry.key for entry in bibliography], words in warning) == (keys, True)


@pytest.mark.parametrize(
    ("preamble", "caption", "style", "count"),
    [
        ("", r"\caption{{From} \cite{a}}", "j", 1),
        ("", r"\caption[Short]{From \cite{a}}", "j", 0),
        ("", r"\section{From \cite{a}}", "j", 0),
        ("", r"\caption{From \cite{d}}\cite{a}", "j", 0),
        ("", r"\caption{From \cite{a}}", "s", 0),
        (r"\usepackage{notoccite}", r"\caption{From \cite{a}}", "j", 0),
    ],
)
def test_a_list_of_figures_that_can_renumber_is_a_warning(paper, preamble, caption, style, count):
    end = rf"\bibliographystyle{{{style}}}\bibliography{{r}}"
    paper(r"\listoffigures\cite{d}" + caption, NUMBERS + preamble, end=end)
    assert ["notoccite" in text for text in warnings(format_bibliography("paper.tex"))] == [
        True
    ] * count


def test_a_file_without_a_bibliography_is_an_error(paper):
    with pytest.raises(BstError, match="has no"):
        format_bibliography(paper(r"\cite{a}", end=""))


@pytest.fixture
def shared_files(paper, tmp_path):
    (tmp_path / "refs.bib").write_text(ENTRIES, "utf-8")
    (tmp_path / "setup.tex").write_text(r"\setcitestyle{round}")
    return paper(
        r"\cite{a}",
        NUMBERS + r"\input{../setup}",
        end=r"\bibliographystyle{j}\bibliography{../refs}",
    )


def test_files_above_a_paper_are_read_only_inside_its_repository(shared_files, tmp_path):
    with pytest.raises(BstError, match=r"\.\./refs\.bib is outside"):
        format_bibliography(shared_files)
    (tmp_path / ".git").mkdir()
    bibliography = format_bibliography(shared_files)
    assert (bibliography.cite("a"), warnings(bibliography)) == ("(1)", [])


def test_a_template_keeps_to_its_directory_and_says_so(shared_files, tmp_path):
    (tmp_path / ".git").mkdir()
    bibliography = format_bibliography("r.bib", cite="a", template=shared_files)
    [warning] = warnings(bibliography)
    assert bibliography.cite("a") == "[1]"
    assert warning.startswith("paper.tex:2: warning: ../setup.tex is outside the template's dir")


@pytest.mark.parametrize("name", ["../link", "../../private", "{absolute}"])
def test_the_repository_is_not_left(paper, in_directory, tmp_path_factory, name):
    project = in_directory.parent
    (project / ".git").mkdir()
    (private := project.parent / "private.bib").write_text("@book{k, author={Secret}, year=1}")
    (project / "link.bib").symlink_to(private)
    data = name.format(absolute=private.as_posix())
    bibliography = format_bibliography(
        paper(r"\nocite{*}", end=rf"\bibliographystyle{{j}}\bibliography{{r,{data}}}")
    )
    [warning] = warnings(bibliography)
    assert "k" not in bibliography
    assert "template_file_missing" in warning
    assert str(project.parent) not in warning


def test_a_class_behind_a_link_is_named_as_that(paper, tmp_path, in_directory):
    (tmp_path / "k.cls").write_text("")
    (in_directory / "k.cls").symlink_to(tmp_path / "k.cls")
    [warning] = warnings(format_bibliography(paper(r"\cite{a}", CLASS)))
    assert "k.cls is behind a symbolic link that leads out of" in warning


def test_a_template_without_a_style_is_named_as_the_user_named_it(paper):
    diagnostics = format_bibliography("r.bib", template=paper("", end="")).diagnostics
    assert [d.file for d in diagnostics if d.code == "template_without_style"] == ["paper.tex"]


def test_what_a_paper_needs_and_lacks(paper):
    end = r"\bibliographystyle{gone}\bibliography{r,IEEEabrv}"
    needs = paper_needs(paper(r"\cite{a}", CLASS, end=end), DEFAULT_LIMITS)
    assert needs == PaperNeeds(("k.cls",), "gone.bst", ("IEEEabrv.bib",))
    files = {"k.cls": r"\input{journal.cfg}\input{size10.clo}"}
    needs = paper_needs(paper(r"\cite{a}", CLASS, files), DEFAULT_LIMITS)
    assert needs == PaperNeeds(("journal.cfg",), None, ())


@pytest.mark.parametrize(("options", "style"), [("aps,prl", "apsrev4-2"), ("aip", "aipnum4-2")])
def test_revtex_is_missing_though_it_has_a_stand_in(paper, options, style):
    path = paper(r"\cite{a}", rf"\documentclass[{options}]{{revtex4-2}}", end=r"\bibliography{r}")
    assert paper_needs(path, DEFAULT_LIMITS) == PaperNeeds(("revtex4-2.cls",), f"{style}.bst", ())
    [warning] = warnings(format_bibliography(path, "j"))
    assert "`sphinx-bst get revtex4-2.cls`" in warning


def test_a_class_can_build_on_the_short_revtex_unless_it_needs_a_journals_file(paper):
    paper(r"\cite{a}", CLASS, {"k.cls": r"\LoadClass[aip]{revtex4-1}"})
    bibliography = format_bibliography("paper.tex")
    assert ("<sup" in bibliography.cite("a", format="html"), warnings(bibliography)) == (True, [])
    paper(r"\cite{a}", CLASS, {"k.cls": r"\LoadClass[rmp]{revtex4-1}"})
    [warning] = warnings(format_bibliography("paper.tex"))
    assert "revtex4-1.cls was not found" in warning


def resolved(cell, capsys):
    """Return the visible text of a notebook's cell under the paper, and the messages."""
    cells = [{"cell_type": "markdown", "metadata": {}, "source": source} for source in (cell, "")]
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    Path("n.ipynb").write_text(json.dumps(notebook))
    main(["notebook", "n.ipynb", "--bib", "paper.tex"])
    source = "".join(json.loads(Path("n.ipynb").read_text("utf-8"))["cells"][0]["source"])
    text = html.unescape(re.sub(r'<(?:[^>"]|"[^"]*")*>|\\(?=\W)', "", source))
    return " ".join(text.split()), capsys.readouterr().err


ROUND = r"\usepackage[round]{natbib}"


@pytest.mark.parametrize(
    ("preamble", "typed", "expected"),
    [
        (ROUND, r"\cite{a} \cite[p.~3]{a}", "Quill (2020) (Quill, 2020, p. 3)"),
        (ROUND + r"\renewcommand\cite{\citep}", r"\cite{a}", "(Quill, 2020)"),
        (ROUND + r"\let\shortcite\citeyearpar", r"\shortcite{a}", "(2020)"),
        (ROUND + r"\newcommand\pond{pondkit}", r"\citep[\pond,][]{a}", "(pondkit, Quill, 2020)"),
        (
            ROUND + r"\defcitealias{b}{Paper~I}",
            r"\citetalias{b} \citepalias{b}",
            "Paper I (Paper I)",
        ),
        (ROUND, "{cite:alt}`a` {cite}`a`", "Quill 2020 (Quill, 2020)"),
        (NUMBERS, r"\onlinecite{a}", "2"),
        (
            r"\usepackage{apacite}",
            r"\cite{a} \citeA<see>{a} \citeyear{a}",
            "(Quill, 2020) see Quill (2020) (2020)",
        ),
        (r"\usepackage{apacite}", "{cite:year}`a`", "2020"),
    ],
)
def test_a_command_means_what_it_means_in_the_paper(paper, capsys, preamble, typed, expected):
    paper(r"\cite{b,a}", preamble)
    text, messages = resolved(typed, capsys)
    assert (text, "warning" in messages) == (expected, False)


def test_an_unknown_macro_in_a_note_is_a_warning(paper, capsys):
    paper(r"\cite{a}")
    assert r"warning: unknown macro \autoref" in resolved(r"\cite[\autoref{s}]{a}", capsys)[1]


def test_hyperref_restores_the_labels(paper):
    hidden = r"\makeatletter\def\@lbibitem[#1]#2{\item[]\write\@auxout{\string\bibcite{#2}{#1}}}"
    files = {"j.bst": FILES["s.bst"].replace('"("', '", "').replace('")]{"', '"]{"')}
    assert lines(format_bibliography(paper(r"\cite{b}", hidden, files))) == ["C. Moss 2021"]
    paper(r"\cite{b}", hidden + r"\usepackage{hyperref}", files)
    assert lines(format_bibliography("paper.tex")) == ["[Moss, 2021] C. Moss 2021"]


@pytest.mark.needs("kpsewhich")
def test_revtex_lists_its_footnotes_as_latex_does(paper, capsys):
    body = (
        r"\cite{a}\footnote{An aside.}\begin{table}\footnote{No.}\end{table}\footnote{Two.}\cite{b}"
    )
    paper(body, r"\documentclass[aps,pra]{revtex4-2}", end=r"\bibliography{r}")
    bibliography = format_bibliography("paper.tex")
    assert lines(bibliography)[1:] == [
        "[2] An aside.",
        "[3] Two.",
        "[4] C. Moss, Silt, Pond Lett. (2021).",
    ]
    assert warnings(bibliography) == []
    assert resolved(r"\onlinecite{a,b}", capsys)[0] == "1 and 4"


@pytest.mark.needs("kpsewhich")
def test_ieee_control_entry_is_taken_from_a_template(paper):
    control = '@IEEEtranBSTCTL{ctl, CTLuse_forced_etal="yes", CTLmax_names_forced_etal="1"}'
    end = r"\bibliographystyle{IEEEtran}\bibliography{r}"
    paper(
        r"\bstctlcite{ctl}\cite{a}", r"\documentclass{IEEEtran}", {"r.bib": ENTRIES + control}, end
    )
    for bibliography in (
        format_bibliography("paper.tex"),
        format_bibliography("r.bib", cite="a", template="paper.tex"),
    ):
        assert lines(bibliography)[0].startswith("[1] A. Quill et al.")
