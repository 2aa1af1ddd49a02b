"""The diagnostics of the tools for styles."""

from sphinx_bst.core.diagnostics import Code


class StyleToolCode(Code):
    """Problems with showing, tracing and changing a style."""

    NOTHING_TRACED = (
        "error",
        "The name after --trace is neither an entry in the bibliography nor a function that ran.",
        "Correct the name, or omit it to trace the first entry.",
    )
    FORMATTED_ALONE = (
        "information",
        "An entry of a large database was explained or traced alone, so its label may differ.",
        "Name the entries of your bibliography with --cite.",
    )
    NAME_NOT_IN_STYLE = (
        "error",
        "The name after --show is not a function, field or variable of the style.",
        "Correct the name. Without a name, --show lists the functions.",
    )
    UNUSED_FUNCTION = (
        "warning",
        "A cell with --based-on adds a function that nothing calls, so it changes nothing.",
        "Correct its name. --show lists the functions of the original.",
    )
    BAD_CHANGE = (
        "error",
        "A cell with --based-on has something that cannot be merged into the style.",
        "Keep only FUNCTION, MACRO, STRINGS, INTEGERS and ENTRY, and define each name once.",
    )
