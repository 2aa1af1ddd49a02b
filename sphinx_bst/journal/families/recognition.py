"""Finding the families that match a ``.bst`` or a ``.bbl``, by its content.

A mark is a piece of text that only the styles of one family contain. Marks are compared without
white space, so line ends, indentation and BibTeX's line breaks do not matter.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase

from sphinx_bst.journal.families.table import Family, families

#: A comment in a ``.bst``, or a string, in which a percent sign starts no comment.
_STRING_OR_COMMENT = re.compile(r'("[^"\r\n]*")|%[^\r\n]*')
#: The comment in which a ``.bst`` states its name. The "End of file" comment is ignored, because
#: styles that were made from another one often keep it.
_OWN_NAME = re.compile(r"(?:This is file|File:) `([^'\s]+?)(?:\.bst)?'")
#: A style states its name in its first lines, and writes its marks before or in the first entries.
_PREFIX_LENGTH = 8_000


def families_of_style(text: str) -> Iterator[Family]:
    """Yield the families that match the ``.bst`` whose source is `text`, the best first."""
    code = _without_spaces("".join(filter(None, _STRING_OR_COMMENT.split(text))))
    # Journals often copy a style and keep its first lines, so the marks come before the name.
    yield from (family for family in families() if _matches([*family.code, *family.writes], code))
    if own_name := _OWN_NAME.search(text, endpos=_PREFIX_LENGTH):
        yield from _families_named(own_name[1])


def families_of_bbl(text: str, style_name: str | None = None) -> Iterator[Family]:
    """Yield the families that match the ``.bbl``, the best first. `style_name` is a hint."""
    if style_name:
        yield from _families_named(style_name)
    start = _without_spaces(text[:_PREFIX_LENGTH])
    yield from (family for family in families() if _matches(family.writes, start))


def _families_named(name: str) -> Iterator[Family]:
    for family in families():
        if any(fnmatchcase(name.lower(), pattern.lower()) for pattern in family.styles):
            yield family


def _matches(groups: Iterable[Sequence[str]], text: str) -> bool:
    return any(all(_without_spaces(mark) in text for mark in group) for group in groups)


def _without_spaces(text: str) -> str:
    return "".join(text.split())
