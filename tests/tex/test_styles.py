"""Every style of TeX Live, with the real BibTeX's .bbl, against what real LaTeX printed."""

import functools
import json
import re

import pytest

from sphinx_bst import read_bbl
from sphinx_bst.diagnostics import BstError
from tests.support import lualatex, texlive
from tests.support.tex_notation import check_promises, run

pytestmark = texlive.needs_texlive

DATABASES = ("sample", "spellings")
ITEM = re.compile(r"\\(?:bibitem|harvarditem|chsitem|bib)\s*[\[{%]")
#: jurabib passes a URL through the .aux, so the one run of a recording prints none.
URL_NOT_YET_KNOWN = "hURL: i"
#: Other recordings that we do not follow: the styles' names start so, and the entries' keys.
NOT_FOLLOWED = {
    ("amsr", "xu2011"): "the recorder misses a thin space in small type",
    ("cc", "xu2011"): "the recorder misses a thin space in small type",
    ("amsr", "ito1989"): "amsrefs takes the type conference for the meeting, and drops the authors",
    ("econ-old", "vega2025"): r"the style cuts the next label inside an \if, and the rest prints",
    ("jox", "gross1978"): "LaTeX joins two commas into a quotation mark",
    ("jox", "kosar2017"): "LaTeX prints the ^ of a formula",
    ("jox", "lefevre2003"): "LaTeX prints the ^ of a formula",
    ("seuthesix", "gross1981"): "the recorded font has no full-width comma",
}


@functools.cache
def recordings(database):
    lines = (texlive.DATA / f"{database}.typeset.jsonl").read_text(encoding="utf-8").splitlines()
    return {row["style"]: row["readings"] for row in map(json.loads, lines)}


def bbl_of(style, database, folder):
    texlive.write_job(folder, texlive.styles()[style], texlive.DATA / f"{database}.bib")
    return texlive.run_job(["bibtex"], folder)[1].decode(errors="replace")


@pytest.mark.parametrize(
    ("database", "style"),
    [
        (name, style)
        for name in DATABASES
        for style in recordings(name)
        if style in texlive.styles()
    ],
)
def test_entries_read_as_in_latex(database, style, tmp_path):
    bibliography = read_bbl(text=bbl_of(style, database, tmp_path), style=style)
    entries = json.loads(bibliography.render("json"))["entries"]
    ours = {entry["key"]: lualatex.runs_of(entry["html"]) for entry in entries}
    readings = recordings(database)[style]
    for key in {key for reading in readings for key in reading}:
        wanted = [reading[key] for reading in readings if key in reading]
        is_followed = not any(style.startswith(s) and key == k for s, k in NOT_FOLLOWED)
        if is_followed and URL_NOT_YET_KNOWN not in lualatex.text_of(wanted[-1]):
            agrees = any(lualatex.agree(runs, ours[key]) for runs in wanted)
            assert agrees, (lualatex.text_of(wanted[-1]), lualatex.text_of(ours[key]))


@pytest.mark.parametrize("style", texlive.styles())
def test_no_entry_is_dropped(style, tmp_path):
    bbl = bbl_of(style, "sample", tmp_path)
    if style.startswith("biblatex"):
        with pytest.raises(BstError, match="biblatex"):
            run(bbl, style=style)
        return
    document, diagnostics = run(bbl, style=style)
    check_promises(document)
    assert len(document.entries) == len(ITEM.findall(bbl))
    # These two write no text for some entries of the type misc.
    assert style in ("bjnano", "vak") or all(entry.body for entry in document.entries)
    if document.entries:
        assert [d.message for d in diagnostics if d.code != "bad_tex"] == []
