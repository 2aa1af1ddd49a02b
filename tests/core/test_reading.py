"""Files as they are saved. All names and titles are invented."""

import codecs
import random
import unicodedata

import pytest

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.limits import DEFAULT_LIMITS
from sphinx_bst.core.reading import decoded_input, read_text_file


def entry(words):
    return f"@book{{a,\n  year = 2020,\n  title = {{{words}}}\n}}\n"


WESTERN = entry("Café “noir” für José Müller")


def read(data, encoding=None):
    source, diagnostics = decoded_input(data, "refs.bib", encoding)
    return source.text, [(d.code, d.line) for d in diagnostics]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), *(("\ufeff", f"utf-{n}") for n in ["8", "16-le", "16-be", "32-le", "32-be"])],
)
def test_unicode_is_read_without_a_diagnostic(encoding, mark, newline):
    assert read((mark + WESTERN.replace("\n", newline)).encode(encoding)) == (WESTERN, [])


@pytest.mark.parametrize("padding", range(395, 405))
def test_decomposed_accents_are_composed_at_any_position(padding):
    text = "x" * padding + "éệ한" * 3
    assert read(unicodedata.normalize("NFD", text).encode()) == (text, [])


def test_inner_byte_order_marks_and_a_final_ctrl_z_are_removed():
    assert read(2 * (codecs.BOM_UTF8 + WESTERN.encode()) + b"\x1a") == (2 * WESTERN, [])


@pytest.mark.parametrize("words", ["é", "±×÷", "∀∃∈ ⊗⊕ ♠♣", "ÅÄÖÜÉÈ", "王", "Ã©", "😀", "\ufffd"])
@pytest.mark.parametrize("template", ["{}", entry("{}").replace("{a,", "").replace("\n}", "")])
def test_valid_utf8_is_never_taken_for_anything_else(template, words):
    text = template.replace("{}", words)
    assert read(text.encode()) == (text, [])


@pytest.mark.parametrize("words", ["Müller", "Søren Ångström", "“–”", "ÅÄÖÜÉÈ" * 50, "é"])
@pytest.mark.parametrize("padding", [0, 100_000])
def test_windows_1252_is_read_with_a_warning(words, padding):
    text = " " * padding + entry(words)
    assert read(text.encode("cp1252")) == (text, [("doubtful_encoding", 3)])


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1250", "Dvořák, Jiří"),
        ("cp1251", "Иванов"),
        ("cp1254", "Yılmaz, Ayşe"),
        ("cp1255", "כהן, דוד"),
        ("mac-roman", "Café für José Müller"),
        ("gbk", "王, 明"),
        ("euc-kr", "김, 민수"),
        ("cp932", "潮汐研究、山田 太郎"),
        ("iso2022-jp", "潮汐研究"),
        ("utf-16-le", "Tides"),
        ("utf-16-be", "Müller"),
        ("utf-32-le", "Tides"),
    ],
)
def test_any_other_encoding_must_be_named(encoding, words):
    data = entry(words).encode(encoding)
    [problem] = decoded_input(data, "refs.bib", None).diagnostics
    assert problem.severity in ("warning", "error")
    assert "--encoding" in problem.message
    assert read(data, encoding) == (entry(words), [])


def test_the_warning_shows_a_decoded_word():
    [warning] = decoded_input(entry("Søren").encode("cp1252"), "refs.bib", None).diagnostics
    assert "cp1252, which gives 'Søren'" in warning.message


def test_a_declaration_in_the_file_does_not_count():
    text = f"% Encoding: Cp1252\n{WESTERN}"
    assert read(text.encode()) == (text, [])


def test_latin_1_has_the_quotes_of_windows():
    assert read(WESTERN.encode("cp1252"), "latin-1") == (WESTERN, [])


def test_a_byte_order_mark_overrides_a_named_encoding():
    assert read(WESTERN.encode("utf-16"), "cp1252") == (WESTERN, [])


def test_a_named_encoding_wins_over_valid_utf8_with_a_warning():
    assert read(entry("é").encode(), "cp1252") == (entry("Ã©"), [("doubtful_encoding", 3)])


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
def test_bytes_that_are_in_no_unnamed_encoding_are_an_error(mark):
    data = mark + WESTERN.encode() + b"% \x81\n"
    assert read(data) == (WESTERN + "% \ufffd\n", [("undecodable", 5)])


def test_a_stray_byte_after_a_byte_order_mark_spoils_nothing_else():
    data = codecs.BOM_UTF8 + "José ".encode() + b"\xe9"
    assert read(data) == ("José \ufffd", [("undecodable", 1)])


def test_invalid_bytes_are_an_error():
    assert read(entry("é").encode("cp1252"), "ascii") == (entry("\ufffd"), [("undecodable", 3)])


@pytest.mark.parametrize("stray", [b"\xe9", b"\x81", b"\x8d\xff"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_style_or_class_may_have_stray_bytes(tmp_path, stray, encoding):
    (tmp_path / "a.bst").write_bytes(b"% " + stray + "\néd.\n".encode(encoding))
    source, diagnostics = read_text_file(tmp_path / "a.bst", DEFAULT_LIMITS)
    assert (source.text.split("\n")[1], diagnostics) == ("éd.", ())


def test_any_bytes_are_decoded_and_never_garbled_in_silence():
    chance = random.Random(0)
    for _ in range(200):
        data = bytearray(WESTERN.encode(chance.choice(["utf-8", "utf-16", "cp1252"])))
        for _ in range(3):
            data.insert(chance.randrange(len(data)), chance.randrange(256))
        text, problems = read(bytes(data))
        assert text.encode()
        assert problems or "\ufffd" not in text


@pytest.mark.parametrize("ancestor", ["", "||||||| base\nold\n"])
def test_of_a_merge_conflict_the_first_version_is_read_with_an_error(ancestor):
    conflict = f"<<<<<<< HEAD\nours\n{ancestor}=======\ntheirs\n>>>>>>> topic\n"
    text, problems = read(f"a\n{conflict}b\n{conflict}".encode())
    assert text.split() == ["a", "ours", "b", "ours"]
    assert text.split("\n").index("b") == 1 + conflict.count("\n")
    assert problems == [("merge_conflict", 2), ("merge_conflict", 3 + conflict.count("\n"))]


def test_a_rule_of_signs_is_no_merge_conflict():
    text = "<<<<<<<<<<\n=======\n>>>>>>>>>>\n"
    assert read(text.encode()) == (text, [])


def test_a_style_with_a_merge_conflict_is_refused(tmp_path):
    (tmp_path / "a.bst").write_text("<<<<<<< HEAD\nREAD\n=======\nSORT\n>>>>>>> topic\n")
    with pytest.raises(BstError, match="merge conflict"):
        read_text_file(tmp_path / "a.bst", DEFAULT_LIMITS)


@pytest.mark.parametrize("name", ["klingon", "rot13", "zlib", "\0"])
def test_an_unknown_encoding_is_an_error(name):
    with pytest.raises(BstError) as raised:
        decoded_input(b"x", "refs.bib", name)
    assert raised.value.diagnostic.code == "unknown_encoding"
