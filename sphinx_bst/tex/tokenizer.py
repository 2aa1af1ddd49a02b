r"""Reading tokens from a source, one section at a time. A section holds one entry.

The input seems to end before each ``\bibitem``. So whatever goes wrong in an entry, such as an
unclosed brace or an endless macro, cannot take the next entry with it.
"""

from __future__ import annotations

import re
from enum import IntEnum
from functools import cached_property, lru_cache
from string import ascii_letters

from sphinx_bst.core.source import Source
from sphinx_bst.tex.tokens import TO_ORDINARY, Token
from sphinx_bst.tex.unicode import without_controls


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


# After \def or the like, or with a parameter for an argument, the command is part of a definition.
ENTRY_START = re.compile(
    r"\\(?:bibitem|harvarditem|chsitem|bib)(?<!def\\bibitem)(?<!command\\bibitem)"
    r"\*?\s*(?:%.*\n\s*)?[\[{](?![^]}\n]{0,20}#\d)"
)
#: With the backslash outside the alternatives, the search runs several times faster.
_BOUNDARY = re.compile(rf"\\(?:{ENTRY_START.pattern[2:]}|end\s*\{{(?:mcite)?thebibliography\}})")
_BOUNDARY_OUTSIDE_COMMENTS = re.compile(rf"\\[\\%]|%.*|(?P<boundary>{_BOUNDARY.pattern})")
# The pairs of brackets whose end `Tokenizer.extend` can search for.
BRACES = re.compile(r"\\.|%.*|(?P<open>\{)|(?P<close>\})")
CONDITIONALS = re.compile(r"\\[\\%]|%.*|(?P<open>\\if(?!f\b|thenelse))|(?P<close>\\fi(?![A-Za-z]))")
COMMENTS = re.compile(r"(?P<close>\\end\{comment\})")

#: TeX's ^^ notation, except for forms such as ^^M that stand for a control character.
_BY_CODE = re.compile(r"(?:\^\^[0-9a-f]{2})+|\^\^(?P<shifted>[`-~!-?])")
_ODD_SPACES = "\f\v\x85\u2028\u2029"
_PERCENT_ESCAPE = re.compile("%[0-9A-Fa-f]{2}")
_LAST_ON_LINE = re.compile(r".[ \t]*\n")
_UNFINISHED_URL = re.compile(r"://[^\s{}]*\Z")
_LONGEST_URL = 1000
_BY_CATEGORY = {
    Category.BEGIN_GROUP: "{",
    Category.END_GROUP: "}",
    Category.MATH_SHIFT: "$",
    Category.PARAMETER: "#",
}


