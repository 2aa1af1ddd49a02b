r"""BibTeX's braced letters, such as ``{\"u}`` and ``{\ss}``, as the characters that they mean."""

import re
import unicodedata

from sphinx_bst.tex.symbols import ACCENTS, TEXT_SYMBOLS

# After a slash, a tilde is that of a home folder.
_LETTER = re.compile(
    r"""(?!(?<=/)\{\\~)\{(?P<command>\\(?:[`'^"~=.]|[A-Za-z]+)) ?"""
    r"(?:(?P<brace>\{)?\\?(?P<base>[A-Za-z])(?(brace)\}))?\}"
)


def with_plain_letters(text: str) -> str:
    return unicodedata.normalize("NFC", _LETTER.sub(_character, text))


def _character(letter: re.Match[str]) -> str:
    command, base = letter["command"], letter["base"]
    if base:
        return base + ACCENTS[command][0] if command in ACCENTS else letter[0]
    symbol = TEXT_SYMBOLS.get(command, "")
    return symbol if symbol.isalpha() else letter[0]
