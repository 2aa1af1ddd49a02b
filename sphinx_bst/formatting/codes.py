from sphinx_bst.diagnostics import Code


class ReferenceCode(Code):
    KEY_NOT_FOUND = (
        "error",
        "A citation names a key that no database or list has.",
        "Correct the key, or add the database that holds it.",
    )
    NESTED_KEY_NOT_FOUND = (
        "warning",
        "An entry cites a key that is not in its list.",
        "Correct the key in the entry's \\cite, or add the entry that it means.",
    )
    COMMENTED_OUT_ENTRY = (
        "warning",
        "A cited entry stands behind a %. It is used, as BibTeX would use it.",
        "Remove the %, or the citation.",
    )
    NO_ENTRIES = (
        "warning",
        "The databases hold no entry.",
        "Check that they are .bib files. RIS, CSL-JSON and the like must be exported as BibTeX.",
    )
