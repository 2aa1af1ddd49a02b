"""The diagnostics of repair."""

from sphinx_bst.core.diagnostics import Code


class SyntaxCode(Code):
    """Syntax errors that are repaired. The manual lists them among the rules."""

    PERCENT_COMMENT = (
        "note",
        "A % comment inside an entry is left out.",
        "If BibTeX must read the file too, move the comment outside the entry.",
    )
    COMMENTED_OUT = (
        "note",
        "An entry that follows a % or is inside @comment is left out, unless it is cited by key.",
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
        "comma and a field without a value are accepted.",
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
        "A value with a brace or quote too few or too many ends at the next field, and an "
        "unclosed entry ends at the next entry.",
        "Balance the braces, and check what was printed.",
    )
    UNQUOTED_VALUE = (
        "warning",
        "A value without braces that is not a number or an abbreviation is read as text.",
        "Put the value in braces.",
    )
    MISSING_KEY = (
        "warning",
        "An entry without a key is given one.",
        "Write a key and a comma after the entry's opening brace.",
    )
    ODD_KEY = (
        "warning",
        "Spaces, commas and braces are removed from a key.",
        "Cite the key as the message gives it, or change it in the database.",
    )
    COPIED_ENTRY = (
        "warning",
        "An entry that has the key of an earlier entry and describes the same work is left out.",
        "Delete the copy.",
    )
    KEY_CLASH = (
        "warning",
        "Different works have one key. The first keeps it, and the others in its file are listed "
        "as KEY-2, KEY-3 and so on. An entry in another file, or in a project migrated from "
        "sphinxcontrib-bibtex, is left out, with an error.",
        "Give each entry a key of its own.",
    )
    UNREADABLE_TEXT = (
        "error",
        "Text in an entry that is not a field is left out, and the fields after it are kept.",
        "Write it as name = {value}, or delete it.",
    )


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
