"""`sphinx-bst bibtex` as a command: its options, its files and its log."""

import os
import shlex
import subprocess
import time

import pytest

from tests.support import bibtex_jobs, texlive

STYLE = """ENTRY {title} {} {}
FUNCTION {misc} {cite$ " " * title #1 #1 substring$ * write$ newline$}
READ ITERATE {call.type$}
"""


def bibtex(folder, *arguments, **environment):
    command = [*texlive.PRODUCT, "bibtex", *arguments]
    env = {**os.environ, **environment}
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8")


def test_it_writes_the_list_and_a_log_that_names_each_file(tmp_path):
    bibtex_jobs.write(tmp_path, STYLE)
    done = bibtex(tmp_path, "job.aux")
    assert (done.returncode, (tmp_path / "job.bbl").read_text()) == (0, "a A\n")
    assert done.stdout == (tmp_path / "job.blg").read_text()
    assert done.stdout.splitlines()[1:] == [
        "The top-level auxiliary file: job.aux",
        "The style file: style.bst",
        "Database file #1: refs.bib",
    ]
    assert bibtex(tmp_path, "-terse", "job").stdout == ""


def test_warnings_and_errors_have_bibtexs_shape(tmp_path):
    aux = bibtex_jobs.AUX.replace("*", "a,b,lost") + "\\@input{chapter.aux}\n"
    bibtex_jobs.write(tmp_path, STYLE, "@misc{a, title = what}\n@misc{b title}\n\n", aux)
    done = bibtex(tmp_path, "-terse", "job")
    assert done.returncode == 2
    assert done.stdout.splitlines() == [
        "I couldn't open auxiliary file chapter.aux",
        "---line 4 of file job.aux",
        "Warning--the string 'what' is undefined",
        "--line 1 of file refs.bib",
        "expected ',' or '}', but found 't'; skipping the rest of the entry b"
        "---line 2 of file refs.bib",
        'Warning--I didn\'t find a database entry for "lost"',
        "substring$ needs a string and two integers, but got the missing field title, the integer "
        "#1 and the integer #1, for entry b",
        "while executing---line 2 of file style.bst",
        "(There were 3 error messages)",
    ]


def test_an_aux_without_citations_says_so_in_the_words_that_latexmk_knows(tmp_path):
    bibtex_jobs.write(tmp_path, STYLE, aux=bibtex_jobs.AUX.partition("\n")[2])
    done = bibtex(tmp_path, "-terse", "job")
    assert done.stdout.startswith("I found no \\citation commands---while reading file job.aux\n")


def test_nested_files_search_paths_and_several_databases(tmp_path):
    files = {
        "out/job.aux": "\\citation{c}\n\\@input{one.aux}\n\\bibdata{x,y.bib}\n\\bibstyle{own}\n",
        "out/one.aux": "\\@input{part/two.aux}\n\\citation{a}\n",
        "out/part/two.aux": "\\citation{b}\n",
        "data/x.bib": '@string{tree = "Elm"}\n@misc{a, title = "Ash"}\n',
        "data/deep/y.bib": '@misc{b, title = tree}\n@misc{c, title = "Oak"}\n',
        "styles/own.bst": STYLE,
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    done = bibtex(tmp_path, "out/job", BIBINPUTS="data//", BSTINPUTS="styles", PATH="")
    assert (done.returncode, (tmp_path / "out/job.bbl").read_text()) == (0, "c O\nb E\na A\n")
    assert "A level-2 auxiliary file: part/two.aux" in done.stdout


def test_without_tex_a_built_in_style_serves_and_a_misspelt_one_gets_a_hint(tmp_path):
    bibtex_jobs.write(tmp_path, "", aux=bibtex_jobs.AUX.replace("{style}", "{unsrt}"))
    assert bibtex(tmp_path, "job", PATH="").returncode == 0
    assert "\\bibitem{a}\nAsh." in (tmp_path / "job.bbl").read_text()
    bibtex_jobs.write(tmp_path, "", aux=bibtex_jobs.AUX.replace("{style}", "{unsort}"))
    done = bibtex(tmp_path, "job", PATH="")
    assert done.returncode == 2
    assert "did you mean 'unsrt'" in done.stdout
    assert "I couldn't open style file unsort.bst" in done.stdout


def test_bytes_are_the_default_and_unicode_changes_only_the_text_mode(tmp_path):
    bibtex_jobs.write(
        tmp_path, STYLE, "% @misc{é, title = {Été}}\n".encode() + b"@misc{l, title={\xe9}}"
    )
    assert bibtex_jobs.ours(tmp_path).bbl == ["é ".encode() + b"\xc3", b"l \xe9", b""]
    assert bibtex_jobs.ours(tmp_path, "--unicode").bbl == ["é É".encode(), b"l \xe9", b""]


@pytest.mark.parametrize("option", ["-min-crossrefs=1", "--min-crossrefs 1", "-min=1"])
def test_min_crossrefs(option, tmp_path):
    database = '@misc{a, crossref = "p"}\n@misc{p, title = "Pine"}\n'
    bibtex_jobs.write(tmp_path, STYLE, database, bibtex_jobs.AUX.replace("*", "a"))
    assert bibtex_jobs.ours(tmp_path).bbl == [b"a P", b""]
    assert bibtex_jobs.ours(tmp_path, *option.split()).bbl == [b"a P", b"p P", b""]


def test_control_characters_do_not_reach_the_terminal(tmp_path):
    style = STYLE.replace("cite$", "title warning$ title top$ #27 int.to.chr$ top$ cite$")
    bibtex_jobs.write(tmp_path, style, "@misc{a, title = {\x1b[2J\x07\x9b}}\n@\x1b\n")
    done = bibtex(tmp_path, "job")
    assert "Warning--\\x1b[2J\\x07\\x9b" in done.stdout
    assert (done.stdout + done.stderr).replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("", "name exactly one .aux file"),
        ("a b", "name exactly one .aux file"),
        ("-loud job", "there is no option -loud"),
        ("-min-crossrefs=x job", "needs an integer"),
        ("--limit steps job", "needs an integer"),
        ("--limit speed=1 job", "there is no limit 'speed'"),
        ("absent", "absent.aux: error: cannot read this file"),
    ],
)
def test_a_wrong_call_has_status_1_and_writes_nothing(call, complaint, tmp_path):
    done = bibtex(tmp_path, *call.split())
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert complaint in done.stderr


