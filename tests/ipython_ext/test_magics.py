"""Every form of the magic, in a real kernel."""

import subprocess
import sys
import threading
import time

import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from tests.support.biblatex_files import FORMAT_VERSIONS
from tests.support.kernel import FOUR_FORMATS, running_kernel
from tests.support.mirror import repository, serve
from tests.support.notebook_entries import DATABASE, HOSTILE, STYLE, link_targets, parse, words
from tests.support.texlive import PRODUCT

REED = "Noor Reed. Salt Marshes. Sluice, 2011."
REED_ENTRY = DATABASE.splitlines()[1]
TEMPLATE = r"\begin{document}\bibliographystyle{alpha}\end{document}"
ENDLESS = "ENTRY {title} {} {}\nFUNCTION {spin} { {#1} {skip$} while$ }\nREAD\nEXECUTE {spin}"


@pytest.fixture(scope="module")
def directory(tmp_path_factory):
    directory = tmp_path_factory.mktemp("notebook")
    (directory / "refs.bib").write_text(DATABASE)
    (directory / "my refs.bib").write_text(REED_ENTRY)
    (directory / "broken.bib").write_text(f"{REED_ENTRY}\n@book{{b, title = {{T}} year = 1}}\n")
    (directory / "strings.bib").write_text('@string{sluice = "Sluice Press"}')
    (directory / "macros.tex").write_text(r"\newcommand{\marsh}{Fen}")
    (directory / "shouting.bst").write_text(STYLE)
    (directory / "paper.tex").write_text(TEMPLATE)
    return directory


@pytest.fixture(scope="module")
def run(directory):
    with running_kernel(directory) as run:
        yield run


FORMS = {
    "entries": (f"%%bst plain\n{REED_ENTRY}", f"[1] {REED}"),
    "line": ("%bst alpha --bib refs.bib --cite reed", f"[Ree11] {REED}"),
    "spaces in a list": ("%bst unsrt --bib refs.bib --cite reed, reed ,reed", f"[1] {REED}"),
    "bare key": (
        "%%bst plain --bib refs.bib\n@reed told @ada.",
        f"Reed [1] told @ada.\n\n[1] {REED}",
    ),
    "prompts in code": (
        "%%bst plain --bib refs.bib\n[@reed]\n\n```\n>>> 1 +\n... 2\n```",
        f"[1]\n\n>>> 1 +\n... 2\n\n[1] {REED}",
    ),
    "find": (
        "%bst --bib refs.bib --find WIT mud",
        "Abara:20  Abara and de Wit  2020  Mud and CO_2",
    ),
    "find a formula": (
        "%bst --bib refs.bib --find co2",
        "Abara:20  Abara and de Wit  2020  Mud and CO_2",
    ),
    "no citation": ("%%bst\nOnly *words*.", "Only words."),
    "prices": (
        "%%bst plain --bib refs.bib\nFor $5 [@reed] or $10.",
        f"For $5 [1] or $10.\n\n[1] {REED}",
    ),
    "find nothing": ("%bst --bib refs.bib --find reed mud", "No entry matches."),
    "comment": ("%bst plain --bib refs.bib --cite reed  # it's one", f"[1] {REED}"),
    "quoted path": ('%bst plain --bib "my refs.bib"', f"[1] {REED}"),
    "variable": ("chosen = 'plain'\n%bst {chosen} --bib refs.bib --cite reed", f"[1] {REED}"),
    "style file": ("%bst shouting --bib refs.bib --cite reed", "[1] SALT MARSHES"),
    "two styles": (
        f"%%bst plain, alpha\n{REED_ENTRY}",
        f"plain\n\n[1] {REED}\n\nalpha\n\n[Ree11] {REED}",
    ),
    "markdown": (
        "%%bst plain --bib refs.bib\n*See* \\citet{reed} on $x_1$.",
        f"See Reed [1] on $x_1$.\n\n[1] {REED}",
    ),
    "style": (f"%%bst --bib refs.bib --cite quill,reed\n{STYLE}", "[1] EBB\n[2] SALT MARSHES"),
    "no bibliography": (
        '%%bst --bib "my refs.bib"\nENTRY {title} {} {}\n'
        'FUNCTION {book} { "<b>50% \\x{" title * "}" * write$ newline$ }\nREAD\nITERATE {book}',
        "<b>50% \\x{Salt Marshes}",
    ),
    "bbl": ("%%bst\n\\bibitem[Q]{q} A.~Quill. \\newblock {\\em Ebb}.", "[Q] A. Quill. Ebb."),
    "eval": (
        '%%bst --eval\n#1 #2 + "Ida ter Plas" #1 "{ll}, {f.}" format.name$',
        'top  string   "Plas, I."\n     integer  #3',
    ),
    "eval that writes": (
        '%%bst --eval\n"a" write$ newline$',
        "Written:\n\na\n\nThe stack is empty.",
    ),
    "raw": ("%bst shouting --bib refs.bib --cite reed --to bbl", "\\bibitem{reed}\nSALT MARSHES"),
    "as": ("%%bst --as markdown --bib refs.bib\n@book{a, b}", "@book{a, b}"),
    "strings": (
        "%%bst plain --bib strings.bib\n"
        + REED_ENTRY.replace("{Sluice}", "sluice").replace("reed", "s"),
        "[1] Noor Reed. Salt Marshes. Sluice Press, 2011.",
    ),
    "preamble": (
        "%%bst plain --preamble macros.tex\n"
        + REED_ENTRY.replace("Marshes", r"{\marsh}").replace("reed", "p"),
        "[1] Noor Reed. Salt Fen. Sluice, 2011.",
    ),
    "option": (
        "%bst plain-web --bib refs.bib --cite reed --option names=initials",
        "[1] N. Reed. Salt Marshes. Sluice, 2011.",
    ),
    "template": ("%bst --bib refs.bib --cite reed --template paper.tex", f"[Ree11] {REED}"),
    "max authors": (
        "%bst plain --bib refs.bib --cite Abara:20 --max-authors 1",
        "[1] Efe Abara et al. Mud and CO2. Estuary Letters, 2020.",
    ),
}


