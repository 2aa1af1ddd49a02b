"""Reading a template from its file."""

from __future__ import annotations

import re
from os import PathLike
from pathlib import Path

from sphinx_bst.inputs.loading import read_text_file
from sphinx_bst.limits import Limits
from sphinx_bst.template.model import Template

_STYLE = re.compile(r"^[^%\n]*\\bibliographystyle\s*\{([^{}]+)\}", re.MULTILINE)


def read_template(path: str | PathLike[str], limits: Limits) -> Template:
    """Return what the template at `path` decides. Raise `BstError` if it cannot be read."""
    paper = read_text_file(Path(path), limits)
    style = _STYLE.search(paper.source.text)
    return Template(
        style_name=style[1].strip() if style else None,
        has_class=False,
        files=(str(Path(path).absolute()),),
        diagnostics=paper.diagnostics,
    )
