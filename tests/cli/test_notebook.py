import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from hypothesis import HealthCheck, given, settings, strategies
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell

from sphinx_bst.cli import main
from tests.support.notebook_command import (
    MARKER,
    NOTEBOOK,
    QUILL,
    REED,
    command,
    enter_project,
    readings,
    refused,
    rendered,
    resolve,
    sources,
    write,
)
from tests.support.notebook_entries import HOSTILE, words
from tests.support.texlive import DATA


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    enter_project(tmp_path, monkeypatch)


def test_citations_are_numbered_across_cells_and_listed_at_the_end():
    write(r"\citet{reed} and [@quill, p. 2].", '<cite data-cite="reed"></cite> again.')
    assert resolve() == 0
    assert readings() == [
        "Reed [1] and [2, p. 2].",
        "[1] again.",
        f"References [1] {REED} [2] {QUILL}",
    ]
    nbformat.validate(json.loads(NOTEBOOK.read_text("utf-8")))
    links = [link.get("href") for link in rendered(sources()[0]).iter("a")]
    assert links == [f"#{span.get('id')}" for span in rendered(sources()[2]).iter("span")]


def test_a_notebook_that_ends_with_the_heading_gets_no_second():
    write("[@reed]", "# Bibliography\n")
    assert (resolve(), resolve("--check")) == (0, 0)
    assert readings() == ["[1]", "Bibliography", f"[1] {REED}"]


def test_the_bibliography_joins_a_references_section_that_has_text():
    write("[@reed]", "## 5. References\nAll are invented.", "Really.", "## Appendix")
    assert (resolve(), resolve("--check")) == (0, 0)
    assert readings()[2:] == ["Really.", f"[1] {REED}", "Appendix"]


def test_the_forms_of_pandoc_myst_and_biblatex():
    write(
        "@reed [p. 2] told @ada of [@fig-map]. {cite:t}`quill`, {cite}`this one <reed>`",
        r"A\footcite{quill} \citeA{reed} <b data-cite-t='quill'>x</b>. See \fullcite[ch.~2]{reed}.",
    )
    assert resolve("--strict", style="authoryear-web") == 0
    assert readings()[:2] == [
        "Reed (2011, p. 2) told @ada of [@fig-map]. Quill (1999), this one",
        f"A (Quill, 1999) Reed (2011) Quill (1999). See {REED[:-1]}, ch. 2.",
    ]


def test_a_form_that_is_not_resolved_is_reported(capsys):
    write("[@reed]\n\\citetitle{quill}")
    assert (resolve(), resolve("--strict")) == (0, 1)
    assert "cell 1:2: warning: '\\citetitle{quill}' is not resolved" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "flags", "escaped"),
    [
        ("It costs $5 [@reed] and $10 [@quill].", [], 2),
        ("It costs $5 [@reed].", ["--citation-style", "super"], 1),
        ("It costs $5 [@reed].", [], 0),
        ("$a$ [@reed] $2b$, `$1`, $5", [], 1),
    ],
)
def test_jupyter_makes_no_formula_of_prices_around_a_citation(text, flags, escaped):
    write(text)
    assert (resolve("--strict", *flags), command("--check")) == (0, 0)
    assert sources()[0].count(r"<span>\$</span>") == escaped
    assert (command("--restore"), sources()) == (0, [text])


@pytest.mark.parametrize(
    "cells",
    [
        ["## References\n\n## Appendix"],
        ["References\n---\n# Appendix"],
        ["## References", "<!-- -->\n\n## Appendix"],
    ],
)
def test_the_bibliography_goes_before_a_heading_in_the_same_cell(cells):
    write("[@reed]", *cells)
    assert (resolve(), command("--check")) == (0, 0)
    assert " ".join(readings()) == f"[1] References [1] {REED} Appendix"
    assert (command("--restore"), sources()[1:]) == (0, cells)


def test_a_mistyped_bare_key_fails_a_strict_run(capsys):
    write("As @quil showed, and @nobody else.")
    assert (resolve(), resolve("--check", "--strict")) == (0, 1)
    err = capsys.readouterr().err
    assert "did you mean 'quill'" in err and "nobody" not in err