class Tokenizer:
    """Turns the text of a source into tokens, under category codes that may change as it reads."""

    def __init__(self, source: Source, syntax: Syntax, first_line: int = 1) -> None:
        self.name = source.name
        self.syntax = syntax
        self.text = _prepared(source.text)
        #: The bounds of the current section, and the position in it.
        self.start = self.end = self.position = 0
        self._line, self._counted = first_line, 0
        #: The kinds of bracket whose end was not found. The search is too slow to repeat.
        self._never_closed: set[re.Pattern[str]] = set()
        #: Whether a URL or a key is being read. There, a % starts a comment only at a line's end.
        self.in_url = False

    def read(self) -> Token | None:
        """Return the next token, or None at the end of the current section."""
        while match := self.syntax.pattern.match(self.text, self.position, self.end):
            self.position = match.end()
            kind = match.lastgroup
            if kind == "as_typed":
                return match[0]
            if kind == "word" or kind == "symbol":
                return "\\" + match[kind]
            if kind == "space":
                return " "
            if kind == "paragraph":
                return "\\par"
            if kind == "control_space":
                return "\\ "
            if kind == "unusual":
                if token := self._unusual(match[0]):
                    return token
            elif self._is_percent_escape(match.start()):
                self.position = match.start() + 1
                return "%"
        return None

    def next_section(self) -> bool:
        """Skip to the next section. Return False at the end of the source."""
        self.start = self.position = self.end
        self.end = self._boundary_from(self.position + 1)
        return self.position < len(self.text)

    def extend(self, brackets: re.Pattern[str], depth: int) -> bool:
        """Add later entries to this section, if `depth` open `brackets` are closed there.

        Some authors wrap entries in an argument or a conditional, to mark or to hide them.
        """
        if brackets not in self._never_closed:
            for match in brackets.finditer(self.text, self.position):
                depth += (match.lastgroup == "open") - (match.lastgroup == "close")
                if not depth:
                    self.end = self._boundary_from(match.end())
                    return True
        self._never_closed.add(brackets)
        return False

    def unread(self, text: str) -> bool:
        """Step back over `text`, if that is what was read last."""
        was_last = self.text.endswith(text, 0, self.position)
        self.position -= len(text) * was_last
        return was_last

    def take_all(self) -> None:
        """Make the rest of the source one section."""
        self.end = len(self.text)

    def stop(self) -> None:
        """Skip the rest of the source."""
        self.position = self.end = len(self.text)

    def skip_past(self, marker: str) -> str:
        """Read and return the raw text up to `marker`, or up to the end of the section."""
        index = self.text.find(marker, self.position, self.end)
        text = self.text[self.position : self.end if index < 0 else index]
        self.position = self.end if index < 0 else index + len(marker)
        return text

    @property
    def remaining(self) -> int:
        """The number of characters that are left in the section."""
        return self.end - self.position

    @property
    def at_entry(self) -> bool:
        return ENTRY_START.match(self.text, self.position) is not None

    @property
    def line(self) -> int:
        return self.line_at(self.position)

    def line_at(self, position: int) -> int:
        """Return the number of the line that has `position`. It is fast near the previous one."""
        self._line += self.text.count("\n", self._counted, position)
        self._line -= self.text.count("\n", position, self._counted)
        self._counted = position
        return self._line

    def _boundary_from(self, start: int) -> int:
        # The search starts a character early, which may be a % or the first half of \%.
        text, early = self.text, max(start - 1, 0)
        if (first := _BOUNDARY.search(text, start)) is None:
            return len(text)
        if text.find("%", early, first.start()) < 0 and text[first.start() - 1] != "\\":
            return first.start()
        for match in _BOUNDARY_OUTSIDE_COMMENTS.finditer(text, early):
            if match.lastgroup and match.start() >= start:
                return match.start()
        return len(self.text)

    def _unusual(self, character: str) -> Token | None:
        category = self.syntax.category(character)
        if category in ORDINARY:
            return " " if character.isspace() else character.translate(TO_ORDINARY)
        if category is Category.ACTIVE:
            return "~" + character
        return _BY_CATEGORY.get(category)

    def _is_percent_escape(self, position: int) -> bool:
        """Return whether this % is part of a URL, as in ``https://a.org/b%20c``."""
        if self.in_url:
            return not _LAST_ON_LINE.match(self.text, position)
        if not _PERCENT_ESCAPE.match(self.text, position):
            return False
        scheme = self.text.rfind("://", max(position - _LONGEST_URL, 0), position)
        return scheme >= 0 and _UNFINISHED_URL.match(self.text, scheme, position) is not None


def _prepared(text: str) -> str:
    """Return `text` with TeX's ``^^`` notation decoded, and without control characters."""
    for space in _ODD_SPACES:
        text = text.replace(space, " ")
    return without_controls(_BY_CODE.sub(_decoded, text) if "^^" in text else text)


def _decoded(match: re.Match[str]) -> str:
    if match["shifted"]:
        return chr(ord(match["shifted"]) ^ 64)
    codes = bytes.fromhex(match[0].replace("^^", ""))
    try:
        return codes.decode()  # as pdfLaTeX reads them; the GOST styles spell Russian so
    except UnicodeError:
        return codes.decode("latin-1")
