"""One case for each way in which BibTeX goes on after a fault, or does what nobody expects."""

import pytest

from tests.support import bibtex_jobs
from tests.support.random_inputs import DUMPING_STYLE, PRELUDE
from tests.support.texlive import needs_texlive

pytestmark = needs_texlive

LONG = '"0123456789"' + " duplicate$ *" * 15
LENGTH = "text.length$ number"

CODE = {
    "a wrong type": '#1 "a" * show "a" #1 + number title note = number #1 text.length$ show',
    "an empty stack": "pop$ * show duplicate$ pop$ swap$ pop$ pop$ write$",
    "leftovers": '"a" #1 note \'skip$ "b" show',
    "a condition that is no integer": '"kept" "x" {"a"} {"b"} if$ show "x" {"x"} {#1} while$ show',
    "assigning to a field": '"x" \'title := title show #1 \'s := s show "x" \'i := i number',
    "functions on the stack": '{"a"} {"b"} swap$ #1 \'i := \'s "x" swap$ := if$ s show',
    "integers of 32 bits": "#2147483647 'i := i #1 + number i i + number #99999999999 number",
    "entry.max$": f"{LONG} 'label := label {LENGTH} entry.max$ number",
    "global.max$": f"{LONG} 's := s {LENGTH} global.max$ number",
    "assigning to global.max$": "#2 'global.max$ := title #1 global.max$ substring$ show",
    "the end of an entry's string": '"a" #127 int.to.chr$ * "b" * \'label := label show',
    "a colon carried over": '"a:" "t" change.case$ show " B" "t" change.case$ show '
    '" B" "t" change.case$ show',
    "a name that starts with a comma": '", Bo" #1 "{<vv>}{(ll)}{f.}" format.name$ show',
    "a hyphen left over for a third comma": '"A B C-D" #1 "{ll}" format.name$ show '
    '"Ash, A, Elm, E" #1 "{ff}" format.name$ show',
    "a name with an open brace": '"Al {b} {c d" #1 "{ff}|{ll}" format.name$ show',
    "a short special character": '"{\\}ada Bo" #1 "{ff}|{vv}" format.name$ show',
    "a line that is never ended": f'{LONG} #1 #100 substring$ write$ " rest" write$',
    "stack$ and top$": '#1 "a" note stack$ "b" top$ "c" show',
}

STYLES = {
    "entry variables outside an entry": f'{PRELUDE}FUNCTION {{f}} {{"a" title cite$ type$ label '
    'call.type$ "b" \'label := "c" missing$ show}\nREAD\nEXECUTE {f}\n',
    "a built-in function as a command": f"{PRELUDE}READ\nITERATE {{newline$}}\nEXECUTE {{pop$}}\n",
    "default.type defined late": f"{PRELUDE}READ\nITERATE {{call.type$}}\n"
    "FUNCTION {default.type} {cite$ show}\nITERATE {call.type$}\n",
    "a type defined after READ": f"{PRELUDE}READ\nFUNCTION {{odd}} {{cite$ show}}\n"
    "FUNCTION {f} {type$ show call.type$}\nITERATE {f}\n",
    "ties in sorting": f"""{PRELUDE}
        FUNCTION {{f}} {{cite$ show cite$ "a" = int.to.str$ 'sort.key$ :=}}
        FUNCTION {{g}} {{"" 'sort.key$ :=}}
        READ ITERATE {{f}} SORT ITERATE {{g}} SORT REVERSE {{f}}""",
    "a function without a body": f'{PRELUDE}FUNCTION {{f}} x\n\nFUNCTION {{g}} {{"a" f}}\n'
    "READ EXECUTE {g}\n",
    "READ before ENTRY": 'FUNCTION {f} {"a" write$ newline$}\nREAD\n\nEXECUTE {f}\n',
    "recursion and unknown words": f'{PRELUDE}FUNCTION {{f}} {{f nothing #x "a"b "c" show}}\n'
    "READ EXECUTE {f}\n",
    "an error before CRLF": DUMPING_STYLE.replace("\n\n", "\r\n").replace("MACRO", "MACRA"),
}

DATABASES = {
    "a repeated key and field": ("*", "@misc{a, title = 1, TITLE = 2}\n@misc{A, title = 3}\n"),
    "undefined strings": ("*", '@string{s = s # "x"}\n@misc{a, title = s # none, other = none}\n'),
    "keys in another case": ("A,b}\n\\citation{B", "@misc{a,}\n@misc{B,}\n"),
    "an unclosed brace": ("*", "@misc{a, year = 1, title = {x}\n@misc{b, title = {y}}\n"),
    "a stray brace in quotes": ("*", '@misc{a, title = "x}y", year = 1}\n@misc{b,}\n'),
    "two entries on the last line": ("*", "@misc{a,}\n@misc{b,} @misc{c,}\n"),
    "the same with CRLF": ("*", "@misc{a,}\r\n@misc{b,} @misc{c,}\r\n"),
    "an entry in a comment": ("*", "@comment{\n@misc{a,}}\n% @misc{b,}\n\n"),
    "a parent before its child": ("b", "@misc{a, year = 1}\n@misc{b, crossref = {a}}\n"),
    "a parent of two": (
        "b,c",
        '@misc{b, crossref="A"}\n@misc{c, crossref="a"}\n@misc{a, year=1}\n',
    ),
    "a grandparent": ("c", '@misc{c, crossref="b"}\n@misc{b, crossref="a"}\n@misc{a, year=1}\n'),
    "a missing parent cited after *": ("*,x", '@misc{a, year=1}\n@misc{b, crossref="x"}\n'),
    "citations around *": ("c,*,A", "@misc{a,}\n@misc{b,}\n@misc{c,}\n"),
}

ENTRIES = "@misc{a, title = {Ash}}\n@odd{b,}\n@misc{c,}\n"


@pytest.mark.parametrize("case", CODE)
def test_code(case, tmp_path):
    bibtex_jobs.write(tmp_path, f"{PRELUDE}FUNCTION {{f}} {{{CODE[case]}}}\nREAD\nITERATE {{f}}\n")
    assert bibtex_jobs.assert_same(tmp_path).bbl != [b""]


@pytest.mark.parametrize("case", STYLES)
def test_styles(case, tmp_path):
    bibtex_jobs.write(tmp_path, STYLES[case], ENTRIES)
    assert bibtex_jobs.assert_same(tmp_path).bbl != [b""]


@pytest.mark.parametrize("case", DATABASES)
def test_databases(case, tmp_path):
    cite, database = DATABASES[case]
    bibtex_jobs.write(tmp_path, DUMPING_STYLE, database, bibtex_jobs.AUX.replace("*", cite))
    assert len(bibtex_jobs.assert_same(tmp_path).bbl) > 3


def test_a_long_field_is_not_cut_on_its_way_into_a_variable(tmp_path):
    style = f"{PRELUDE}FUNCTION {{f}} {{title 's := s {LENGTH}}}\nREAD\nITERATE {{f}}\n"
    bibtex_jobs.write(tmp_path, style, f"@misc{{a, title = {{{'x' * 250_000}}}}}\n")
    assert bibtex_jobs.assert_same(tmp_path).bbl[0] == b"[250000]"


def test_the_width_of_every_character(tmp_path):
    calls = " ".join(f"#{code} int.to.chr$ width$ number" for code in range(128))
    bibtex_jobs.write(tmp_path, f"{PRELUDE}FUNCTION {{f}} {{{calls}}}\nREAD\nEXECUTE {{f}}\n")
    assert bibtex_jobs.assert_same(tmp_path).bbl[ord("W")] == b"[1028]"
