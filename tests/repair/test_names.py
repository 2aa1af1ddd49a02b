"""How lists of names are read and printed. All names are invented."""

import random

import pytest

from sphinx_bst import format_bibliography
from tests.support.repair_cases import repaired_fields
from tests.support.texlive import needs_texlive


def entry(names, key="a", year=2020):
    return (
        f"@book{{{key}, author = {{{names}}}, title = {{T}}, publisher = {{P}}, year = {year}}}\n"
    )


def shown_codes(diagnostics):
    return [d.code for d in diagnostics if d.severity != "note"]


def read(names, style="plain-web"):
    fields, diagnostics = repaired_fields(entry(names), style)
    return fields["author"], shown_codes(diagnostics)


def printed(*lists, style="abbrv-web"):
    text = "".join(entry(names, f"k{n}", 2000 + n) for n, names in enumerate(lists))
    result = format_bibliography(text=text, style=style)
    return [" ".join(item.text.split()).partition(" T. P")[0] for item in result.entries]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Quill AB and Reed CD", "Quill, A. B. and Reed, C. D."),
        ("Quill AB and Reed JO and Marsh MA", "Quill, A. B. and Reed, J. O. and Marsh, M. A."),
        ("Quill JE and Reed B", "Quill, J. E. and Reed, B."),
        ("Quill A. and Reed B.", "Quill, A. and Reed, B."),
        ("Quill AB Jr and Reed CDF", "Quill, Jr, A. B. and Reed, C. D. F."),
        (r"A. Quill\& B. Reed", "A. Quill and B. Reed"),
        ("Mud and Silt Agency of Fenland", "{Mud and Silt Agency of Fenland}"),
        ("Quill DW", "Quill, D. W."),
        ("Quill A.B.", "Quill, A. B."),
        ("Quill, Ada and Reed C.D.", "Quill, Ada and Reed, C. D."),
        ("Wei LI, Jun WU", "Wei LI and Jun WU"),
        ("Wei LI; Jun WU", "Wei LI and Jun WU"),
        (r"A. Quill \& B. Reed", "A. Quill and B. Reed"),
        ("Ada Quill & Bo Reed", "Ada Quill and Bo Reed"),
        (r"A.~Quill {\&} B.~Reed", "A.~Quill and B.~Reed"),
        (r"Quill, Ada \& Reed, Bo", "Quill, Ada and Reed, Bo"),
        (r"A. Quill, B. Reed \& C. Marsh", "A. Quill and B. Reed and C. Marsh"),
        (r"Ada Quill, Bo Reed, \& Cy Marsh", "Ada Quill and Bo Reed and Cy Marsh"),
        (r"Quill A. \& Reed B.", "Quill, A. and Reed, B."),
        (r"Ada Quill \& Pond Consortium", "Ada Quill and {Pond Consortium}"),
        ("Ada Quill, Bo Reed and Cy Marsh", "Ada Quill and Bo Reed and Cy Marsh"),
        ("Ada Quill, Bo Reed et al.", "Ada Quill and Bo Reed and others"),
        (
            "Ada Quill, Bo Reed, Cy Marsh and Di Fen",
            "Ada Quill and Bo Reed and Cy Marsh and Di Fen",
        ),
        ("Quill, Ada, 1901-1980, author", "Quill, Ada"),
        ("Ada Quill (ed.)", "Ada Quill"),
        ("Ministry of Ponds and Rivers", "{Ministry of Ponds and Rivers}"),
        ("Department of Mud and Pond Services", "{Department of Mud and Pond Services}"),
        ("Pond and River Commission", "{Pond and River Commission}"),
        ("National Pond and River Agency", "{National Pond and River Agency}"),
        ("European Union and Pond Agency", "{European Union} and {Pond Agency}"),
        ("Eastmere General Hospital", "{Eastmere General Hospital}"),
        ("Center, Pond Research", "{Pond Research Center}"),
        ("Quill, Ada and Pond Core Team", "Quill, Ada and {Pond Core Team}"),
        ("Team, Pond Core", "{Pond Core Team}"),
        ("University of Fen, Department of Mud", "{University of Fen, Department of Mud}"),
        ("Ada Quill, Pond Consortium", "Ada Quill and {Pond Consortium}"),
        ("Fen University and Ada Quill", "{Fen University} and Ada Quill"),
    ],
)
def test_a_guess_is_a_warning(written, expected):
    assert read(written) == (expected, ["guessed_repair"])


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        *(
            (f"Ada Quill{et_al}", "Ada Quill and others")
            for et_al in (
                *(r" \emph{et al.}", r" {\em et al.}", r", \textit{et~al}.", r" {\it et al.\/}"),
                *(r" and \emph{et al.}", r"~\etal", " et. al", r" {\emph{et al.}}", r" et\ al."),
            )
        ),
        *(
            (f"Quill, Ada{dates} and Reed, Bo", "Quill, Ada and Reed, Bo")
            for dates in (
                *(", 1901-1980", ", 1901--1980.", ", 1901-", " (1901–1980)", ", b. 1901"),
                *(", d. 1580", ", 1901?-1980", ", ca. 1500-1550", " 1901-1980", ", 427-347 B.C."),
                *(", active 1600", ", -1580", " (1901-....)"),
            )
        ),
        ("Quill, A. B. (Ada Beth), 1901-1980", "Quill, A. B."),
        ("Quill, Ada, 1901", "Quill, Ada"),
        ("Quill, Ada, 19th cent.", "Quill, Ada"),
        ("Quill, Bo, Sir, b.1901", "Quill, Sir, Bo"),
        ("Ada Quill, 1901-1980", "Ada Quill"),
        ("Quill, Ada, Jr., 1901-1980", "Quill, Jr., Ada"),
        (r"Fen \& Marsh", r"{Fen \& Marsh}"),
        (r"Ada Quill \& Sons", r"{Ada Quill \& Sons}"),
    ],
)
def test_a_certain_repair_is_silent(written, expected):
    assert read(written) == (expected, [])


