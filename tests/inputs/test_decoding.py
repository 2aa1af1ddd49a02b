"""Files as they are saved. All names and titles are invented."""

import codecs
import unicodedata

import pytest

from sphinx_bst.diagnostics import BstError
from sphinx_bst.inputs.decoding import decode


def entry(words):
    return f"@book{{a,\n  year = 2020,\n  title = {{{words}}}\n}}\n"


WESTERN = entry("Café “noir” für José Müller")


def read(data, encoding=None):
    source, diagnostics = decode(data, "refs.bib", encoding)
    return source.text, [(d.code, d.line) for d in diagnostics]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_needs_no_word(encoding, mark, newline):
    assert read((mark + WESTERN.replace("\n", newline)).encode(encoding)) == (WESTERN, [])


@pytest.mark.parametrize("padding", range(395, 405))
def test_decomposed_accents_are_composed_wherever_they_stand(padding):
    text = "x" * padding + "éệ한" * 3
    assert read(unicodedata.normalize("NFD", text).encode()) == (text, [])


def test_marks_between_joined_files_and_the_end_of_a_dos_file_go():
    assert read(2 * (codecs.BOM_UTF8 + WESTERN.encode()) + b"\x1a") == (2 * WESTERN, [])


def test_plain_western_text_in_windows_1252_is_only_noted():
    assert read(WESTERN.encode("cp1252")) == (WESTERN, [("legacy_encoding", 3)])


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", "Søren Ångström på Tromsø"),
        ("cp1250", "Łukasz Wałęsa, Żółć i gęś"),
        ("mac-roman", "Café für José Müller"),
        ("cp850", "Café für José Müller"),
        ("cp1251", "Приливы и отливы в малых прудах северной России"),
        ("koi8-r", "Приливы и отливы в малых прудах северной России"),
        ("cp932", "小さな池における潮の満ち引きについての研究"),
        ("euc-jp", "小さな池における潮の満ち引きについての研究"),
        (
            "gb18030",
            "我们在这个研究中说明了为什么中国的小池塘也会有潮汐，以及人们对这一问题的不同看法",
        ),
    ],
)
def test_a_guess_is_reported(encoding, words):
    assert read(entry(words).encode(encoding)) == (entry(words), [("doubtful_encoding", 3)])


def test_a_guess_shows_what_it_gives_and_what_to_do():
    _, [warning] = decode(entry("Søren").encode("cp1252"), "refs.bib")
    assert "cp1252, which gives 'Søren'" in warning.message
    assert "--encoding" in warning.message


@pytest.mark.parametrize(
    ("declaration", "encoding"),
    [
        ("% Encoding: ISO8859_2", "iso8859-2"),
        ("% -*- coding: cp1250 -*-", "cp1250"),
        ("% !TeX encoding = ISO-8859-2", "iso8859-2"),
        ("%% Saved with string encoding Central European (Windows Latin 2)", "cp1250"),
    ],
)
def test_a_declared_encoding_is_believed(declaration, encoding):
    text = f"{declaration}\n{entry('Čech')}"
    assert read(text.encode(encoding)) == (text, [])


def test_a_stale_declaration_yields_to_utf8():
    text = f"% Encoding: Cp1252\n{WESTERN}"
    assert read(text.encode()) == (text, [])


def test_a_named_encoding_is_used():
    assert read(entry("Čech").encode("cp1250"), "cp1250") == (entry("Čech"), [])


def test_latin_1_has_the_quotes_of_windows():
    assert read(WESTERN.encode("cp1252"), "latin-1") == (WESTERN, [])


def test_a_mark_outweighs_a_named_encoding():
    assert read(WESTERN.encode("utf-16"), "cp1252") == (WESTERN, [])


def test_utf8_read_under_another_name_is_reported():
    assert read(entry("é").encode(), "cp1252") == (entry("Ã©"), [("doubtful_encoding", 3)])


def test_a_file_that_is_not_the_named_utf8_is_reported():
    assert read(WESTERN.encode("cp1252"), "utf-8") == (WESTERN, [("doubtful_encoding", 3)])


def test_bytes_that_mean_nothing_are_an_error():
    assert read(entry("é").encode("cp1252"), "ascii") == (entry("\ufffd"), [("undecodable", 3)])


def test_windows_text_pasted_into_utf8_is_found():
    data = WESTERN.encode() + entry("Müller").encode("cp1252")
    assert read(data) == (WESTERN + entry("Müller"), [("doubtful_encoding", 7)])


@pytest.mark.parametrize("name", ["klingon", "rot13", "zlib", "\0"])
def test_what_is_no_encoding_is_refused(name):
    with pytest.raises(BstError) as raised:
        decode(b"x", "refs.bib", name)
    assert raised.value.diagnostic.code == "unknown_encoding"
