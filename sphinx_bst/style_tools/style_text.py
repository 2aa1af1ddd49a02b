"""The text of a style: where its commands are, and where a word that ran is.

The engine's parser keeps only what a run needs. These tools must quote and change the text itself,
also that of a style with syntax errors, so they only pair its braces.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple
from unicodedata import combining, east_asian_width

from sphinx_bst.core.diagnostics import Diagnostic
from sphinx_bst.core.text import Source, printable
from sphinx_bst.engine.language.syntax import Assign, Call, If, Literal, Node, Quote, While
from sphinx_bst.engine.runtime.tracing import RunningWord
from sphinx_bst.engine.text.alphabet import ascii_lower

#: A comment, a string, a brace, or a word.
_TOKEN = re.compile(r'%[^\r\n]*|"[^"\r\n]*"?|[{}]|[^ \t\r\n{}%\ufeff]+')
#: The number of pairs of braces that each command has.
GROUP_COUNTS = {
    **dict.fromkeys(("read", "sort"), 0),
    **dict.fromkeys(("execute", "integers", "iterate", "reverse", "strings"), 1),
    **dict.fromkeys(("function", "macro"), 2),
    "entry": 3,
}
_CHARACTERS_AROUND_CARET = 60


@dataclass
class CommandText:
    """A command of a style, such as ``FUNCTION {name} {body}``."""

    #: In lower case, as are the words.
    verb: str
    line: int
    start: int
    end: int
    #: The names in each outermost pair of braces, and the offset of each closing brace.
    groups: list[list[str]] = field(default_factory=list)
    closers: list[int] = field(default_factory=list)

    @property
    def is_complete(self) -> bool:
        """Whether it is a command of the language, and opens as many braces as it should."""
        return GROUP_COUNTS.get(self.verb) == len(self.groups)

    @property
    def declares(self) -> list[str]:
        """The functions, fields and variables that it declares."""
        count = {"entry": 3, "function": 1, "integers": 1, "strings": 1}.get(self.verb, 0)
        return [name for group in self.groups[:count] for name in group]

    @property
    def uses(self) -> list[str]:
        """The names that it runs or mentions, each once."""
        first = {"function": 1, "execute": 0, "iterate": 0, "reverse": 0}.get(self.verb)
        groups = [] if first is None else self.groups[first:]
        return list(dict.fromkeys(name for group in groups for name in group))


def commands_in(text: str) -> list[CommandText]:
    """Return the commands of a style. Any other word outside braces counts as a command too."""
    commands: list[CommandText] = []
    depth, line, counted = 0, 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "%":
            continue
        if not depth and (token != "{" or not commands):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            commands.append(CommandText(ascii_lower(token), line, *match.span()))
            continue
        command = commands[-1]
        command.end = match.end()
        if token == "{":
            command.groups += [] if depth else [[]]
            depth += 1
        elif token == "}":
            depth -= 1
            command.closers += [] if depth else [match.start()]
        elif token[0] not in '"#':
            command.groups[-1].append(ascii_lower(token.removeprefix("'")))
    return commands


class Excerpt(NamedTuple):
    """A line of a file, with the part from `start` to `end` marked."""

    file: str
    line: int
    text: str
    start: int
    end: int

    @classmethod
    def of_line(cls, file: str, line: int, text: str) -> Excerpt:
        """Return an excerpt in which all the text is marked."""
        return cls(file, line, text, len(text) - len(text.lstrip()), len(text.rstrip()))

    def marking(self, words: Iterable[str | None]) -> Excerpt:
        """Return the excerpt with the first of `words` marked that its line has as a whole word."""
        for word in filter(None, words):
            whole_word = rf"(?<![\w.-]){re.escape(word)}(?![\w$-]|\.\w)"
            if match := re.search(whole_word, self.text, re.IGNORECASE):
                return self._replace(start=match.start(), end=match.end())
        return self

    def with_caret(self) -> list[str]:
        """Return the numbered line, shortened if it is long, and a line of carets under it."""
        end = min(self.end, self.start + _CHARACTERS_AROUND_CARET)
        before, marked, after = (
            printable(part.replace("\t", "    "))
            for part in (self.text[: self.start], self.text[self.start : end], self.text[end:])
        )
        if len(before) > _CHARACTERS_AROUND_CARET:
            before = "…" + before[-_CHARACTERS_AROUND_CARET:]
        if len(after) > _CHARACTERS_AROUND_CARET:
            after = after[:_CHARACTERS_AROUND_CARET] + "…"
        return [
            f"{self.line:>5} | {before}{marked}{after}".rstrip(),
            f"{'':>5} | {' ' * _width(before)}{'^' * _width(marked)}",
        ]


class StyleText:
    """A style's source, whose lines may come from several files."""

    def __init__(self, source: Source, locations: Sequence[tuple[str, int]] = ()) -> None:
        """`locations` has the file and line that each line was taken from, if it is merged."""
        self.source = source
        self.lines = source.text.split("\n")
        self._locations = locations
        self._rename: Callable[[str], str] = str

    def with_names(self, rename: Callable[[str], str]) -> StyleText:
        """Return the same text, whose files are shown under the names that `rename` gives them."""
        renamed = copy(self)
        renamed._rename = cache(rename)
        return renamed

    def location(self, line: int) -> tuple[str, int]:
        """Return the file and the number under which the user knows a line."""
        file = self.source.name
        if self._locations:
            file, line = self._locations[min(line, len(self._locations)) - 1]
        return self._rename(file), line

    def line_name(self, line: int) -> str:
        """Return the number of a line, with its file if there are several."""
        file, number = self.location(line)
        return f"{file}:{number}" if self._locations else str(number)

    def relocated(self, diagnostic: Diagnostic) -> Diagnostic:
        """Return `diagnostic` at the `location` of its line, if that is a line of this style."""
        if diagnostic.file != self.source.name or not diagnostic.line:
            return diagnostic
        file, line = self.location(diagnostic.line)
        return diagnostic._replace(file=file, line=line)

    def line_excerpt(self, line: int) -> Excerpt:
        """Return a line, with all its text marked."""
        return Excerpt.of_line(*self.location(line), self.lines[min(line, len(self.lines)) - 1])

    def excerpt(self, place: RunningWord) -> Excerpt:
        """Return the line of a word that ran, with that word marked and not another like it."""
        node, function = place.node, place.function
        excerpt = self.line_excerpt(node.line)
        tokens = [(_name(match[0]), match.span()) for match in _TOKEN.finditer(excerpt.text)]
        if function and function.line == node.line:  # an earlier function may share the line
            names, heading = [name for name, _ in tokens], ["function", "{", function.name]
            tokens = next(
                (tokens[at + 3 :] for at in range(len(names)) if names[at : at + 3] == heading),
                tokens,
            )
        word = word_of(node)
        spans = [span for name, span in tokens if name == word]
        alike = [n for n, name in _words(function.body) if name == word] if function else []
        alike = [other for other in alike if other.line == node.line]
        number = next((number for number, other in enumerate(alike) if other is node), 0)
        if number >= len(spans):
            return excerpt
        return excerpt._replace(start=spans[number][0], end=spans[number][1])


def word_of(node: Node) -> str:
    """Return the word that runs `node`. Of ``'x :=`` and ``{a} {b} if$``, that is the last."""
    if isinstance(node, Literal):
        return f'"{node.value}"' if isinstance(node.value, str) else f"#{node.value}"
    if isinstance(node, Call | Quote):
        return node.target.name
    return ":=" if isinstance(node, Assign) else "if$" if isinstance(node, If) else "while$"


def _words(body: Sequence[Node]) -> Iterator[tuple[Node, str]]:
    """Yield the words of a function in the order of its text, with those of its blocks."""
    pending: list[tuple[Node, bool]] = [(node, False) for node in reversed(body)]
    while pending:
        node, is_opened = pending.pop()
        if isinstance(node, If | While) and not is_opened:
            pending += [(node, True), (node[2], False), (node[1], False)]
        elif isinstance(node, Call | Quote) and node.target.is_block:
            pending += [(inner, False) for inner in reversed(node.target.body)]
        else:
            if isinstance(node, Assign):
                yield Quote(node.line, node.variable), node.variable.name
            yield node, word_of(node)


def _name(token: str) -> str:
    return token if token[0] == '"' else ascii_lower(token.removeprefix("'"))


def _width(text: str) -> int:
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