@pytest.mark.parametrize(
    "written",
    [
        "Ada Quill, Bo Reed",
        "Cy Marsh and Lloyd Orme, Mary Ann",
        "Eastmere Water Board",
        "Ada Trust",
        "Arun T.",
        "Wei LI and Arun T.",
        "Ada Quill B.",
        "Fen AG",
    ],
)
def test_a_second_reading_is_reported_and_bibtexs_stays(written):
    assert read(written) == (written, ["doubtful_name"])


@pytest.mark.parametrize(
    "written",
    [
        *("Van Silt, Mary Ann and Cy Marsh", "Quill, Ed.", "Ada Board", "Pond 2000"),
        *("García Lodo, Ana Belén", r"P{\'e}rez Lodo, Ana Luz and Cy Marsh"),
    ],
)
def test_a_right_name_is_left(written):
    assert read(written) == (written, [])


@pytest.mark.parametrize("written", ["Trust, Ada", "Quill, A. and Hospital, Bo C.", "A. B. Panel"])
def test_a_surname_may_be_a_word_of_organisations(written):
    assert read(written) == (written, ["ambiguous_value"])


@pytest.mark.parametrize("style", ["plain-web", "abbrv-web"])
def test_names_in_capitals_and_from_asia_and_organisations_are_left(style):
    given = ["Wei", "Jun", "Bo", "Xiao-Ming", "Van Minh", "Ji Hoon", "Ada", "K. P.", "Yuki"]
    capitals = ["LI", "WU", "XU", "NG", "OH", "MA", "KIM", "ZHU", "ITO", "ANG", "LEE", "WANG"]
    capitals += ["FRY", "ASH", "OTT", "ERB", "QIU", "NGO"]
    whole = ["Sukarno", "{Arun T.}", "{Ministry of Ponds and Rivers}", "{Pond Core Team}", "NASA"]
    chance = random.Random(1)

    def name():
        first, last = chance.choice(given), chance.choice(capitals)
        forms = [f"{first} {last}", f"{last}, {first}", f"{last}, {first}".upper()]
        return chance.choice([*forms, forms[0], forms[0], f"{last} Wei", chance.choice(whole)])

    lists = [" and ".join(name() for _ in range(chance.randint(1, 4))) for _ in range(600)]
    text = "".join(entry(names, f"k{n}", n) for n, names in enumerate(lists))
    result = format_bibliography(text=text, style=style)
    assert [d.message for d in result.diagnostics] == []