def test_each_run_prints_one_line(capsys):
    write("Nothing.")
    command()
    write("[@reed] [@reed; @quill] [@nope]")
    for flags in (["--bib", "refs.bib"], [], ["--check"], ["--restore"], ["--restore"]):
        command(*flags)
    counts = "2 citations and 2 entries in the style plain-web; 1 left as typed"
    assert capsys.readouterr().out.splitlines() == [
        "paper.ipynb: no citations",
        f"paper.ipynb: resolved {counts}",
        f"paper.ipynb: up to date, {counts}",
        f"paper.ipynb: up to date, {counts}",
        "paper.ipynb: restored 2 citations, and dropped the stored settings: --bib refs.bib",
        "paper.ipynb: nothing to restore",
    ]


def test_a_pattern_is_expanded_unless_a_file_has_that_name(capsys):
    write("[@reed]")
    Path("sub").mkdir()
    for copy in ("sub/b.ipynb", "[p]aper.ipynb"):
        shutil.copy(NOTEBOOK, copy)
    assert main(["notebook", "*/*.ipynb", "[p]aper.ipynb", "x*.ipynb", "--bib=refs.bib"]) == 1
    out, err = capsys.readouterr()
    assert [line.split(":")[0] for line in out.splitlines()] == ["sub/b.ipynb", "[p]aper.ipynb"]
    assert err.startswith("x*.ipynb: error: cannot read")


def test_a_new_citation_or_style_renumbers_all_and_going_back_restores_every_byte():
    write("See [@reed].")
    resolve()
    first = NOTEBOOK.read_bytes()
    resolve(style="authoryear-web")
    assert readings()[0] == "See (Reed, 2011)."
    resolve()
    assert NOTEBOOK.read_bytes() == first
    NOTEBOOK.write_bytes(first.replace(b"See", b"[@quill] and"))
    resolve()
    assert readings() == ["[1] and [2].", f"References [1] {QUILL} [2] {REED}"]


def test_check_writes_nothing_and_says_whether_a_run_would(capsys):
    write("[@reed]")
    before = NOTEBOOK.read_bytes()
    assert resolve("--check") == 1
    assert "paper.ipynb: out of date" in capsys.readouterr().err
    assert NOTEBOOK.read_bytes() == before
    resolve()
    written = NOTEBOOK.stat()
    assert (resolve("--check"), resolve(), resolve("--check", style="alpha")) == (0, 0, 1)
    assert NOTEBOOK.stat().st_ino == written.st_ino


def test_output_leaves_the_notebook_alone_and_is_what_check_looks_at(capsysbinary):
    write("[@reed]")
    before = NOTEBOOK.read_bytes()
    flags = ("-o", "out.ipynb")
    assert (resolve(*flags, "--check"), resolve(*flags), resolve(*flags, "--check")) == (1, 0, 0)
    capsysbinary.readouterr()
    resolve("-o", "-")
    assert capsysbinary.readouterr().out == Path("out.ipynb").read_bytes()
    assert NOTEBOOK.read_bytes() == before


def test_a_copy_is_up_to_date_only_if_it_was_not_written(capsys):
    write("[@reed]")
    for flags in ([], ["-o", "copy.ipynb"], ["-o", "copy.ipynb"]):
        resolve(*flags)
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[1] for line in lines] == ["resolved", "resolved", "up"]


def test_one_bad_notebook_of_several_loses_no_other(capsys):
    write("[@reed]")
    assert main(["notebook", "missing.ipynb", str(NOTEBOOK), "--bib", "refs.bib"]) == 1
    assert capsys.readouterr().err.startswith("missing.ipynb: error: ")
    assert readings()[0] == "[1]"


def test_a_style_is_found_beside_the_notebook():
    write("[@reed]")
    Path("sub").mkdir()
    shutil.move(NOTEBOOK, "sub")
    main(["styles", "alpha-web", "--copy", "sub"])
    Path("sub/alpha-web.bst").rename("sub/house.bst")
    assert main(["notebook", "sub/paper.ipynb", "--bib", "refs.bib", "--style", "house"]) == 0
    assert "Ree11" in Path("sub/paper.ipynb").read_text("utf-8")