@pytest.mark.parametrize(("cell", "text"), FORMS.values(), ids=FORMS)
def test_form(run, cell, text):
    result = run(cell)
    assert result.text == text
    assert [set(output.get("data", ())) for output in result.outputs] == [FOUR_FORMATS]


def test_a_style_without_a_database_runs_on_the_sample(run):
    assert "[2] DIKES AND POLDERS" in run(f"%%bst\n{STYLE}").text


def test_citations_link_to_the_entries_of_their_own_column(run):
    tree = parse(run("%%bst plain,alpha --bib refs.bib\nSee [@reed].").html)
    assert link_targets(tree) == [f"[1] {REED}", f"[Ree11] {REED}"]
    assert len(tree.find("div[@class='bst-columns']")) == 2


def test_two_cells_share_no_anchor(run):
    trees = [parse(run(FORMS["entries"][0]).html) for _ in range(2)]
    assert len({tree.find(".//*[@id]").get("id") for tree in trees}) == 2


def test_markdown_keeps_its_structure_code_and_formulas_in_each_format(run):
    cell = "## Tide\n\n- **Mud** [@reed] `[@quill]`\n\n$$a_1 * b_2 * c$$"
    shown = run(f"%%bst plain --bib refs.bib\n{cell}").shown[0]
    tree = parse(shown["text/html"])
    assert [tree.findtext("h2"), tree.findtext(".//li/code")] == ["Tide", "[@quill]"]
    assert "- **Mud** \\[<a href=" in shown["text/markdown"]
    assert r"\textbf{Mud} [\hyperlink{cite-reed-" in shown["text/latex"]
    assert all("a_1 * b_2 * c" in shown[kind] for kind in FOUR_FORMATS)
    assert "Ebb" not in shown["text/plain"]


@pytest.mark.parametrize(
    ("typed", "in_html", "in_latex"),
    [
        ("$a<b$", r"\(a&lt;b\)", r"\(a<b\)"),
        (r"$$\boxed{E} \tag{1}$$", r"$$\boxed{E} \tag{1}$$", r"\[\boxed{E} \tag{1}\]"),
        (r"\begin{gather}a \\ b\end{gather}",) * 3,
        (
            r"$$\begin{align}a\end{align}$$",
            r"$$\begin{align}a\end{align}$$",
            r"\begin{align}a\end{align}",
        ),
    ],
)
def test_a_formula_reaches_mathjax_and_latex_as_typed(run, typed, in_html, in_latex):
    shown = run(f"%%bst --bib refs.bib\n[@reed] has {typed} too.").shown[0]
    assert f">{in_html}</span>" in shown["text/html"]
    assert f"has {in_latex} too." in shown["text/latex"]


