"""Finding the family of a ``.bst`` or a ``.bbl`` by its content.

Marks are compared without white space, so line ends, indentation and BibTeX's line breaks do not
matter.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from sphinx_bst.families.table import Family, families

#: A comment in a ``.bst``, or a string, in which a percent sign starts no comment.
_STRING_OR_COMMENT = re.compile(r'("[^"\r\n]*")|%[^\r\n]*')
#: The comments in which a ``.bst`` states its own name, at its start or at its end.
_OWN_NAME = re.compile(r"%[% ]*(?:This is file|File:|End of file) `([^'\s]+?)(?:\.bst)?'")
#: A style writes its marks before or in the first entries.
_BBL_PREFIX_LENGTH = 8_000


def recognise_style(text: str) -> Family | None:
    """Return the family of the ``.bst`` whose source is `text`. Its file name does not count."""
    code = _normalized("".join(filter(None, _STRING_OR_COMMENT.split(text))))
    own_name = _OWN_NAME.search(text)
    for family in families():
        if _matches([*family.code, *family.writes], code):
            return family
    # Journals often copy a style and keep its first lines, so the marks come before the name.
    return _family_named(own_name[1]) if own_name else None


def recognise_bbl(text: str, style_name: str | None = None) -> Family | None:
    """Return the family of the style that wrote `text`. `style_name` is the user's hint."""
    if style_name and (family := _family_named(style_name)):
        return family
    start = _normalized(text[:_BBL_PREFIX_LENGTH])
    return next((family for family in families() if _matches(family.writes, start)), None)


def _family_named(name: str) -> Family | None:
    for family in families():
        if any(fnmatchcase(name.lower(), pattern.lower()) for pattern in family.styles):
            return family
    return None


def _matches(groups: Iterable[Sequence[str]], text: str) -> bool:
    return any(all(_normalized(mark) in text for mark in group) for group in groups)


def _normalized(text: str) -> str:
    return "".join(text.split())