def test_the_bibliography_goes_under_the_marker_and_the_text_around_it_stays():
    write(f"`{MARKER}` [@reed]", f"# Sources\n{MARKER}\nThanks to [@quill].", "Appendix")
    resolve()
    assert readings()[1:] == [f"Sources [1] {REED} [2] {QUILL} Thanks to [2].", "Appendix"]


def test_a_later_marker_takes_the_bibliography_from_the_end_and_a_second_one_warns(capsys):
    write("[@reed]")
    resolve()
    write(MARKER, *sources(), MARKER)
    assert (resolve(), resolve("--check"), resolve("--strict")) == (0, 0, 1)
    assert readings() == [f"[1] {REED}", "[1]", ""]
    assert "paper.ipynb:cell 3:1: warning" in capsys.readouterr().err


def test_the_bibliography_returns_to_the_end_but_not_past_an_empty_cell():
    write("[@reed]")
    resolve()
    text, references = sources()
    write(text, references.replace("References", "Works"), "More", new_code_cell())
    resolve()
    assert readings() == ["[1]", "More", f"Works [1] {REED}", ""]


def test_the_bibliography_goes_when_the_last_citation_does():
    write("[@reed]")
    resolve()
    write("Nothing.", sources()[1])
    assert resolve() == 0
    assert sources() == ["Nothing."]


def test_nocite_lists_without_showing():
    write(r"A\nocite{*}.")
    resolve()
    assert readings()[0] == "A."
    assert readings()[1].endswith(f"[3] {QUILL}")


def test_scripts_are_formulas_which_survive_the_way_to_pdf():
    Path("refs.bib").write_text(
        r"@misc{a, note={1\textsuperscript{st} 2\textsubscript{\#}}}@misc{b}"
    )
    write("See[@a; @b].")
    resolve("--citation-style", "super")
    assert '<a href="#cite-a"><!-- -->$^{1}$</a><!-- -->$^{,}$<a href="#cite-b">' in sources()[0]
    assert r"1<!-- -->$^{\text{st}}$ 2<sub>\#</sub>" in sources()[1]


def test_an_unknown_key_is_reported_with_its_cell_and_left_as_typed(capsys):
    write(new_code_cell(), "[@reed]\nand \\citep[p.~1]{quil}")
    assert resolve() == 1
    assert sources()[1].endswith("</span>\nand \\citep[p.~1]{quil}")
    assert capsys.readouterr().err == (
        "paper.ipynb:cell 2:2: error: no entry has the key 'quil'; did you mean 'quill'? "
        "[key_not_found]\n"
    )


@pytest.mark.parametrize(
    "typed",
    [
        '\\citep[$a<b$ \\& ``c"]{reed,\n> quill}',
        "<cite data-cite='reed'>a | b &amp; c</cite>",
        "@reed",
    ],
)
def test_a_citation_whose_entry_has_gone_is_back_as_it_was_typed(typed):
    write(f"> See {typed}.", "[@Abara:20]")
    assert resolve() == 0
    Path("refs.bib").write_text("@misc{Abara:20, title = {Mud}}")
    assert resolve() == 1
    assert sources()[0] == f"> See {typed}."


LAYOUTS = {
    "jupyter": lambda data: json.dumps(data, indent=1, ensure_ascii=False) + "\n",
    "one line": lambda data: json.dumps(data, separators=(",", ":")),
    "spaces": json.dumps,
    "windows": lambda data: "\ufeff" + json.dumps(data, indent="\t").replace("\n", "\r\n"),
}


