"""Split the text of a database into chunks that the engine's reader accepts.

A valid entry costs one regular expression match, and is passed on unchanged. A broken one is
rewritten by `broken_entry`. Text between entries is dropped, so it cannot mislead the reader.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from sphinx_bst.core.source import Source
from sphinx_bst.repair import syntax
from sphinx_bst.repair.broken_entry import COMMENT_MESSAGE, SyntaxProblem, rewrite
from sphinx_bst.repair.codes import SyntaxCode
from sphinx_bst.repair.patterns import lazy_pattern

_AT_OR_COMMENT = lazy_pattern(r"@|%[^\n@]*")
_LEADING_PERCENT = lazy_pattern(r"\n[ \t]*%+")
_STRAY_AT = SyntaxProblem(
    SyntaxCode.STRAY_AT,
    "this @ starts no entry, so it is read as a comment; remove it if BibTeX must read the file",
)


@dataclass(slots=True)
class Chunk:
    """The source of an entry, a @string or a @preamble. Without `text`, it is a stray @."""

    #: In lower case.
    type: str
    #: For @string, the name that it defines.
    key: str
    text: str
    problems: Sequence[SyntaxProblem] = ()
    #: Whether it follows a % or is inside @comment.
    commented: bool = False
    file_number: int = 0
    line: int = 0
    #: The position of its @ in the file.
    offset: int = 0

    @property
    def is_command(self) -> bool:
        """Whether this is a @string or a @preamble."""
        return self.type in ("string", "preamble")


def scan(sources: Sequence[Source]) -> list[Chunk]:
    """Return the chunks of all sources, in order."""
    generated_keys = _GeneratedKeys()
    return [
        chunk
        for file_number, source in enumerate(sources)
        for chunk in _Scanner(source.text, generated_keys).chunks(file_number)
    ]


class _GeneratedKeys:
    """The keys for entries that have none."""

    def __init__(self) -> None:
        self._keys = (f"unnamed-{number}" for number in count(1))
        self.current = next(self._keys)

    def advance(self) -> None:
        self.current = next(self._keys)


class _Scanner:
    def __init__(self, text: str, generated_keys: _GeneratedKeys) -> None:
        self.text = text
        self.generated_keys = generated_keys
        self.position = 0

    def chunks(self, file_number: int) -> Iterator[Chunk]:
        text = self.text
        line, counted = 1, 0
        percent_line = 0
        comment_end = 0
        while mark := _AT_OR_COMMENT.search(text, self.position):
            start, self.position = mark.span()
            line += text.count("\n", counted, start)
            counted = start
            if mark[0] != "@":
                percent_line = line
                continue
            commented = line == percent_line or start < comment_end
            chunk = None if commented else self._valid_chunk(start)
            if chunk is None and (comment := syntax.COMMENT_COMMAND.match(text, start)):
                if line != percent_line:
                    comment_end = max(comment_end, comment.end())
                continue
            chunk = chunk or self._rewritten_chunk(start, commented=commented)
            chunk.commented = commented
            chunk.file_number, chunk.line, chunk.offset = file_number, line, start
            yield chunk

    def _valid_chunk(self, start: int) -> Chunk | None:
        text = self.text
        match = (
            syntax.COMMON_ENTRY.match(text, start)
            or syntax.VALID_ENTRY.match(text, start)
            or syntax.VALID_COMMAND.match(text, start)
        )
        if match is None:
            return None
        text, problems = _without_comment_lines(match[0])
        if problems and not match.re.match(text):
            return None
        self.position = match.end()
        return Chunk(match["type"].lower(), match["key"] or "", text, problems)

    def _rewritten_chunk(self, start: int, *, commented: bool) -> Chunk:
        head = syntax.ENTRY_START.match(self.text, start)
        if head is None:
            return Chunk("", "", "", [_STRAY_AT])
        text = self.text[start : syntax.next_start(self.text, head.end(), commented=commented)]
        if commented and _LEADING_PERCENT.match(text, max(0, text.find("\n"))):
            text = _LEADING_PERCENT.sub(lambda lead: lead[0].replace("%", " "), text)
        text, comments = _without_comment_lines(text)
        entry = rewrite(text, self.generated_keys.current)

        begins_line = not commented and self.text[start - 1 : start] in ("", "\n")
        has_no_key = entry.key == self.generated_keys.current
        if not (entry.has_fields or begins_line) or (commented and has_no_key):
            return Chunk("", "", "", [_STRAY_AT])
        if has_no_key:
            self.generated_keys.advance()
        self.position = start + entry.length
        last_line = text.count("\n", 0, entry.length)
        comments = [comment for comment in comments if comment.line <= last_line]
        return Chunk(entry.type, entry.key, entry.text, comments + entry.problems)


def _without_comment_lines(entry: str) -> tuple[str, list[SyntaxProblem]]:
    if "%" not in entry or (blanked := syntax.blank_comment_lines(entry)) == entry:
        return entry, []
    lines = enumerate(zip(entry.split("\n"), blanked.split("\n"), strict=True))
    return blanked, [
        SyntaxProblem(SyntaxCode.PERCENT_COMMENT, COMMENT_MESSAGE, line)
        for line, (old, new) in lines
        if old != new
    ]
