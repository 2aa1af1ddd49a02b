"""Choosing the ``.bst``: the user's, else the template's, else the default."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from sphinx_bst.core.reading import Input
from sphinx_bst.formatting.codes import FormattingCode
from sphinx_bst.formatting.options import DEFAULT_STYLE, Options
from sphinx_bst.journal.template import Template
from sphinx_bst.styles.reading import read_style


def read_chosen_style(
    name: str | PathLike[str] | None, directories: Sequence[Path], options: Options
) -> Input:
    """Read the style that the user named. If `name` is None, read the template's or the default.

    The template's directories are searched too: first for its own style, last for the user's.
    """
    template = options.template
    if template is None:
        return read_style(DEFAULT_STYLE if name is None else name, directories, options)
    beside_template = list(dict.fromkeys(Path(file).parent for file in template.files))
    if name is not None:
        return read_style(name, [*directories, *beside_template], options)
    if template.style_name:
        return read_style(_style_inside(template), [*beside_template, *directories], options)
    style = read_style(DEFAULT_STYLE, directories, options)
    problem = rf"this template has no \bibliographystyle, so the style {DEFAULT_STYLE} is used"
    notice = FormattingCode.TEMPLATE_WITHOUT_STYLE.diagnostic(problem, template.files[0])
    return style._replace(diagnostics=(*style.diagnostics, notice))


def _style_inside(template: Template) -> str:
    """Return the template's style. Of a path that leaves its directory, only the name counts."""
    name = Path(template.style_name or "")
    root = Path(template.files[0]).parent
    candidate = root / f"{name}.bst"
    try:
        is_inside = candidate.is_file() and candidate.resolve().is_relative_to(root.resolve())
    except (OSError, ValueError):  # the name is too long, or contains a NUL
        is_inside = False
    return str(name) if is_inside else name.name
