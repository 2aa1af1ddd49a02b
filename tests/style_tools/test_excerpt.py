import re

import pytest

from sphinx_bst.core.reading import from_text
from sphinx_bst.style_tools.previews import excerpt

FIRST = r"""@string{press = "Fen Press"}
@book{Plain, publisher = press}
@inbook{child,
  crossref = "PARENT"}
@misc{citing, note = {See \cite{plain,far}}}
@book{parent, xdata = {shared}}
@misc{crowded, title = {A}} @string{late = "B"}
"""
SECOND = "@misc{far, title = {Far}}\n@xdata{shared, year = 2020}\n"


def cut(keys):
    databases = [from_text("first.bib", FIRST), from_text("second.bib", SECOND)]
    return [database.source.text for database in excerpt(databases, keys)]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (["Plain"], {"Plain"}),
        (["child"], {"child", "parent", "shared"}),
        (["citing"], {"citing", "Plain", "far"}),
    ],
)
def test_keeps_what_the_keys_need_and_every_abbreviation(keys, expected):
    kept = re.findall(r"@\w+[{(](\w+)", "".join(cut(keys)))
    assert set(kept) == expected | {"press", "late"}


def test_lines_keep_their_numbers():
    assert cut(["parent"])[0].splitlines()[5] == FIRST.splitlines()[5]
