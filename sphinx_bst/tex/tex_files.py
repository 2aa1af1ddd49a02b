"""Typesetting the bibliography of a LaTeX document.

Of the rest of the document, only the macro definitions are run.
"""

import re
from collections.abc import Iterator

from sphinx_bst.core.source import Source
from sphinx_bst.tex.inputs import bibliography_extents
from sphinx_bst.tex.typesetter import Typesetter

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
