"""The diagnostics of reading biblatex's ``.bbl``."""

from sphinx_bst.core.diagnostics import Code


class BiblatexCode(Code):
    """Notes and problems that concern a ``.bbl`` file of biblatex."""

    BIBLATEX_LAYOUT = (
        "information",
        "A .bbl file of biblatex contains only data, so a BibTeX style decided the layout.",
        "No action is needed. To get another layout, name another style.",
    )
    BIBLATEX_SYNTAX = (
        "warning",
        "A .bbl file of biblatex is damaged or incomplete. The rest of it is used.",
        "Run biber or BibTeX again to write the file anew.",
    )
