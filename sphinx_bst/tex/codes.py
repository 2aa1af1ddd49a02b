"""The diagnostic codes of the typesetter."""

from sphinx_bst.core.diagnostics import Code


class TexCode(Code):
    """The problems that can occur while a ``.bbl`` is typeset."""

    UNKNOWN_MACRO = (
        "warning",
        "An entry uses a TeX macro or environment that is not defined. Its arguments are kept.",
        "Define it in bst_preamble, in a --preamble file, or in preamble=.",
    )
    BAD_TEX = (
        "warning",
        "An entry has TeX that LaTeX would stop at, such as an unclosed brace or formula.",
        "Correct the entry. A percent or dollar sign that is meant as text needs a backslash.",
    )
    ENTRY_NOT_TYPESET = (
        "error",
        "A .bbl has a command that begins an entry, but the command produced none.",
        "Look for a macro that redefines that command.",
    )
    LINK_NOT_MADE = (
        "note",
        "A URL is not http, https, ftp, mailto or relative, so its text is not linked.",
        "Give the URL in one of those forms.",
    )
    NOT_A_BIBLIOGRAPHY = (
        "warning",
        "A style wrote something other than TeX, such as a database or a web page.",
        "Use --to bbl to get the style's output unchanged.",
    )
    BIBLATEX_BBL = (
        "error",
        "A style wrote data for biblatex, and not a formatted bibliography.",
        "Use another style, or give the .bbl to sphinx-bst convert.",
    )
    NO_BIBLIOGRAPHY = (
        "error",
        "A .tex file has no thebibliography environment.",
        "Convert the .bbl that belongs to it, or use sphinx-bst render on its .bib file.",
    )
