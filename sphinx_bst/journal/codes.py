"""The diagnostics of reading a template."""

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
        "A template needs a class or a file that was not found, or that may not be read.",
        "Put the file in the template's directory, or in a directory below it.",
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
