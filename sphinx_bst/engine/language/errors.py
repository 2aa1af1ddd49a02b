"""Telling the cause of a syntax error from its consequences.

The parser recovers from an error as BibTeX does, so one mistake can produce many errors. After a
missing brace, for example, all later commands are read as unknown words of one function. Users see
only the causes. ``sphinx-bst bibtex`` logs the consequences too, to keep BibTeX's error count.
"""

from __future__ import annotations

import re
from collections.abc import Container
from typing import NamedTuple

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.engine.codes import EngineCode
from sphinx_bst.engine.language.scanner import NAME
from sphinx_bst.engine.text.alphabet import ascii_lower

#: A large file of garbage must cost little. Further causes count as consequences, and further
#: consequences are dropped.
_MAX_CAUSES = 100
_MAX_CONSEQUENCES = 10_000
_MAX_INDENT = 200
_STRING_OR_COMMENT = '"[^"]*"|%.*'
_BEFORE_A_BRACE = "entry|execute|function|integers|iterate|macro|reverse|strings"
# A comment, a string, a line end, a brace, the start of a command, or any other word.
_LAYOUT_TOKEN = (
    r'(?i)%[^\r\n]*|"[^"\r\n]*(?P<closed>")?|\n[ \t]*|[{}]'
    rf"|(?P<verb>(?:{_BEFORE_A_BRACE})(?=\s*{{)|(?:read|sort)(?!\S))|[^\s}}%]+"
)


class BodySource(NamedTuple):
    """The part of a style's text that was read as one function body."""

    text: str
    #: The index of the opening brace, and the index at which reading ended.
    start: int
    stop: int
    #: The line of the opening brace.
    line: int


class SyntaxErrors:
    """The syntax errors of one style, divided into causes and consequences."""

    def __init__(self, file: str) -> None:
        self.causes: list[Diagnostic] = []
        self.consequences: list[Diagnostic] = []
        self._file = file
        #: The words whose absence is explained: they were skipped, or are reported already.
        self._explained: set[str] = set()

    def add(
        self,
        message: str,
        line: int,
        code: EngineCode = EngineCode.BST_SYNTAX,
        *,
        is_consequence: bool = False,
        word: str | None = None,
    ) -> None:
        """Add an error. `word` is the text at fault, if that is a part of the line."""
        if not is_consequence and len(self.causes) < _MAX_CAUSES:
            self.causes.append(code.diagnostic(message, self._file, line, subject=word))
        elif len(self.consequences) < _MAX_CONSEQUENCES:
            self.consequences.append(code.diagnostic(message, self._file, line))

    def note_skipped(self, text: str) -> None:
        """Remember the words of skipped text. It may have defined names that are used later."""
        self._explained.update(re.findall(NAME, ascii_lower(text)))

    def is_explained(self, missing_word: str) -> bool:
        """Return whether an earlier error explains why a word is undefined, and record the word."""
        was_explained = missing_word in self._explained
        self._explained.add(missing_word)
        return was_explained

    def find_missing_quotes(self, source: BodySource) -> bool:
        """Look for unpaired quotes in a body that had errors, and return whether there are any.

        The missing quote replaces all errors of its line.
        """
        start = source.text.rfind("\n", 0, source.start) + 1
        stop = source.text.find("\n", source.stop) + 1 or None
        lines = enumerate(source.text[start:stop].split("\n"), source.line)
        unpaired = {number for number, line in lines if '"' in re.sub(_STRING_OR_COMMENT, "", line)}
        errors = []
        while self._last_line() >= source.line:
            errors.append(self.causes.pop())
        for error in reversed(errors):
            if error.line not in unpaired:
                self.causes.append(error)
            elif error.line == self._last_line():
                self.consequences.append(error)
            else:
                problem = "a string on this line lacks its opening or closing quote"
                self.causes.append(error._replace(message=problem, subject=None))
        return bool(unpaired)

    def find_unclosed_brace(
        self, what: str, source: BodySource, names: Container[str], *, ends_file: bool
    ) -> bool:
        """Look for a missing brace in a body that had errors, and return whether there is one.

        A brace is missing if the body runs into the next command, or to the end of the file.
        """
        layout = _read_layout(source, names)
        if not (layout.has_next_command or ends_file):
            return False
        next_line = source.line + layout.lines
        while layout.has_next_command and self._last_line() >= next_line:
            self.consequences.append(self.causes.pop())
        self.note_skipped(source.text[source.start : source.stop])
        block = _unclosed_block(layout)
        opened = f"a block in {what}" if block.depth else what
        problem = f"the '{{' that opens {opened} is never closed"
        if not layout.has_unclosed_string:
            # BibTeX has no error of its own for this, unless the file ends.
            if not ends_file and self.consequences:
                self.consequences.pop()
            self.add(problem, source.line + block.line)
        elif ends_file:
            self.add(problem, source.line + block.line, is_consequence=True)
        return True

    def _last_line(self) -> int:
        return (self.causes[-1].line or 0) if self.causes else 0


class _BracePair:
    """The layout of a block in the source."""

    def __init__(self, line: int, indent: int, depth: int) -> None:
        #: The line of the opening brace, counted from that of the function, and its indentation.
        self.line = line
        self.indent = indent
        self.depth = depth
        #: The indentation of the closing brace, if that is the first token on its line.
        self.closing_indent: int | None = None
        self.children: list[_BracePair] = []


class _FunctionLayout(NamedTuple):
    #: The innermost block that is still open where the function should have ended.
    open_block: _BracePair
    #: The number of line ends before that point.
    lines: int
    has_next_command: bool
    #: An unclosed string has hidden a closing brace, and is the real cause.
    has_unclosed_string: bool


def _read_layout(source: BodySource, names: Container[str]) -> _FunctionLayout:
    """Pair the braces of a body, up to the next command or to its end."""
    text, start, stop, _ = source
    first_line = text[max(start - _MAX_INDENT, 0) : start].rpartition("\n")[2]
    indent = _indentation(first_line)
    blocks = [_BracePair(0, indent, 0)]
    line, starts_line, has_unclosed_string = 0, False, False
    for match in re.compile(_LAYOUT_TOKEN).finditer(text, start + 1, stop):
        token = match[0]
        if match["verb"] and starts_line and ascii_lower(token) not in names:
            return _FunctionLayout(blocks[-1], line, True, has_unclosed_string)
        if token[0] == "\n":
            line, indent = line + 1, _indentation(token[1:])
        elif token == "{":
            blocks[-1].children.append(_BracePair(line, indent, len(blocks)))
            blocks.append(blocks[-1].children[-1])
        elif token == "}" and len(blocks) > 1:
            blocks.pop().closing_indent = indent if starts_line else None
        elif token[0] == '"' and not match["closed"] and "}" in token:
            has_unclosed_string = True
        starts_line = token[0] == "\n"
    return _FunctionLayout(blocks[-1], line, False, has_unclosed_string)


def _indentation(line: str) -> int:
    expanded = line.expandtabs()
    return len(expanded) - len(expanded.lstrip(" "))


def _unclosed_block(layout: _FunctionLayout) -> _BracePair:
    """Return the block whose closing brace is most likely the missing one.

    An inner block without its brace takes that of the block around it. The indentation shows this:
    the brace is aligned with the outer block, to the left of the inner one.
    """
    block = layout.open_block
    while block.children:
        last = block.children[-1]
        if last.closing_indent is None or not last.closing_indent <= block.indent < last.indent:
            break
        block = last
    return block