def test_help(tmp_path):
    done = bibtex(tmp_path, "--help")
    assert (done.returncode, done.stdout.startswith("usage: sphinx-bst bibtex")) == (0, True)


BOOK = {
    "book.tex": r"""\documentclass{report}\usepackage{chapterbib}
\begin{document}\include{one}\include{two}\end{document}
""",
    "one.tex": r"\chapter{One}\cite{ash}\bibliographystyle{plain}\bibliography{refs}",
    "two.tex": r"\chapter{Two}\cite{elm}\bibliographystyle{alpha}\bibliography{refs}",
    "paper.tex": r"""\documentclass{article}
\begin{document}\include{part}\bibliographystyle{plain}\bibliography{refs}\end{document}
""",
    "part.tex": r"See \cite{elm} and \cite{ash}.",
    # Invented entries.
    "refs.bib": """@misc{ash, author = {Al Ash}, title = {Roots}, year = 2001}
@misc{elm, author = {Eve Elm}, title = {Leaves}, year = 2002}
""",
}


def latexmk(folder, document, *options):
    """Build, and give the text of the PDF."""
    setting = f"$bibtex = q({shlex.join(texlive.PRODUCT)} bibtex %O %S)"
    command = ["latexmk", "-norc", "-pdf", "-interaction=nonstopmode", "-e", setting, *options]
    subprocess.run([*command, document], cwd=folder, capture_output=True, check=True)
    [pdf] = folder.rglob(f"{document}.pdf")
    return " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())


@pytest.fixture
def project(tmp_path):
    for name, text in BOOK.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.needs("latexmk", "pdflatex", "pdftotext")
def test_latexmk_builds_a_paper_and_follows_an_edit_to_its_database(project):
    text = latexmk(project, "paper", "-outdir=build")
    assert "See [2] and [1]." in text
    assert "[2] Eve Elm. Leaves, 2002." in text
    assert (project / "build/paper.blg").read_text().startswith("This is sphinx-bst")
    # latexmk takes a file of the same size and the same whole second for unchanged.
    time.sleep(1.1)
    (project / "refs.bib").write_text(BOOK["refs.bib"].replace("Al Ash", "Zoe Zelkova"))
    assert "See [1] and [2]." in latexmk(project, "paper", "-outdir=build")


@pytest.mark.needs("latexmk", "pdflatex", "pdftotext")
def test_latexmk_builds_a_book_with_a_list_for_each_chapter(project):
    text = latexmk(project, "book")
    assert 0 < text.index("[1] Al Ash. Roots, 2001.") < text.index("[Elm02] Eve Elm. Leaves, 2002.")
    assert (project / "two.blg").read_text().startswith("This is sphinx-bst")
