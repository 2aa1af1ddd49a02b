import re
from pathlib import Path

from sphinx_bst.engine.language.builtins import BUILTINS

PAGE = Path(__file__).parents[2] / "docs" / "bst-language.rst"


def test_each_built_in_has_its_stack_effect_and_an_example():
    described = {}
    for part in PAGE.read_text("utf-8").split(".. describe:: ")[1:]:
        if heading := re.match(r"(\S+)  \((.*)--.*\)", part):
            assert ".. bst-" in part
            described[heading[1]] = len(heading[2].replace("...", "").split())
    variables = {"sort.key$": 0, "entry.max$": 0, "global.max$": 0}
    assert described == {name: len(builtin.takes) for name, builtin in BUILTINS.items()} | variables
