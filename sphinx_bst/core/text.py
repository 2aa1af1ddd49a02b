"""Input text with the name of its file, and the characters that must never be shown raw."""

import re
from typing import NamedTuple


class Source(NamedTuple):
    """Decoded text whose lines end in ``\\n``, and its file name for messages."""

    name: str
    text: str


#: Control characters, except tab and newline. A terminal would act on them.
CONTROLS = "\x00-\x08\x0b-\x1f\x7f-\x9f"
#: Bidirectional overrides, which reorder the text around them, and lone surrogates.
DECEIVERS = "\u202a-\u202e\u2066-\u2069\ud800-\udfff"

_UNPRINTABLE = re.compile(f"[\n{CONTROLS}{DECEIVERS}]")


def printable(text: str) -> str:
    """Return `text` with newlines and unsafe characters written as escape sequences."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)
