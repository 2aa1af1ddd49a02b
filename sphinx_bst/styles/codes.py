"""What can go wrong in finding a style."""

from sphinx_bst.diagnostics import Code


class StyleCode(Code):
    STYLE_NOT_FOUND = (
        "error",
        "No style of that name is in the project, on BSTINPUTS, in a TeX installation or built in.",
        "Put the .bst file in the project, or choose one that `sphinx-bst styles` lists.",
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
    STYLE_NOT_COPIED = (
        "error",
        "The folder that a style was to be copied to holds a different file of that name.",
        "Remove or rename that file, if you no longer want it.",
    )
