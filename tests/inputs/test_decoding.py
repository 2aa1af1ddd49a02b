"""Files as they are saved. All names and titles are invented."""

import codecs
import unicodedata

import pytest

from sphinx_bst.core.decoding import decode
from sphinx_bst.core.diagnostics import BstError


def entry(words):
    return f"@book{{a,\n  year = 2020,\n  title = {{{words}}}\n}}\n"


WESTERN = entry("Café “noir” für José Müller")


def read(data, encoding=None):
    source, diagnostics = decode(data, "refs.bib", encoding)
    return source.text, [(d.code, d.line) for d in diagnostics]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_without_a_diagnostic(encoding, mark, newline):
    assert read((mark + WESTERN.replace("\n", newline)).encode(encoding)) == (WESTERN, [])


@pytest.mark.parametrize("padding", range(395, 405))
def test_decomposed_accents_are_composed_at_any_position(padding):
    text = "x" * padding + "éệ한" * 3
    assert read(unicodedata.normalize("NFD", text).encode()) == (text, [])


def test_inner_byte_order_marks_and_a_final_ctrl_z_are_removed():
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
        ("cp1251", "Иванов"),
        ("cp1251", "Шевченко, Київ"),
        ("cp1251", "ПРИЛИВЫ И ОТЛИВЫ В МАЛЫХ ПРУДАХ, Петров, Наука"),
        ("koi8-r", "Иванов"),
        ("gbk", "王小明"),
        ("gbk", "潮汐研究"),
        ("gbk", "陈伟 and 李华"),
        ("big5", "臺灣池塘的潮汐研究"),
        ("cp949", "연못의 조석에 관한 연구"),
        ("cp932", "潮汐研究 山田 太郎"),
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


def test_a_guess_shows_a_decoded_word_and_the_option_to_use():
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
def test_a_declared_encoding_is_used(declaration, encoding):
    text = f"{declaration}\n{entry('Čech')}"
    assert read(text.encode(encoding)) == (text, [])


def test_valid_utf8_overrides_a_declaration():
    text = f"% Encoding: Cp1252\n{WESTERN}"
    assert read(text.encode()) == (text, [])


def test_a_named_encoding_is_used():
    assert read(entry("Čech").encode("cp1250"), "cp1250") == (entry("Čech"), [])


def test_latin_1_has_the_quotes_of_windows():
    assert read(WESTERN.encode("cp1252"), "latin-1") == (WESTERN, [])


def test_a_byte_order_mark_overrides_a_named_encoding():
    assert read(WESTERN.encode("utf-16"), "cp1252") == (WESTERN, [])


def test_utf8_read_under_another_name_is_reported():
    assert read(entry("é").encode(), "cp1252") == (entry("Ã©"), [("doubtful_encoding", 3)])


def test_a_file_that_is_not_the_named_utf8_is_reported():
    assert read(WESTERN.encode("cp1252"), "utf-8") == (WESTERN, [("doubtful_encoding", 3)])


def test_invalid_bytes_are_an_error():
    assert read(entry("é").encode("cp1252"), "ascii") == (entry("\ufffd"), [("undecodable", 3)])


def test_windows_text_pasted_into_utf8_is_found():
    data = WESTERN.encode() + entry("Müller").encode("cp1252")
    assert read(data) == (WESTERN + entry("Müller"), [("doubtful_encoding", 7)])


@pytest.mark.parametrize("name", ["klingon", "rot13", "zlib", "\0"])
def test_an_unknown_encoding_is_an_error(name):
    with pytest.raises(BstError) as raised:
        decode(b"x", "refs.bib", name)
    assert raised.value.diagnostic.code == "unknown_encoding"
