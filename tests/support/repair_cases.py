"""The cases that test_exports.py describes, random damage to them, and styles by name."""

import functools
import sys

from sphinx_bst.core.reading import Input
from sphinx_bst.core.text import Source
from sphinx_bst.database.catalog import Catalog
from sphinx_bst.engine import load_style
from sphinx_bst.formatting.options import Options
from sphinx_bst.repair import RepairLevel
from sphinx_bst.styles.lookup import read_style
from tests.support.texlive import TESTS

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

CASES = {
    f"{path.stem}/{name}": case
    for path in sorted((TESTS / "repair" / "cases").glob("*.toml"))
    for name, case in tomllib.loads(path.read_text("utf-8")).items()
}


@functools.cache
def style_named(name):
    return load_style(read_style(name, [], Options()).source)


SAMPLES = [case["bib"] for case in CASES.values()]
PIECES = [
    *'{}()",=#@%&$_~\\<>;/ \n\t\x00\xa0\u2028é²',
    *("@book{", "@string{", "@comment{", "@preamble{", " and ", "crossref={a},", "xdata={a},"),
    *("<i>", "</i>", "&#", r"\url{", "https://", "family=", r"\"", r"\ifmmode", "date={", "%\n"),
]


def mutated(text, chance, edits):
    """Return `text` with some random deletions and insertions."""
    for _ in range(edits):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 0, 1, 1, 2, 20])
        text = text[:start] + chance.choice(["", chance.choice(PIECES)]) + text[end:]
    return text


def catalog_of(text, style="plain-web", level=RepairLevel.FULL):
    return Catalog([Input(Source("refs.bib", text))], style_named(style), level=level)


def repaired_fields(text, style="plain-web", level=RepairLevel.FULL):
    """Return the fields of the first entry of `text` after repair, and the diagnostics."""
    database = catalog_of(text, style, level)
    selected = database.select(list(database.keys)[:1])
    return selected.records[0].fields, selected.diagnostics
