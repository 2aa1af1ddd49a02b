"""Keeping text within what the document tree promises: NFC, and no control characters."""

import re
from unicodedata import combining, normalize

#: Control characters but tab and newline, overrides of the text's direction, surrogates, and
#: noncharacters, some of which `tokens` uses for its own ends.
_CONTROLS = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufdd0-\ufdef\ufeff\ufffe\uffff]"
)
#: No script piles more marks on a letter, and sorting them takes quadratic time.
_MOST_MARKS = 30
_PILE = re.compile(rf"[^\w\x00-\u02ff]{{{_MOST_MARKS + 1},}}")


def without_controls(text: str) -> str:
    return _CONTROLS.sub("", text)


def normalized(text: str) -> str:
    if len(text) > _MOST_MARKS:
        text = _PILE.sub(_thinned, text)
    return normalize("NFC", text)


def _thinned(pile: re.Match[str]) -> str:
    kept, surplus = pile[0][:_MOST_MARKS], pile[0][_MOST_MARKS:]
    return kept + "".join(c for c in surplus if not combining(normalize("NFD", c)[0]))
