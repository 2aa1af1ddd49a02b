"""Text that knows where it came from."""

from typing import NamedTuple


class Source(NamedTuple):
    """Decoded text whose lines end in ``\\n``, and the name that messages call it by."""

    name: str
    text: str
