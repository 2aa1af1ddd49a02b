"""Warnings are few, and each is worth reading. All entries are invented."""

import pytest

from sphinx_bst import format_bibliography

ARTICLE = "@article{a, author={Quill, Ada}, title={Tides}, journal={J}, year=2020, FIELDS}"


def shown(text, **options):
    diagnostics = format_bibliography(text=text, **options).diagnostics
    return [d for d in diagnostics if d.severity != "note"]


@pytest.mark.parametrize("repair", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        "",
        " \n\n",
        "% Encoding: UTF-8\n",
        "@Comment{jabref-meta: databaseType:bibtex;\n}\n",
        "This file was created with JabRef 2.3.\nEncoding: UTF8\n",
        '@string{j = "Pond Letters"}\n@preamble{"x"}\n',
    ],
)
def test_an_empty_database_is_silent(tmp_path, text, repair):
    (tmp_path / "refs.bib").write_text(text)
    assert list(format_bibliography(tmp_path / "refs.bib", repair=repair).diagnostics) == []


def test_text_without_entries_is_reported_with_its_line():
    assert [(d.code, d.line) for d in shown("% Notes\n\nQuill, Tides\n")] == [("no_entries", 3)]


@pytest.mark.parametrize("repair", [True, False])
@pytest.mark.parametrize(
    ("fields", "codes"),
    [
        ("funding_details={x}, funding_details={y}", []),
        ("owner=undefined", []),
        ("volume=1, volume=2", ["repeated_field"]),
        ("note=undefined", ["undefined_string"]),
    ],
)
def test_only_fields_that_are_printed_are_reported(fields, codes, repair):
    assert [d.code for d in shown(ARTICLE.replace("FIELDS", fields), repair=repair)] == codes


@pytest.mark.parametrize(
    "fields", ["abstract={MÃ¼ller}", "keywords=mud and silt,\n note={x}", r"file={C:\Pond\a.pdf}"]
)
def test_damage_in_a_field_that_is_never_printed_is_silent(fields):
    assert shown(ARTICLE.replace("FIELDS", fields)) == []


@pytest.mark.parametrize(
    ("field", "fields"),
    [
        ("doi", "doi={pending}"),
        ("doi", "doi={10.5555/a see also}"),
        ("month", "month={2019 SEP}"),
        ("month", "month=jan, month=feb"),
        ("note", "note={MÃ¼ller}"),
        ("note", "note=undefined"),
    ],
)
def test_a_hidden_field_is_not_reported(field, fields):
    text = ARTICLE.replace("FIELDS", fields)
    assert len(shown(text)) == 1
    assert shown(text, style_options={"hide": [field]}) == []


def test_a_repeated_cause_is_reported_once_with_its_count():
    text = "".join(
        f"@misc{{k{n}, author={{Quill, {name}; Reed, Bo}}, title={{Tides}}}}\n"
        for n, name in enumerate(["Ada", "Cy", "Di", "Ed", "Flo"])
    )
    [warning] = shown(text)
    assert "5 times" in warning.message


def test_many_clashes_of_keys_are_one_warning():
    names = ["Quill2025", "Reed2025", "Marsh", "2025"]
    text = "".join(f"@misc{{{n}, author={{A}}, title={{{t}}}}}\n" for n in names for t in "XY")
    [warning] = shown(text)
    assert "4 times" in warning.message
