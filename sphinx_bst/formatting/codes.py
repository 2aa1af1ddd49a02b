"""The diagnostics of formatting."""

from sphinx_bst.core.diagnostics import Code


class FormattingCode(Code):
    """Problems with citation keys, and with the list that a style writes."""

    NESTED_KEY_NOT_FOUND = (
        "warning",
        "An entry cites a key that is not in its bibliography.",
        "Correct the key in the entry's \\cite, or add the entry that it refers to.",
    )
    EMPTY_BBL = (
        "warning",
        "A .bbl file contains no entry and no text.",
        "BibTeX writes such a file when it fails or nothing is cited. Read its .blg file.",
    )
    ENTRY_LEFT_OUT = (
        "warning",
        "The style wrote nothing for an entry that was cited.",
        "Usually the style does not know the entry's type. Change the type, or the style.",
    )
    NOT_IN_LIST = (
        "error",
        "A cited entry is in the database, but the style wrote no \\bibitem for it.",
        "Correct the style's own errors, or use a style that writes a bibliography.",
    )
    BLANK_ENTRY = (
        "warning",
        "An entry of a bibliography has no text.",
        "Check the entry's type and fields, and the macros that it uses.",
    )
    TEMPLATE_WITHOUT_STYLE = (
        "information",
        "The template names no .bst, so the default style is used.",
        "Name the journal's style in bst_style or with --style.",
    )
    STYLE_BUG = (
        "information",
        "The style has a bug from which BibTeX recovers, and the entries were printed.",
        "None is needed. -v shows each error, which you can send to the style's author.",
    )
    UNPAIRED_BRACE = (
        "warning",
        "The style wrote a brace without its partner. The braces of a field always come in pairs.",
        "Correct the style. `sphinx-bst check STYLE` and --explain KEY show the line.",
    )
    REPEATED_ITEM = (
        "warning",
        "Several items of a bibliography have the same key. Citations link to the last one.",
        "Give each \\bibitem its own key.",
    )
