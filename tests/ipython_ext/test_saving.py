"""``--save`` loses nothing, and the magic's output names no directory of the user."""

import json

import pytest

from tests.support.kernel import running_kernel
from tests.support.small_style import STYLE

# Invented entries.
TIDES = "@book{a, author = {Quill, Ada},\n  title = {Tides}, publisher = fen, year = 2020}"
SILT = "@book{b, author = {Reed, Bö}, title = {Silt}, publisher = {P}, year = 2019}"
FILE = f'% my notes on Müller\n@string{{fen = "Fen Press"}}\n\n{TIDES} % checked\nloose text\n'


@pytest.fixture(scope="module")
def directory(tmp_path_factory):
    return tmp_path_factory.mktemp("saving")


@pytest.fixture(scope="module")
def run(directory):
    with running_kernel(directory) as run:
        yield run


@pytest.fixture
def file(directory, request):
    path = directory / f"{abs(hash(request.node.name))}.bib"
    path.write_bytes(FILE.encode())
    return path


def said(result):
    assert result.error is None, result.error_text
    return result.shown[-1]["text/plain"]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_entries_are_merged_and_every_other_byte_is_kept(run, file, codec, newline):
    def encoded(text):
        return ("\ufeff" * (codec == "utf-16-be") + text.replace("\n", newline)).encode(codec)

    file.write_bytes(encoded(FILE))
    cell = f"%%bst --bib {file.name} --save {file.name}\n{TIDES.replace('2020', '2021')}\n{SILT}"
    first = run(cell)
    assert said(first) == f"Saved to {file.name}: added b; updated a (year)."
    assert "Fen Press, 2021" in first.text
    assert file.read_bytes() == encoded(f"{FILE.replace('2020', '2021')}\n{SILT}\n")
    assert said(run(cell)) == f"Nothing to save: {file.name} is up to date."


def test_only_a_field_that_this_kernel_added_may_be_dropped(run, file):
    noted = TIDES.replace("year", "note = {N}, year")
    run(f"%%bst --save {file.name}\n{noted}")
    assert "updated a (without note)" in said(run(f"%%bst --save {file.name}\n{TIDES}"))
    refused = run(f"%%bst --save {file.name}\n{SILT}\n{TIDES.replace(', year = 2020', '')}")
    assert f"a at {file.name}:4 would lose its field year" in refused.error_text
    assert file.read_bytes() == FILE.encode()


def test_a_field_that_the_user_has_edited_since_is_not_dropped(run, file):
    run(f"%%bst --save {file.name}\n{SILT.replace('year', 'note = {N}, year')}")
    file.write_bytes(edited := file.read_bytes().replace(b"{N}", b"{Three pages}"))
    assert "would lose its field note" in run(f"%%bst --save {file.name}\n{SILT}").error_text
    assert file.read_bytes() == edited


def test_an_abbreviation_comes_before_its_use_and_a_child_before_its_parent(run, file):
    child = "@inbook{c, crossref = {a}, chapter = 1}"
    run(f'%%bst --bib {file.name} --save {file.name}\n@string{{p = "P"}}\n{child}')
    text = file.read_text("utf-8")
    assert text.index("@string{p") < text.index(child) < text.index(TIDES)


@pytest.mark.parametrize(
    ("name", "content", "cell", "reason"),
    [
        ("analysis.py", b"import os\n", SILT, "of another kind"),
        ("mine.bib", FILE.encode(), STYLE, "is a database"),
        ("mine.bst", STYLE.encode(), SILT, "is a style"),
        ("ris.bib", b"TY  - BOOK\nTI  - Tides\nER  -\n", SILT, "RIS"),
        ("git.bib", b"<<<<<<< a\n% 1\n=======\n% 2\n>>>>>>> b\n", SILT, "merge conflict"),
        ("old.bib", FILE.encode("cp1252"), SILT.replace("ö", "ř"), "has no 'ř'"),
        ("open.bib", FILE.encode(), SILT[:-1], "nothing was saved"),
        ("noted.bib", TIDES.replace("\n", "\n% x\n").encode(), TIDES + " ", "has a comment"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(run, directory, name, content, cell, reason):
    (directory / name).write_bytes(content)
    assert reason in run(f"%%bst --save {name}\n{cell}").error_text
    assert (directory / name).read_bytes() == content


def test_a_cell_with_an_error_says_that_it_was_not_saved(run, directory):
    result = run(f"%%bst --save never.bst\n{STYLE.replace('{ book }', '{ x }')}")
    assert result.error_text.endswith("The cell was not saved, because it has an error.")
    assert not (directory / "never.bst").exists()


def test_a_changed_style_keeps_the_bytes_of_the_original_and_never_replaces_it(run, directory):
    original = STYLE.replace("for tests", "by Müller").replace("\n", "\r\n").encode("cp1252")
    (directory / "journal.bst").write_bytes(original)
    change = 'FUNCTION {shout}\n{ "é" * }'
    assert said(run(f"%%bst --based-on journal --save ours.bst\n{change}")).startswith("Saved")
    old = b'FUNCTION {shout} { "u" change.case$ }'
    expected = original.replace(old, change.replace("\n", "\r\n").encode("cp1252"))
    assert (directory / "ours.bst").read_bytes().split(b"\r\n\r\n", 1)[1] == expected
    for base, target in ("journal", "./journal.bst"), ("plain", "plain.bst"):
        assert (
            "[output_refused]"
            in run(f"%%bst --based-on {base} --save {target}\n{change}").error_text
        )
    assert (directory / "journal.bst").read_bytes() == original
    assert not (directory / "plain.bst").exists()


def test_no_output_names_the_home_directory(run, directory, tmp_path):
    home = tmp_path / "ada"
    home.mkdir()
    broken = "@book{x, file = {/home/ada/x.pdf} title = {T}}"
    (home / "w.bib").write_text(f"@book{{a, title = {{T}}}}\n{broken}")
    (home / "s.bst").write_text(STYLE)
    (home / "q.tex").write_text(r"\documentclass{article}\begin{document}\end{document}")
    run(f"import os; home = os.environ['HOME']; os.environ['HOME'] = {str(home)!r}")
    try:
        results = [
            run(cell)
            for cell in (
                "%bst plain --bib ~/w.bib --no-repair",
                "%bst ~/s.bst,plain --bib ~/w.bib --explain a",
                "%bst --bib ~/w.bib --template ~/q.tex",
                "%bst --bib ~/none.bib",
                "%bst nowhere --bib ~/w.bib",
                "%bst ~/none.bst --bib ~/w.bib",
                "%%bst --based-on ~/s.bst --save ~/t.bst --check\nFUNCTION {shout} { * }",
                f"%%bst --save ~/w.bib\n{SILT}",
            )
        ]
    finally:
        run("os.environ['HOME'] = home")
    assert "~/w.bib:1: warning" in results[0].shown[1]["text/plain"]
    for result in results:
        stored = json.dumps(result.outputs)
        assert result.outputs and "/ada" not in stored and str(directory) not in stored
