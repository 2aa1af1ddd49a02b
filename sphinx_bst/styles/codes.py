"""The diagnostics of finding, configuring and copying a style."""

from sphinx_bst.core.diagnostics import Code


class StyleCode(Code):
    """Problems with the style that the user has named."""

    STYLE_NOT_FOUND = (
        "error",
        "No style of that name is in the project, on BSTINPUTS, in a TeX installation or built in.",
        "Download it with `sphinx-bst get NAME`, put the .bst file in the project, or choose a "
        "style that `sphinx-bst styles` lists.",
    )
    STYLE_UNREADABLE = (
        "error",
        "A style was found, but its file cannot be read.",
        "Check the file's permissions.",
    )
    EMPTY_STYLE = (
        "error",
        "A .bst file contains no commands.",
        "Download or copy the style again.",
    )
    STYLE_OPTIONS_IGNORED = (
        "warning",
        "Style options are set, but the style is not one of the built-in -web styles.",
        "Use a -web style, or remove the options. To change a copied style, copy it again with "
        "--option.",
    )
    BAD_STYLE_DECLARATION = (
        "warning",
        "In a copy of a built-in style, a macro that describes the citations has an invalid value.",
        "Correct or delete the MACRO whose name starts with sphinx-bst.citation.",
    )
    STYLE_NOT_COPIED = (
        "error",
        "A file was not copied or downloaded, because a different file of that name exists.",
        "Remove or rename the existing file, or choose another directory.",
    )
