"""Input text together with the name of its file."""

from typing import NamedTuple


class Source(NamedTuple):
    """Decoded text whose lines end in ``\\n``, and its file name for messages."""

    name: str
    text: str
