import gzip
import json
import os
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from sphinx_bst.cli import COMMANDS, main, terminal
from tests.support.texlive import PRODUCT

# Invented entries.
DATABASE = """\
@book{ash, author = {Émile Ash}, title = {Oaks}, publisher = {P}, year = 2002}
@book{zell, author = {Zia Zell}, title = {Elms}, publisher = {P}, date = {2001}}
"""
BBL = r"\begin{thebibliography}{9} \bibitem{a} \emph{\tree} \end{thebibliography}"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("refs.bib").write_text(DATABASE, "utf-8")
    Path("paper.bbl").write_text(BBL)


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_html_is_the_default(run):
    status, out, err = run("render refs.bib --cite zell")
    assert (status, err) == (0, "")
    assert "<i>Elms</i>" in out and "Oaks" not in out


@pytest.mark.parametrize(
    ("name", "sign"),
    [("a.md", "*Oaks*"), ("a.txt", "[1] Émile"), ("a.json", '"entries"'), ("a.bbl", r"\bibitem")],
)
def test_the_suffix_of_the_output_implies_its_format(run, name, sign):
    assert run(f"render refs.bib -o {name}") == (0, "", "")
    assert sign in Path(name).read_text("utf-8")


def test_an_error_gives_status_1_and_the_rest_of_the_list(run):
    status, out, err = run("render refs.bib --cite ash,zel --to text")
    assert (status, out) == (1, "[1] Émile Ash. Oaks. P, 2002.\n")
    assert err.endswith("did you mean 'zell'? [key_not_found]\n")


def test_a_warning_has_its_line_and_fails_only_when_strict(run):
    status, _, err = run("render refs.bib --no-repair")
    assert status == 0 and err.startswith("refs.bib:2: warning: ")
    assert run("render refs.bib --no-repair --strict")[0] == 1


def test_repairs_are_listed_on_request(run):
    status, _, err = run("render refs.bib --verbose --strict")
    assert status == 0 and err.startswith("refs.bib:2: note: ")


def test_a_program_gets_json_even_without_a_result(run):
    status, out, _ = run("render missing.bib --to json")
    assert (status, json.loads(out)["diagnostics"][0]["file"]) == (1, "missing.bib")


def test_a_style_is_found_beside_the_database(run):
    Path("paper").mkdir()
    Path("refs.bib").rename("paper/refs.bib")
    style = "ENTRY{}{}{} FUNCTION{book}{cite$ write$ newline$} READ ITERATE{call.type$}\n"
    Path("paper/keys.bst").write_text(style)
    assert run("render paper/refs.bib --style keys --to bbl")[:2] == (0, "ash\nzell\n")
    _, trace, _ = run("render paper/refs.bib --style keys --trace zell")
    assert '"zell"' in trace and '"ash"' not in trace


def test_convert_takes_the_users_macros(run):
    assert r"\tree" in run("convert paper.bbl")[2]
    Path("macros.tex").write_text(r"\def\tree{Oak}")
    assert run("convert paper.bbl --preamble macros.tex --to text") == (0, "[1] Oak\n", "")


@pytest.mark.parametrize(
    "line",
    [
        "",
        "frobnicate",
        "render",
        "render refs.bib --to pdf",
        "render refs.bib --to text --standalone",
        "render refs.bib --max-authors 0",
        "render refs.bib --limit speed=1",
        "convert paper.bbl -o again.bbl",
        "render refs.bib -o list.pdf",
        "notebook a.ipynb --bib refs.bib -o a.html",
        "notebook a.ipynb refs.bib",
    ],
)
def test_a_wrong_call_gives_status_2(run, line):
    status, out, err = run(line)
    assert (status, out) == (2, "") and "usage:" in err


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_examples(run, command):
    status, out, _ = run(f"{command} --help")
    assert status == 0 and f"examples:\n  sphinx-bst {command}" in out


def test_standard_input_and_output_are_utf_8_in_any_locale():
    ascii_only = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [*PRODUCT, "render", "-", "--to", "text"]
    out = subprocess.check_output(command, input=DATABASE.encode(), env=ascii_only)
    assert "Émile" in out.decode()


def test_control_characters_do_not_reach_the_terminal(run):
    Path("refs.bib").write_text("@misc{a\x1b[2J, title = {\x1b]0;x\x07}}")
    for format in ("text", "bbl", "html"):
        _, out, err = run(f"render refs.bib --to {format}")
        assert out and not {"\x1b", "\x07"} & {*out, *err}


