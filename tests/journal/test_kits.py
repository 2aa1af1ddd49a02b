"""Journal kits with their templates, compared with what LaTeX printed."""

import re
from collections import defaultdict

import pytest

from sphinx_bst import format_bibliography
from tests.support.kits import differences, load_kits
from tests.support.texlive import needs_texlive

#: The parts of a recording that we print differently, for each kit.
KNOWN_DIFFERENCES = {
    "jpsj2": ["note"],
    "asaetr": ["label"],
    "beilstein": ["textual"],
}


def chosen_kits():
    """Return one kit for each publisher's class, which is slow to read, and all on ``article``.

    ``make fidelity`` scores the other options of the classes too.
    """
    by_class = defaultdict(list)
    for kit in load_kits().values():
        by_class[re.search(r"\\documentclass(?:\[.*?\])?\{(.*?)\}", kit.paper)[1]].append(kit.name)
    names = by_class.pop("article")
    names += [kits[0] for kits in by_class.values()]
    return sorted({*names, *KNOWN_DIFFERENCES})


@needs_texlive
@pytest.mark.parametrize("name", chosen_kits())
def test_a_template_prints_what_latex_printed(name, tmp_path):
    kit = load_kits()[name]
    problems = differences(kit, template=kit.write(tmp_path))
    parts = [problem.partition(":")[0] for problem in problems]
    assert parts == KNOWN_DIFFERENCES.get(name, []), problems


@pytest.mark.needs("revtex4-2.cls", "apsrmp4-2.rtx", "apsrmp4-2.bst")
def test_a_journal_option_of_revtex_is_not_taken_for_a_missing_society(tmp_path):
    template = tmp_path / "paper.tex"
    template.write_text(r"\documentclass[aps,rmp]{revtex4-2}\begin{document}\bibliography{a}")
    result = format_bibliography(text="@misc{a, title={Invented}}", template=template)
    assert "template_file_missing" not in {diagnostic.code for diagnostic in result.diagnostics}
