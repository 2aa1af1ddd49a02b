"""Formatting a ready-made ``.bbl``, whether BibTeX or biblatex wrote it."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from sphinx_bst.core.reading import Input
from sphinx_bst.formatting.listing import Listing, from_bbl
from sphinx_bst.formatting.options import Options, Progress
from sphinx_bst.styles.reading import read_style, style_hint
from sphinx_bst.tex.inputs import is_biblatex_bbl


def format_bbl(
    bbl: Input,
    style: str | PathLike[str] | None,
    directories: Sequence[Path],
    options: Options,
    progress: Progress | None = None,
) -> Listing:
    """Return the bibliography in `bbl`.

    biblatex's ``.bbl`` contains only data, so `style` is looked up in `directories` and formats
    it. For any other ``.bbl``, `style` only says which style wrote it, and need not exist.
    """
    if not is_biblatex_bbl(bbl.source.text):
        hint = style or (options.template and options.template.style_name)
        return from_bbl(bbl, style_hint(hint or None), options, progress)
    from sphinx_bst.formatting.biblatex import from_biblatex_bbl  # slow to import

    program = None if style is None else read_style(style, directories, options)
    return from_biblatex_bbl(bbl, program, options, progress)
