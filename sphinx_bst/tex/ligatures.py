"""The sequences of characters that TeX's fonts print as one, such as ``--``."""

import re

_LIGATURES = {
    "---": "—", "--": "–", "``": "“", "''": "”", "!`": "¡", "?`": "¿", "`": "‘", "'": "’",
    ",,": "„", "<<": "«", ">>": "»",
}  # fmt: skip
_LIGATURE = re.compile(r"---?|``?|''?|[!?]`|,,|<<|>>")
#: The characters that can be part of a ligature.
LIGATURE_CHARACTERS = frozenset("".join(_LIGATURES))


def with_ligatures(text: str) -> str:
    """Return `text` with each ligature as the character that it prints."""
    return _LIGATURE.sub(_printed, text)


def _printed(match: re.Match[str]) -> str:
    return _LIGATURES[match[0]]
