"""Which problems of a database pybtex accepts in silence.

A project that built without warnings under sphinxcontrib-bibtex may have any of these, so the
Sphinx extension does not warn about them in a migrated project.
"""

from __future__ import annotations

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.repair.broken_entry import NO_COMMA_AFTER_KEY, SURPLUS_BRACE
from sphinx_bst.repair.codes import RepairCode, SyntaxCode

#: pybtex does not look at what a value means, and takes almost any text for a key.
_SILENT_CODES = {
    *(code.code for code in (*RepairCode, SyntaxCode.MISSING_KEY, SyntaxCode.ODD_KEY)),
    EngineCode.NESTED_CROSSREF.code,
    "commented_out_entry",
    "no_entries",
}
#: For these codes, pybtex reports every problem except one.
_SILENT_PROBLEMS = {
    SyntaxCode.MISSING_COMMA.code: NO_COMMA_AFTER_KEY,
    SyntaxCode.UNBALANCED_BRACE.code: SURPLUS_BRACE,
}


def is_silent_in_pybtex(diagnostic: Diagnostic) -> bool:
    """Return whether pybtex can read a database that has this problem without a warning."""
    if problem := _SILENT_PROBLEMS.get(diagnostic.code):
        return diagnostic.message.startswith(problem)
    return diagnostic.code in _SILENT_CODES
