"""Making the text of databases fit for the engine's reader, with every entry on its own lines.

A sound entry costs one match and is passed on as it is. What stands between entries is
reduced to its line ends, so that nothing there can mislead the reader.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from sphinx_bst.diagnostics import Diagnostic
from sphinx_bst.references.repair import syntax
from sphinx_bst.references.repair.broken_entry import Finding, rewrite
from sphinx_bst.references.repair.codes import SyntaxCode
from sphinx_bst.source import Source

_MARK = re.compile(r"@|%[^\n@]*")
_LEADING_PERCENT = re.compile(r"\n[ \t]*%+")
_COMMANDS = ("string", "preamble")


class MendedText(NamedTuple):
    sources: list[Source]
    commented_out: frozenset[str]
    diagnostics: list[Diagnostic]


class _Item(NamedTuple):
    """An entry or command of one file, or with no `text` a stray @."""

    command: str | None
    key: str
    text: str
    findings: Sequence[Finding] = ()
    line: int = 0
    commented: bool = False


def mend(sources: Sequence[Source]) -> MendedText:
    """The `sources` as BibTeX could read them, with one entry for each key."""
    spare_keys = (f"unnamed-{number}" for number in count(1))
    files = [list(_Scanner(source.text, spare_keys).items()) for source in sources]
    chooser = _Chooser([item for items in files for item in items])
    mended = [
        Source(source.name, _joined([item for item in items if chooser.keeps(item, source.name)]))
        for source, items in zip(sources, files, strict=True)
    ]
    return MendedText(mended, frozenset(chooser.commented_out), chooser.diagnostics)


def _joined(items: Sequence[_Item]) -> str:
    parts = []
    line = 1
    for item in items:
        parts += ["\n" * (item.line - line), item.text]
        line = item.line + item.text.count("\n")
    # BibTeX stops after the first entry on a file's last line.
    return "".join([*parts, "\n\n"])


class _Scanner:
    def __init__(self, text: str, spare_keys: Iterator[str]) -> None:
        self.text = text
        self.spare_keys = spare_keys
        self.spare_key = ""
        self.position = 0

    def items(self) -> Iterator[_Item]:
        text = self.text
        line, counted = 1, 0
        commented_line = 0
        comment_end = 0
        while mark := _MARK.search(text, self.position):
            start, self.position = mark.span()
            line += text.count("\n", counted, start)
            counted = start
            if mark[0] != "@":
                commented_line = line
                continue
            commented = line == commented_line or start < comment_end
            item = None if commented else self._sound(start)
            if item is None and (comment := syntax.COMMENT_COMMAND.match(text, start)):
                if line != commented_line:
                    comment_end = max(comment_end, comment.end())
                continue
            item = item or self._doubtful(start, commented=commented)
            yield item._replace(line=line, commented=commented)

    def _sound(self, start: int) -> _Item | None:
        if found := syntax.SOUND_ENTRY.match(self.text, start):
            command, key = None, found["key"]
        elif found := syntax.SOUND_COMMAND.match(self.text, start):
            command, key = "string" if found["string"] else "preamble", found["name"] or ""
        else:
            return None
        text, findings = _without_comment_lines(found[0])
        if findings and not found.re.match(text):
            return None
        self.position = found.end()
        return _Item(command, key, text, findings)

    def _doubtful(self, start: int, *, commented: bool) -> _Item:
        stray = _Item(None, "", "", [Finding(SyntaxCode.STRAY_AT, "this @ starts no entry", 0)])
        head = syntax.ENTRY_START.match(self.text, start)
        if head is None:
            return stray
        text = self.text[start : syntax.next_start(self.text, head.end(), commented=commented)]
        if commented and _LEADING_PERCENT.match(text, max(0, text.find("\n"))):
            text = _LEADING_PERCENT.sub(lambda lead: lead[0].replace("%", " "), text)
        text, findings = _without_comment_lines(text)
        self.spare_key = self.spare_key or next(self.spare_keys)
        entry = rewrite(text, self.spare_key)
        begins_line = not commented and self.text[start - 1 : start] in ("", "\n")
        nameless = entry.key == self.spare_key
        if not (entry.has_fields or begins_line) or (commented and nameless):
            return stray
        if nameless:
            self.spare_key = ""
        self.position = start + entry.length
        last_line = text.count("\n", 0, entry.length)
        findings = [finding for finding in findings if finding.line <= last_line]
        command = entry.type if entry.type in _COMMANDS else None
        return _Item(command, entry.key, entry.text, findings + entry.findings)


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


class _Chooser:
    """Decides which items reach the reader, and reports on them."""

    def __init__(self, items: Sequence[_Item]) -> None:
        self.live = {(item.command, item.key.lower()) for item in items if not item.commented}
        self.first: dict[str, tuple[_Item, str]] = {}
        self.commented_out: set[str] = set()
        self.diagnostics: list[Diagnostic] = []

    def keeps(self, item: _Item, file: str) -> bool:
        if item.commented and item.text:
            return self._keeps_commented(item, file)
        for finding in item.findings:
            self._report(finding.code, finding.message, item, file, finding.line)
        if item.command or not item.text:
            return bool(item.text)
        first, first_file = self.first.setdefault(item.key.lower(), (item, file))
        if first is item:
            return True
        place = f"{first_file}:{first.line}"
        if _essence(first.text) == _essence(item.text):
            self._report(
                SyntaxCode.COPIED_ENTRY, f"{item.key} is repeated from {place}", item, file
            )
        else:
            message = f"the key {item.key} is repeated; the entry at {place} is used, not this one"
            self._report(SyntaxCode.KEY_CLASH, message, item._replace(key=first.key), file)
        return False

    def _keeps_commented(self, item: _Item, file: str) -> bool:
        """What is behind a % stands by, in case it is asked for and nothing else has its name."""
        name = (item.command, item.key.lower())
        if item.command == "preamble" or name in self.live:
            return False
        self.live.add(name)
        if item.command is None:
            self.commented_out.add(item.key)
            self._report(SyntaxCode.COMMENTED_OUT, f"{item.key} is commented out", item, file)
        return True

    def _report(
        self, code: SyntaxCode, message: str, item: _Item, file: str, offset: int = 0
    ) -> None:
        key = None if item.command else item.key or None
        self.diagnostics.append(code.report(message, file, item.line + offset, key))


def _essence(entry: str) -> str:
    return "".join(entry.split()).replace(",}", "}")
