r"""Accented and special letters, such as ``{\"u}`` and ``\ss``, as Unicode characters.

This is for comparing and searching database text, where running the typesetter would also remove
braces and other commands. Both use the same tables.
"""

import re
import unicodedata

from sphinx_bst.tex.symbols import ACCENTS, TEXT_SYMBOLS

_LETTERS = {name: text for name, text in TEXT_SYMBOLS.items() if text.isalpha()}
_COMMAND = re.compile(
    r"""
    (?!(?<=/)\{?\\~|(?<=/\{)\\~)          # after a slash, a tilde names a home directory
    (?P<group>\{)?
    (?P<command>\\(?:[`'^"~=.]|[A-Za-z]+))
    (?:
        (?: (?<=[^A-Za-z]) | (?<=\\[A-Za-z]) ) (?<!\\[ijlLoO])     # an accent, and its letter
        [ ]? (?P<brace>\{)? \\? (?P<base>[A-Za-z]) (?(brace)\})
    |   (?:\{\}|[ ])?
    )
    (?(group)\})
    """,
    re.VERBOSE,
)


def with_plain_letters(text: str) -> str:
    """Return `text` with TeX's commands for letters replaced. All other TeX stays as it is."""
    return unicodedata.normalize("NFC", _COMMAND.sub(_letter, text))


def _letter(match: re.Match[str]) -> str:
    command, base = match["command"], match["base"]
    if base:
        return base + ACCENTS[command][0] if command in ACCENTS else match[0]
    return _LETTERS.get(command, match[0])
