"""Keeping text within what the document tree promises: NFC, and no control characters."""

import re
from unicodedata import combining, normalize

from sphinx_bst.characters import CONTROLS, DECEIVERS

#: Control characters but tab and newline, overrides of the text's direction, surrogates, and
#: noncharacters, some of which `tokens` uses for its own ends.
_NONCHARACTERS = "\ufdd0-\ufdef\ufeff\ufffe\uffff"
_CONTROLS = re.compile(f"[{CONTROLS}{DECEIVERS}{_NONCHARACTERS}]")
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
