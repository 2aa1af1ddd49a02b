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
        "Check that they are .bib files.",
    )
    NOT_A_DATABASE = (
        "error",
        "A database, or a part of it, is in another format, such as RIS, CSL-JSON or HTML.",
        "Export the references as BibTeX.",
    )
    ALIAS_CLASH = (
        "warning",
        "An alias in an ids field also belongs to another entry, which a citation of it means.",
        "Remove the alias from one of the entries.",
    )
    BIB_SYNTAX = (
        "error",
        "A database has a syntax error. The rest of that entry is skipped.",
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
    MISSING_AT = (
        "warning",
        "An entry without its @ is left out, unless it is cited by key. A full-width @ is read as "
        "an ordinary one.",
        "Write @ before the type. To hide the entry, put it inside @comment{...}.",
    )
    STRAY_AT = (
        "note",
        "An @ between entries, as in an email address, starts no entry.",
        "Nothing, unless BibTeX must read the file too.",
    )
    ODD_SYNTAX = (
        "note",
        "Spaces in the name of a field or type, a list of types, a no-break space between fields, "
        "a doubled comma and a field without a value are accepted.",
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
        "A value in curly or single quotes is read as text. So is a value without braces that is "
        "not a number or an abbreviation.",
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
        "An entry that has the key of an earlier entry and describes the same work is left out. "
        "If the two are in different files, this is only information.",
        "Delete the copy.",
    )
    KEY_CLASH = (
        "warning",
        "Different works have one key. The first keeps it, and the others in its file are listed "
        "as KEY-2, KEY-3 and so on. An entry in another file, of a whole paper, or in a project "
        "migrated from sphinxcontrib-bibtex is left out, with an error.",
        "Give each entry a key of its own.",
    )
    UNREADABLE_TEXT = (
        "error",
        "Text in an entry that is not a field is left out, and the fields after it are kept.",
        "Write it as name = {value}, or delete it.",
    )


class BiblatexCode(Code):
    """Notes and problems that concern a ``.bbl`` file of biblatex."""

    BIBLATEX_LAYOUT = (
        "information",
        "A .bbl file of biblatex contains only data, so a BibTeX style decided the layout.",
        "No action is needed. To get another layout, name another style.",
    )
    BIBLATEX_SYNTAX = (
        "warning",
        "A .bbl file of biblatex is damaged or incomplete. The rest of it is used.",
        "Run biber or BibTeX again to write the file anew.",
    )
