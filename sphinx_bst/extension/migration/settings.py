"""Translates the settings of sphinxcontrib-bibtex."""

from __future__ import annotations

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.extension.migration import plugins

OLD_DEFAULT_STYLE = "alpha-web"

#: pybtex's styles print links, which the classic styles of the same names drop.
PYBTEX_STYLES = {name: f"{name}-web" for name in ("alpha", "plain", "unsrt", "unsrtalpha")}
_REFERENCE_STYLES = {"label": "numeric", "author_year": "authoryear", "super": "super"}


def translated(old_name: str, value: object) -> tuple[object, list[Diagnostic]]:
    """Return the value of an old setting as its successor would have it, and any warning."""
    if not isinstance(value, str):
        return value, []
    match old_name:
        case "bibtex_default_style" | "bibtex_tooltips_style":
            return PYBTEX_STYLES.get(value, value), []
        case "bibtex_reference_style" if value in _REFERENCE_STYLES:
            return _REFERENCE_STYLES[value], []
        case "bibtex_reference_style":
            kind = plugins.substitute_citation_style(value)
            return kind, [plugins.referencing_warning(value, f'"{kind}"')]
        case "bibtex_foot_reference_style" if value != "foot":
            return "foot", [plugins.referencing_warning(value, '"foot"')]
    return value, []
