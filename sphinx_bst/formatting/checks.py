"""Checks of a finished bibliography, and of what a style reported while writing it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.document import Entry, lines_of, plain_text
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.formatting.codes import FormattingCode

#: The codes of the diagnostics for which one word of the style is at fault.
STYLE_FAULTS = (EngineCode.BST_ERROR.code, FormattingCode.UNPAIRED_BRACE.code)

_STYLE_ERRORS = (EngineCode.BST_ERROR.code, EngineCode.BST_SYNTAX.code)
_WORD_IN_BRACES = re.compile(r"\{\s*([^\s{}]+)\s*\}")
_PUNCTUATION = " \N{NO-BREAK SPACE}.,;:"


def keys_in_bbl(bbl: str) -> set[str]:
    r"""Return the keys of ``\bibitem`` and similar commands. Other words may be included."""
    from sphinx_bst.tex.tokenizer import ENTRY_START  # imports the whole typesetter

    if not ENTRY_START.search(bbl):
        return set()
    return set(_WORD_IN_BRACES.findall(bbl.replace("%\n", "")))


def unpaired_braces(bbl: str, keys: Container[str], style_file: str) -> list[Diagnostic]:
    """Return a warning for each of `keys` in whose entry the style has left a brace unpaired.

    BibTeX pairs the braces of a field, even those after a backslash or a percent sign. So where
    both BibTeX's count and TeX's are wrong, the style is at fault.
    """
    if bbl.count("{") == bbl.count("}"):
        return []
    from sphinx_bst.tex.tokenizer import BRACES, ENTRY_START  # imports the whole typesetter

    warnings = []
    starts = [match.start() for match in ENTRY_START.finditer(bbl)]
    for start, stop in pairwise([*starts, len(bbl)]):
        if not (surplus := bbl.count("{", start, stop) - bbl.count("}", start, stop)):
            continue
        entry = bbl[start:stop]
        in_tex = Counter(match.lastgroup for match in BRACES.finditer(entry))
        words = _WORD_IN_BRACES.findall(entry.replace("%\n", ""))
        key = next((word for word in words if word in keys), None)
        if key and in_tex["open"] != in_tex["close"]:
            fault = "a { that it never closes" if surplus > 0 else "a } that closes nothing"
            problem = f"the style writes {fault}, for entry {key}"
            code = FormattingCode.UNPAIRED_BRACE
            warnings.append(code.diagnostic(problem, style_file, None, key, style_file))
    return warnings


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
            yield FormattingCode.BLANK_ENTRY.diagnostic(problem, file, line, entry.key, "blank")


def _is_blank(entry: Entry) -> bool:
    for line in lines_of(entry.body):
        for node in line:
            if (node if type(node) is str else plain_text([node])).strip(_PUNCTUATION):
                return False
    return True
