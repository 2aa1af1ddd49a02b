"""What can go wrong in a Sphinx project."""

from sphinx_bst.diagnostics import Code


class SphinxCode(Code):
    MALFORMED_CITATION = (
        "error",
        "The text of a role is not a list of keys.",
        "Separate keys by commas, and put notes in braces: {see}key{p. 3}.",
    )
    FILTER_SYNTAX_ERROR = (
        "error",
        "A :filter: cannot be evaluated, so its list holds the cited entries.",
        'Compare fields with text in quotes, as in year >= "2020".',
    )
    FILTER_OVERRIDES = (
        "warning",
        "A list has a :filter: and also :all:, :cited: or :notcited:, which is ignored.",
        "Say it in the filter, with cited or not cited.",
    )
    LIST_TYPE_ERROR = (
        "warning",
        "The :list: option has an unknown value.",
        "Use citation, bullet or enumerated.",
    )
    DUPLICATE_CITATION = (
        "warning",
        "Two lists that are equally near to a citation give its entry different labels.",
        "Give one of them a :scope:, a :filter: or a :keyprefix:.",
    )
    DUPLICATE_LABEL = (
        "warning",
        "A citation shows a label that a list or citation near it uses for another entry.",
        "Give one of the lists a :labelprefix:, or give both the same scope and style.",
    )
    DUPLICATE_ID = (
        "warning",
        "A template for anchors gives the same anchor twice on a page.",
        "Use {key} and the list's count in the template.",
    )
    NO_LIST_WRITTEN = (
        "error",
        "A style wrote no \\bibitem, so its list is empty. It may be a style that writes HTML.",
        "Choose a style that writes a reference list.",
    )
    NO_AUTHOR_OR_YEAR = (
        "warning",
        "A role shows only authors or a year, but a .bbl gives none, so the label stands in.",
        "Write them in the text, or make the .bbl with a natbib style.",
    )
    UNKNOWN_SETTING = (
        "warning",
        "A name in conf.py is nearly that of a setting, which is not set.",
        "Correct the name. If it is a variable of your own, rename it.",
    )
    PLUGIN_STYLE = (
        "error",
        "A setting names a Python plug-in of pybtex or sphinxcontrib-bibtex.",
        "Name a .bst file in bst_style, and shape citations with bst_citation_format.",
    )
