"""Unicode mode works on whole characters, composed or decomposed."""

import unicodedata

import pytest

from sphinx_bst.core.text import Source
from sphinx_bst.database.parser import parse_database
from sphinx_bst.engine import evaluate, format_name, load_style, run_style


def nfc(text):
    return unicodedata.normalize("NFC", text)


def bbl(style_text, database):
    style = load_style(Source("test.bst", style_text))
    return run_style(style, parse_database(Source("refs.bib", database), {}), ["*"]).bbl


@pytest.fixture(params=["NFC", "NFD"])
def spelled(request):
    return lambda text: unicodedata.normalize(request.param, text)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('"Éloïse" #1 #1 substring$', '"É"'),
        ('"Éloïse" #2 global.max$ substring$', '"loïse"'),
        ('"Éloïse" #-2 #2 substring$', '"ïs"'),
        ('"q̃ui" #1 #2 substring$', '"q̃u"'),
        ('"한국어" #2 #1 substring$', '"국"'),
        ('"किताब" #1 #1 substring$', '"कि"'),
        ('"Öyen{é}" text.length$', "#5"),
        ('"Ö{yé}n" #3 text.prefix$', '"Ö{yé}"'),
        ('"ÉTÉ: À ÖL {É}" "t" change.case$', '"Été: À öl {É}"'),
        ('"İÉ ÉTÉ" "t" change.case$', '"İé été"'),
        ('"ΟΔΟΣ Ж" "l" change.case$', '"οδος ж"'),
        ('"été straße" "u" change.case$', '"ÉTÉ STRASSE"'),
        ('"«Été»—l’Île!" purify$', '"Été lÎle"'),
        ('"É" chr.to.int$', "#201"),
        ("#1046 int.to.chr$", '"Ж"'),
        ('"Öß" width$ "{\\O}{\\ss}" width$ =', "#1"),
    ],
)
def test_built_in_functions(code, expected, spelled):
    result = evaluate(Source("cell", spelled(code)))
    assert not result.diagnostics
    assert [nfc(value.text) for value in result.stack] == [nfc(expected)]


def test_entry_max_counts_characters(spelled):
    style = SORTING.replace("title purify$", "title #1 entry.max$ substring$")
    database = parse_database(Source("refs.bib", spelled(f"@misc{{a, title={{{'é' * 600}}}}}")), {})
    diagnostics = run_style(load_style(Source("test.bst", style)), database, ["*"]).diagnostics
    assert [diagnostic.code for diagnostic in diagnostics] == ["unknown_entry_type"]


@pytest.mark.parametrize("code", [-1, 0xD800, 0x110000])
def test_a_number_that_is_no_character(code):
    result = evaluate(Source("cell", f"#{code} int.to.chr$"))
    assert (result.stack[0].text, len(result.diagnostics)) == ('""', 1)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Émile Åsa Ölz", "É.~Å.||Ölz"),
        ("Jean-Étienne à Brassard", "J.-É.|à|Brassard"),
        ("Иван ван Петров", "И.|ван|Петров"),
        ("ʿAbd al-Karīm", "ʿ.|al|Karīm"),
        ("小明 王", "小.||王"),
        ("ნინო ბერიძე", "ნ.||ბერიძე"),
    ],
)
def test_initials_and_particles(name, expected, spelled):
    assert nfc(format_name(spelled(name), "{f.}|{vv}|{ll}")) == expected


def test_a_tie_follows_a_short_word_however_many_bytes_it_has(spelled):
    assert nfc(format_name(spelled("Éa Ölz"), "{ff~}{ll}")) == "Éa~Ölz"


SORTING = """ENTRY {title} {} {}
FUNCTION {key} {title purify$ "l" change.case$ 'sort.key$ :=}
FUNCTION {show} {cite$ write$ newline$}
READ ITERATE {key} SORT ITERATE {show}
"""


def test_accented_letters_sort_where_their_commands_do(spelled):
    titles = ["Zell", "Öyen", "Oz", "Ox", "Łada", "Lb", "Strauß", "Strauta", "Ærø", "Af", "Ad"]
    commands = {"Ö": '{\\"O}', "Ł": "{\\L}", "ß": "{\\ss}", "Æ": "{\\AE}", "ø": "{\\o}"}
    database = "".join(f"@misc{{{n}, title = {{{title}}}}}\n" for n, title in enumerate(titles))
    order = bbl(SORTING, spelled(database))
    assert order == bbl(SORTING, database.translate(str.maketrans(commands)))
    assert [titles[int(n)] for n in order.split()][-4:] == ["Oz", "Strauß", "Strauta", "Zell"]


@pytest.mark.parametrize(
    ("bounds", "code"), [("#128 #224", 0xE6), ("#227 #234", 0xE6), ("#128", ord("李"))]
)
def test_a_style_gets_bytes_if_it_knows_where_utf8_sequences_start(bounds, code):
    style = f"""ENTRY {{title}} {{}} {{}} FUNCTION {{bounds}} {{{bounds}}}
    FUNCTION {{show}} {{title #1 #1 substring$ chr.to.int$ int.to.str$ title * write$ newline$}}
    READ ITERATE {{show}}"""
    assert bbl(style, "@misc{a, title = {李}}") == f"{code}李\n"


def test_lines_break_where_bibtex_breaks_their_bytes():
    result = evaluate(Source("cell", f'"{"第一版 " * 9}" write$ newline$'))
    assert [len(line.split()) for line in result.output.splitlines()] == [8, 1]
