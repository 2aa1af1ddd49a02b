"""Each family's settings, compared with what LaTeX printed."""

import pytest

from sphinx_bst import format_bibliography
from sphinx_bst.formatting import formatter
from sphinx_bst.journal.families import families, families_of_bbl, families_of_style
from tests.support.kits import citation_differences, cited_keys, differences, load_kits
from tests.support.texlive import SAMPLE, needs_texlive

KITS = load_kits("kits") | load_kits("setups")
CHECKED = [family for family in families() if family.kit]
#: Beilstein's class puts no space between the authors and the number.
KNOWN_DIFFERENCES = {"beilstein": ["textual"]}


@needs_texlive
@pytest.mark.parametrize("family", CHECKED, ids=lambda family: family.name)
def test_a_family_prints_what_latex_printed(family, monkeypatch):
    kit = KITS[family.kit]
    style = kit.style_file()
    if next(families_of_style(style.read_text("latin-1")), None) is family:
        problems = differences(kit, style=style)
    else:
        # Another style stands in for the journal's, so only the citations and the label count.
        monkeypatch.setattr(formatter, "family_of_style", lambda *_: family.template())
        bibliography = format_bibliography(SAMPLE, style, cited_keys(kit), repair=False)
        problems = citation_differences(kit, bibliography)
    parts = [problem.partition(":")[0] for problem in problems]
    assert parts == KNOWN_DIFFERENCES.get(family.name, []), problems


def test_one_family_has_no_recording():
    # IJCAI's citations come from its own macros, which cannot be part of this repository.
    assert [family.name for family in families() if not family.kit] == ["ijcai"]


def test_every_setup_checks_a_family():
    assert load_kits("setups").keys() <= {family.kit for family in families()}


def test_each_name_leads_to_its_own_family():
    for family in families():
        for pattern in family.styles:
            name = pattern.replace("*", "1").replace("?", "1")
            assert next(families_of_bbl("", name)) is family, name
