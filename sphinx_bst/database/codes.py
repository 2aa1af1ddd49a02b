"""The diagnostics of reading databases."""

from sphinx_bst.core.diagnostics import Code


class DatabaseCode(Code):
    """Problems with a database, its entries and their keys."""

    KEY_NOT_FOUND = (
        "error",
        "A citation names a key that is in no database and no bibliography.",
        "Correct the key, or add the database that contains it.",
    )
    COMMENTED_OUT_ENTRY = (
        "warning",
        "A cited entry is commented out with %. It is used anyway, as in BibTeX.",
        "Remove the %, or the citation.",
    )
    NO_ENTRIES = (
        "warning",
        "The databases contain text, but no entry.",
        "Check that they are .bib files. Export RIS, CSL-JSON and other formats as BibTeX.",
    )
