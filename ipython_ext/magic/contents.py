"""Telling from a cell what it holds."""

import re
from collections.abc import Iterator
from enum import Enum

from sphinx_bst.diagnostics import BstError, Diagnostic
from sphinx_bst.notebook.codes import NotebookCode
from sphinx_bst.notebook.extra import needing_extra
from sphinx_bst.repair.braces import group_pattern
from sphinx_bst.source import Source


class Content(Enum):
    """The values are those of ``--as``."""

    DATABASE = "bib"
    MARKDOWN = "markdown"
    STYLE = "bst"
    BBL = "bbl"


_SIGNS = r"""(?:
      (?P<DATABASE> (?<![\w\[])@[a-z]+\s*(?:\{|\(\s*[^\s,=()]+\s*[,=]) )
    | (?P<STYLE>    \b(?:entry|execute|function|integers|iterate|macro|reverse|strings)\s*\{ )
    | (?P<BBL>      \\(?:bibitem|harvarditem|refsection|entry)\b
                  | \\begin\s*\{\w*bib(?:liography|list)\} )
)"""
_FLAGS = re.VERBOSE | re.IGNORECASE | re.MULTILINE
_SIGN_OPENING_A_LINE = re.compile(rf"^\ {{0,3}}{_SIGNS}", _FLAGS)
_SIGN_ANYWHERE = re.compile(_SIGNS, _FLAGS)
_FENCED_CODE = re.compile(r"^ {0,3}(```+|~~~+)[^`\n]*\n.*?^ {0,3}\1", re.MULTILINE | re.DOTALL)
_CITATION_OUTSIDE_ENTRIES = re.compile(
    rf'^[ \t]*%.*|=\s*"[^"]*"|{group_pattern(8)}|(?P<cite>\\[Cc]ite|\[[^][@]*(?<!\w)@\w)',
    re.MULTILINE,
)


def content_of(text: str) -> Content:
    r"""What `text` is. Each kind may quote the others, so the first sign that opens a line decides.

    A style writes ``\bibitem``, an entry's note has a ``\cite``, and Markdown shows an entry.
    """
    sign = _SIGN_OPENING_A_LINE.search(_FENCED_CODE.sub("", text))
    if sign is None and _has_citations(text):
        return Content.MARKDOWN
    sign = sign or _SIGN_ANYWHERE.search(text)
    if sign and sign.lastgroup:
        return Content[sign.lastgroup]
    problem = (
        "this cell has no database entry, citation, style command or \\bibitem; "
        f"add --eval if it is a fragment of a style, or --as {'|'.join(c.value for c in Content)}"
    )
    raise BstError(NotebookCode.CELL_UNRECOGNISED.diagnostic(problem))


def unshown_text(entries: Source) -> Iterator[Diagnostic]:
    """A warning if a cell of entries also has text that cites, which would vanish unnoticed."""
    for found in _CITATION_OUTSIDE_ENTRIES.finditer(entries.text):
        if found["cite"]:
            line = entries.text.count("\n", 0, found.start()) + 1
            problem = "this text is not shown, as the cell has entries; pass those with --bib FILE"
            yield NotebookCode.TEXT_AMONG_ENTRIES.diagnostic(problem, entries.name, line)
            return


def _has_citations(text: str) -> bool:
    with needing_extra():
        from sphinx_bst.notebook.markdown.mentions import find_mentions

    return bool(find_mentions(text))
