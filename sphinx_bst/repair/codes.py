"""The diagnostics of repair."""

from sphinx_bst.core.diagnostics import Code


class RepairCode(Code):
    """What the repair rules report about an entry."""

    REPAIRED = (
        "note",
        "A repair rule changed an entry before the style read it.",
        "Nothing. Turn repair off to give the style the entry as it is.",
    )
    GUESSED_REPAIR = (
        "warning",
        "A repair rule had to guess what a field means.",
        "Check what was printed, and correct the field.",
    )
    AMBIGUOUS_VALUE = (
        "information",
        "A value looks wrong, but may be right or cannot be repaired. It is left as it is.",
        "Check what was printed. The message says how to write the value.",
    )
    DOUBTFUL_NAME = (
        "warning",
        "A name has two sensible readings, such as one person or two. BibTeX's reading is used.",
        "Check what was printed. The message says how to write each reading.",
    )
    URL_LEFT_OUT = (
        "information",
        "A url field lists several URLs, and the style can link only one. The first is printed.",
        "Keep one URL in the field, and move the others to the note.",
    )
    EARLY_PARENT = (
        "warning",
        "A crossref parent comes before its child, so BibTeX would not find it.",
        "Move the parent after its children.",
    )
    MISSING_XDATA = (
        "error",
        "An xdata field names an entry that is not in the databases.",
        "Add the @xdata entry, or correct its key.",
    )