def test_a_closed_pipe_is_no_error_to_report():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PRODUCT, "render", "refs.bib"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_writing_a_file_needs_no_standard_output():
    command = [*PRODUCT, "render", "refs.bib", "-o", "list.txt"]
    subprocess.run(command, preexec_fn=lambda: os.close(1), check=True)
    assert "Oaks" in Path("list.txt").read_text("utf-8")


def test_an_interrupt_gives_no_traceback():
    os.mkfifo("slow.bib")
    process = subprocess.Popen(
        [*PRODUCT, "render", "slow.bib"],
        stderr=subprocess.PIPE,
        # A background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    # Opening returns once the command reads, and so is past Python's own start.
    with Path("slow.bib").open("w"):
        process.send_signal(signal.SIGINT)
    assert (process.communicate()[1], process.returncode) == (b"", 130)


def test_long_work_shows_progress_on_a_terminal_and_erases_it(run, monkeypatch):
    monkeypatch.setattr(terminal, "_SECONDS_BEFORE_PROGRESS", 0)
    assert run("render refs.bib")[2] == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    err = run("render refs.bib")[2]
    assert "formatting: " in err and err.endswith(" \r")


@pytest.mark.parametrize(
    "line",
    [
        "render refs.bib --to text -o ./refs.bib",
        "convert paper.bbl --to latex -o paper.bbl",
        "render refs.bib --preamble paper.bbl -o paper.bbl",
        "notebook a.ipynb --bib refs.bib -o refs.bib",
        "styles web --bib refs.bib --gallery refs.bib",
    ],
)
def test_a_result_never_replaces_an_input(run, line):
    status, _, err = run(line)
    assert status == 2 and "is an input" in err
    assert (Path("refs.bib").read_text("utf-8"), Path("paper.bbl").read_text()) == (DATABASE, BBL)


@pytest.mark.parametrize("command", ["render", "convert"])
def test_an_archive_is_named_as_such(run, command):
    Path("source.gz").write_bytes(gzip.compress(BBL.encode()))
    Path("paper").mkdir()
    shutil.copy("paper.bbl", "paper")
    for file in ["source.gz", *(shutil.make_archive("a", k, "paper") for k in ("tar", "zip"))]:
        status, out, err = run(f"{command} {Path(file).name}")
        assert (status, out) == (1, "") and err.endswith("and not text [file_unreadable]\n")


@pytest.mark.parametrize(
    ("words", "status", "complaint"),
    [
        pytest.param(
            "refs.bib >/dev/full",
            1,
            "<stdout>: error: cannot write this file: No space left on device [file_unwritable]\n",
            marks=pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full"),
        ),
        ("refs.bib >&-", 1, "<stdout>: error: cannot write this file: it is closed"),
        ("- <&-", 1, "<stdin>: error: cannot read this file: it is closed"),
        ("refs.bib --no-repair 2>&-", 0, ""),
    ],
)
def test_a_stream_that_fails_gives_no_traceback(words, status, complaint):
    line = f"exec {shlex.join(PRODUCT)} render {words}"
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (status, status)
    assert done.stderr.startswith(complaint)


def test_tracing_a_function_that_never_ran_is_an_error(run):
    status, _, err = run("render refs.bib --trace-function nope")
    assert status == 1 and "'nope'" in err and "[nothing_traced]" in err


def test_a_style_in_another_language_is_named_as_such(run):
    Path("apa.csl").write_text("<style/>")
    status, _, err = run("render refs.bib --style ./apa.csl")
    assert status == 1 and "is a CSL style" in err


def test_a_broken_style_leaves_the_earlier_result(run):
    Path("page.bst").write_text("<!DOCTYPE html><html>Not found</html>")
    Path("out.md").write_text("earlier")
    status, _, complaint = run("render refs.bib --style page.bst -o out.md")
    assert (status, Path("out.md").read_text()) == (1, "earlier")
    assert complaint.startswith("page.bst:1: error")


@pytest.mark.parametrize(
    ("line", "other"), [("render paper.bbl", "convert"), ("convert refs.bib", "render")]
)
def test_the_wrong_command_names_the_right_one(run, line, other):
    assert f"`sphinx-bst {other}`" in run(line)[2]
