"""Regular expressions that are compiled on first use.

Repair has about a hundred, and most databases need few of them. Compiling them all would take
longer than repairing a thousand entries.
"""

from __future__ import annotations

import re
from typing import cast


class _LazyPattern:
    def __init__(self, pattern: str, flags: int) -> None:
        self.pattern = pattern
        self._flags = flags

    def __getattr__(self, name: str) -> object:
        attribute = getattr(re.compile(self.pattern, self._flags), name)
        # Later look-ups find the attribute without this method.
        setattr(self, name, attribute)
        return attribute


def lazy_pattern(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Return an object that has the methods of ``re.compile(pattern, flags)``."""
    return cast("re.Pattern[str]", _LazyPattern(pattern, flags))
