"""Old, odd and damaged files in biblatex's .bbl format. The entries are invented."""

import codecs
import random

import pytest

from sphinx_bst.tex.inputs import is_biblatex_bbl
from tests.support.biblatex_files import FORMAT_VERSIONS, HEADER, convert
from tests.tools.fuzz_biblatex import SEEDS, VOCABULARY, check

EXPECTED = (
    "[1] Jean-Luc van der Núñez, Jr. Tides of the Ponds. Pond Letters, pages 1–9, 2020. "
    "https://example.org/a%20b.\n"
)


def entry(key, data="", options=""):
    return f"\\entry{{{key}}}{{misc}}{{{options}}}\n\\field{{title}}{{T}}{data}\n\\endentry\n"


def problems(bibliography):
    return [
        (d.code, d.line) for d in bibliography.diagnostics if d.severity in ("error", "warning")
    ]


@pytest.mark.parametrize("version", FORMAT_VERSIONS)
def test_every_version_of_the_format_is_read(version):
    text = FORMAT_VERSIONS[version]
    assert is_biblatex_bbl(text) and is_biblatex_bbl(text.removeprefix(HEADER))
    bibliography = convert(text)
    assert (bibliography.render("text"), problems(bibliography)) == (EXPECTED, [])


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("latin-1"),
    ],
)
def test_line_ends_and_encodings_make_no_difference(encode):
    assert convert(encode(FORMAT_VERSIONS["3.3"])).render("text") == EXPECTED


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (r"\field{year}{2001}\field{endyear}{}", "T, 2001–."),
        (r"\field{year}{2001}\field{yeardivision}{spring}", "T, Spring 2001."),
        (r"\field{year}{43}\field{dateera}{bce}\true{datecirca}", "T, ca. 44 BCE."),
        (r"\field{year}{in press}", "T, in press."),
        (r"\field{year}{2001}\field{month}{jan}", "T, January 2001."),
        (r"\field{note}{50% of a \{ brace}", "T. 50% of a { brace."),
        (r"\field{abstract}{\unknown @book{x, title = y}}", "T."),
        (r"\field[default][ru]{note}{A}\field[translation][en]{note}{B}", "T. A."),
        (r"\list{organization}{3}{{A}{B}{C}}", "A, B, and C. T."),
        (r"\list{organization}{1}{{A}}\true{moreorganization}", "A et al. T."),
        (r"\name{author}{1}{}{{{}{family={Pond and Weir}}}}", "Pond and Weir. T."),
        (r"\name{author}{1}{}{{{}{family={{Pond} and {Weir}}}}}", "Pond and Weir. T."),
        (r"\name{author}{1}{}{{{}{family={Roy}, suffix={III}}}}", "Roy, III. T."),
    ],
)
def test_values(data, expected):
    bibliography = convert(HEADER + entry("a", data))
    assert (bibliography.render("text"), problems(bibliography)) == (f"[1] {expected}\n", [])


def test_keys_that_bibtex_could_not_tell_apart_or_read_are_kept():
    keys = ["a", "A", "b c", "b-c", "*", "é(1)"]
    bibliography = convert(HEADER + "".join(map(entry, keys)))
    assert [entry.key for entry in bibliography.document.entries] == keys


def test_skipped_entries_are_not_listed():
    options = ["skipbib", "dataonly", "skipbib=false", "skipbiblist=true"]
    bibliography = convert(HEADER + "".join(entry(n, options=o) for n, o in enumerate(options)))
    assert [entry.key for entry in bibliography.document.entries] == ["2", "3"]


def test_a_list_that_sorts_citations_does_not_decide_the_order():
    lists = [r"\datalist[entry]{nyt/sortcite}", entry("b"), entry("a"), r"\datalist[entry]{apa}"]
    bibliography = convert("\n".join([*lists, entry("a"), entry("b")]))
    assert [entry.key for entry in bibliography.document.entries] == ["a", "b"]


def test_damage_costs_only_the_damaged_part():
    damaged = entry("b", r"\field{note}{x {y}\field{year}{2001}")
    bibliography = convert(HEADER + damaged + "\\entry{}\n" + entry("c") + entry("d")[:-10])
    assert bibliography.render("text") == "[1] T, 2001.\n[2] T.\n[3] T.\n"
    assert problems(bibliography) == [("biblatex_syntax", line) for line in (2, 5, 9)]


def test_a_problem_in_an_entry_names_its_line_in_the_file():
    text = HEADER + entry("a") + entry("b", r"\field{note}{\tool{x}}")
    assert problems(convert(text)) == [("unknown_macro", 5)]


def test_a_file_without_entries_gives_a_warning():
    assert problems(convert(HEADER)) == [("empty_bbl", None)]


@pytest.mark.parametrize("seed", range(4))
def test_mutated_files(seed):
    generator = random.Random(seed)
    for _ in range(30):
        text = generator.choice(SEEDS)
        for _ in range(generator.randint(1, 6)):
            start = generator.randrange(len(text))
            end = start + generator.choice([0, 1, 1, 12])
            text = text[:start] + generator.choice([*VOCABULARY, ""]) + text[end:]
        check(text)
