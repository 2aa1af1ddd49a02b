"""The diagnostics of templates, papers and families of styles."""

from sphinx_bst.core.diagnostics import Code


class TemplateCode(Code):
    """What was taken from a template, and what could not be."""

    TEMPLATE_SETTING = (
        "note",
        "The style, the citations, the labels or macros were taken from a template.",
        "None is needed. Your own settings take precedence over the template.",
    )
    TEMPLATE_SKIPPED = (
        "note",
        "A part of a template that does not concern the bibliography was not run.",
        "None is needed.",
    )
    TEMPLATE_FILE_MISSING = (
        "warning",
        "A template or a paper needs a file that was not found, or that may not be read.",
        "Put the file beside the paper, or download it with sphinx-bst get.",
    )
    TEMPLATE_NOT_UNDERSTOOD = (
        "warning",
        "A template sets up the bibliography or the citations in a way that cannot be run.",
        "Set the style with bst_style, and the citations with bst_citation_format.",
    )
    STYLE_RECOGNISED = (
        "note",
        "The style belongs to a known family, which decides the citations and labels.",
        "None is needed. A template or your own citation format overrides the family.",
    )
    PAPER_DIFFERS = (
        "warning",
        "A paper uses something that one list cannot show, such as a list for each chapter.",
        "Follow the message, or convert the .bbl that LaTeX wrote.",
    )
    PAPER_WITHOUT_BIBLIOGRAPHY = (
        "error",
        "A paper has no bibliography of its own, and names no database that can be read.",
        "Name the paper's main file, or name a database too.",
    )
    BBL_USED = (
        "information",
        "A paper's databases are missing, so its .bbl is used, as LaTeX would use it.",
        "None is needed, unless the .bbl is out of date.",
    )
    REPAIR_AVAILABLE = (
        "information",
        "A paper's entries are printed as in LaTeX, though repair could improve some.",
        "To have them repaired, pass --full-repair or set bst_full_repair.",
    )
