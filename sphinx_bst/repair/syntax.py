"""Patterns that tell a sound entry from a broken one, and find where the next one starts."""

import re

from sphinx_bst.repair.braces import group_pattern, is_balanced

#: The name of a field or an abbreviation.
NAME = r"""(?![0-9]|https?://)[^\s\x00-\x1f\x7f\u200b"“”„#%'(),;={}]+"""
GROUP = group_pattern(8)

# BibTeX's white space is narrower than \s: it takes a no-break space for a letter.
_SPACE = r"[ \t\n]*"
_PIECE = rf'(?:{GROUP}|"[^"{{}}]*(?:{GROUP}[^"{{}}]*)*"|[0-9]+|{NAME})'
_VALUE = rf"(?:{_PIECE}{_SPACE}(?:#{_SPACE}(?![\s,)}}])|(?=[,)}}])))+"
_FIELD = rf"{NAME}{_SPACE}={_SPACE}{_VALUE}"
_OPEN = rf"{_SPACE}(?:(?P<brace>\{{)|\(){_SPACE}"
_CLOSE = r"(?(brace)\}|\))"

#: An entry as BibTeX takes it. One with a field right after its end may be closed too early.
SOUND_ENTRY = re.compile(
    rf"@{_SPACE}(?!(?i:string|preamble|comment)\b)(?P<type>[^\W\d][\w:.-]*){_OPEN}"
    rf'(?P<key>(?!\w+\s*=)[^\s,{{}}@"]+){_SPACE}(?=[,}}])'
    rf"(?:,{_SPACE}{_FIELD})*(?:,{_SPACE})?{_CLOSE}"
    r"(?!\s*(?:,\s*)?[\w-]+\s*=)"
)
SOUND_COMMAND = re.compile(
    rf"@{_SPACE}(?P<type>(?P<string>(?i:string))|(?i:preamble)){_OPEN}"
    rf"(?(string)(?P<key>{NAME}){_SPACE}={_SPACE}){_VALUE}{_CLOSE}"
)
#: BibTeX passes over the word alone, but people expect it to pass over the group too.
COMMENT_COMMAND = re.compile(rf"@{_SPACE}(?i:comment)\b(?:{_SPACE}(?P<group>{GROUP}))?")

#: What someone meant as the start of an entry, whatever follows.
ENTRY_START = re.compile(
    r"(?<![^\s%,)}])@[ \t]*[A-Za-z][\w-]*(?: [A-Za-z]+)?\s*[{(]"
    r"|(?<![^\n])@(?:[^\s@{]*\{|[A-Za-z]+[ \t]+[^\s,]+,|[^\s,]+,\s*\w+\s*=)"
)
_LIVE_START = re.compile(rf"(?P<comment>\n[ \t]*%[^\n]*)|{ENTRY_START.pattern}")
# A wrapped line may also begin with the sign of "40 %", or with the %20 of a URL.
_COMMENT_LINE = re.compile(r"\n(?<![0-9]\n)[ \t]*%(?![0-9A-F]{2})[^\n]*")


def next_start(text: str, position: int, *, commented: bool) -> int:
    """Where the next entry starts, or else the text ends. Those behind a % count on request."""
    pattern = ENTRY_START if commented else _LIVE_START
    starts = (found.start() for found in pattern.finditer(text, position) if not found.lastgroup)
    return next(starts, len(text))


def blank_comment_lines(entry: str) -> str:
    """`entry` with spaces for the lines that begin with %, unless its braces depend on them."""

    def blank(line: re.Match[str]) -> str:
        return "\n".ljust(len(line[0])) if is_balanced(line[0]) else line[0]

    return _COMMENT_LINE.sub(blank, entry) if "%" in entry else entry
