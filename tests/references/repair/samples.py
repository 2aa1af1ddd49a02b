"""The cases that test_exports.py describes, and styles by name."""

import functools
import sys
from pathlib import Path

from sphinx_bst.engine import load_style
from sphinx_bst.references.loading import read_style
from sphinx_bst.references.options import Options
from tests.texlive import DATA

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

CASES = {
    f"{path.stem}/{name}": case
    for path in [DATA / "exports.toml", *sorted(Path(__file__).with_name("cases").glob("*.toml"))]
    for name, case in tomllib.loads(path.read_text("utf-8")).items()
}


@functools.cache
def style_named(name):
    return load_style(read_style(name, [], Options()).source)
