"""The characters that no output may hold as they are. The constants are for ``[...]`` patterns."""

import re

#: These steer a terminal. The tab and the line end are not among them.
CONTROLS = "\x00-\x08\x0b-\x1f\x7f-\x9f"
#: These reorder the text around them, or are halves that UTF-8 cannot spell.
DECEIVERS = "\u202a-\u202e\u2066-\u2069\ud800-\udfff"

_UNPRINTABLE = re.compile(f"[\n{CONTROLS}{DECEIVERS}]")


def printable(text: str) -> str:
    """Spell out the characters that could steer a terminal, line ends among them."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)
