"""The scanner that the style parser and the database reader share."""

from __future__ import annotations

import re

from sphinx_bst.core.text import Source
from sphinx_bst.engine.text.alphabet import ascii_lower

SPACE = " \t\r\n"
NAME = r"""(?![0-9])[^\x00-\x20"#%'(),={}]+"""

_NAME = re.compile(NAME)


class BadSyntaxError(Exception):
    """Aborts the current command. The scanner's position is that of the error."""

    def __init__(self, message: str, word: str | None = None) -> None:
        super().__init__(message)
        #: The text at fault, if that is a part of the line.
        self.word = word


class SourceScanner:
    """A position in a source text. Between tokens, it skips what `ignored` matches."""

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
        """Consume and return what `pattern` matches here, or return an empty string."""
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
            return match[0]
        return ""

    def at_end(self) -> bool:
        """Skip white space and comments, and return whether the text has ended."""
        self.take(self._ignored)
        return self.position >= len(self.text)

    def peek(self) -> str:
        """Return the next character after white space and comments. There must be one."""
        if self.at_end():
            raise BadSyntaxError("the file ends too early; look for an unclosed brace or quote")
        return self.text[self.position]

    def accept(self, character: str) -> bool:
        is_next = self.peek() == character
        self.position += is_next
        return is_next

    def expect(self, character: str, purpose: str) -> None:
        if not self.accept(character):
            raise self.unexpected(f"'{character}' {purpose}")

    def name(self, what: str, followers: str) -> str:
        """Return the next name in lower case. White space or one of `followers` must follow."""
        self.peek()
        if not (name := self.take(_NAME)):
            raise self.unexpected(what)
        follower = self.text[self.position : self.position + 1] or " "
        if follower not in SPACE + followers:
            raise BadSyntaxError(f"'{follower}' cannot follow {what}, here '{name[:60]}'")
        return ascii_lower(name)

    def unexpected(self, wanted: str) -> BadSyntaxError:
        rest = self.text[self.position : self.position + 30].splitlines()
        found = "".join(rest[:1]).rstrip()
        return BadSyntaxError(f"expected {wanted}, but found '{found}'", found)
