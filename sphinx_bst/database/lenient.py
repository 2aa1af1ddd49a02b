"""The lenient policy of the parser: where items start, and which of them are commented out.

BibTeX knows no comments, and takes every ``@`` for the start of an entry. Users expect otherwise.
An item with a syntax error ends where the next one starts, so it cannot damage its neighbours.
`broken_entry` reads it.
"""

from __future__ import annotations

import re

from sphinx_bst.core.limits import Limits
from sphinx_bst.core.text import Source
from sphinx_bst.database.broken_entry import (
    COMMENT_MESSAGE,
    KEY_AND_FIELD,
    ODD_TYPE,
    read_broken_entry,
)
from sphinx_bst.database.codes import DatabaseCode, SyntaxCode
from sphinx_bst.database.items import Item, Problem
from sphinx_bst.repair.text import group_pattern, is_balanced, lazy_pattern, partners

_FULL_WIDTH_AT = "\N{FULLWIDTH COMMERCIAL AT}"
#: The start of an entry whose @ is missing, or has become another sign.
_WITHOUT_AT = (
    r"(?<![^\n}])[^A-Za-z\n%@\\{}]{0,12}?"
    rf"(?P<type>{_FULL_WIDTH_AT}[A-Za-z]+\s*\{{|[A-Za-z]{{3,30}}[ \t]*{KEY_AND_FIELD})"
)
#: What matters between items. Publishers' sites offer RIS beside BibTeX.
_MARK = re.compile(rf"(?P<at>@)|(?P<percent>%)[^\r\n@]*|{_WITHOUT_AT}|(?<![^\n])(?P<ris>TY  - )")
_REST_OF_LINE = re.compile(r"[^\r\n]*")
#: BibTeX skips only the word @comment, but users expect it to skip the following group too.
_COMMENT_COMMAND = lazy_pattern(rf"@\s*(?i:comment)\b(?:\s*{group_pattern(8)})?")
#: If a field follows an entry directly, a surplus brace has closed the entry early.
_FIELD_FOLLOWS = re.compile(r"\s*(?:,\s*)?[\w-]+\s*=")

#: The start of an item, valid or not.
_START = lazy_pattern(
    rf"(?<![^\s%,)}}])@(?:[ \t]*[A-Za-z][\w-]*(?: [A-Za-z]+)?\s*[{{(]|{ODD_TYPE})"
    r"|(?<![^\n])@(?:[^\s@{]*\{|[A-Za-z]+[ \t]+[^\s,]+,|[^\s,]+,\s*\w+\s*=)"
    rf"|(?<!\\)@[A-Za-z]+\s*(?:{KEY_AND_FIELD}|\(\s*[^\s,(]+,\s*[\w-]+\s*=)|{_WITHOUT_AT}"
)
_COMMENT_OR_START = lazy_pattern(rf"(?P<comment>\n[ \t]*%[^\n]*)|{_START.pattern}")
_LEADING_PERCENT = lazy_pattern(r"\n[ \t]*%+")
# A wrapped line may also begin with the sign of "40 %", or with the %20 of a URL.
_COMMENT_LINE = lazy_pattern(r"\n(?<![0-9]\n)(?<![0-9]\r\n)[ \t]*%(?![0-9A-F]{2})[^\n]*")

#: In prose, the form with parentheses needs a field, unlike "@smith (2020, p. 3)".
_START_IN_PROSE = lazy_pattern(
    r"(?:^|(?<=\})),?[ \t]*(?P<opening>@(?:[a-z]+|\[[^]\n]*\])\s*"
    r"(?:\{|\((?=\s*(?:[^\s,=()]+\s*,\s*)?[\w-]+\s*=)))",
    re.MULTILINE | re.IGNORECASE,
)
_REST_IN_PARENTHESES = lazy_pattern(rf'(?:[^{{}}")]|"[^"]*"|{group_pattern(8)})*\)')
_BLANK_LINE = lazy_pattern(r"\n\n|\Z")
_LINE = lazy_pattern(r"[^\n]+")

_STRAY_AT = (
    "this @ starts no entry, so it is read as a comment; remove it if BibTeX must read the file"
)


