"""Cutting the text of a database into entries that the engine's reader can take.

A sound entry costs one match and is passed on as it is. What stands between entries is not
passed on at all, so that nothing there can mislead the reader.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from sphinx_bst.repair import syntax
from sphinx_bst.repair.broken_entry import Finding, rewrite
from sphinx_bst.repair.codes import SyntaxCode
from sphinx_bst.source import Source

_MARK = re.compile(r"@|%[^\n@]*")
_LEADING_PERCENT = re.compile(r"\n[ \t]*%+")
_STRAY_AT = Finding(SyntaxCode.STRAY_AT, "this @ starts no entry", 0)


@dataclass(slots=True)
class Item:
    """An entry, a @string or a @preamble; or, with no `text`, an @ that starts none of them."""

    #: In lower case.
    type: str
    #: For @string, the name that it defines.
    key: str
    text: str
    findings: Sequence[Finding] = ()
    line: int = 0
    commented: bool = False

    @property
    def is_command(self) -> bool:
        return self.type in ("string", "preamble")


def scan(sources: Sequence[Source]) -> list[list[Item]]:
    """The items of each source."""
    spare_keys = _SpareKeys()
    return [list(_Scanner(source.text, spare_keys).items()) for source in sources]


class _SpareKeys:
    """Names for the entries that have no key."""

    def __init__(self) -> None:
        self._keys = (f"unnamed-{number}" for number in count(1))
        self.current = next(self._keys)

    def advance(self) -> None:
        self.current = next(self._keys)


class _Scanner:
    def __init__(self, text: str, spare_keys: _SpareKeys) -> None:
        self.text = text
        self.spare_keys = spare_keys
        self.position = 0

    def items(self) -> Iterator[Item]:
        text = self.text
        line, counted = 1, 0
        percent_line = 0
        comment_end = 0
        while mark := _MARK.search(text, self.position):
            start, self.position = mark.span()
            line += text.count("\n", counted, start)
            counted = start
            if mark[0] != "@":
                percent_line = line
                continue
            commented = line == percent_line or start < comment_end
            item = None if commented else self._sound(start)
            if item is None and (comment := syntax.COMMENT_COMMAND.match(text, start)):
                if line != percent_line:
                    comment_end = max(comment_end, comment.end())
                continue
            item = item or self._doubtful(start, commented=commented)
            item.line, item.commented = line, commented
            yield item

    def _sound(self, start: int) -> Item | None:
        text = self.text
        found = syntax.SOUND_ENTRY.match(text, start) or syntax.SOUND_COMMAND.match(text, start)
        if found is None:
            return None
        text, findings = _without_comment_lines(found[0])
        if findings and not found.re.match(text):
            return None
        self.position = found.end()
        return Item(found["type"].lower(), found["key"] or "", text, findings)

    def _doubtful(self, start: int, *, commented: bool) -> Item:
        head = syntax.ENTRY_START.match(self.text, start)
        if head is None:
            return Item("", "", "", [_STRAY_AT])
        text = self.text[start : syntax.next_start(self.text, head.end(), commented=commented)]
        if commented and _LEADING_PERCENT.match(text, max(0, text.find("\n"))):
            text = _LEADING_PERCENT.sub(lambda lead: lead[0].replace("%", " "), text)
        text, comments = _without_comment_lines(text)
        entry = rewrite(text, self.spare_keys.current)

        begins_line = not commented and self.text[start - 1 : start] in ("", "\n")
        is_nameless = entry.key == self.spare_keys.current
        if not (entry.has_fields or begins_line) or (commented and is_nameless):
            return Item("", "", "", [_STRAY_AT])
        if is_nameless:
            self.spare_keys.advance()
        self.position = start + entry.length
        last_line = text.count("\n", 0, entry.length)
        comments = [comment for comment in comments if comment.line <= last_line]
        return Item(entry.type, entry.key, entry.text, comments + entry.findings)


def _without_comment_lines(entry: str) -> tuple[str, list[Finding]]:
    blanked = syntax.blank_comment_lines(entry)
    if blanked == entry:
        return entry, []
    lines = enumerate(zip(entry.split("\n"), blanked.split("\n"), strict=True))
    message = "a comment inside the entry is left out"
    return blanked, [
        Finding(SyntaxCode.PERCENT_COMMENT, message, line)
        for line, (old, new) in lines
        if old != new
    ]
