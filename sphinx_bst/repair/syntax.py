"""Patterns that tell a valid entry from a broken one, and find where the next entry starts."""

import re

from sphinx_bst.repair.braces import group_pattern, is_balanced
from sphinx_bst.repair.patterns import lazy_pattern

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

_NO_FIELD_FOLLOWS = r"(?!\s*(?:,\s*)?[\w-]+\s*=)"

#: An entry that BibTeX accepts. If a field follows it directly, a surplus brace closed it early.
VALID_ENTRY = lazy_pattern(
    rf"@{_SPACE}(?!(?i:string|preamble|comment)\b)(?P<type>[^\W\d][\w:.-]*){_OPEN}"
    rf'(?P<key>(?!\w+\s*=)[^\s,{{}}@"]+){_SPACE}(?=[,}}])'
    rf"(?:,{_SPACE}{_FIELD})*(?:,{_SPACE})?{_CLOSE}" + _NO_FIELD_FOLLOWS
)
_SHALLOW = group_pattern(3)
_WORD = "[A-Za-z][-A-Za-z0-9_]*"
_SIMPLE_PIECE = rf'(?:"[^"{{}}]*(?:{_SHALLOW}[^"{{}}]*)*"|{_SHALLOW}|{_WORD}|[0-9]+)'
#: Those valid entries that are laid out as usual. This matches them in half the time.
COMMON_ENTRY = lazy_pattern(
    r"@(?!(?i:string|preamble|comment))(?P<type>[A-Za-z]+)\{(?P<key>[^\s,{}@\"=]+)"
    rf"(?:,{_SPACE}{_WORD}[ \t]*=[ \t]*{_SIMPLE_PIECE}(?: # {_SIMPLE_PIECE})*)+,?{_SPACE}\}}"
    + _NO_FIELD_FOLLOWS
)
VALID_COMMAND = lazy_pattern(
    rf"@{_SPACE}(?P<type>(?P<string>(?i:string))|(?i:preamble)){_OPEN}"
    rf"(?(string)(?P<key>{NAME}){_SPACE}={_SPACE}){_VALUE}{_CLOSE}"
)
#: BibTeX skips only the word @comment, but users expect it to skip the following group too.
COMMENT_COMMAND = lazy_pattern(rf"@{_SPACE}(?i:comment)\b(?:{_SPACE}(?P<group>{GROUP}))?")

#: The start of an entry, valid or not.
ENTRY_START = lazy_pattern(
    r"(?<![^\s%,)}])@[ \t]*[A-Za-z][\w-]*(?: [A-Za-z]+)?\s*[{(]"
    r"|(?<![^\n])@(?:[^\s@{]*\{|[A-Za-z]+[ \t]+[^\s,]+,|[^\s,]+,\s*\w+\s*=)"
)
_UNCOMMENTED_START = lazy_pattern(rf"(?P<comment>\n[ \t]*%[^\n]*)|{ENTRY_START.pattern}")
# A wrapped line may also begin with the sign of "40 %", or with the %20 of a URL.
_COMMENT_LINE = lazy_pattern(r"\n(?<![0-9]\n)[ \t]*%(?![0-9A-F]{2})[^\n]*")


def next_start(text: str, position: int, *, commented: bool) -> int:
    """Return where the next entry starts, or the end. Entries after a % count if `commented`."""
    pattern = ENTRY_START if commented else _UNCOMMENTED_START
    starts = (match.start() for match in pattern.finditer(text, position) if not match.lastgroup)
    return next(starts, len(text))


def blank_comment_lines(entry: str) -> str:
    """Replace the lines that begin with % by spaces, unless their braces are unbalanced."""

    def blank(line: re.Match[str]) -> str:
        return "\n".ljust(len(line[0])) if is_balanced(line[0]) else line[0]

    return _COMMENT_LINE.sub(blank, entry)