@pytest.mark.parametrize(
    ("lists", "expected"),
    [
        (["Quill AB", "Quill AB and Reed CD"], ["A. B. Quill.", "A. B. Quill and C. D. Reed."]),
        (["Arun T.", "Arun T. and Suresh K."], ["T. Arun.", "T. Arun and K. Suresh."]),
        (["Ravi C.V.", "Ada Quill and Ravi C.V."], ["Ravi C.V.", "Ada Quill and Ravi C.V."]),
    ],
)
def test_one_person_has_one_name_in_a_bibliography(lists, expected):
    assert printed(*lists, style="unsrt-web") == expected


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Quill, A.B.", "A. B. Quill"),
        ("Quill, A.B", "A. B. Quill"),
        ("Quill, Ada B.C.", "A. B. C. Quill"),
        ("A.B. Quill", "A. B. Quill"),
        ("A.B.Quill", "A. B. Quill"),
        ("A.Quill", "A. Quill"),
        ("Quill, Jr., A.B.", "A. B. Quill, Jr"),
        ("Quill, A.-B.C.", "A.-B. C. Quill"),
        (r"Quill, {\'E}.B.", "É. B. Quill"),
        (r"Quill, A.\'E.", "A. É. Quill"),
        ("Иванов, И.П.", "И. П. Иванов"),
        ("Quill, DW", "D. W. Quill"),
        ("Quill, AE", "A. E. Quill"),
        ("Quill, JRR", "J. R. R. Quill"),
        ("QUILL, DW", "D. W. QUILL"),
        ("DW Quill", "D. W. Quill"),
        ("Quill, Ada BC", "A. B. C. Quill"),
        ("QUILL, ADA", "A. QUILL"),
        ("Quill, ADA", "A. Quill"),
        ("LI, BO", "B. LI"),
        ("Ada St.Clair", "A. St.Clair"),
        ("{A.B. Fen} and Ada{-}Mae Quill", "A.B. Fen and A.-M. Quill"),
        (r"\textbf{Quill}, \textbf{Ada}", "A. Quill"),
        (r"\textbf{Quill, Ada Beth}", "A. B. Quill"),
        (r"{\textbf{Pond Core Team}} and Bo Reed", "Pond Core Team and B. Reed"),
        (r"{{\textbf{Fen Works}}} and Bo Reed", "Fen Works and B. Reed"),
        (r"{\textsc{Fen Works Inc}} and Bo Reed", "Fen Works Inc and B. Reed"),
        ("<b>Quill</b>, <b>Ada</b>", "A. Quill"),
        (r"\textbf{Ada van Quill}", "A. van Quill"),
        (r"\textcolor{red}{Ada Quill}", "A. Quill"),
        (r"{\bf Ada B. Quill}", "A. B. Quill"),
        (r"\underline{A.} Quill", "A. Quill"),
        (r"Quill, \underline{A.B.}", "A. B. Quill"),
        (r"{\bf Ada Quill} and Bo Reed", "A. Quill and B. Reed"),
        (r"{\bfseries Quill}, {\bfseries Ada}", "A. Quill"),
        (r"\textbf{\underline{Ada Quill}}", "A. Quill"),
        (r"\textbf{\'Eloi M{\"u}ller}", "É. Müller"),
        (r"{\textbf{Ada}} Quill", "A. Quill"),
        (r"\textbf{Jean-Luc Quill*}", "J.-L. Quill*"),
    ],
)
@pytest.mark.parametrize("style", ["abbrv-web", pytest.param("abbrvnat", marks=needs_texlive)])
def test_no_initial_is_lost_or_wrong(written, expected, style):
    assert printed(written, style=style) == [f"{expected}."]


@pytest.mark.parametrize("written", ["Ada Quill and Arun T.", "Weiming E and Bo Li"])
def test_a_reading_that_the_other_names_confirm_fails_no_build(written):
    assert read(written) == (written, ["ambiguous_value"])


@pytest.mark.parametrize("name", [r"{\TeX}", "Ada Quill", "Quill, Ada B.", r"Bo M{\"u}ller"])
def test_a_long_list_with_one_odd_name_is_read(name):
    names = " and ".join([name] * 300)
    assert read(f"{names} and Bo Reed 0002") == (f"{names} and Bo Reed", [])


def test_three_capitals_may_be_a_name():
    assert read("Quill, JAB", "abbrv-web") == ("Quill, JAB", ["ambiguous_value"])


def test_initials_stay_as_typed_if_the_style_does_not_abbreviate():
    assert read("Quill, A.B. and Reed, DW") == ("Quill, A.B. and Reed, DW", [])


def test_a_marked_name_keeps_its_font_its_place_and_its_label():
    text = entry(r"\textbf{Ada Quill}") + entry("Bo Reed", "b")
    first, _ = format_bibliography(text=text, style="alpha-web").entries
    assert (first.key, first.label) == ("a", "Qui20")
    assert "<b>Ada</b> <b>Quill</b>" in first.html


@pytest.mark.parametrize(
    "mark",
    ["*", "**", "†", "$^*$", r"$^{\dagger}$", r"\textsuperscript{*}", r"\dag", r"$^\ddagger$"],
)
@pytest.mark.parametrize(
    "style", ["apa-web", "plain-web", pytest.param("plainnat", marks=needs_texlive)]
)
def test_a_footnote_mark_stays_out_of_citations(mark, style):
    result = format_bibliography(text=entry(f"Reed{mark}, Bo and Ada Quill{mark}"), style=style)
    assert result.cite("a", command="citeauthor").replace("&", "and").split() == [
        "Reed",
        "and",
        "Quill",
    ]
    assert not result.entries[0].text.replace("Reed,", "Reed ").count("Reed ")


def test_works_that_differ_only_in_a_mark_get_letters():
    text = entry(r"Reed$^\dagger$, Bo") + entry("Reed, Bo", "b")
    result = format_bibliography(text=text, style="authoryear-web")
    assert {result.cite(key) for key in "ab"} == {"(Reed, 2020a)", "(Reed, 2020b)"}
