"""Each shortcut that makes a build faster gives the same result as the long way."""

import pytest

from sphinx_bst.extension.resolve import cached_formatter
from sphinx_bst.formatting.formatter import Formatter
from sphinx_bst.formatting.options import Options
from sphinx_bst.inputs.loading import from_text
from sphinx_bst.inputs.styles import read_style

NOTES = {3: r"note={\cite{k19,k2}}", 7: r"note={\cite{k15}}", 8: r"annote={\cite{k16}}"}
NOTES |= {15: r"note={\cite{K18,nobody}}", 19: r"note={\cite{k17}}"}
CHAINS = "".join(
    f"@misc{{k{n}, author={{A{n % 3}}}, title={{T}}, {NOTES.get(n, '')}}}\n" for n in range(20)
)


@pytest.mark.parametrize("repair", [True, False])
@pytest.mark.parametrize("style", ["unsrt-web", "alpha"])
def test_finding_nested_citations_first_gives_the_same_bibliography(style, repair):
    options = Options(repair=repair)
    formatter = Formatter([from_text("a.bib", CHAINS)], read_style(style, [], options), options)
    keys = [f"k{n}" for n in range(13, -1, -1)]
    assert {*cached_formatter._cited_by_entries(formatter, keys)} == {"k15", "k17", "k18", "k19"}
    assert cached_formatter._listing(formatter, keys) == formatter.listing(keys, named=True)
