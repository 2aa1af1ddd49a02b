"""Category codes, and the pattern that reads one token under them."""

from __future__ import annotations

import re
from enum import IntEnum
from functools import cached_property, lru_cache
from string import ascii_letters


class Category(IntEnum):
    """TeX's category code of a character, which decides how it is read."""

    ESCAPE = 0
    BEGIN_GROUP = 1
    END_GROUP = 2
    MATH_SHIFT = 3
    ALIGNMENT = 4
    END_OF_LINE = 5
    PARAMETER = 6
    SUPERSCRIPT = 7
    SUBSCRIPT = 8
    IGNORED = 9
    SPACE = 10
    LETTER = 11
    OTHER = 12
    ACTIVE = 13
    COMMENT = 14
    INVALID = 15


_USUAL = {
    **dict.fromkeys(ascii_letters, Category.LETTER),
    "\\": Category.ESCAPE,
    "{": Category.BEGIN_GROUP,
    "}": Category.END_GROUP,
    "$": Category.MATH_SHIFT,
    "&": Category.ALIGNMENT,
    "#": Category.PARAMETER,
    "^": Category.SUPERSCRIPT,
    "_": Category.SUBSCRIPT,
    " ": Category.SPACE,
    "\t": Category.SPACE,
    "~": Category.ACTIVE,
    "%": Category.COMMENT,
}
#: These all just print in text, so that a bare & or _ from a database is no error.
ORDINARY = frozenset(
    {Category.LETTER, Category.OTHER, Category.ALIGNMENT, Category.SUPERSCRIPT, Category.SUBSCRIPT}
)


class Syntax:
    """One assignment of category codes. It never changes, so a group restores it for free."""

    def __init__(self, categories: dict[str, Category]) -> None:
        self._categories = categories

    def category(self, character: str) -> Category:
        return self._categories.get(character, Category.OTHER)

    def changed(self, characters: str, category: Category) -> Syntax:
        return _changed(self, characters, category)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Matches a token and the white space that TeX skips after it. The group names its kind."""
        escape = self._one_of(Category.ESCAPE)
        blank = self._one_of(Category.SPACE)
        special = {c for c, category in self._categories.items() if category not in ORDINARY}
        plain = "[^\n" + re.escape("".join(sorted(special | set("\\~{}$# \t")))) + "]{1,40}"
        # A line's end is skipped too, unless an empty line follows and makes it a paragraph's end.
        skipped = rf"{blank}*(?:\n(?!{blank}*\n){blank}*)?"
        usual = "".join(f"|\\{c}" for c in "{}$#~" if self.category(c) is _USUAL[c])
        kinds = [
            rf"(?P<as_typed>{plain}(?: {plain}){{0,7}}{usual})",
            rf"{escape}(?P<word>{self._one_of(Category.LETTER)}+){skipped}",
            rf"(?P<paragraph>{blank}*\n{blank}*\n)\s*",
            rf"(?P<space>{blank}+\n?|\n){blank}*",
            rf"{escape}(?P<control_space>[ \t]{skipped}|(?=\n){skipped}|\Z)",
            rf"{escape}(?P<symbol>.)",
            rf"(?P<comment>{self._one_of(Category.COMMENT)}).*{skipped}",
            r"(?P<unusual>.)",
        ]
        return re.compile("|".join(kinds))

    def _one_of(self, wanted: Category) -> str:
        members = "".join(c for c, category in self._categories.items() if category is wanted)
        return f"[{re.escape(members)}]" if members else r"[^\s\S]"


@lru_cache(maxsize=256)
def _changed(syntax: Syntax, characters: str, category: Category) -> Syntax:
    # Category codes beyond Latin-1 are left alone, which keeps the pattern small.
    new = {c: category for c in characters if c <= "\xff" and c != "\n"}
    return _shared(frozenset({**syntax._categories, **new}.items()))


@lru_cache(maxsize=256)
def _shared(categories: frozenset[tuple[str, Category]]) -> Syntax:
    return Syntax(dict(sorted(categories)))


DOCUMENT_SYNTAX = _shared(frozenset(_USUAL.items()))
PACKAGE_SYNTAX = DOCUMENT_SYNTAX.changed("@", Category.LETTER)