def test_a_tilde_and_a_path_object_work_wherever_a_path_does(run, directory):
    run(f"import os, pathlib; home = os.environ['HOME']; os.environ['HOME'] = {str(directory)!r}")
    try:
        line = "%bst ~/shouting.bst --bib=~/refs.bib --preamble ~/macros.tex --cite reed"
        assert run(line).text == "[1] SALT MARSHES"
        run("%config BstMagics.style = pathlib.Path('~/shouting.bst')")
        for value in ("'~/refs.bib'", "pathlib.Path('refs.bib')", "[pathlib.Path('~/refs.bib')]"):
            assert (
                run(f"%config BstMagics.bib = {value}\n%bst --cite reed").text == "[1] SALT MARSHES"
            )
    finally:
        run("os.environ['HOME'] = home\n%config BstMagics.style = ''\n%config BstMagics.bib = ''")


@pytest.mark.parametrize("flag", ["--bib {}/gone.bib", "--bib={}/gone.bib", "--bib '{}/gone.bib'"])
def test_an_error_does_not_repeat_an_absolute_path_of_the_command(run, directory, flag):
    text = run(f"%bst {flag.format(directory)}").error_text
    assert "gone.bib" in text.splitlines()[1]
    assert str(directory) not in text


def pasted(key, title):
    fields = f"author = {{Bo Wade}},\n title = {{{title}}}, publisher = {{P}}, year = 2000"
    return f"@book{{{key}, {fields}}}"


def test_pasted_entries_are_cited_in_their_own_cell_and_in_later_ones(run):
    own = run(
        f"%%bst plain\nAs @wade said,\n\n{pasted('wade', 'Old')}\n{pasted('x', 'X')}\n\nit is."
    )
    assert own.text == "As Wade [1] said,\n\nit is.\n\n[1] Bo Wade. Old. P, 2000."
    run(f"%%bst\n{pasted('wade', 'New')}")
    later = run("%%bst plain\n\\cite{wade}")
    assert (later.text, len(later.outputs)) == ("[1]\n\n[1] Bo Wade. New. P, 2000.", 1)
    assert run("%bst --find wade new").text == "wade  Wade  2000  New"


def test_a_file_comes_before_pasted_entries_and_is_listed_without_them(run):
    run(f"%%bst\n{pasted('reed', 'Pasted')}\n{pasted('bank', 'Banks')}")
    both = run("%%bst unsrt --bib refs.bib\n[@reed; @bank]")
    assert both.text == f"[1, 2]\n\n[1] {REED}\n[2] Bo Wade. Banks. P, 2000."
    assert both.shown[1]["text/plain"].startswith("refs.bib:2: warning: this reed is used, and not")
    run(f"%%bst\n{REED_ENTRY}")
    assert len(run("%%bst unsrt --bib refs.bib\n[@reed]").outputs) == 1
    assert "Wade" not in run("%bst --bib refs.bib").text


def test_entries_are_named_and_saved(run, directory):
    run(f"%%bst --name mine --save mine.bib\n{pasted('dune', 'Dunes')}\n")
    assert (directory / "mine.bib").read_text() == pasted("dune", "Dunes") + "\n"
    assert run("%bst plain --bib mine").text == "[1] Bo Wade. Dunes. P, 2000."


def test_saving_entries_does_not_delete_those_of_a_database(run, directory):
    for title in ("First", "Second"):
        assert run(f"%%bst --save again.bib\n{pasted('dune', title)}").error is None
    assert "would lose" in run("%%bst --save refs.bib\n@book{reed, title = {T}}").error_text
    assert (directory / "refs.bib").read_text() == DATABASE


def test_a_broken_style_reports_its_cause_once(run):
    unclosed = run(f"%%bst\n{STYLE.replace('newline$ }', 'newline$')}").error_text.splitlines()
    assert unclosed[0].startswith("<cell>:3: error: ") and len(unclosed) == 3
    failing = run(f"%%bst --bib refs.bib\n{STYLE.replace('write$', '#7 + write$')}")
    message, source, carets = failing.error_text.splitlines()[:3]
    assert "+" in message and "#7" in message and "times in all" in message
    assert source[carets.index("^") : len(carets)] == "+"


def test_a_style_is_kept_and_saved_but_a_faulty_one_replaces_nothing(run, directory):
    flags = "--name loud --save loud-copy.bst"
    assert run(f"%%bst {flags}\n{STYLE}").error is None
    assert run(f"%%bst {flags}\n{STYLE.replace('write$', 'wirte$')}").error
    assert run("%load_ext ipython_ext").outputs == []
    assert run(f"%%bst loud\n{REED_ENTRY}").text == "[1] SALT MARSHES"
    assert (directory / "loud-copy.bst").read_text() == STYLE


