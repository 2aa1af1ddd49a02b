"""Each family's settings, compared with what LaTeX printed."""

import re

import pytest

from sphinx_bst import format_bibliography, read_bbl
from sphinx_bst.journal.families import families, recognise_bbl, recognise_style
from tests.support.kits import (
    citation_differences,
    cited_keys,
    differences,
    family_sources,
    load_kits,
)
from tests.support.texlive import SAMPLE, needs_texlive

KITS = load_kits("kits") | load_kits("setups")
KIT_OF = {name: KITS[row["kit"]] for name, row in family_sources().items() if "kit" in row}
#: Beilstein's class puts no space between the authors and the number.
KNOWN_DIFFERENCES = {"beilstein": ["textual"]}


def example_name(pattern):
    return re.sub(r"[*?]", "1", pattern)


@needs_texlive
@pytest.mark.parametrize("name", KIT_OF)
def test_a_family_prints_what_latex_printed(name):
    [family], kit = (family for family in families() if family.name == name), KIT_OF[name]
    style = kit.style_file()
    if family in recognise_style(style.read_text("latin-1"))[:1]:
        problems = differences(kit, style=style)
    else:
        # TeX Live lacks the journal's style, so the family is chosen by name for another style's
        # output. That checks its citations and its label, but not its marks.
        bbl = format_bibliography(SAMPLE, style, cited_keys(kit), repair=False).bbl
        problems = citation_differences(
            kit, read_bbl(text=bbl, style=example_name(family.styles[0]))
        )
    parts = [problem.partition(":")[0] for problem in problems]
    assert parts == KNOWN_DIFFERENCES.get(name, []), problems


def test_every_family_has_a_source_and_every_setup_a_family():
    assert family_sources().keys() == {family.name for family in families()}
    assert load_kits("setups").keys() <= {kit.name for kit in KIT_OF.values()}


def test_each_name_leads_to_its_own_family():
    for family in families():
        for name in map(example_name, family.styles):
            assert recognise_bbl("", name)[0] is family, name
