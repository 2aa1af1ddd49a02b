"""The citation style that a built-in style, or a copy of one, declares in its macros."""

from __future__ import annotations

from sphinx_bst.core.diagnostics import BstError, Diagnostic
from sphinx_bst.engine import Style
from sphinx_bst.journal.citation_style import CitationStyle, style_of_format, style_of_kind
from sphinx_bst.styles.codes import StyleCode
from sphinx_bst.styles.declarations import read_declarations


def declared_citation_style(style: Style) -> tuple[CitationStyle, list[Diagnostic]]:
    """Return the declared citation style. If an edit has made it invalid, return a warning."""
    declarations = read_declarations(style.macros)
    try:
        kind = style_of_kind(declarations.citation_kind)
        return style_of_format(declarations.citation_format).over(kind), []
    except BstError as error:
        problem = f"ignoring the macros sphinx-bst.citation-*: {error.diagnostic.message}"
        warning = StyleCode.BAD_STYLE_DECLARATION.diagnostic(problem, style.source.name)
        return CitationStyle(), [warning]