def test_output_stores_the_bibliography(run):
    run("%bst alpha --bib refs.bib --cite reed -o one")
    run("%bst plain,alpha --bib refs.bib --cite reed -o two")
    stored = run("type(one).__name__, one.entries[0].label, two['plain'].entries[0].label")
    assert stored.text == "('Bibliography', 'Ree11', '1')"


def test_config_sets_the_defaults(run):
    run("%config BstMagics.style = 'alpha'\n%config BstMagics.bib = ['strings.bib', 'refs.bib']")
    try:
        assert run("%%bst\n[@reed]").text == f"[Ree11]\n\n[Ree11] {REED}"
        assert run("%bst plain --cite reed").text == f"[1] {REED}"
        assert run(f"%%bst\n{REED_ENTRY}").text == f"[Ree11] {REED}"
    finally:
        run("%config BstMagics.style = ''\n%config BstMagics.bib = ''")


def test_a_template_on_the_line_comes_before_the_default_style(run):
    try:
        run("%config BstMagics.template = 'paper.tex'")
        assert run(f"%%bst\n{REED_ENTRY}").text == f"[Ree11] {REED}"
        run("%config BstMagics.style = 'plain'")
        assert run(f"%%bst\n{REED_ENTRY}").text == f"[1] {REED}"
        assert run(f"%%bst --template paper.tex\n{REED_ENTRY}").text == f"[Ree11] {REED}"
    finally:
        run("%config BstMagics.style = ''\n%config BstMagics.template = ''")


def test_a_title_is_linked_unless_that_is_turned_off(run):
    entry = REED_ENTRY.replace("year =", "doi = {10.5555/r}, year =")
    pages = [run(f"%%bst plain {flag}\n{entry}").html for flag in ("", "--no-link-titles")]
    assert ["doi.org" in page for page in pages] == [True, False]


def test_the_bbl_of_biblatex_is_formatted_by_any_style(run):
    run(f"%%bst --name upper\n{STYLE}")
    bbl = FORMAT_VERSIONS["3.3"]
    default, both = run(f"%%bst\n{bbl}"), run(f"%%bst upper,abbrv\n{bbl}")
    assert "biblatex" in default.shown[1]["text/plain"]
    assert default.text.startswith("[1] Jean-Luc van der Núñez, Jr. Tides of the Ponds.")
    assert both.text.startswith("upper\n\n[1] TIDES OF THE PONDS")
    assert "abbrv\n\n[1] J.-L. van der Núñez" in both.text


def test_get_downloads_a_style_for_this_cell_and_later_ones(run, directory):
    files = repository({"loud": {"bibtex/bst/loud/fetched.bst": STYLE.encode()}})
    with serve(files) as server:
        run(f"import os; before = dict(os.environ); os.environ.update({server.environment!r})")
        try:
            alone = run("%bst --get fetched")
            again = run(f"%%bst fetched --get fetched --mirror {server.url}\n{REED_ENTRY}")
            missing = run("%bst --get nowhere")
        finally:
            run("os.environ.clear(); os.environ.update(before)")
    assert alone.text == "wrote fetched.bst (package: loud, licence: lppl1.3)"
    assert (directory / "fetched.bst").read_text() == STYLE
    assert again.shown[1]["text/plain"] == "[1] SALT MARSHES"
    assert "[not_in_tex_live]" in missing.error_text
    assert "%bst --get nowhere" in run("%bst nowhere --bib refs.bib").error_text


def test_a_bug_is_an_error_only_in_a_style_that_was_written_in_a_cell(run, directory):
    buggy = STYLE.replace("change.case$ line", "change.case$ line pop$")
    (directory / "buggy.bst").write_text(buggy)
    journal = run("%bst buggy --bib refs.bib --cite reed")
    assert journal.text == "[1] SALT MARSHES"
    assert "information: " in journal.shown[1]["text/plain"]
    assert "[bst_error]" in run(f"%%bst --bib refs.bib --cite reed\n{buggy}").error_text


def test_a_trace_is_that_of_the_shell(run, directory):
    flags = "--trace quill --trace-steps 9"
    command = [*PRODUCT, "render", "refs.bib", "--style", "shouting", *flags.split()]
    expected = subprocess.check_output(command, cwd=directory, encoding="utf-8")
    result = run(f"%bst shouting --bib refs.bib {flags}")
    assert result.text == expected.rstrip()
    assert "Cut after 9 steps" in words(parse(result.html))


