"""amsrefs as people write it by hand. The works are invented."""

import pytest

from sphinx_bst.formatting.writers.html import write_blocks
from tests.support import lualatex
from tests.support.tex_notation import run, shown

TEXT_FIELDS = """
    title subtitle address doi edition eprint fulljournal journal language note number organization
    pages publisher series status type url volume isbn issn
"""
TYPES = """
    article book collection collection.article incollection inproceedings manual misc miscellaneous
    periodical proceedings proceedings.article report techreport thesis unpublished webpage
"""
DEFINITIONS = r"""
    \bib*{parent}{book}{editor={Ed, E.}, title={Parent}, publisher={P}, date={2000}, note={N}}
    \bib*{issue}{article}{journal={J}, volume={3}, date={1990}}
    \DefineName{nn}{Nam, N.}\DefineJournal{jj}{1234}{J.}{Journal}
    \DefinePublisher{pp}{P.}{Press}{Town}
"""


def every_field(prefix=""):
    texts = ", ".join(f"{name}={{{prefix}{name}}}" for name in TEXT_FIELDS.split())
    people = "editor={Ed, E.}, translator={Tr, T.}"
    return f"{texts}, {people}, date={{2001-03-04}}, accessdate={{2005-06-07}}"


#: The type and the fields of entries that also get an author.
WITH_AUTHOR = [
    *((name, every_field() + ", contribution={with an index}") for name in TYPES.split()),
    ("article", f"title={{T}}, book={{{every_field('b')}}}, conference={{{every_field('c')}}}"),
    ("article", f"title={{T}}, journal={{J}}, translation={{{every_field('t')}}}"),
    ("article", "title = {T}, journal ={J}, volume= {3},\n date = {2001-14}"),
    ("article", "title={T}, part={II}, subtitle={S}, number={3}, review={\\MR{123}}, review={R}"),
    ("article", "title={T}, booktitle={B}, publisher={P}, year={2003}, pages={4}"),
    ("article", "title={T}, conference={title={C}, date={1999}}, book={series={S}, volume={3}}"),
    ("article", "title={T}, translation={journal={J}, volume={2}, date={1999}, pages={1--2}}"),
    ("article", "title={T}, translation={journal={J}, volume={2}, language={French}}"),
    ("article", "title={T}, reprint={title={R}, publisher={P}, copula={also in}, note={N}}"),
    ("article", "title={T}, partial={part={I}, subtitle={S}, journal={J}}, partial={part={II}}"),
    ("article", "title={T}, contribution={type={a note}, author={Con, C.}}, contribution={more}"),
    ("article", "title={T}, xref={parent}, pages={4}"),
    ("article", "title={T}, xref={issue}, pages={4}"),
    ("article", "title={T}, book={parent}, pages={4}"),
    ("article", "title={T}, author={nn}, journal={jj}"),
    ("book", "title={T}, author={others}, publisher={pp}, edition={2}, volume={3}"),
    ("book", "title={T}, translation={title={U}, publisher={P}, date={1999}}"),
    (
        "book",
        "TITLE={T}, author={Bee, B., Jr.}, author={Cee, C.}*{inverted={yes}}, author={D}",
    ),
    ("thesis", "title={T}, type={phd}, school={S}, place={A}"),
]
WITHOUT_AUTHOR = [
    ("book", "title={T}, editor={Ed, E.}, editor={Fd, F.}, translator={Tr, T.}"),
    ("book", "title={T}, translator={Tr, T.}"),
    ("book", "title={U}, translator={Tr, T.}"),
    ("book", "title={T}, publisher={P}"),
]


@pytest.mark.needs("lualatex")
def test_every_type_and_field_is_printed_as_in_latex(tmp_path):
    entries = [
        *((name, f"author={{A{n}, B.}}, {fields}") for n, (name, fields) in enumerate(WITH_AUTHOR)),
        *WITHOUT_AUTHOR,
    ]
    items = (f"\\bib{{k{n}}}{{{name}}}{{{fields}}}\n" for n, (name, fields) in enumerate(entries))
    bbl = rf"\begin{{biblist}}{DEFINITIONS}{''.join(items)}\end{{biblist}}"
    (tmp_path / "job.bbl").write_text(bbl)
    pages, failed = lualatex.printed(tmp_path, r"\usepackage{amsrefs}")
    document, diagnostics = run(bbl)
    assert (failed, diagnostics) == (set(), [])
    ours = (lualatex.runs_of(write_blocks(entry.body)) for entry in document.entries)
    differing = [
        (lualatex.text_of(page), lualatex.text_of(runs))
        for page, runs in zip(pages, ours, strict=True)
        if not lualatex.agree(page, runs)
    ]
    assert differing == []


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("title={T}\n journal={J},\n\n date=2001, pages={4}", "<i>T</>, J (2001), 4."),
        ("title={T}, book={Trees}, conference={Bark}", "<i>T</>, Bark, Trees."),
        ("title={T}, reprint={journal={J}, pages={4}}", "<i>T</>; reprinted in J, 4."),
    ],
)
def test_text_is_kept_where_latex_stops_or_drops_it(fields, expected):
    document, diagnostics = run(rf"\bib{{k}}{{article}}{{{fields}}}")
    assert (shown(document.content), diagnostics) == (f"[k] {expected}", [])


@pytest.mark.parametrize(
    ("packages", "labels"),
    [
        ([], ["1", "2", "3"]),
        (["amsrefs_alphabetic"], ["Ame01", "AdC02a", "AdC02b"]),
        (["amsrefs_author_year"], ["", "", ""]),
    ],
)
def test_labels_follow_the_option(packages, labels):
    pair = r"{book}{author={Ames, B.}, author={de Cole, D.}, date={2002}}"
    items = (
        rf"\bib{{a}}{{book}}{{author={{Ames, B.}}, date={{2001}}}}\bib{{b}}{pair}\bib{{c}}{pair}"
    )
    document, _ = run(rf"\begin{{biblist}}{items}\end{{biblist}}", packages=packages)
    assert [shown(entry.label) for entry in document.entries] == labels
    assert document.entries[1].author_year.short_authors == ("Ames and de Cole",)