@pytest.mark.parametrize("dump", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize(
    "source",
    [
        f"é/😀 <b>[@reed]</b>\n{MARKER}\n",
        [f"é/😀 <b>[@reed]</b>\n{MARKER}\nMore\n"],
        ["é/😀\u2028<b>[@reed,\n", "p. 3]</b>\n", ""],
        ["@reed\r\n", f"{MARKER}  \r\n", "\r\n", "\r\n", "More"],
    ],
    ids=["string", "one item", "empty last item", "CRLF"],
)
@pytest.mark.parametrize("escapes", [{}, {"<": "\\u003C", "/": "\\/"}], ids=["plain", "escaped"])
def test_restore_gives_back_every_byte(dump, source, escapes):
    cell = {"cell_type": "markdown", "metadata": {}, "source": source}
    text = dump({"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4})
    typed = text.translate(str.maketrans(escapes)).encode()
    NOTEBOOK.write_bytes(typed)
    assert resolve(style="unsrt-web") == 0
    assert "data-bst" in NOTEBOOK.read_text("utf-8")
    Path("refs.bib").unlink()
    assert command("--restore") == 0
    assert NOTEBOOK.read_bytes() == typed


@pytest.mark.parametrize("dump", [LAYOUTS[name] for name in ("jupyter", "one line", "windows")])
@pytest.mark.parametrize("minor", [4, 5])
def test_every_other_byte_stays(dump, minor):
    output = new_output("display_data", {"text/markdown": "[@quill] é"})
    cells = [
        new_markdown_cell(["`[@quill]` é\n", "[@reed]"], metadata={"source": "[@quill]"}),
        new_code_cell("# [@quill]", outputs=[output]),
        new_raw_cell(r"\cite{quill}"),
    ]
    data = {"nbformat": 4, "metadata": {"z": 0.5, "cells": []}, "nbformat_minor": minor}

    def text_with(cells):
        return dump({**data, "cells": cells}).replace("0.5", "5.0E-1").encode()

    NOTEBOOK.write_bytes(text_with(cells))
    assert resolve() == 0
    changed, *_, added = json.loads(NOTEBOOK.read_bytes())["cells"]
    cells[0]["source"][1] = changed["source"][1]
    assert changed["source"][1].startswith("<span")
    assert ("id" in added) == (minor == 5)
    assert NOTEBOOK.read_bytes() == text_with([*cells, added])


_WORDS = r"[@reed] \citet{quill} [@nope] \nocite{reed} @reed ` ``` $ $$ * | - > # <div> </div> a"
PIECES = [*_WORDS.split(), MARKER, " ", "    ", "\n", "\n\n", "\r\n"]
markdown = strategies.lists(strategies.sampled_from(PIECES), max_size=8).map("".join)


@settings(derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck))
@given(strategies.lists(markdown, max_size=3))
def test_a_second_run_changes_no_byte_and_restore_undoes_both(cells):
    write(*cells)
    typed = NOTEBOOK.read_bytes()
    resolve(style="unsrt-web")
    first = NOTEBOOK.read_bytes()
    resolve(style="unsrt-web")
    assert NOTEBOOK.read_bytes() == first
    command("--restore")
    assert NOTEBOOK.read_bytes() == typed


def test_the_text_of_a_database_stays_text():
    Path("refs.bib").write_text(HOSTILE)
    write('\\citet{"><img/src=x>}')
    resolve(style="alpha")
    citation, references = map(rendered, sources())
    assert words(citation).startswith("R&D 5% #1 \\input{secret} $x+1$ [")
    assert "<script>alert(1)</script> *star* [a](b) $y+1$" in words(references)
    tags = {element.tag for tree in (citation, references) for element in tree.iterfind("p//*")}
    assert {tag for tag in tags if isinstance(tag, str)} <= {"span", "a", "i", "em", "sup"}
    assert resolve("--check", style="alpha") == 0


def test_a_notebook_in_format_1_opens():
    """The fixture was written by the first release. Never regenerate it."""
    shutil.copy(DATA / "format-1.ipynb", NOTEBOOK)
    assert resolve(style="authoryear-web") == 0
    assert readings() == [
        "Tides Reed (2011) mapped the marshes (see Quill, 1999, p. 3; Reed, 2011).",
        "print('[@reed]')",
        "Mud holds carbon (Abara and de Wit, 2020), says Quill (1999, § 2 & 3).",
        "Sources Efe Abara and Jan de Wit. Mud and CO$_{2}$. Estuary Letters, 2020. "
        f"{QUILL} {REED} These works are invented.",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('data-bst="1"', 'data-bst="2"', "cell 1:1: error: this is stored in format 2"),
        ("sphinx-bst 1:", "sphinx-bst 2:", "cell 2:3: error: this is stored in format 2"),
        ("\\]</span>", "\\]", "cell 1:1: error: this citation has lost its </span>"),
        ("data-typed", "data-x", "cell 1:1: error: this citation has lost its data-typed"),
        ("<!-- sphinx-bst end -->", "Mine", "cell 2:3: error: this bibliography has lost"),
    ],
)
def test_what_cannot_be_understood_is_left_alone(old, new, message, capsys):
    write("[@reed] and my text [@quill]")
    resolve()
    write(*(source.replace(old, new, 1) for source in sources()))
    assert message in refused(capsys)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{\n"cells": [\n<<<<<<< HEAD', "paper.ipynb:3: error: this is not JSON"),
        (b"", "paper.ipynb:1: error: this is not JSON"),
        (b"[]", "not a Jupyter notebook"),
        (b"[" * 100_000, "not a Jupyter notebook"),
        (b'{"nbformat": 3, "worksheets": [], "metadata": {}}', "not a Jupyter notebook of format"),
        (b'{"nbformat": 4, "metadata": {}, "cells": [{"metadata": {}}]}', "cell 1 has no"),
        (b'{"nbformat": 4, "nbformat_minor": null, "metadata": {}, "cells": []}', "of format 4"),
        ("{}".encode("utf-16"), "must be UTF-8"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_is_no_notebook(content, message, capsys):
    NOTEBOOK.write_bytes(content)
    assert message in refused(capsys)


def test_a_missing_database_or_a_broken_style_undoes_nothing(capsys):
    write("[@reed]")
    resolve()
    Path("unsrt.bst").write_text("ENTRY {title} {} {} FUNCTION {book} {} READ")
    assert "[not_in_list]" in refused(capsys)
    Path("refs.bib").unlink()
    assert "[file_unreadable]" in refused(capsys)


def test_without_the_extra_it_says_what_to_install():
    write("[@reed]")
    program = "import sys; sys.modules['nbformat'] = None; import sphinx_bst.__main__"
    command = [sys.executable, "-c", program, "notebook", "paper.ipynb", "--bib", "refs.bib"]
    errors = subprocess.run(command, capture_output=True, text=True).stderr
    assert 'needs nbformat; run: pip install "sphinx-bst[notebook]"' in errors


def test_a_citation_in_the_note_of_another_is_resolved_and_listed():
    write(r"\citep[unlike \citealt{quill};][]{reed}")
    assert resolve(style="authoryear-web") == 0
    assert readings()[0] == "(unlike Quill 1999; Reed, 2011)"
    assert "Ebb" in readings()[1]


def test_a_cell_of_a_future_kind_is_kept():
    write("[@reed]")
    notebook = json.loads(NOTEBOOK.read_text("utf-8"))
    future = {"cell_type": "sketch", "id": "a", "metadata": {}}
    notebook["cells"].insert(0, future)
    NOTEBOOK.write_text(json.dumps({**notebook, "nbformat_minor": 99}))
    assert resolve() == 0
    first, _, references = json.loads(NOTEBOOK.read_text("utf-8"))["cells"]
    assert first == future and "Salt Marshes" in "".join(references["source"])


@pytest.mark.parametrize(
    ("typed", "kind", "shown"),
    [
        (r"See~\cite{reed}.", "numeric", "See\N{NO-BREAK SPACE}[1]."),
        (r"See~\citet{reed}.", "super", "See\N{NO-BREAK SPACE}Reed$^{1}$."),
        (r"See~\cite{reed}.", "super", "See$^{1}$."),
        (r"See\~\cite{reed}.", "numeric", "See~[1]."),
        ("See~[@reed].", "numeric", "See~[1]."),
    ],
)
def test_a_tie_before_a_tex_command_is_a_no_break_space(typed, kind, shown):
    write(typed)
    assert (resolve("--citation-style", kind), command("--check")) == (0, 0)
    assert "".join(rendered(sources()[0].replace("<!-- -->", "")).itertext()).strip() == shown
    assert (command("--restore"), sources()) == (0, [typed])