def trace_column(result, number):
    return [words(row[number]) for row in parse(result.html).find(".//tbody")]


def test_a_trace_has_the_lines_of_the_cell_and_the_stack(run):
    fragment = run("%%bst --eval --trace\n#1\n#2 +")
    assert trace_column(fragment, 0) == ["2", "3", "3"]
    assert trace_column(fragment, 3) == ["#1", "#1 #2", "#3"]
    function = run(f"%%bst --bib refs.bib --trace line\n{STYLE}")
    assert trace_column(function, 2) == ["write$", "newline$"] * 6
    first_entry = trace_column(run(f"%%bst --bib refs.bib --trace\n{STYLE}"), 3)
    assert '"SALT MARSHES"' in first_entry
    assert '"EBB"' not in first_entry


ERRORS = {
    "key": ("%%bst --bib refs.bib\nOne.\nTwo \\cite{reed,\nreeed}.", 4, "reeed", "key_not_found"),
    "cite flag": ("%bst --bib refs.bib --cite reed,nope", 1, "nope", "key_not_found"),
    "style name": ("%bst plian --bib refs.bib", 1, "plian", "style_not_found"),
    "file": ("%bst --bib nope.bib", 1, "nope.bib", "file_unreadable"),
    "flag": ("%bst plain --bibs refs", 1, "--bibs", "bad_option"),
    "style flag": ("%bst --style plain", 1, "--style", "bad_option"),
    "saving over": (
        f"%%bst --bib refs.bib --save refs.bib\n{STYLE}",
        1,
        "refs.bib",
        "output_refused",
    ),
    "database as style": ("%bst refs.bib", 1, "refs.bib", "bad_option"),
    "variable": ("%bst --bib refs.bib -o 2x", 1, "-o", "bad_option"),
    "name": ("%%bst --name x\n\\bibitem{a} A.", 1, "--name", "bad_option"),
    "trace": ("%bst shouting --bib refs.bib --trace nope", 1, "nope", "nothing_traced"),
    "trace of a fragment": ("%%bst --eval --trace nope\n#1", 1, "nope", "nothing_traced"),
    "syntax": (f"%%bst\n{STYLE.replace('write$', 'wirte$')}", 3, "wirte$", "bst_syntax"),
    "run": ('%%bst --eval\n#1\n"a" #2 + pop$', 3, "+", "bst_error"),
    "entry": (
        "%%bst --no-repair\n@misc{a, title = {T}, note = \n{N} x}",
        3,
        "{N} x}",
        "bib_syntax",
    ),
    "unrecognised": ("%%bst\n#1 #2 +", 1, "%%bst", "cell_unrecognised"),
    "open quote": ('%bst "plain', 1, '%bst "plain', "bad_option"),
}


@pytest.mark.parametrize(("cell", "line", "culprit", "code"), ERRORS.values(), ids=ERRORS)
def test_an_error_shows_its_line_with_a_caret_and_no_traceback(run, cell, line, culprit, code):
    message, source, carets = run(cell).error_text.splitlines()[:3]
    assert message.endswith(f"[{code}]")
    assert source == f"{line:>5} | {cell.splitlines()[line - 1]}"
    assert source[carets.index("^") : len(carets)] == culprit


def test_an_error_in_a_file_shows_that_line_and_loses_no_other_entry(run):
    result = run("%bst plain --bib broken.bib --no-repair")
    assert REED in result.shown[0]["text/plain"]
    assert result.error_text.startswith("broken.bib:2: error")
    assert "2 | @book{b, title = {T} year = 1}" in result.error_text


def test_an_endless_style_stops_at_the_given_limit(run):
    assert "steps=1000;" in run(f"%%bst --limit steps=1000\n{ENDLESS}").error_text


def test_warnings_show_under_the_result_and_repairs_only_on_request(run):
    entry = "@book{a, author = {A. Quill}, title = {Ebb}, date = {1999}}"
    quiet, verbose = (run(f"%%bst plain {flag}\n{entry}") for flag in ("", "--verbose"))
    assert quiet.text == "[1] A. Quill. Ebb. 1999."
    assert set(quiet.shown[1]) == FOUR_FORMATS
    assert quiet.shown[1]["text/plain"].startswith("<cell>:2: warning: ")
    assert ": note: " not in quiet.shown[1]["text/plain"]
    assert ": note: " in verbose.shown[1]["text/plain"]