class LenientPolicy:
    """Reads a database as its author probably meant it."""

    def __init__(self, source: Source, limits: Limits) -> None:
        self._source = source
        self._text = source.text
        self._limits = limits
        self._position = 0
        #: The ends of the last line that has a ``%``, and of the last @comment.
        self._percent_end = self._comment_end = 0

    def next_start(self) -> int:
        text = self._text
        while mark := _MARK.search(text, self._position):
            kind = mark.lastgroup or ""
            start, self._position = mark.start(kind), mark.end()
            if kind == "percent":
                if start >= self._percent_end:
                    self._percent_end = _end_of(_REST_OF_LINE, text, start)
            elif kind == "at" or start >= max(self._percent_end, self._comment_end):
                return start
        return -1

    def read(self, start: int, line: int, regular: Item | None) -> Item:
        text = self._text
        is_commented = start < self._percent_end or start < self._comment_end
        if regular is None or (regular.is_entry and _FIELD_FOLLOWS.match(text, regular.end)):
            item = self._irregular(start, line, is_commented=is_commented)
        elif text.find("%", start, regular.end) >= 0 and _has_comment_line(regular.text):
            item = self._recovered(start, regular.end, line, is_commented=is_commented)
        else:
            item = regular
        # What is inside a @comment is read too, in case it is cited.
        self._position = start + 1 if item.type == "comment" else item.end
        item.is_commented |= is_commented
        return item

    def _irregular(self, start: int, line: int, *, is_commented: bool) -> Item:
        source, text = self._source, self._text
        if text.startswith("TY  - ", start):
            message = "this record is RIS, and not BibTeX, so it is left out; export it as BibTeX"
            return self._nothing(DatabaseCode.NOT_A_DATABASE, message, start, line)
        if comment := _COMMENT_COMMAND.match(text, start):
            if start >= self._percent_end:
                self._comment_end = max(self._comment_end, comment.end())
            return Item(source, "comment", "", start, comment.end())
        has_at = text[start] == "@"
        if has_at and not _START.match(text, start):
            return self._nothing(SyntaxCode.STRAY_AT, _STRAY_AT, start, line)
        starts = (_START if is_commented else _COMMENT_OR_START).finditer(text, start + 1)
        stop = next((match.start() for match in starts if match.lastgroup != "comment"), len(text))
        item = self._recovered(start, stop, line, is_commented=is_commented)
        begins_line = not is_commented and text[start - 1 : start] in ("", "\n")
        is_evident = item.is_command or item.pieces or begins_line
        if not is_evident or (is_commented and item.is_entry and not item.key):
            return self._nothing(SyntaxCode.STRAY_AT, _STRAY_AT, start, line)
        if not has_at:
            self._report_missing_at(item, line)
        return item

    def _recovered(self, start: int, stop: int, line: int, *, is_commented: bool) -> Item:
        """Read the item at `start`, which ends by `stop`, without the comment lines in it."""
        text = self._text[start:stop]
        if is_commented and _LEADING_PERCENT.match(text, max(0, text.find("\n"))):
            text = _LEADING_PERCENT.sub(lambda lead: lead[0].replace("%", " "), text)
        blanked = _COMMENT_LINE.sub(_blanked_comment, text)
        item = read_broken_entry(self._source, start, line, blanked, self._limits)
        length, file = item.end - start, self._source.name
        lines = zip(text[:length].split("\n"), blanked[:length].split("\n"), strict=True)
        comments = [
            Problem(
                SyntaxCode.PERCENT_COMMENT.diagnostic(
                    COMMENT_MESSAGE, file, number, None, "comment"
                )
            )
            for number, (old, new) in enumerate(lines, line)
            if old != new
        ]
        item.problems = [*comments, *item.problems]
        return item

    def _report_missing_at(self, item: Item, line: int) -> None:
        if self._text[item.start] == _FULL_WIDTH_AT:
            subject = "full-width @"
            message = f"{item.key} starts with a full-width @, which is read as @; write @"
        else:
            # Removing the @ is also the traditional way to hide an entry from BibTeX.
            item.is_commented, subject = True, "no @"
            message = (
                f"{item.key} has no @, so it is left out unless it is cited by key; write"
                f" @{item.type}, or hide the entry inside @comment{{...}}"
            )
        problem = SyntaxCode.MISSING_AT.diagnostic(
            message, self._source.name, line, subject=subject
        )
        item.problems = [Problem(problem), *item.problems]

    def _nothing(
        self, code: SyntaxCode | DatabaseCode, message: str, start: int, line: int
    ) -> Item:
        """Return the item for a mark that starts no entry."""
        problem = Problem(code.diagnostic(message, self._source.name, line, subject=code.code))
        return Item(self._source, "", "", start, start + 1, (), [problem])


def without_prose(text: str) -> str:
    """Return `text` with spaces in place of everything but the items that begin a line."""
    closing_brace = partners(text)
    parts = []
    position = 0
    while match := _START_IN_PROSE.search(text, position):
        start, inside = match.span("opening")
        parts.append(_blank(text[position:start]))
        if inside - 1 in closing_brace:
            position = closing_brace[inside - 1] + 1
        elif text[inside - 1] == "(" and (rest := _REST_IN_PARENTHESES.match(text, inside)):
            position = rest.end()
        else:  # An entry that is not closed ends at the next one, or with its paragraph.
            following = _START_IN_PROSE.search(text, inside)
            end = _BLANK_LINE.search(text, inside, following.start() if following else len(text))
            assert end, "the end of the text matches"
            position = end.start()
        parts.append(text[start:position])
    return "".join([*parts, _blank(text[position:])])


def _blank(text: str) -> str:
    return _LINE.sub(lambda line: " " * len(line[0]), text)


def _has_comment_line(item: str) -> bool:
    return _COMMENT_LINE.sub(_blanked_comment, item) != item


def _blanked_comment(line: re.Match[str]) -> str:
    """Return spaces for a line that begins with %, unless a value needs its braces."""
    return _blank(line[0]) if is_balanced(line[0]) else line[0]


def _end_of(pattern: re.Pattern[str], text: str, position: int) -> int:
    match = pattern.match(text, position)
    return match.end() if match else position
