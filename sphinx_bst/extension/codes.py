"""The diagnostic codes of the Sphinx extension."""

from sphinx_bst.core.diagnostics import Code


class SphinxCode(Code):
    """Problems in the roles, directives and settings of a Sphinx project."""

    MALFORMED_CITATION = (
        "error",
        "The text of a role is not a list of keys.",
        "Separate keys by commas, and put notes in braces: {see}key{p. 3}.",
    )
    FILTER_SYNTAX_ERROR = (
        "error",
        "A :filter: cannot be evaluated, so its bibliography lists the cited entries.",
        'Compare fields with text in quotes, as in year >= "2020".',
    )
    FILTER_OVERRIDES = (
        "warning",
        "A bibliography has a :filter: and also :all:, :cited: or :notcited:, which is ignored.",
        "Remove that option, and use cited or not cited in the filter.",
    )
    UNKNOWN_FILTER_FIELD = (
        "information",
        "A :filter: tests a field that no entry has. The field counts as empty.",
        "Check the spelling of the field, and put text in quotes.",
    )
    EMPTY_BIBLIOGRAPHY = (
        "warning",
        "A bibliography lists nothing, and its heading, filter or scope suggests a mistake.",
        "Correct its :filter: or :scope:, or remove it.",
    )
    NOBODY_HIGHLIGHTED = (
        "information",
        "A name in :highlight: is no author or editor of any entry in the bibliography.",
        "Spell the name as the database does, or give the surname alone.",
    )
    LINKED_FILE_NOT_FOUND = (
        "warning",
        "A field of the style option links is no URL and no file inside the source directory.",
        "Put the file there, and give its path from the source directory.",
    )
    LIST_TYPE_ERROR = (
        "warning",
        "The :list: option has an unknown value.",
        "Use citation, bullet or enumerated.",
    )
    DUPLICATE_CITATION = (
        "warning",
        "A citation could link to two bibliographies, and they give its entry different labels.",
        "Give one of them a :scope:, a :filter: or a :keyprefix:.",
    )
    DUPLICATE_LABEL = (
        "warning",
        "A citation shows a label that a nearby bibliography or citation uses for another entry.",
        "Give one of the bibliographies a :labelprefix:, or give both the same scope and style.",
    )
    DUPLICATE_ID = (
        "warning",
        "A template for anchors gives the same anchor twice in a document.",
        "Use {key} and {bibliography_count} in the template.",
    )
    NO_LIST_WRITTEN = (
        "error",
        "A style wrote no \\bibitem, so its bibliography is empty. The style may write HTML.",
        "Choose a style that writes a LaTeX bibliography.",
    )
    NO_AUTHOR_OR_YEAR = (
        "warning",
        "A role shows authors or a year, but the .bbl file has neither. The label is shown.",
        "Write them in the text, or make the .bbl with a natbib style.",
    )
    UNKNOWN_SETTING = (
        "warning",
        "A variable in conf.py looks like a misspelled setting.",
        "Correct the name. If it is a variable of your own, rename it.",
    )
    PLUGIN_STYLE = (
        "error",
        "A setting names a Python plug-in of pybtex or sphinxcontrib-bibtex.",
        "Delete the plug-in, and use bst_style, bst_style_options or bst_citation_format.",
    )
