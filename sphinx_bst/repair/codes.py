"""What repair reports."""

from sphinx_bst.diagnostics import Code


class SyntaxCode(Code):
    """What is mended in the text of a file. The manual lists these among the rules."""

    PERCENT_COMMENT = (
        "note",
        "A % comment inside an entry is left out.",
        "Nothing, unless BibTeX must read the file too: it knows no such comments.",
    )
    COMMENTED_OUT = (
        "note",
        "An entry behind a % or inside @comment is left out, unless it is cited by key.",
        "Nothing.",
    )
    STRAY_AT = (
        "note",
        "An @ between entries, as in an email address, starts no entry.",
        "Nothing, unless BibTeX must read the file too.",
    )
    ODD_SYNTAX = (
        "note",
        "Spaces in the name of a field or type, a no-break space between fields, a doubled "
        "comma and a field without a value are passed over.",
        "Nothing, unless BibTeX must read the file too.",
    )
    MISSING_COMMA = (
        "warning",
        "A missing comma between fields is supplied.",
        "Add the comma.",
    )
    MISSING_EQUALS = (
        "warning",
        "A missing = after a field's name is supplied.",
        "Add the equals sign.",
    )
    UNBALANCED_BRACE = (
        "warning",
        "A value with a brace or quote too few or too many is taken to end at the next field, "
        "and an unclosed entry at the next entry.",
        "Balance the braces, and check what was printed.",
    )
    UNQUOTED_VALUE = (
        "warning",
        "A value without braces that is no number or abbreviation is taken as text.",
        "Put the value in braces.",
    )
    MISSING_KEY = (
        "warning",
        "An entry without a key is given one.",
        "Write a key and a comma after the entry's opening brace.",
    )
    ODD_KEY = (
        "warning",
        "Spaces, commas and braces are taken out of a key.",
        "Cite the key as the message gives it, or change it in the database.",
    )
    COPIED_ENTRY = (
        "warning",
        "An exact copy of an earlier entry is left out.",
        "Delete the copy.",
    )
    KEY_CLASH = (
        "error",
        "Of two different entries with one key, the first is used.",
        "Delete one of them, or give it a key of its own.",
    )
    UNREADABLE_TEXT = (
        "error",
        "Text in an entry that is no field is left out, and the fields after it are kept.",
        "Write it as name = {value}, or delete it.",
    )


class RepairCode(Code):
    REPAIRED = (
        "note",
        "A rule of repair changed an entry on its way to the style.",
        "Nothing. Turn repair off to give the style the entry as it is.",
    )
    GUESSED_REPAIR = (
        "warning",
        "A rule of repair had to guess what a field means.",
        "Check what was printed, and correct the field.",
    )
    EARLY_PARENT = (
        "warning",
        "An entry stands before one that names it in crossref, where BibTeX would not find it.",
        "Move the parent after its children.",
    )
    MISSING_XDATA = (
        "error",
        "An xdata field names an entry that is not in the databases.",
        "Add the @xdata entry, or correct its key.",
    )
