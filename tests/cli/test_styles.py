"""``sphinx-bst styles``, with no TeX unless a test asks for it."""

import shutil
import sys
from pathlib import Path

import html5lib
import pytest

from sphinx_bst.cli import main
from sphinx_bst.style_tools import previews
from sphinx_bst.styles.builtin import STYLES
from tests.support import texlive

TITLES = r"""
ENTRY {title} {} {}
FUNCTION {article} {} FUNCTION {default.type} {}
READ
FUNCTION {open} { "\begin{thebibliography}{1}" write$ newline$ }
FUNCTION {item} { "\bibitem{" cite$ * "} " * title * write$ newline$ }
FUNCTION {close} { "\end{thebibliography}" write$ newline$ }
EXECUTE {open} ITERATE {item} EXECUTE {close}
"""
ENDLESS = "ENTRY {title} {} {} READ FUNCTION {spin} { { #1 } 'skip$ while$ } EXECUTE {spin}"


@pytest.fixture(autouse=True)
def surroundings(tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("BSTINPUTS", raising=False)
    if not request.node.get_closest_marker("needs"):
        monkeypatch.setenv("PATH", "")


@pytest.fixture
def styles(capsys):
    def run(*words):
        return main(["styles", *words]), *capsys.readouterr()

    return run


def listed(output):
    """Return the rest of the heading and the entry for each style's name."""
    lines = output.splitlines()
    pairs = zip(map(str.split, lines[::2]), lines[1::2], strict=True)
    return {name: (" ".join(facts), entry.strip()) for (name, *facts), entry in pairs}


def sections(path="gallery.html"):
    page = html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parse(
        Path(path).read_bytes()
    )
    return {"".join(part.find(".//h2").itertext()): part for part in page.iter("section")}


def entries(section):
    items = section.iterfind(".//*[@class='bst-entry']")
    return [" ".join("".join(item.itertext()).split()) for item in items]


def test_lists_origin_kind_and_one_entry(styles):
    status, output, errors = styles()
    shown = listed(output)
    assert (status, errors, list(shown)) == (0, "", sorted(STYLES))
    assert shown["abbrv"] == (
        "built-in numeric [1]",
        "[1] M. R. Hale, T. Quinn, and S. Öyen. Tidal mixing in the North Sea: A field study. "
        "Journal of Shallow Water, 41(3):211–230, Mar. 1987.",
    )
    assert shown["alpha-web"][0] == "built-in alphabetic [HQÖ87]"
    assert shown["authoryear-web"][0] == "built-in author-year (Hale et al., 1987)"


def test_on_a_terminal_the_entry_keeps_its_indent(styles, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "50")
    _, *lines = styles("abbrv-web")[1].splitlines()
    assert len(lines) > 1
    assert all(line.startswith("    ") and len(line) <= 50 for line in lines)


def test_a_word_chooses_by_name_in_either_case(styles, monkeypatch):
    Path("inputs").mkdir()
    monkeypatch.setenv("BSTINPUTS", "inputs")
    for file in ["unsrt.bst", "inputs/MyUnsrt.bst"]:
        Path(file).write_text(TITLES)
    origins = {name: facts.split()[0] for name, (facts, _) in listed(styles("UNSRT")[1]).items()}
    assert origins == {
        "MyUnsrt": "BSTINPUTS",
        "unsrt": "project",
        "unsrt-web": "built-in",
        "unsrtalpha-web": "built-in",
    }


def test_a_path_is_one_style(styles):
    Path("journal").mkdir()
    Path("journal/plain.bst").write_text(TITLES)
    assert listed(styles("journal/plain.bst")[1]) == {
        "plain": ("project numeric [1]", "[1] Tidal Mixing in the North Sea: A Field Study")
    }


def test_a_cached_result_is_used_only_for_the_same_input(styles, monkeypatch):
    def entry(*words):
        return listed(styles("mine", "--bib", "refs.bib", *words)[1])["mine"][1]

    Path("mine.bst").write_text(TITLES)
    Path("refs.bib").write_text("@article{a, title = {Ebb}}")
    assert entry() == "[1] Ebb"
    with monkeypatch.context() as patch:
        patch.delattr(previews, "_preview")
        assert entry() == "[1] Ebb"
    Path("refs.bib").write_text(r"@article{a, title = {\word}}")
    for word in ("Flow", "Silt"):
        Path("macros.tex").write_text(rf"\newcommand{{\word}}{{{word}}}")
        assert entry("--preamble", "macros.tex") == f"[1] {word}"
    Path("mine.bst").write_text(TITLES.replace("* title *", '* title * "!" *'))
    assert entry("--preamble", "macros.tex") == "[1] Silt!"


def test_a_word_that_matches_nothing(styles):
    status, output, errors = styles("abrv")
    assert (status, output) == (1, "")
    assert "did you mean 'abbrv'? [style_not_found]" in errors


@pytest.mark.parametrize("working", [1, 30], ids=["in one process", "in several"])
def test_a_broken_style_does_not_affect_the_others(working, styles):
    Path("x-endless.bst").write_text(ENDLESS)
    Path("x-prose.bst").write_text("\nNot a style.\n")
    Path("x-empty.bst").touch()
    for number in range(working):
        Path(f"x-working{number}.bst").write_text(TITLES)
    status, output, errors = styles("x-", "--limit", "steps=1000")
    shown = {name: entry for name, (_, entry) in listed(output).items()}
    assert (status, errors) == (0, "")
    assert "[limit_exceeded]" in shown.pop("x-endless")
    assert shown.pop("x-prose").startswith("x-prose.bst:2: error:")
    assert not shown.pop("x-empty").startswith("[1]")
    assert list(shown.values()) == ["[1] Tidal Mixing in the North Sea: A Field Study"] * working


def test_the_users_entry_with_its_parent_and_the_styles_abbreviations(styles):
    Path("refs.bib").write_text(
        "@misc{other, title = {Other}}\n"
        "@inproceedings{mud, author = {Li Ng}, title = {Mud}, crossref = {ponds}}\n"
        "@proceedings{ponds, title = {Ponds}, booktitle = {Ponds}, month = sep, year = 2020}\n"
    )
    shown = listed(styles("--bib", "refs.bib", "--cite", "mud")[1])
    assert shown["abbrv"][1] == "[1] L. Ng. Mud. In Ponds, Sept. 2020."
    assert shown["plain"][1] == "[1] Li Ng. Mud. In Ponds, September 2020."


@pytest.mark.parametrize(
    ("words", "code"),
    [
        (["--bib", "absent.bib"], "file_unreadable"),
        (["--bib", "file", "--gallery", "gallery.html"], "no_entries"),
        (["--cite", "absent"], "key_not_found"),
        (["abbrv", "--gallery", "absent/gallery.html"], "file_unwritable"),
        (["--copy", "file/directory"], "file_unwritable"),
    ],
)
def test_what_is_missing_is_named(words, code, styles):
    Path("file").touch()
    status, output, errors = styles(*words)
    assert (status, output) == (1, "")
    assert errors.endswith(f"[{code}]\n")


@texlive.needs_texlive
def test_a_copied_style_works_without_tex(styles, monkeypatch):
    assert styles("IEEEtranSN", "--copy", "docs/styles")[:2] == (
        0,
        "wrote docs/styles/IEEEtranSN.bst\n",
    )
    original = texlive.styles()["IEEEtranSN"]
    assert Path("docs/styles/IEEEtranSN.bst").read_bytes() == original.read_bytes()
    monkeypatch.setenv("PATH", "")
    monkeypatch.chdir("docs/styles")
    facts, entry = listed(styles("ieee")[1])["IEEEtranSN"]
    assert facts == "project numeric [1]"
    assert entry.startswith("[1] M. R. Hale, T. Quinn, and S. Öyen, “Tidal mixing")


def test_a_copy_has_the_options_built_in(styles, capsys):
    options = ["--option", "names=surname-first", "--option", "label=key", "--option=language=de"]
    assert styles("plain-web", "--copy", "docs", *options) == (0, "wrote docs/plain-web.bst\n", "")
    expected = ("alphabetic [hale1987]", "[hale1987] Hale, M. R., Quinn, T. und Öyen, S. Tidal")
    for words in (["docs/plain-web.bst"], ["plain-web", *options]):
        facts, entry = listed(styles(*words)[1])["plain-web"]
        assert facts.endswith(expected[0]) and entry.startswith(expected[1])


def test_copying_warns_of_options_that_a_style_cannot_take(styles):
    status, _, errors = styles("plain", "--copy", "docs", "--option", "names=initials")
    assert status == 0
    assert errors.endswith("standard styles; use 'plain-web' [style_options_ignored]\n")


def test_copying_keeps_a_file_that_was_edited(styles):
    styles("unsr", "--copy", "docs")
    Path("docs/unsrt-web.bst").write_text("edited")
    Path("docs/unsrt.bst").unlink()
    status, output, errors = styles("unsr", "--copy", "docs")
    assert (status, output) == (1, "wrote docs/unsrt.bst\nalready have docs/unsrtalpha-web.bst\n")
    assert errors.startswith("docs/unsrt-web.bst: error: not replaced")
    assert Path("docs/unsrt-web.bst").read_text() == "edited"


def test_the_gallery_has_the_same_entries_under_each_style(styles):
    assert styles("--gallery", "gallery.html") == (0, "wrote gallery.html\n", "")
    assert styles("--gallery", "-")[1] == Path("gallery.html").read_text("utf-8")
    shown = sections()
    assert list(shown) == sorted(STYLES)
    assert {len(entries(section)) for section in shown.values()} == {3}
    assert entries(shown["alpha"])[2].startswith("[tP05] Ida ter Plas. Dikes and Polders.")
    for section in shown.values():
        targets = {f"#{element.get('id')}" for element in section.iter()}
        assert {a.get("href") for a in section.iter("a") if a.get("href")[0] == "#"} <= targets
    ids = [e.get("id") for section in shown.values() for e in section.iterfind(".//*[@id]")]
    assert len(ids) == len(set(ids)) == 3 * len(STYLES)


@pytest.mark.parametrize(("words", "count"), [([], 10), (["--cite", "*"], 16)])
def test_the_gallery_says_when_it_cuts_a_database(words, count, styles):
    errors = styles("abbrv", "--gallery", "gallery.html", "--bib", str(texlive.SAMPLE), *words)[2]
    assert len(entries(sections()["abbrv"])) == count
    assert ("the first 10 of 16 entries" in errors) == (count == 10)


def test_the_gallery_names_a_macro_that_a_style_needs(styles):
    Path("needy.bst").write_text(TITLES.replace('"} " *', r'"} \fancy " *'))
    styles("needy", "--gallery", "gallery.html")
    problem = "".join(sections()["needy"].find("p").itertext())
    assert problem.startswith("warning: ")
    assert r"\fancy" in problem


def test_text_stays_text_in_the_gallery(styles):
    Path('x"<img src=x>$total.bst').write_text(TITLES)
    Path("x-broken.bst").write_text("FUNCTION {f} { <img> }")
    Path("refs.bib").write_text('@misc{"><img>, title = {<script>1</script>}}')
    styles("x", "--gallery", "gallery.html", "--bib", "refs.bib")
    shown = sections()
    assert entries(shown['x"<img src=x>$total']) == ["[1] <script>1</script>"]
    assert "<img>" in "".join(shown["x-broken"].itertext())
    assert not {e.tag for section in shown.values() for e in section.iter()} & {"img", "script"}


@pytest.mark.needs("chromium")
def test_searching_the_gallery(styles):
    from playwright.sync_api import sync_playwright

    styles("web", "--gallery", "gallery.html")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 360, "height": 700})
        page.goto(Path("gallery.html").absolute().as_uri())
        names = page.locator("section:visible > header h2")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.get_by_role("searchbox").fill("UNSRT")
        assert names.all_inner_texts() == ["unsrt-web", "unsrtalpha-web"]
        page.get_by_role("combobox").select_option("alphabetic")
        assert names.all_inner_texts() == ["unsrtalpha-web"]
        page.get_by_role("combobox").select_option("")
        page.get_by_role("searchbox").fill("et al., 1987")
        assert names.all_inner_texts() == ["apa-web", "authoryear-web"]
        assert page.locator("output").inner_text() == "2 of 7"
        for query, count in (("Garcia", 7), ("211-230", 7), ("oyen author year", 2), ("zzz", 0)):
            page.get_by_role("searchbox").fill(query)
            assert names.count() == count
        assert page.get_by_text("--like").is_visible()


@pytest.mark.parametrize(
    ("reference", "expected"),
    [
        ("Vale, E., Holt, U., 1998. Sheep on hills. Upland Review 12, 45-67.", "elsarticle-harv"),
        ("[4] E. Vale, “Sheep on hills,” Upl. Rev., vol. 12, no. 2, pp. 45–67, 1998.", "IEEEtran"),
        ("Edith Vale and Una Holt. Sheep on hills. Upland Review, 12(2):45–67, 1998.", "plain"),
    ],
)
def test_finding_a_style_by_an_invented_reference(styles, monkeypatch, reference, expected):
    monkeypatch.setenv("PATH", "")
    status, output, _ = styles("--like", reference)
    assert (status, output.split()[0]) == (0, expected)
    assert (f"`sphinx-bst get {expected}`" in output) == (expected != "plain")


@pytest.mark.parametrize("reference", ["", "plain", "word " * 1000])
def test_an_example_must_be_one_reference(styles, reference):
    status, _, errors = styles("--like", reference)
    assert (status, "the text of one reference" in errors) == (1, True)
