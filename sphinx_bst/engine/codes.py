"""What can go wrong in reading a job, a database or a style, and in running the style."""

from sphinx_bst.diagnostics import Code


class EngineCode(Code):
    AUX_ERROR = (
        "error",
        "An .aux file has a faulty command, names a file that is missing, or lacks a command.",
        "Check \\cite, \\bibliography and \\bibliographystyle, and run LaTeX again.",
    )
    BIB_SYNTAX = (
        "error",
        "A database breaks BibTeX's syntax. The rest of that entry is skipped.",
        "Look for a missing comma, brace or quote at that line, or just before it.",
    )
    REPEATED_ENTRY = (
        "error",
        "Two entries have the same key, or keys that differ only in case. The first is used.",
        "Remove one of them, or give it another key.",
    )
    REPEATED_FIELD = (
        "warning",
        "An entry has the same field twice. The first is used.",
        "Remove one of them.",
    )
    UNDEFINED_STRING = (
        "warning",
        "A value has no braces or quotes, and no @string defines it. It counts as empty.",
        "Put the value in braces, or define it with @string before it is used.",
    )
    UNKNOWN_ENTRY_TYPE = (
        "warning",
        "The style has no layout for an entry's type, and uses its default.",
        "Change the type, or choose a style that knows it.",
    )
    MISSING_ENTRY = (
        "warning",
        "The style was asked for an entry that no database has.",
        "Correct the key, or add the database that holds it.",
    )
    BAD_CROSSREF = (
        "error",
        "A crossref names an entry that is missing, or that stands before it and is not cited.",
        "Correct the key, and put the parent after its children.",
    )
    NESTED_CROSSREF = (
        "warning",
        "A crossref names an entry that has a crossref itself. Fields may not pass that far.",
        "Copy the fields of the grandparent into the parent.",
    )
    BST_SYNTAX = (
        "error",
        "A style breaks the rules of its language. The word or the command is skipped.",
        "Correct the style. A name must be declared before it is used.",
    )
    BST_NO_FIELDS = (
        "warning",
        "A style's ENTRY command declares no field.",
        "List the fields that the style reads in the first pair of braces.",
    )
    BST_ERROR = (
        "error",
        "A running style misused its stack or a built-in function. It goes on, as in BibTeX.",
        "Check the entry for a field that the style relies on. --trace KEY shows each step.",
    )
    BAD_NAME = (
        "error",
        "A name has too many commas, a comma at its end, or a stray brace.",
        "Part names with 'and', and put braces around the name of an institution.",
    )
    UNBALANCED_BRACES = (
        "warning",
        "A style handed a string with unbalanced braces to a built-in function.",
        "Mostly the style has cut a field inside a group. Try it without that group.",
    )
    STRING_CUT = (
        "warning",
        "A style stored more than entry.max$ or global.max$ characters. The rest is dropped.",
        "Harmless in a sort key. Otherwise shorten the field.",
    )
    STYLE_WARNING = (
        "warning",
        "The style complains of an entry, with warning$.",
        "Mostly a field that the style expects is missing: add it.",
    )
    STYLE_MESSAGE = (
        "note",
        "The style printed a value, with top$ or stack$.",
        "None is needed.",
    )
