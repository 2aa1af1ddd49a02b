"""Repair leaves alone what is right. All entries here are invented."""

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.core.reading import Input, read_file
from sphinx_bst.database.catalog import Catalog
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import run_style
from sphinx_bst.formatting.options import Options
from sphinx_bst.repair import RepairLevel
from sphinx_bst.repair.codes import RepairCode
from tests.support.repair_cases import style_named
from tests.support.texlive import SAMPLE, kpsewhich, needs_texlive

RIGHT_FIELDS = {
    "author": [
        r"Ford, Jr., Henry and {Barnes, Reed; Noble} and M{\"u}ller, J{\"o}rg",
        "ter Plas Reed, Sr., Ida Ada and others",
        r"{Fen \& Marsh} and Quill, A.~B.",
        "{family=none}",
        "St. Clair, J. Ada and {Bo Reed, Jr.} and de la Quill, Jr. and {山田 太郎}",
        "A. Quill and B. Reed and Van Silt, IV and J. Fen, A. B.",
        "Fen AG",
        "Fen AG and Ada Quill",
        "Quill III, Ada B and Malcolm X",
        "A[da] Quill and Bo{-}ram Reed and {Cy Silt Jr.}",
        "Et Al Quill and Åsa Îlot and Ângelo Ávila",
    ],
    "title": [
        r"$a_1 + b^2$ and \(c_1\) and \ensuremath{d_2} and $$e_3$$",
        r"$\mbox{$a_1$}_2$ at $2\times$10, $5$ or $6$, and $2 + $3",
        r"$a<b$, $c>d$ and $a <i> b$",
        r"40\% of \$5 \& \#3 a\_b",
        r"{\em Rana} and \emph{Bufo} in \"Osterreich by \O{}rsted",
        r"{\LaTeX} and {$\Lambda$}",
        "A pore of 25 Å² and 90 Å³ in “IRMÃ”",
        r"On $\{$0,1$\}$-matrices",
        "The $<$title$>$ and $<$/title$>$ tags",
        r"\$HOME\_DIR and \$PATH, or \$5 and \$6",
        r"From \$5 per m\^{}2 to \$10",
        r"$2 log n$ and $1, 2$ 3 times, $2 x$ 4",
        "The <table> tag and an unclosed <i>",
    ],
    "note": [
        r"See \cite{a_b} and \cite[p.~3]{c&d}",
        r"\url{https://example.org/a_b%20c#d$e}",
        r"\href{https://example.org/a_b%20c}{here}",
        r"\verb|a_b%c$| and \path=https://example.org/a_b=",
        r"\def\x#1{#1}\x{a}",
        r"\begin{tabular}{ll}a & b\end{tabular}",
        r"R\&D; AT\&T;",
        "%%CITATION = ARXIV:2101.00001;%%",
    ],
    "month": ["March", "Spring", "10~January", "January/February", "Mai", "13"],
    "year": ["2020", "1999--2001", "2020-21", "forthcoming", r"{\noopsort{1973b}}1973"],
    "edition": ["Second", "2nd", "Revised", "2020"],
    "pages": ["1--9", "1-9", "12+", "e1007"],
}


@pytest.mark.parametrize(
    ("field", "value"), [(field, v) for field, values in RIGHT_FIELDS.items() for v in values]
)
def test_a_right_field_is_left(field, value):
    fields = {"author": "Quill, Ada", "title": "Tides", "publisher": "P", field: value}
    text = "@inbook{a," + ",".join(f"{name}={{{text}}}" for name, text in fields.items()) + "}"
    result = format_bibliography(text=text, style="plain")
    assert [d.message for d in result.diagnostics if "repair" in d.code] == []
    assert result.bbl == format_bibliography(text=text, style="plain", repair=False).bbl


@needs_texlive
@pytest.mark.parametrize("style", ["plain", "alpha", "plainnat", "IEEEtran", "apsrev4-2"])
@pytest.mark.parametrize("database", ["xampl.bib", SAMPLE])
def test_a_classic_database_gives_the_same_bbl(database, style):
    path = kpsewhich(database)
    source = read_file(path, Options()).source
    loaded = style_named(style)
    plain = parse_database(source, loaded.macros)
    keys = [record.key for record in plain.records]
    repaired = Catalog([Input(source)], loaded, level=RepairLevel.DAMAGE).select(keys)
    assert run_style(loaded, repaired, keys).bbl == run_style(loaded, plain, keys).bbl


@needs_texlive
@pytest.mark.parametrize("database", ["texgraph.bib", "IEEEexample.bib"])
def test_entries_that_no_rule_reports_give_the_same_bbl(database):
    style = style_named("plainnat")
    source = read_file(kpsewhich(database), Options()).source
    plain = parse_database(source, style.macros)
    repaired = Catalog([Input(source)], style)
    everything = repaired.select([record.key for record in plain.records])
    touched = {d.key for d in everything.diagnostics if d.code.upper() in RepairCode.__members__}
    touched |= {d.key for d in everything.diagnostics if d.code == "private_text_left_out"}
    keys = [r.key for r in plain.records if not touched & {r.key, r.fields.get("crossref")}]

    assert touched
    assert len(keys) > 40
    assert run_style(style, repaired.select(keys), keys).bbl == run_style(style, plain, keys).bbl
