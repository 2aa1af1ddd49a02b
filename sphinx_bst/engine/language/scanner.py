"""A position in the text of a style or a database, which have their names in common."""

from __future__ import annotations

import re

from sphinx_bst.engine.text.alphabet import ascii_lower
from sphinx_bst.source import Source

SPACE = " \t\r\n"
NAME = r"""(?![0-9])[^\x00-\x20"#%'(),={}]+"""

_NAME = re.compile(NAME)


class BadSyntaxError(Exception):
    """The command being read cannot go on. The scanner stands at the fault."""


class SourceScanner:
    def __init__(self, source: Source, ignored: re.Pattern[str]) -> None:
        self.file, self.text = source
        self.position = 0
        self._ignored = ignored
        self._counted = 0
        self._line = 1

    @property
    def line(self) -> int:
        position = self.position
        if position >= len(self.text):  # The end of the file belongs to its last line.
            position = max(len(self.text) - 1, 0)
        if position < self._counted:
            self._line -= self.text.count("\n", position, self._counted)
        else:
            self._line += self.text.count("\n", self._counted, position)
        self._counted = position
        return self._line

    def take(self, pattern: re.Pattern[str]) -> str:
        """Move past what `pattern` matches here, if anything, and give it."""
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
            return match[0]
        return ""

    def at_end(self) -> bool:
        """Move past white space and comments, and tell whether that was all."""
        self.take(self._ignored)
        return self.position >= len(self.text)

    def peek(self) -> str:
        """The next character that means something. There must be one."""
        if self.at_end():
            raise BadSyntaxError("the file ends too early; look for an unclosed brace or quote")
        return self.text[self.position]

    def accept(self, character: str) -> bool:
        found = self.peek() == character
        self.position += found
        return found

    def expect(self, character: str, purpose: str) -> None:
        if not self.accept(character):
            raise self.unexpected(f"'{character}' {purpose}")

    def name(self, what: str, followers: str) -> str:
        """A name in lower case. White space or one of `followers` must come next."""
        self.peek()
        if not (name := self.take(_NAME)):
            raise self.unexpected(what)
        follower = self.text[self.position : self.position + 1] or " "
        if follower not in SPACE + followers:
            raise BadSyntaxError(f"'{follower}' cannot follow {what}, here '{name[:60]}'")
        return ascii_lower(name)

    def unexpected(self, wanted: str) -> BadSyntaxError:
        found = self.text[self.position : self.position + 30].splitlines()
        return BadSyntaxError(f"expected {wanted}, but found '{''.join(found[:1]).rstrip()}'")