def test_text_that_cites_gets_a_warning_under_as_bib(run):
    warning = run(f"%%bst --as bib\n{REED_ENTRY}\n\nAs [see @reed] says.").shown[1]["text/plain"]
    assert warning.startswith("<cell>:4: warning: this text is not shown")
    noted = "@misc{a, title = {T}, key = {T}, note = {See \\cite{reed}}}"
    assert len(run(f"%%bst plain\n% For \\cite\n{REED_ENTRY}\n{noted}").outputs) == 1


def test_a_bare_word_that_is_close_to_a_key_gets_a_warning(run):
    for text in ("As @quilll said.", "As @quilll said [@reed]."):
        warning = run(f"%%bst --bib refs.bib\n{text}").shown[1]["text/plain"]
        assert warning.startswith("<cell>:2: warning:") and "quill" in warning


def test_what_top_prints_shows_under_the_result(run):
    printed = run('%%bst --eval\n"look here" duplicate$ top$ top$').shown[1]["text/plain"]
    assert printed.count("look here") == 2


def test_the_banner_of_a_style_file_shows_only_on_request(run, directory):
    (directory / "proud.bst").write_text(STYLE + 'FUNCTION {hi} { "Banner" top$ } EXECUTE {hi}')
    assert len(run("%bst proud --bib refs.bib").outputs) == 1
    assert "Banner" in run("%bst proud --bib refs.bib --verbose").shown[1]["text/plain"]


def test_the_text_of_a_database_stays_text(run):
    result = run(f"%%bst alpha\n{HOSTILE}")
    for shown in result.shown:
        tree = parse(shown["text/html"])
        assert {element.tag for element in tree[0].iter()} <= {"div", "span", "i", "sup", "br"}
        assert "\\input" not in shown["text/latex"]
    assert "<script>alert(1)</script> *star* [a](b) $y+1$" in words(parse(result.html))


def test_the_help_has_examples_that_run(run):
    described = run("print(get_ipython().object_inspect_text('%%bst'))").outputs[0].text
    assert "--max-authors N" in described
    blocks = run("%bst --help").text.split("\n\n")
    examples = [block.replace("\n    ", "\n")[4:] for block in blocks if block[:9] == "    %%bst"]
    assert len(examples) == 6
    for example in examples:
        result = run(example.replace("plas2005}", "reed}").replace("hale1987", "quill"))
        assert result.text
        assert len(result.outputs) == 1, result.shown[1]["text/plain"]


def test_interrupting_stops_a_style_and_keeps_the_session(run, directory):
    def interrupt_once_started():
        while not (directory / "started").exists():
            time.sleep(0.05)
        time.sleep(0.5)
        run.client.km.provisioner.process.send_signal(2)

    run(f"%%bst --name survivor\n{STYLE}")
    threading.Thread(target=interrupt_once_started, daemon=True).start()
    magic = f"get_ipython().run_cell_magic('bst', '--limit steps={10**15}', {ENDLESS!r})"
    stopped = run(f"open('started', 'w').close(); {magic}")
    assert stopped.error.ename == "KeyboardInterrupt"
    assert "runtime" not in stopped.error_text
    assert run(f"%%bst survivor\n{REED_ENTRY}").text == "[1] SALT MARSHES"


def test_an_error_stops_a_batch_run():
    sources = ["%load_ext ipython_ext", "%%bst --eval\npop$", "1"]
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    with pytest.raises(CellExecutionError, match="bst_error"):
        NotebookClient(notebook).execute()
    assert notebook.cells[2].execution_count is None


def test_a_terminal_shows_text_and_says_what_to_install(directory):
    script = f"""
import sys
sys.modules["markdown_it"] = None
get_ipython().run_line_magic("load_ext", "sphinx_bst")
get_ipython().run_cell_magic("bst", "plain", {REED_ENTRY!r})
get_ipython().run_cell_magic("bst", "--bib refs.bib", "See [@reed].")
"""
    command = [sys.executable, "-m", "IPython", "--ipython-dir", directory, "-c", script]
    done = subprocess.run(command, cwd=directory, capture_output=True, encoding="utf-8")
    assert f"[1] {REED}\n" in done.stdout
    assert 'needs markdown-it-py; run: pip install "sphinx-bst[notebook]"' in done.stdout
    assert done.returncode == 1


def test_a_module_that_hides_the_package_is_named(tmp_path):
    (tmp_path / "ipython_ext.py").write_text("raise SystemExit('the module of the user')")
    script = "import sphinx_bst; sphinx_bst.load_ipython_extension(None)"
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert "ipython_ext.py hides the package ipython_ext" in done.stderr
