"""What the style is given for one damaged field, and what the user is told. All are invented."""

import pytest

from sphinx_bst import format_bibliography
from tests.support.repair_cases import repaired_fields
from tests.support.texlive import needs_texlive

#: Each list of names, and how it is read, with a warning.
GUESSED_NAMES = {
    "Quill A.B. and Reed B.": "Quill, A. B. and Reed, B.",
    "Quill AB, Reed B, Marsh DE": "Quill, A. B. and Reed, B. and Marsh, D. E.",
    "Quill A., van der Reed B.-C. and Fen D.": "Quill, A. and van der Reed, B.-C. and Fen, D.",
    "Иванов И.И., Петров П.П.": "Иванов, И. И. and Петров, П. П.",
    r"Quill, A. B., Reed, B., \& Marsh, D.": "Quill, A. B. and Reed, B. and Marsh, D.",
    "Quill, Ada, Reed, Bo, Marsh, Di": "Quill, Ada and Reed, Bo and Marsh, Di",
    "Quill, Ada, Bo Reed, and Cy Marsh": "Quill, Ada and Bo Reed and Cy Marsh",
    "A. Quill, B. Reed": "A. Quill and B. Reed",
    "Ada Quill, Bo C. Reed": "Ada Quill and Bo C. Reed",
    "Ada Quill, Bo Reed, Cy Marsh et al.": "Ada Quill and Bo Reed and Cy Marsh and others",
    "山田 太郎，佐藤 花子、高橋 誠": "{山田 太郎} and {佐藤 花子} and {高橋 誠}",
    "张三, 李四, 王五": "张三 and 李四 and 王五",
    "김, 철수, 이, 영희": "{김철수} and {이영희}",
}
#: For each field, values that are repaired without a warning. None means that it is left out.
REPAIRS = {
    "author": {
        "Fen Works Co., Ltd. and Quill, Ada": "{Fen Works Co., Ltd.} and Quill, Ada",
        r"Fen, GmbH \& Co. KG": r"{Fen, GmbH \& Co. KG}",
        "Quill, Ada, PhD": "Quill, PhD, Ada",
        "family=Orme, given=Luc, prefix=d’, useprefix=true": "{d’Orme}, Luc",
        "given=Bo, family=Quill, suffix=III, juniorcomma=true": "Quill, III, Bo",
        "山田, 太郎 and 王, 小明 and 김 철수": "{山田 太郎} and {王小明} and {김 철수}",
        "{山田}, {太郎} and 佐々木\u3000花子": "{山田 太郎} and {佐々木 花子}",
    },
    "month": {"2020 SEP 8": "September 8", "SEP 2020": "September", "09/2020": "September"},
    "edition": {"2nd edn.": "2nd", "1st ed. 2019": "1st", "Second Edition": "Second"},
    "pages": {"1--n/a": "1", "n/a--n/a": None},
    "doi": {
        "S01-2(03)4 [pii] 10.5555/a.7 [doi]": "10.5555/a.7",
        "10.5555/a.7 Artn 12": "10.5555/a.7",
        "Doi: 10.5555/a.7.": "10.5555/a.7",
        "https://doi.org/10.5555%2Fa%281%29": "10.5555/a(1)",
        "10.5555/1$<$3::AID$>$4": "10.5555/1<3::AID>4",
        "n/a": None,
    },
    "url": {
        "<Go to ISI>://WOS:0001": None,
        "files/12/a.pdf https://example.org/a": "https://example.org/a",
        "http://www. example. org/a/b. html": "http://www.example.org/a/b.html",
    },
}
#: Each title or note, and the text that a reader sees.
TEXTS = {
    r"An $ O (n$\backslash$log n) $ sort": "An O (n log n) sort",
    r"On $$\backslash$mathbb $\{$R$\}$\^{} n $": "On ℝⁿ",
    r"On \$\$B\^{}0\$\$ mesons": "On B⁰ mesons",
    r"On \${{R}}\_2\$, \${{SU}}(2)\$ and \${{N}}=4\$": "On R₂, SU(2) and N = 4",
    r"On \$\textbackslash{{Lambda}}\$": "On Λ",
    r"With \textbackslash textsc\{{{PondNet}}\} too": "With PondNet too",
    r"In \ensuremath{<}ASTROBJ\ensuremath{>}M31\ensuremath{<}/ASTROBJ\ensuremath{>}": "In M31",
    "Growth of<i>Rana</i>in ponds and in<i>vitro</i>": "Growth of Rana in ponds and in vitro",
    "On CO<sub>2</sub>and<sup>13</sup>C": "On CO2 and 13C",
    "On <i>cis</i>platin": "On cisplatin",
    r"The {\"}wet{\"} way": "The “wet” way",
    r"See Papers\Fen\Quill.pdf now": r"See Papers\Fen\Quill.pdf now",
}
BOOK = {"author": "Quill, Ada", "title": "Tides", "publisher": "P", "year": "2020"}


def entry(fields, entry_type="book", key="a"):
    return f"@{entry_type}{{{key}, {', '.join(f'{n} = {{{v}}}' for n, v in fields.items())}}}\n"


def shown_codes(diagnostics):
    return [d.code for d in diagnostics if d.severity != "note"]


def printed(text, style="plain-web", **options):
    result = format_bibliography(text=text, style=style, **options)
    assert shown_codes(result.diagnostics) == []
    return " | ".join(" ".join(item.text.split()) for item in result.entries)


