"""Checks of a finished bibliography, and of what a style reported while writing it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Entry, lines_of, plain_text
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.formatting.codes import FormattingCode

_STYLE_ERRORS = (EngineCode.BST_ERROR.code, EngineCode.BST_SYNTAX.code)
_WORD_IN_BRACES = re.compile(r"\{\s*([^\s{}]+)\s*\}")
_PUNCTUATION = " \N{NO-BREAK SPACE}.,;:"


def keys_in_bbl(bbl: str) -> set[str]:
    r"""Return the keys of ``\bibitem`` and similar commands. Other words may be included."""
    from sphinx_bst.tex.tokenizer import ENTRY_START  # imports the whole typesetter

    if not ENTRY_START.search(bbl):
        return set()
    return set(_WORD_IN_BRACES.findall(bbl.replace("%\n", "")))


def excuse_style_bugs(
    diagnostics: Sequence[Diagnostic], printed: Collection[str]
) -> list[Diagnostic]:
    """Turn the errors from which a style recovered into notes, and add one piece of information.

    A bug in a journal's style is not the user's fault. `printed` has the keys of the entries that
    the style wrote. An error in any other entry stays an error.
    """
    bugs = [
        diagnostic
        for diagnostic in diagnostics
        if diagnostic.code in _STYLE_ERRORS
        and diagnostic.severity == "error"
        and (diagnostic.key in printed if diagnostic.key else printed)
    ]
    if not bugs:
        return list(diagnostics)
    # The message names no entry or line, so that several bibliographies report it only once.
    message = (
        "this style has a bug, from which BibTeX recovers. The entries are printed as in LaTeX, "
        "and you need not change anything; -v shows the details"
    )
    excused = set(bugs)
    return [
        *(d._replace(severity="note") if d in excused else d for d in diagnostics),
        FormattingCode.STYLE_BUG.diagnostic(message, bugs[0].file),
    ]


def blank_entries(
    entries: Iterable[Entry], locations: Mapping[str, tuple[str, int | None]]
) -> Iterator[Diagnostic]:
    """Yield a warning for each entry that shows nothing but punctuation."""
    for entry in entries:
        if _is_blank(entry):
            file, line = locations.get(entry.key, (None, None))
            problem = f"the entry '{entry.key}' is blank"
            yield FormattingCode.BLANK_ENTRY.diagnostic(problem, file, line, entry.key)


def _is_blank(entry: Entry) -> bool:
    for line in lines_of(entry.body):
        for node in line:
            if plain_text([node]).strip(_PUNCTUATION):
                return False
    return True
