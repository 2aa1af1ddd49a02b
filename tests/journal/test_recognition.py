"""Which family a ``.bst`` or a ``.bbl`` is recognised as."""

import re
import shutil

import pytest

from sphinx_bst import format_bibliography, read_bbl
from sphinx_bst.journal.families import recognise_bbl, recognise_style
from sphinx_bst.styles import builtin_styles
from tests.support import texlive
from tests.support.texlive import SAMPLE, needs_texlive

#: All the styles of TeX Live that belong to a family.
TEX_LIVE = {
    "aas": "aasjournal",
    "achicago": "achicago",
    "acm": "ACM-Reference-Format",
    "acs": "achemso biochem",
    "agricultural-economics": "ajae",
    "agu": "agu agu04 agufull agufull04",
    "aiaa": "aiaa",
    "ams": "amsplain babamspl",
    "amsrefs-alphabetic": "amsra",
    "amsrefs-author-year": "amsry",
    "amsrefs-short": "amsrs",
    "inlinebib": "inlinebib",
    "marketing-research": "adfathesis jmr",
    "apa": "apacann apacannx apacite apacitex",
    "asce": "ascelike",
    "asme": "asmeconf",
    "asme-journals": "asmejour",
    "authordate": "authordate1 authordate2 authordate3 authordate4",
    "beilstein": "bjnano",
    "cascadilla": "cascadilla",
    "cell": "cell jbact jmb",
    "condensed-matter-physics": "cmpj",
    "elsevier-author-year": "cas-model2-names elsarticle-harv",
    "elsevier-numbered": "elsarticle-num-names elsarticle-num",
    "harvard": "apsr jphysicsB",
    "harvard-natbib": "agsm kluwer xagsm",
    "ieee": "IEEEtran IEEEtranS IEEEtranM",
    "ieee-alphabetic": "IEEEtranSA",
    "ieee-natbib": "IEEEtranN IEEEtranSN IEEEtranMN",
    "iop": "iopart-num",
    "journal-of-neuroscience": "jneurosci",
    "jss": "jss2",
    "kluwer-named": "klunamed",
    "kluwer-numbered": "klunum",
    "mnras": "mnras",
    "mslapa": "mslapa",
    "nature": "naturemag naturemagdoi",
    "pnas": "pnas2009",
    "prtec": "prtec",
    "quantum": "quantum",
    "revtex-aip": "aapmrev4-2 aipnum4-2",
    "revtex-aip-4-1": "aipnum4-1",
    "revtex-aip-author-year": "aipauth4-2 aipauth4-1",
    "revtex-aps": "apsrev4-2",
    "revtex-aps-4-0": "apsrevM apsrev",
    "revtex-aps-4-1": "apsrev4-1",
    "revtex-rmp": "apsrmp4-2",
    "revtex-rmp-4-0": "apsrmpM apsrmp",
    "revtex-rmp-4-1": "apsrmp4-1",
    "rsc-package": "angew rsc",
    "spie": "spiebib",
    "springer-lncs": "splncs04",
    "taylor-francis-economics": "tandfx",
    "tugboat-harvard": "ltugbib",
}
#: These are recognised only by the name in their first comment.
KNOWN_BY_OWN_NAME = {"elsarticle-num-names"}

INVENTED_STYLE = r"""
ENTRY { author year } {} {}
FUNCTION {default.type} { ITEM cite$ * "} " * author * write$ newline$ }
READ
FUNCTION {presort} { author 'sort.key$ := }
ITERATE {presort}
ORDER
FUNCTION {begin.bib} { "\begin{thebibliography}{9} MARK" write$ newline$ }
FUNCTION {end.bib} { "\end{thebibliography}" write$ newline$ }
EXECUTE {begin.bib}
ITERATE {call.type$}
EXECUTE {end.bib}
"""
AUTHOR_YEAR_ITEM = r'"\bibitem[" author * "(" * year * ")]{" *'
INVENTED_ENTRIES = "".join(
    f"@misc{{{name}, author={{{name}}}, year=2020}}" for name in ("Moss", "Abel", "Zell")
)


