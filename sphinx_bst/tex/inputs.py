"""Detecting the kind of an input, and typesetting the bibliographies in a LaTeX document.

Of the rest of such a document, only the macro definitions are run.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto

from sphinx_bst.core.diagnostics import BstError
from sphinx_bst.core.text import Source
from sphinx_bst.tex.codes import TexCode
from sphinx_bst.tex.tokenizer import ENTRY_START
from sphinx_bst.tex.typesetter import Typesetter

_COMMENT = re.compile(r"(\\[\\%])|%.*")
_BIBLATEX_HEADER = re.compile(r"\s*% \$ biblatex ")
_BIBLATEX_DATA = re.compile(r"\\(?:datalist|sortlist)\s*[\[{]|\\entry\{[^{}]*\}\{\w*\}\{")
_DOCUMENT = re.compile(r"\\document(?:class|style)\b|\\begin\s*\{document\}")
_ENVIRONMENT_EDGE = re.compile(
    r"\\(?P<edge>begin|end)\s*\{(?:(?:mcite)?thebibliography|biblist|references)\}"
    r"|\\begin\{(?P<quoted>[Vv]erbatim\*?|lstlisting|minted|comment)\}"
    r"(?s:.*?)(?:\\end\{(?P=quoted)\}|\Z)"
    r"|(?P<last>^\\end\{document\})|\\verb\W.|\\[\\%]|%.*",
    re.MULTILINE,
)
_EXTERNAL_BIBLIOGRAPHY = re.compile(r"\\(?:bibliography\s*\{|printbibliography)")
_HTML = re.compile(
    r"^[ \t]*<(?:!doctype html|html|body|h[1-6]|p|dl|dt|ul|ol|li|div|table)\b", re.I | re.M
)
_DATA = re.compile(r'^[ \t]*(?:@\w+\s*[{(]|BEGIN:V|dn: |TY  - |<\?xml|"\w+": )', re.M)
#: The kind is detected from this many characters at the start.
_HEAD = 5000

_IS_BIBLATEX = (
    "this is data for biblatex and not a formatted bibliography; "
    "use `sphinx-bst render` with another style, or `sphinx-bst convert` on the .bbl"
)
_HAS_NO_BIBLIOGRAPHY = (
    "this file has no thebibliography environment; convert the paper's .bbl, "
    "or use `sphinx-bst render` on its .bib"
)


class InputKind(Enum):
    """The kinds of text that the typesetter accepts."""

    #: TeX that is typeset from start to end, such as a ``.bbl``.
    LIST = auto()
    #: A LaTeX document that contains a bibliography.
    PAPER = auto()
    HTML = auto()
    #: Text for a program to read, such as a database.
    DATA = auto()


def input_kind(source: Source) -> InputKind:
    """Return the kind of `source`, or raise `BstError` if it has nothing to typeset."""
    text, head = source.text, source.text[:_HEAD]
    has_entries = ENTRY_START.search(text) is not None
    if is_biblatex_bbl(text):
        raise BstError(TexCode.BIBLATEX_BBL.diagnostic(_IS_BIBLATEX, source.name))
    is_named_tex = source.name.lower().endswith((".tex", ".ltx"))
    if is_named_tex or ("\\document" in text and _DOCUMENT.search(_uncommented(text))):
        if bibliography_extents(text):
            return InputKind.PAPER
        if not has_entries and (is_named_tex or _EXTERNAL_BIBLIOGRAPHY.search(text)):
            raise BstError(TexCode.NO_BIBLIOGRAPHY.diagnostic(_HAS_NO_BIBLIOGRAPHY, source.name))
    if has_entries or "\\item" in text:
        return InputKind.LIST
    if _DATA.search(head):
        return InputKind.DATA
    return InputKind.HTML if _HTML.search(head) else InputKind.LIST


def is_biblatex_bbl(text: str) -> bool:
    """Return whether `text` is a ``.bbl`` that biber or BibTeX wrote for biblatex."""
    if _BIBLATEX_HEADER.match(text):
        return True
    return bool(_BIBLATEX_DATA.search(text, 0, _HEAD)) and not ENTRY_START.search(text)


def bibliography_extents(text: str) -> list[tuple[int, int]]:
    """Return the start and end of each bibliography environment, except those that LaTeX skips."""
    extents, start = [], None
    for match in _ENVIRONMENT_EDGE.finditer(text):
        if match["edge"] == "begin" and start is None:
            start = match.start()
        elif match["edge"] == "end" and start is not None:
            extents.append((start, match.end()))
            start = None
        elif match["last"] and extents:
            break
    return extents if start is None else [*extents, (start, len(text))]


def _uncommented(text: str) -> str:
    return _COMMENT.sub(r"\1", text)


_PIECE = re.compile(
    r"(?P<definition>\\(?:(?:new|renew|provide)command|DeclareRobustCommand|DeclareMathOperator"
    r"|(?:New|Renew|Declare)DocumentCommand|Define(?:Name|Journal|Publisher)"
    r"|newenvironment|[gex]?def|let|newif|usepackage|urlstyle|makeat(?:letter|other))(?![A-Za-z]))"
    r"|\\begin\{(?P<verbatim>verbatim|lstlisting|minted|comment|filecontents)"
    r"|\\.|%.*|(?P<open>\{)|(?P<close>\})|(?P<end>\n(?![ \t]*[{\[])|\Z)"
)


def typeset_paper(tex: Typesetter, paper: Source) -> None:
    """Typeset each bibliography of `paper`, after running the definitions that precede it."""
    text, done, line = paper.text, 0, 1
    for start, end in bibliography_extents(text):
        _define(tex, paper._replace(text="".join(_definitions(text[done:start]))))
        line += text.count("\n", done, start)
        tex.typeset(paper._replace(text=text[start:end]), first_line=line)
        line += text.count("\n", start, end)
        done = end


def _define(tex: Typesetter, definitions: Source) -> None:
    """Run `definitions` silently, since most of them are unrelated to the bibliography."""
    reported = len(tex.diagnostics)
    with tex.aside():
        tex.typeset(definitions)
    del tex.diagnostics[reported:]
    tex.unknown.clear()


def _definitions(text: str) -> Iterator[str]:
    """Yield the source of each definition that is outside all braces.

    A definition ends with the line on which its braces close, unless an argument follows.
    """
    depth = position = 0
    start: int | None = None
    while match := _PIECE.search(text, position):
        kind, position = match.lastgroup, match.end()
        depth = max(depth + (kind == "open") - (kind == "close"), 0)
        if depth:
            pass
        elif kind == "verbatim":
            end = text.find(rf"\end{{{match[kind]}", position)
            position = len(text) if end < 0 else end
        elif kind == "definition" and start is None:
            start = match.start()
        elif kind == "end" and start is not None:
            yield text[start:position]
            start = None
        if not match[0]:
            return
