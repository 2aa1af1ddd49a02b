"""The cases that test_exports.py describes, and styles by name."""

import functools
import sys

from sphinx_bst.engine import load_style
from sphinx_bst.formatting.options import Options
from sphinx_bst.inputs.styles import read_style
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
