"""Which problems of a database pybtex accepts in silence.

A project that built without warnings under sphinxcontrib-bibtex may have any of these, so the
Sphinx extension does not warn about them in a migrated project.
"""

from __future__ import annotations

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.database.broken_entry import AFTER_KEY, SURPLUS_BRACE
from sphinx_bst.database.codes import DatabaseCode, SyntaxCode
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.repair.codes import RepairCode

#: pybtex does not look at what a value means, and takes almost any text for a key.
_SILENT_CODES = {
    code.code
    for code in (
        *RepairCode,
        *(SyntaxCode.MISSING_AT, SyntaxCode.MISSING_KEY, SyntaxCode.ODD_KEY),
        *(DatabaseCode.ALIAS_CLASH, DatabaseCode.COMMENTED_OUT_ENTRY, DatabaseCode.NO_ENTRIES),
        EngineCode.NESTED_CROSSREF,
    )
}
#: For these codes, pybtex reports every problem except those with one subject.
_SILENT_SUBJECTS = {
    (SyntaxCode.MISSING_COMMA.code, AFTER_KEY),
    (SyntaxCode.UNBALANCED_BRACE.code, SURPLUS_BRACE),
}


def is_silent_in_pybtex(diagnostic: Diagnostic) -> bool:
    """Return whether pybtex can read a database that has this problem without a warning."""
    code = diagnostic.code
    return code in _SILENT_CODES or (code, diagnostic.subject) in _SILENT_SUBJECTS
