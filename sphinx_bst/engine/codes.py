"""The engine's diagnostic codes."""

from sphinx_bst.core.diagnostics import Code


class EngineCode(Code):
    """Problems in an ``.aux`` file or a style, and in running the style on the cited entries."""

    AUX_ERROR = (
        "error",
        "An .aux file has an invalid command, names a file that is missing, or lacks a command.",
        "Check \\cite, \\bibliography and \\bibliographystyle, and run LaTeX again.",
    )
    UNKNOWN_ENTRY_TYPE = (
        "warning",
        "The style does not define an entry's type, and uses its default format.",
        "Change the type, or choose a style that defines it.",
    )
    MISSING_ENTRY = (
        "warning",
        "A cited key is in no database.",
        "Correct the key, or add the database that contains it.",
    )
    BAD_CROSSREF = (
        "error",
        "A crossref names an entry that is missing, or an uncited entry earlier in the file.",
        "Correct the key, and put the parent after its children.",
    )
    NESTED_CROSSREF = (
        "warning",
        "A crossref names an entry that has a crossref itself. Some fields may not be inherited.",
        "Copy the fields of the grandparent into the parent.",
    )
    BST_SYNTAX = (
        "error",
        "A style has a syntax error. The word or the command is skipped.",
        "Correct the style. A name must be declared before it is used.",
    )
    BST_NO_FIELDS = (
        "warning",
        "A style's ENTRY command declares no field.",
        "List the fields that the style reads in the first pair of braces.",
    )
    BST_ERROR = (
        "error",
        "A built-in function got a wrong value or an empty stack. The run continues, as in BibTeX.",
        "Check the entry for a field that the style relies on. --trace KEY shows each step.",
    )
    BAD_NAME = (
        "error",
        "A name has too many commas, a comma at its end, or an unmatched brace.",
        "Separate names with 'and', and put braces around the name of an institution.",
    )
    UNBALANCED_BRACES = (
        "warning",
        "A style passed a string with unbalanced braces to a built-in function.",
        "Usually the style has cut a field inside braces. Try the field without those braces.",
    )
    STRING_CUT = (
        "warning",
        "A style stored more than entry.max$ or global.max$ characters. The rest is dropped.",
        "This is harmless in a sort key. Otherwise shorten the field.",
    )
    STYLE_WARNING = (
        "warning",
        "The style warns about an entry, with warning$.",
        "Usually a field that the style expects is missing. Add it.",
    )
    STYLE_MESSAGE = (
        "note",
        "The style printed a value, with top$ or stack$.",
        "No action is needed.",
    )