def family_of(text):
    return next((family.name for family in recognise_style(text)), None)


def source_of(name):
    return texlive.styles()[name].read_text("latin-1")


def invented_style(directory, mark, *, sort):
    text = INVENTED_STYLE.replace("ITEM", AUTHOR_YEAR_ITEM).replace("MARK", mark)
    path = directory / "invented.bst"
    path.write_text(text.replace("ORDER", "SORT" if sort else ""))
    return format_bibliography(text=INVENTED_ENTRIES, style=path)


@needs_texlive
def test_tex_live_styles_have_these_families_and_no_others():
    actual = {name: family_of(source_of(name)) for name in texlive.styles()}
    expected = {style: name for name, styles in TEX_LIVE.items() for style in styles.split()}
    assert {style: name for style, name in actual.items() if name} == expected


@needs_texlive
def test_comments_line_ends_and_indentation_do_not_matter():
    lost = set()
    for name, styles in TEX_LIVE.items():
        for style in styles.split():
            text = source_of(style)
            assert family_of(re.sub(r"\n[ \t]*", "\r\n\t", text)) == name
            if family_of(re.sub(r"(?m)^\s*%.*", "", text)) != name:
                lost.add(style)
    assert lost == KNOWN_BY_OWN_NAME


def test_built_in_styles_have_no_family():
    assert not [file.name for file in builtin_styles() if family_of(file.read_bytes().decode())]


def test_a_mark_in_a_comment_does_not_count():
    assert family_of(r"% Unlike sn-basic.bst, this writes no \bibcommenthead") is None
    assert family_of(r'"100% \bibcommenthead"') == "springer-nature"


def test_only_the_name_at_the_start_of_a_style_counts():
    assert family_of("%% This is file `Science.bst',\nREAD") == "science"
    assert family_of("READ\n%% End of file `Science.bst'.") is None


@needs_texlive
@pytest.mark.parametrize(
    ("style", "renamed", "citation"),
    [
        ("ACM-Reference-Format", "journal", "[2, 3]"),
        ("plainnat", "ACM-Reference-Format", "(Møller and García-López, 2019b,a)"),
    ],
)
def test_the_file_name_does_not_count(tmp_path, style, renamed, citation):
    path = shutil.copyfile(texlive.styles()[style], tmp_path / f"{renamed}.bst")
    keys = ["hale1987", "moller2019b", "moller2019a"]
    assert (
        format_bibliography(SAMPLE, path, cite=keys).cite(keys[1:]).replace("\xa0", " ") == citation
    )


@needs_texlive
@pytest.mark.parametrize(
    ("style", "text"),
    [
        ("agsm", "Møller, S. & García-López"),
        ("jmr", " & "),
        ("amsra", "[MGL19a]"),
        ("amsrs", "[MGL1]"),
    ],
)
def test_a_renamed_style_keeps_its_packages(tmp_path, style, text):
    path = shutil.copyfile(texlive.styles()[style], tmp_path / "journal.bst")
    keys = ["moller2019a", "moller2019b"]
    printed = format_bibliography(SAMPLE, path, cite=keys).render("text")
    assert printed == format_bibliography(SAMPLE, style, cite=keys).render("text")
    assert text in printed.replace("\xa0", " ")


def test_sibling_styles_with_the_same_marks_are_told_apart_by_their_order(tmp_path):
    author_year = invented_style(tmp_path, r"\bibcommenthead", sort=True)
    assert author_year.cite("Moss") == "(Moss, 2020)"
    numbered = invented_style(tmp_path, r"\bibcommenthead", sort=False)
    assert numbered.cite("Zell,Moss,Abel") == "[1–3]"


