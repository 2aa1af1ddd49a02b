"""Which files and which parts of them are read, what is reported, and the cache."""

import pickle

import pytest

from sphinx_bst import BstError, read_bbl
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.journal import document
from sphinx_bst.journal.reading import read_template
from tests.support.templates import converted, look, problems, write_bbl, write_template

DOTTED = r"\def\@biblabel#1{#1.}"


def read(directory, preamble, body="", files=None):
    return read_template(write_template(directory, preamble, body, files), DEFAULT_LIMITS)


@pytest.mark.parametrize(
    ("preamble", "body", "files"),
    [
        (r"\bibliographystyle{right}", "", {}),
        ("", r"{\small\bibliographystyle{right.bst}\bibliography{refs}}", {}),
        ("", r"\bibliography{refs}\bibliographystyle{right}", {}),
        ("", "%\\bibliographystyle{a}\n\\bibliographystyle{right}", {}),
        ("", r"\verb|\bibliographystyle{a}| |\bibliographystyle{b}| \bibliographystyle{right}", {}),
        ("", r"\begin{verbatim}\bibliographystyle{a}\end{verbatim}\bibliographystyle{right}", {}),
        (r"\newif\ifx@", r"\iffalse\bibliographystyle{a}\else\bibliographystyle{right}\fi", {}),
        (r"\newif\ifarxiv", r"\arxivtrue\ifarxiv\bibliographystyle{right}\fi", {}),
        (r"\newcommand\refs[1]{\bibliographystyle{#1}}", r"\refs{right}", {}),
        ("", r"\input{parts/end}", {"parts/end.tex": r"\bibliographystyle{right}"}),
        (r"\input setup ", "", {"setup.tex": r"\bibliographystyle{right}"}),
        (
            r"\documentclass{kit/j}",
            r"\bibliographystyle{a}",
            {"kit/j.cls": r"\RequirePackage{k}", "kit/k.sty": r"\bibliographystyle{right}"},
        ),
        (
            r"\documentclass{j}",
            "",
            {"j.cls": r"\let\b\bibliography\def\bibliography{\bibliographystyle{right}\b}"},
        ),
        (r"\IfFileExists{right.bst}{\bibliographystyle{right}}{}", "", {"right.bst": ""}),
        (r"\newenvironment{back}{\bibliographystyle{right}}{}", r"\begin{back}\end{back}", {}),
        (r"\iffalse\let\ifa\ifb\fi\bibliographystyle{right}", "", {}),
        (r"\AtBeginDocument{\begin{document}}", r"\bibliographystyle{right}", {}),
        (r"\usepackage[alphabetic]{amsrefs}", r"\bibliographystyle{right}", {}),
        (r"\AtEndDocument{\bibliographystyle{right}}", "", {}),
    ],
)
def test_the_style_is_found(tmp_path, preamble, body, files):
    assert read(tmp_path, preamble, body, files).style_name == "right"


def test_text_after_the_document_is_not_read(tmp_path):
    assert read(tmp_path, "", r"\end{document}\bibliographystyle{a}").style_name is None


def test_the_document_may_begin_in_another_file(tmp_path):
    (tmp_path / "head.tex").write_text(r"\documentclass{article}\begin{document}")
    (tmp_path / "main.tex").write_text(r"\input{head}\bibliographystyle{right}")
    assert read_template(tmp_path / "main.tex", DEFAULT_LIMITS).style_name == "right"


@pytest.mark.parametrize("name", ["j.cls", "j.sty"])
def test_a_class_or_package_can_be_the_template(tmp_path, name):
    (tmp_path / name).write_text(DOTTED)
    assert look(read_bbl(write_bbl(tmp_path), template=tmp_path / name)).endswith("| 1.")


def test_a_class_gets_back_the_file_that_it_writes(tmp_path):
    code = r"""\def\j@options{numbers}\InputIfFileExists{\jobname.opt}{}{}
        \RequirePackage[\j@options]{natbib}\newwrite\j@out\immediate\openout\j@out=\jobname.opt
        \def\options#1{\immediate\write\j@out{\def\string\j@options{#1}}}"""
    bibliography = converted(tmp_path, r"\documentclass{j}\options{super}", files={"j.cls": code})
    assert look(bibliography).startswith("^5;2")
    assert {path.name for path in tmp_path.iterdir()} == {"j.cls", "paper.tex", "paper.bbl"}


def test_a_control_entry_is_taken(tmp_path):
    code = r"\newwrite\o\openout\o=notes.bib \write\o{@CONTROL{c,^^Jtitle=1}}"
    assert read(tmp_path, code).control_entries == "@CONTROL{c,\ntitle=1}\n"


def test_unknown_code_is_skipped_in_silence(tmp_path):
    code = rf"""\RequirePackage{{tikz,unheardof}}\newfancy{{\gdef\cite{{}}}}[x]{{\iftrue}}
        \ifnum\unknowncount>0 \def\cite{{}}\fi \def\a#1\never{{}}\a
        \loop\advance\unknown 1 \ifnum\unknown<5 \repeat }} \fi {DOTTED}"""
    bibliography = converted(tmp_path, r"\documentclass{j}", files={"j.cls": code})
    assert (look(bibliography), problems(bibliography)) == ("[5, 2, 3, 4] | [1, p. 3] | 1.", [])


