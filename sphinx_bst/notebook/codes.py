from sphinx_bst.diagnostics import Code


class NotebookCode(Code):
    EXTRA_MISSING = (
        "error",
        "A package that notebooks need is not installed.",
        'Run pip install "sphinx-bst[notebook]".',
    )
    CELL_UNRECOGNISED = (
        "error",
        "A %%bst cell holds nothing that the magic recognises.",
        "Say what it holds with --as, or add --eval for a fragment of a style.",
    )
    TEXT_AMONG_ENTRIES = (
        "warning",
        "A %%bst cell has both database entries and text that cites. Only the entries show.",
        "Write the entries to a file, with %%writefile for one, and name it after --bib.",
    )
    NOTHING_TRACED = (
        "error",
        "The name after --trace is neither an entry in the list nor a function that ran.",
        "Correct the name, or leave it out to trace the first entry.",
    )
    NOT_IN_LIST = (
        "error",
        "A cited entry is in the database, but the style wrote no \\bibitem for it.",
        "Correct the style's own errors, or use a style that writes a bibliography.",
    )
    NOTEBOOK_UNREADABLE = (
        "error",
        "A file is not a notebook of format 4, in JSON and UTF-8.",
        "Open it in Jupyter and save it. If Jupyter refuses it too, look for a merge conflict.",
    )
    NOTEBOOK_TOO_NEW = (
        "error",
        "A notebook's citations are stored in a format that this release does not know.",
        "Upgrade sphinx-bst.",
    )
    NOTEBOOK_DAMAGED = (
        "error",
        "A citation or list that sphinx-bst notebook wrote has lost its end.",
        "Put back the text that the message names, or delete the whole citation or list.",
    )
    SECOND_MARKER = (
        "warning",
        "A notebook has <!-- bibliography --> more than once. The list goes under the first.",
        "Remove the others.",
    )
