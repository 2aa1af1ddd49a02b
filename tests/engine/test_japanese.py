"""In Unicode mode, a style that calls is.kanji.str$ gives the result of the real upBibTeX."""

import random
import re

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.core.text import Source
from sphinx_bst.engine import evaluate, load_style
from tests.support import bibtex_jobs, random_inputs, texlive

needs_upbibtex = pytest.mark.needs("upbibtex", "kpsewhich")

WORDS = [*random_inputs.WORDS, *random_inputs.JAPANESE_WORDS * 3]
PRELUDE = random_inputs.PRELUDE + "FUNCTION {kanji} {is.kanji.str$ number}\n"


def assert_same(directory):
    expected = bibtex_jobs.theirs(directory, program="upbibtex")
    assert bibtex_jobs.ours(directory, "--unicode") == expected
    return expected.bbl


@needs_upbibtex
@pytest.mark.parametrize("name", texlive.japanese_styles() or ["jplain"])
def test_real_styles(name, tmp_path):
    for database in [*texlive.japanese_databases(), texlive.kpsewhich("xampl.bib")]:
        bibtex_jobs.write(
            tmp_path, texlive.japanese_styles()[name].read_bytes(), database.read_bytes()
        )
        assert len(assert_same(tmp_path)) > 20


@needs_upbibtex
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("generate", "material"),
    [
        (random_inputs.name_style, WORDS),
        (random_inputs.string_style, WORDS),
        (random_inputs.writing_style, "xあé"),
    ],
    ids=["names", "strings", "lines"],
)
def test_built_in_functions(generate, material, seed, tmp_path):
    style = generate(random.Random(seed), material).replace(random_inputs.PRELUDE, PRELUDE)
    # For an empty string, upBibTeX's chr.to.int$ reads the memory after it.
    style = re.sub(r"chr\.to\.int\$ .* int\.to\.chr\$", "", style)
    bibtex_jobs.write(tmp_path, style)
    assert len(assert_same(tmp_path)) > 100


@needs_upbibtex
def test_the_kind_of_character_at_each_end_of_each_block(tmp_path):
    codes = [*range(0x3000, 0x3010), *range(0xFF00, 0xFFA0), *range(0x2030, 0x2050)]
    ranges = range(0xA0, 0xD800, 16), range(0xF8F0, 0xFB20, 16), range(0x1AFE0, 0x1B200, 16)
    starts = [*ranges[0], *ranges[1], *ranges[2], 0x20000, 0x31350]
    codes += [code for start in starts for code in (start - 1, start)]
    database = "".join(f"@misc{{{code}, title = {{{chr(code)}}}}}\n" for code in {*codes})
    body = "title kanji title add.period$ show title chr.to.int$ number title width$ number"
    bibtex_jobs.write(tmp_path, f"{PRELUDE}FUNCTION {{f}} {{{body}}} READ ITERATE {{f}}", database)
    assert {b"[0]", b"[1]", "[。]".encode(), "[、.]".encode()} <= set(assert_same(tmp_path))


@needs_upbibtex
@pytest.mark.parametrize(
    "title", ["がパ〜".encode("iso2022_jp"), "\ufeffか\u3099ハ\u309a〜".encode()]
)
def test_input_is_converted_to_composed_utf8(title, tmp_path):
    style = f"{PRELUDE}FUNCTION {{f}} {{title show}} READ ITERATE {{f}}"
    bibtex_jobs.write(tmp_path, style, b"@misc{a, title = {%b}}\n" % title)
    assert assert_same(tmp_path)[0].decode() == "[がパ〜]"


@needs_upbibtex
def test_without_unicode_the_command_stays_bibtex(tmp_path):
    style = texlive.japanese_styles()["jplain"].read_bytes()
    bibtex_jobs.write(tmp_path, style, texlive.japanese_databases()[0].read_bytes())
    assert bibtex_jobs.assert_same(tmp_path).status == 2
    assert "this style is for upBibTeX, and needs --unicode" in (tmp_path / "job.blg").read_text()


@needs_upbibtex
def test_a_bibliography_has_japanese_names_in_their_order():
    database, style = texlive.japanese_databases()[0], texlive.japanese_styles()["jplain"]
    bibliography = format_bibliography(database, style=style, cite=["nami", "kiri"])
    text = " ".join(bibliography.render("text").split())
    assert "佐藤一郎, 鈴木花子ほか. 波の研究." in text
    assert "𠮷田霧子, 森太郎, Émile Björk." in text
    assert not [item for item in bibliography.diagnostics if item.severity != "note"]


@needs_upbibtex
def test_a_textual_citation_has_the_family_names():
    database, style = texlive.japanese_databases()[0], texlive.japanese_styles()["jplain"]
    bibliography = format_bibliography(database, style=style)
    cited = [bibliography.cite([key], "citeauthor") for key in ("doro", "kiri", "numa", "hori")]
    assert [" ".join(text.split()) for text in cited] == [
        "伊藤 and Quill",
        "𠮷田 et al.",
        "高橋",
        "湖北大学 池沼研究所",
    ]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("FUNCTION {f} {is.kanji.str$}", True),
        ("FUNCTION {f} {skip$} % is.kanji.str$", False),
        ("FUNCTION {is.kanji.str$} {pop$ #0} FUNCTION {f} {is.kanji.str$}", False),
    ],
)
def test_only_a_call_of_the_built_in_function_makes_a_style_japanese(code, expected):
    style = load_style(Source("style.bst", code))
    assert (style.is_for_upbibtex, style.diagnostics) == (expected, ())


def test_a_fragment_can_call_it():
    result = evaluate(Source("cell", '"波" is.kanji.str$ "波。" add.period$'))
    assert [value.text for value in result.stack] == ["#1", '"波。"']