@pytest.mark.parametrize(
    ("preamble", "code", "words"),
    [
        (r"\documentclass{absent}", "template_file_missing", "sphinx-bst get absent.cls"),
        (r"\usepackage{conf}\bibliographystyle{conf_v2}", "template_file_missing", "conf.sty"),
        (r"\usepackage{biblatex}", "template_not_understood", "biblatex"),
        (r"\def\cite#1{\pdfcite}", "template_not_understood", r"definition of \cite"),
    ],
)
def test_what_affects_the_bibliography_is_a_warning(tmp_path, preamble, code, words):
    [(actual_code, message)] = problems(converted(tmp_path, preamble))
    assert (actual_code, words in message) == (code, True)


def test_without_its_class_a_template_sets_only_what_it_names(tmp_path):
    preamble = r"\documentclass{absent}\setcitestyle{aysep={}}"
    assert read(tmp_path, preamble).citation_style.explicit == ("author_year_separator",)


def test_notes_say_what_was_taken_and_from_where(tmp_path):
    code = "\\RequirePackage[numbers]{natbib}\n\\def\\bibnumfmt#1{#1.}\n\\def\\jn{J}\n"
    code += "\\AtBeginDocument{\\setcitestyle{round}}\n"
    bibliography = converted(
        tmp_path, r"\documentclass{j}", r"\bibliographystyle{j}", {"j.cls": code}, text=r"\jn"
    )
    notes = {(d.location.rpartition("/")[2], d.message) for d in bibliography.diagnostics}
    assert notes == {
        ("paper.tex:3", "the template's style is j"),
        ("j.cls:4", "citations look like (3, 4, 5, 1)"),
        ("j.cls:2", "labels look like 1."),
        ("j.cls:3", r"\jn is defined here"),
    }


@pytest.mark.parametrize("name", ["../outside", "{absolute}", "link", "notes.txt", "dir/outside"])
def test_other_files_are_not_read(tmp_path, name):
    kit, outside = tmp_path / "kit", tmp_path / "outside.tex"
    outside.write_text(r"\bibliographystyle{secret}")
    kit.mkdir()
    (kit / "link.tex").symlink_to(outside)
    (kit / "dir").symlink_to(tmp_path)
    (kit / "notes.txt").write_text(outside.read_text())
    command = rf"\input{{{name.format(absolute=outside)}}}"
    assert read(kit, command, command).style_name is None


@pytest.mark.needs("kpsewhich")
def test_a_class_comes_from_the_installation_but_general_packages_do_not(tmp_path):
    template = read(tmp_path, r"\documentclass{elsarticle}\usepackage{tikz,booktabs,lipsum}")
    assert [file.rpartition("/")[2] for file in template.files] == ["paper.tex", "elsarticle.cls"]


@pytest.mark.needs("kpsewhich")
def test_the_installation_does_not_lead_to_a_link_out_of_the_directory(tmp_path):
    (tmp_path / "outside.cls").write_text(r"\bibliographystyle{secret}")
    (kit := tmp_path / "kit").mkdir()
    (kit / "j.cls").symlink_to(tmp_path / "outside.cls")
    assert read(kit, r"\documentclass{j}").style_name is None


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_line_ends_and_encodings_change_nothing(tmp_path, line_end, encoding):
    texts = {
        "j.cls": f"% Société\n\\def\\jn{{Société%\n\n}}\n\\RequirePackage{{cite}}\n{DOTTED}\n",
        "paper.tex": "\\documentclass% à part\n{j}\n\\begin{document}\n\\end{document}\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_bytes(text.replace("\n", line_end).encode(encoding))
    bibliography = read_bbl(write_bbl(tmp_path, text=r"Text. \jn"), template=tmp_path / "paper.tex")
    assert (look(bibliography), problems(bibliography)) == ("[2–5] | [1, p. 3] | 1.", [])
    assert bibliography["a"].text == "Text. Société"


def test_a_missing_template_is_an_error(tmp_path):
    with pytest.raises(BstError, match=r"absent\.tex"):
        read_template(tmp_path / "absent.tex", DEFAULT_LIMITS)


def test_the_result_is_cached_until_a_file_changes_or_appears(tmp_path, monkeypatch):
    runs, run_template = [], document.run_document
    monkeypatch.setattr(document, "run_document", lambda *a: runs.append(a) or run_template(*a))
    path = write_template(tmp_path, r"\usepackage{j}")

    def style_and_runs():
        return read_template(path, DEFAULT_LIMITS).style_name, len(runs)

    assert style_and_runs() == style_and_runs() == (None, 1)
    (tmp_path / "j.sty").write_text(r"\bibliographystyle{a}")
    assert style_and_runs() == style_and_runs() == ("a", 2)
    (tmp_path / "j.sty").write_text(r"\bibliographystyle{b}")
    assert style_and_runs() == ("b", 3)
    write_template(tmp_path, r"\bibliographystyle{c}")
    assert style_and_runs() == ("c", 4)


def test_a_template_can_be_hashed_and_pickled(tmp_path):
    template = read(tmp_path, r"\usepackage{natbib}")
    assert {pickle.loads(pickle.dumps(template))} == {template}
