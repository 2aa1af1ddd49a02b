"""Detecting what a cell contains."""

import re
from collections.abc import Callable
from enum import Enum

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.source import Source
from sphinx_bst.notebook.codes import NotebookCode, needing_extra

from .entries import ENTRY_START, FENCED_CODE


class Content(Enum):
    """The kinds of cell. The values are those of ``--as``."""

    DATABASE = "bib"
    MARKDOWN = "markdown"
    STYLE = "bst"
    BBL = "bbl"


#: Text that is typical of each kind of cell.
_SIGNATURE = rf"""(?:
      (?P<DATABASE> (?<![\w\[\\]){ENTRY_START} )
    | (?P<STYLE>    \b(?:entry|execute|function|integers|iterate|macro|reverse|strings)\s*\{{ )
    | (?P<BBL>      \\(?:bibitem|harvarditem|refsection|datalist|sortlist|entry)\b
                  | \\begin\s*\{{\w*bib(?:liography|list)\}} | %\ \$\ biblatex\ )
)"""
_FLAGS = re.VERBOSE | re.IGNORECASE | re.MULTILINE
_SIGNATURE_OPENING_A_LINE = re.compile(rf"^\ {{0,3}}{_SIGNATURE}", _FLAGS)
_SIGNATURE_ANYWHERE = re.compile(_SIGNATURE, _FLAGS)
_COMMENT_LINE = re.compile(r"^[ \t]*%.*", re.MULTILINE)
_MAY_CITE = re.compile(r"@|[Cc]ite|\\bibentry")


def detect_content(text: str) -> Content | None:
    r"""Return what `text` is, or None if it is nothing that the magic knows.

    Each kind may quote the others: a style writes ``\bibitem``, an entry's note has a ``\cite``,
    and Markdown shows an entry. So the first signature that begins a line decides.
    """
    signature = _SIGNATURE_OPENING_A_LINE.search(FENCED_CODE.sub("", text))
    if signature is None and first_citation(text, lambda word: False) is not None:
        return Content.MARKDOWN
    signature = signature or _SIGNATURE_ANYWHERE.search(text)
    if signature and signature.lastgroup:
        return Content[signature.lastgroup]
    return None if first_citation(text, lambda word: True) is None else Content.MARKDOWN


def content_of(text: str) -> Content:
    """Return what `text` is.

    :raises BstError: If it is nothing that the magic knows.
    """
    if content := detect_content(text):
        return content
    kinds = "|".join(kind.value for kind in Content)
    problem = (
        "this cell has no database entry, citation, style command or \\bibitem; "
        f"add --eval if it is a fragment of a style, or --as {kinds}"
    )
    raise BstError(NotebookCode.CELL_UNRECOGNISED.diagnostic(problem))


def first_citation(text: str, is_key: Callable[[str], object]) -> int | None:
    """Return the line of the first citation outside ``%`` comments, or None."""
    text = _COMMENT_LINE.sub("", text)
    if not _MAY_CITE.search(text):
        return None
    with needing_extra():
        from sphinx_bst.notebook.markdown.syntax import scan

    scanned = scan(Source("", text), is_key)
    starts = [typed.start for typed in scanned.citations] + [u.start for u in scanned.unsupported]
    return text.count("\n", 0, min(starts)) + 1 if starts else None