def test_a_numbered_variant_keeps_the_macros_but_not_the_punctuation(tmp_path):
    mark = r"\providecommand{\dodoi}[1]{}\prd"
    variant = invented_style(tmp_path, mark, sort=False)
    assert variant.cite("Zell,Moss") == "[3, 1]"
    assert "PhRvD" in variant.render("text")


def test_a_note_names_the_family(tmp_path):
    diagnostics = invented_style(tmp_path, r"\bibcommenthead", sort=False).diagnostics
    (note,) = [item for item in diagnostics if item.code == "style_recognised"]
    assert note.severity == "note"
    assert note.message.endswith("Springer Nature, numbered")


@needs_texlive
def test_another_kind_of_citation_replaces_the_family_s_punctuation():
    assert format_bibliography(SAMPLE, "achemso").render("text").startswith("(1)")
    numeric = format_bibliography(SAMPLE, "achemso", citation_style="numeric")
    assert numeric.render("text").startswith("[1]")


@needs_texlive
@pytest.mark.parametrize(
    "style", ["ACM-Reference-Format", "aasjournal", "achemso", "apacite", "apsrev4-2", "IEEEtran"]
)
def test_a_bbl_has_the_family_of_its_style(style):
    bbl = format_bibliography(SAMPLE, style, cite="hale1987").bbl
    assert recognise_bbl(bbl)[0].name == family_of(source_of(style))


def test_the_name_given_for_a_bbl_is_a_hint():
    bbl = r"\begin{thebibliography}{1}\bibitem{a} Quill, A. Tides.\end{thebibliography}"
    assert read_bbl(text=bbl).render("text").startswith("[1]")
    assert read_bbl(text=bbl, style="plos2015").render("text").startswith("1.")


def test_a_bbl_of_the_older_acm_style_has_no_numbers():
    bbl = r"""%%% ACM-Reference-Format-Journals [18-Jan-2012].
    \begin{thebibliography}{00}
    \bibitem[\protect\citeauthoryear{Quill}{Quill}{2020}]{a} Ada Quill. 2020. Tides.
    \end{thebibliography}"""
    assert read_bbl(text=bbl).cite("a") == "[Quill 2020]"


@pytest.mark.parametrize(
    ("style", "text", "expected"),
    [
        ("aasjournal", r"\apjl; \pasa; \prd; \prl", "ApJL; PASA; PhRvD; PhRvL"),
        ("mnras", r"\apjl; \pasa; \prd", "ApJ; Publ. Astron. Soc. Australia; Phys. Rev. D"),
        ("aasjournalv7", r"2020, \bibinfo{title}{Tides,} J. Ponds", "2020, J. Ponds"),
        (
            "imsart-nameyear",
            r"""\begin{barticle}[author]
            \bauthor{\bsnm{Quill},~\bfnm{Ada}\binits{A.}} \AND \bauthor{\bsnm{Reed}}
            (\byear{2020}). \bjournal{J. Ponds} \bvolume{3}.\end{barticle}\endbibitem""",
            "Quill, A. and Reed (2020). J. Ponds 3.",
        ),
    ],
)
def test_a_family_defines_the_macros_of_its_class(style, text, expected):
    bbl = rf"\begin{{thebibliography}}{{1}}\bibitem[Quill(2020)]{{a}} {text}\end{{thebibliography}}"
    bibliography = read_bbl(text=bbl, style=style)
    assert " ".join(bibliography["a"].text.split()) == expected
    assert [item.code for item in bibliography.diagnostics] == ["style_recognised"]


@needs_texlive
def test_a_warning_about_the_family_s_control_entry_is_only_a_note():
    # BibTeX gives the first warning for every REVTeX 4.2 paper.
    text = "@article{a, author={Ada Quill}, title={Tides}, year=2020}"
    diagnostics = format_bibliography(text=text, style="apsrev4-2").diagnostics
    severities = {
        item.message.split()[0]: item.severity
        for item in diagnostics
        if item.code == "style_warning"
    }
    assert severities == {"jnrlst": "note", "missing": "warning"}
