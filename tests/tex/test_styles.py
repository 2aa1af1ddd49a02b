"""Every style of TeX Live, with the real BibTeX's .bbl, against what real LaTeX printed."""

import re

import pytest

from sphinx_bst.core.diagnostics import BstError
from tests.support import texlive
from tests.support.recorded_entries import DATABASES, bbl_of, compare, recordings
from tests.support.tex_notation import check_promises, run

pytestmark = texlive.needs_texlive

ITEM = re.compile(r"\\(?:bibitem|harvarditem|chsitem|bib)\s*[\[{%]")
AMSREFS = "amsra amsrn amsrs amsru amsry"
#: Where we do not follow a recording: the database, the styles, and the keys of the entries.
KNOWN_DIFFERENCES = [
    # jurabib passes a URL through the .aux, so the one run of a recording prints none.
    ("sample", "jox jurabib jureco jurunsrt", "agency2020 okafor2021"),
    ("spellings", "jox jurabib jureco jurunsrt", "adeyemi2020 diaz2022 sorm2014"),
    ("spellings", "jurabib jureco jurunsrt", "xu2011"),
    # LuaLaTeX's fonts join two commas to a quotation mark. pdfLaTeX's default fonts do not.
    ("sample", "aipauth4-1 aipauth4-2", "agency2020"),
    ("sample", "cell", "nguyen2018"),
    ("sample", "econ-jie", "okafor2021"),
    ("spellings", "aipauth4-1 aipauth4-2", "adeyemi2020"),
    ("spellings", "cell", "wojcik1999"),
    ("spellings", "econ-jie", "kosar2017"),
    ("spellings", "jox", "gross1978"),
    # We print the space after "doi:" that the journal's class has. The recording has no class.
    ("sample", "prtec", "moller2019a okafor2021"),
    ("spellings", "prtec", "abara2011 diaz2022 kaya2008"),
    # The journal's class corrects the style's \hrefurl, and so do we.
    ("sample", "asmejour", "agency2020 moller2019a"),
    ("spellings", "asmejour", "abara2011 xu2011"),
    # The recorder misses a thin space in small type.
    ("spellings", f"{AMSREFS} cc", "xu2011"),
    # amsrefs takes the type conference for the meeting, and drops the authors.
    ("spellings", AMSREFS, "ito1989"),
    # The style cuts the next label inside an \if, and LaTeX prints the rest.
    ("spellings", "econ-old", "vega2025"),
    # LaTeX prints the ^ of a formula.
    ("spellings", "jox", "kosar2017 lefevre2003"),
    # The recorded font has no full-width comma.
    ("spellings", "seuthesix", "gross1981"),
]


@pytest.mark.parametrize(
    ("database", "style"), [(name, style) for name in DATABASES for style in recordings(name)]
)
def test_entries_read_as_in_latex(database, style, tmp_path):
    known = {
        key
        for name, styles, keys in KNOWN_DIFFERENCES
        if name == database and style in styles.split()
        for key in keys.split()
    }
    differences = {key: texts for key, texts in compare(style, database, tmp_path).items() if texts}
    assert differences.keys() == known, differences


def test_each_known_difference_is_about_a_recorded_style():
    for database, styles, _ in KNOWN_DIFFERENCES:
        assert set(styles.split()) <= recordings(database).keys()


@pytest.mark.parametrize("style", texlive.styles())
def test_no_entry_is_dropped(style, tmp_path):
    bbl = bbl_of(style, "sample", tmp_path)
    if style in ("biblatex", "biblatex-ms"):
        with pytest.raises(BstError, match="biblatex"):
            run(bbl)
        return
    document, diagnostics = run(bbl)
    check_promises(document)
    assert len(document.entries) == len(ITEM.findall(bbl))
    # These two write no text for some entries of the type misc.
    assert all(entry.body for entry in document.entries) == (style not in ("bjnano", "vak"))
    if document.entries:
        assert [d.message for d in diagnostics if d.code != "bad_tex"] == []