@pytest.mark.parametrize(("written", "expected"), GUESSED_NAMES.items())
def test_a_guess_about_names_is_a_warning(written, expected):
    fields, diagnostics = repaired_fields(entry({"author": written}))
    assert (fields["author"], shown_codes(diagnostics)) == (expected, ["guessed_repair"])


@pytest.mark.parametrize(
    ("field", "written"),
    [
        ("month", "2019 December"),
        ("doi", "pending"),
    ],
)
def test_an_ambiguous_value_is_left_and_reported(field, written):
    fields, diagnostics = repaired_fields(entry(BOOK | {field: written}))
    assert (fields[field], shown_codes(diagnostics)) == (written, ["ambiguous_value"])


@pytest.mark.parametrize(
    ("field", "written", "expected"),
    [(field, *pair) for field, pairs in REPAIRS.items() for pair in pairs.items()],
)
def test_a_certain_repair_is_only_a_note(field, written, expected):
    fields, diagnostics = repaired_fields(entry(BOOK | {field: written}))
    assert (fields.get(field), shown_codes(diagnostics)) == (expected, [])


@pytest.mark.parametrize(("written", "expected"), TEXTS.items())
def test_damaged_text_is_printed_as_it_was_meant(written, expected):
    assert printed(entry({"key": "k", "note": written}, "misc")) == f"{expected}."


@pytest.mark.parametrize(
    ("doi", "url"),
    [
        ("example.org/article/5", "https://example.org/article/5"),
        ("arXiv:2101.00001", "https://arxiv.org/abs/2101.00001"),
    ],
)
def test_another_link_in_doi_moves_to_url(doi, url):
    fields, _ = repaired_fields(entry(BOOK | {"doi": doi}))
    assert (fields.get("doi"), fields["url"]) == (None, url)


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("note", "doi:10.5555/x"),
        ("note", r"\doi{10.5555/X}"),
        ("note", "Draft, https://doi.org/10.5555/x"),
        ("howpublished", "DOI: 10.5555/x"),
    ],
)
def test_a_repeated_doi_is_printed_once(field, text):
    assert printed(entry(BOOK | {"doi": "10.5555/x", field: text}, "misc")).count("10.5555") == 1


def test_a_doi_stays_in_the_note_if_the_style_prints_no_other():
    fields = BOOK | {"doi": "10.5555/x", "note": "doi:10.5555/x"}
    assert "doi:10.5555/x" in printed(entry(fields), "plain")


@pytest.mark.parametrize(
    ("entry_type", "fields", "expected"),
    [
        ("inbook", {"journal": "Ponds", "pages": "1--2"}, "In Ponds, pages 1–2. P"),
        ("newspaper_article", {"journal": "Fen Times"}, "Fen Times"),
        ("generic", {"journal": "Fen Times"}, "Fen Times"),
        ("book", {"city": "Ely"}, "P, Ely"),
        ("phdthesis", {}, "PhD thesis, P"),
        ("manual", {}, "Tides. P"),
        ("periodical", {"volume": "3"}, "Volume 3"),
        ("misc", {"eprint": "1/2", "eprinttype": "hdl"}, "https://hdl.handle.net/1/2"),
        ("book", {"note": "Submitted", "pubstate": "submitted"}, "2020. Submitted."),
    ],
)
def test_a_foreign_type_or_field_is_printed_once(entry_type, fields, expected):
    text = printed(entry(BOOK | fields, entry_type), "plain")
    assert text.count(expected) == 1
    assert "Submitted. Submitted" not in text


def test_a_set_is_listed_only_if_it_is_cited_by_key():
    text = "@set{s, entryset={a,b}}\n" + entry(BOOK) + entry(BOOK | {"title": "Ebb"}, key="b")
    assert [item.key for item in format_bibliography(text=text, style="unsrt")] == ["a", "b"]
    assert printed(text, "unsrt", cite=["s"]).startswith("Ada Quill. Tides. P, 2020. See also [2]")


@needs_texlive
def test_works_after_the_26th_get_two_letters():
    text = "".join(entry(BOOK | {"title": f"T{n:02}"}, key=f"k{n:02}") for n in range(29))
    years = [item.rpartition(", ")[2] for item in printed(text, "plainnat").split(" | ")]
    assert years[:2] + years[-4:] == ["2020a.", "2020b.", "2020z.", "2020aa.", "2020ab.", "2020ac."]


@needs_texlive
@pytest.mark.parametrize("names", ["山田, 太郎", "山田\u3000太郎，佐藤 花子、高橋 誠"])
def test_a_style_for_upbibtex_gets_names_as_they_are_typed(names):
    fields, diagnostics = repaired_fields(entry(BOOK | {"author": names}), "jplain")
    assert (fields["author"], diagnostics) == (names, [])


@needs_texlive
def test_a_literal_et_al_after_many_names_is_not_printed_as_others():
    names = " and ".join([*(f"{letter}ell, A." for letter in "BCDFHNST"), "et al."])
    text = printed(entry(BOOK | {"author": names}), "apacite")
    assert "et al." in text
    assert "others" not in text


def test_with_a_template_damage_is_repaired_but_no_text_is_added(tmp_path):
    template = tmp_path / "paper.tex"
    template.write_text(r"\documentclass{article}\begin{document}\end{document}")
    fields = {"author": "Quill, Ada", "title": "Mud &amp; silt", "date": "2020"}
    extras = {"subtitle": "A guide", "url": "https://example.org/a", "addendum": "Draft"}
    text = entry(fields | extras, "online")
    assert printed(text, "plain", template=template) == "Ada Quill. Mud & silt, 2020."
    assert all(extra in printed(text, "plain") for extra in extras.values())
