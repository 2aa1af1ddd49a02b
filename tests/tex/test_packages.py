"""What the recordings do not show of the packages. The works are invented."""

from pathlib import Path

import pytest

from sphinx_bst.tex import library
from tests.support.tex_notation import entry, run, shown


def test_every_package_file_is_used():
    files = {path.stem for path in Path(library.__file__).with_name("packages").glob("*.tex")}
    named = {package.name for package in library.PACKAGES}
    assert files == named | {*library.FALLBACKS, "latex", "numbers"}


def test_a_style_hint_loads_its_package():
    assert entry(r"\BIn{} \BPGS", style="apacite") == ("In pp.", [])


@pytest.mark.parametrize(
    ("preamble", "expected"),
    [
        (None, "Große Zahlen and 2nd ed."),
        (r"\usepackage[ngerman,english]{babel}", "Große Zahlen und 2. Aufl."),
    ],
)
def test_babelbib_has_the_words_of_loaded_languages(preamble, expected):
    words = r"\btxifchangecase{große zahlen}{Große Zahlen} \btxandlong{} \btxeditionnumshort{2}{.}"
    text, diagnostics = entry(rf"\btxselectlanguage{{ngerman}}{words}", preamble=preamble)
    assert (text.replace("~", " "), diagnostics) == (expected, [])


def test_jurabib_prints_the_address_that_latex_has_after_its_second_run():
    source = r"\bibitem[{A}]{k}\jburldef{k}{http://a.org/%41}\jbbibargs{}{}{}{T\jburluse{k}}{}"
    expected = "[k] T ⟨URL: <a http://a.org/%41><tt>http://a.org/%41</></>⟩"
    assert shown(run(source)[0].content) == expected


def test_achicago_moves_a_stop_inside_the_quotation():
    source = r"\bibitem[\SCcite{A}{1}]{k}\Wrapquotes{A}. \Wrapquotes{B?}. \Wrapquotes{C};"
    assert shown(run(source)[0].content) == "[k] “A.” “B?”. “C”;"


@pytest.mark.parametrize(
    ("kind", "fields", "expected"),
    [
        (
            "article",
            "subtitle={S}, journal={J}, volume={1}, date={2001-03-04}, number={2}, "
            "status={to appear}, language={French}, note={N}, review={\\MR{12}}",
            "<i>T: S</>, J <b>1</> (March 4, 2001), no.~2, to appear (French). N. MR12",
        ),
        (
            "article",
            "conference={title={C}, address={Rome}, date={1999}}, "
            "book={title={B}, series={S}, volume={3}, editor={Ed, E.}}, pages={1--2}",
            "<i>T</>, C (Rome, 1999), B (E. Ed, ed.), S, vol.~3, pp.~1–2.",
        ),
        (
            "book",
            "edition={2}, editor={Ed, E.}, translator={Tr, A.}, publisher={P}, date={2001}",
            "<i>T</>, 2nd ed. (E. Ed, ed.), translated by A. Tr, P, 2001.",
        ),
        ("thesis", "type={phd}, organization={O}, date={2001}", "<i>T</>, Ph.D. Thesis, O, 2001."),
        ("incollection", "xref={parent}, pages={3}", "<i>T</>, Parent, 2000, pp.~3."),
    ],
)
def test_amsrefs_as_written_by_hand(kind, fields, expected):
    parent = r"\bib*{parent}{book}{title={Parent}, date={2000}}"
    document, diagnostics = run(
        rf"{parent}\bib{{k}}{{{kind}}}{{author={{Ames, Bo}}, title={{T}}, {fields}}}"
    )
    assert (shown(document.content), diagnostics) == (f"[k] Bo Ames, {expected}", [])


@pytest.mark.parametrize(
    ("style", "labels"),
    [(None, ["1", "2", "3"]), ("amsra", ["Ame01", "AdC02a", "AdC02b"]), ("amsry", ["", "", ""])],
)
def test_amsrefs_labels_follow_the_style(style, labels):
    pair = r"{book}{author={Ames, B.}, author={de Cole, D.}, date={2002}}"
    items = (
        rf"\bib{{a}}{{book}}{{author={{Ames, B.}}, date={{2001}}}}\bib{{b}}{pair}\bib{{c}}{pair}"
    )
    document, _ = run(rf"\begin{{biblist}}{items}\end{{biblist}}", style=style)
    assert [shown(entry.label) for entry in document.entries] == labels
    assert document.entries[1].author_year.short_authors == ("Ames and de Cole",)
