r"""Reading tokens from a source, one section at a time. A section holds one entry.

The input seems to end before each ``\bibitem``. So whatever goes wrong in an entry, such as an
unclosed brace or an endless macro, cannot take the next entry with it.

A *lexeme* is the source text of one token, with the blanks that TeX skips after it. The tokenizer
reads many lexemes ahead with one call of a pattern. It drops those that are left when the category
codes change, or when a command reads raw text. So the result is that of reading one at a time.
"""

from __future__ import annotations

import re
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import accumulate, compress
from string import ascii_letters

from sphinx_bst.core.text import Source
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


_BY_CATEGORY = {
    Category.BEGIN_GROUP: "{",
    Category.END_GROUP: "}",
    Category.MATH_SHIFT: "$",
    Category.PARAMETER: "#",
}
#: These never stand inside a run, whatever their category.
_NEVER_IN_RUN = "\\~{}$#\n"
#: Runs are split by copying, so they are kept short.
_LONGEST_RUN = 200
_MOST_LEXEMES_KEPT = 4000


class Syntax:
    """One assignment of category codes. It never changes, so a group restores it for free."""

    def __init__(self, categories: dict[str, Category]) -> None:
        self._categories = categories
        self.blanks = self._characters_of(Category.SPACE)
        self.comment_signs = self._characters_of(Category.COMMENT)
        special = [c for c, category in categories.items() if category not in ORDINARY]
        #: The characters that do not begin a run.
        self.special = "".join(special) + _NEVER_IN_RUN + " \t"
        self.tokens = _TokenTable(self)

    def category(self, character: str) -> Category:
        return self._categories.get(character, Category.OTHER)

    def changed(self, characters: str, category: Category) -> Syntax:
        return _changed(self, characters, category)

    @cached_property
    def lexeme(self) -> re.Pattern[str]:
        """Matches one lexeme.

        A percent sign with text after it may be part of a URL, which only the command that reads
        it knows. So it takes the rest of the text, and the tokenizer looks at it when it is next.
        """
        escape = _one_of(self._characters_of(Category.ESCAPE))
        letter = _one_of(self._characters_of(Category.LETTER))
        blank, skipped = _one_of(self.blanks), self._skipped
        ends_run = "".join(c for c in self.special if c != " " or c not in self.blanks)
        kinds = [
            rf"[^{re.escape(self.special)}][^{re.escape(ends_run)}]{{0,{_LONGEST_RUN}}}{skipped}",
            rf"{escape}(?:{letter}+{skipped}|[ \t]{skipped}|(?=\n){skipped}|.?)",
            rf"[^{re.escape(self.blanks + self.comment_signs)}\n]",
            rf"{blank}*\n{blank}*(?:\n\s*|)|{blank}+",
            rf".(?:(?=[ \t]*\n).*{skipped}|(?s:.*))",
        ]
        return re.compile("|".join(kinds))

    @cached_property
    def comment(self) -> re.Pattern[str]:
        """Matches the rest of a line, and the blanks that TeX skips after it."""
        return re.compile(".*" + self._skipped)

    @property
    def _skipped(self) -> str:
        # A line's end is skipped too, unless an empty line follows and makes it a paragraph's end.
        blank = _one_of(self.blanks)
        return rf"{blank}*(?:\n(?!{blank}*\n){blank}*|)"

    def _characters_of(self, wanted: Category) -> str:
        return "".join(c for c, category in self._categories.items() if category is wanted)


def _one_of(characters: str) -> str:
    return f"[{re.escape(characters)}]" if characters else r"[^\s\S]"


class _TokenTable(dict[str, Token]):
    """The token for each lexeme under one syntax. It is "" for a comment or ignored character."""

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._special = frozenset(syntax.special)
        self._white = syntax.blanks + "\n"

    def __missing__(self, lexeme: str) -> Token:
        if lexeme[0] in self._special:
            token = self._special_token(lexeme)
        else:
            token = lexeme.rstrip(self._white) + " " if lexeme[-1] in self._white else lexeme
            while "  " in token:
                token = token.replace("  ", " ")
        if len(self) > _MOST_LEXEMES_KEPT:
            self.clear()
        self[lexeme] = token
        return token

    def _special_token(self, lexeme: str) -> Token:
        first, name = lexeme[0], lexeme[1:]
        category = self._syntax.category(first)
        if first in self._white:
            return r"\par" if lexeme.count("\n") > 1 else " "
        if category is Category.ESCAPE:
            return "\\ " if name[:1] in " \t\n" else "\\" + name[0] + name[1:].rstrip(self._white)
        if category in ORDINARY:
            return " " if first.isspace() else first.translate(TO_ORDINARY)
        if category is Category.ACTIVE:
            return "~" if first == "~" else "~" + first
        return _BY_CATEGORY.get(category, "")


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
# For speed, groups that are up to three deep are skipped whole.
_SHALLOW_GROUP = r"\{[^{}\\%]*(?:(?:\\.|" * 3 + "(?!)" + r")[^{}\\%]*)*\}" * 3
BRACES = re.compile(rf"\\[\\{{}}%]|%.*|{_SHALLOW_GROUP}|(?P<open>\{{)|(?P<close>\}})")
CONDITIONALS = re.compile(r"\\[\\%]|%.*|(?P<open>\\if(?!f\b|thenelse))|(?P<close>\\fi(?![A-Za-z]))")
COMMENTS = re.compile(r"(?P<close>\\end\{comment\})")

#: TeX's ^^ notation, except for forms such as ^^M that stand for a control character.
_BY_CODE = re.compile(r"(?:\^\^[0-9a-f]{2})+|\^\^(?P<shifted>[`-~!-?])")
_ODD_SPACES = "\f\v\x85\u2028\u2029"
_PERCENT_ESCAPE = re.compile("%[0-9A-Fa-f]{2}")
_LAST_ON_LINE = re.compile(r".[ \t]*\n")
_UNFINISHED_URL = re.compile(r"://[^\s{}]*\Z")
_LONGEST_URL = 1000
#: How many characters are read ahead. The number grows while none of them are read in vain.
_LEAST_AHEAD, _MOST_AHEAD = 100, 3000


class Tokenizer:
    """Turns the text of a source into tokens, under category codes that may change as it reads."""

    def __init__(self, source: Source, syntax: Syntax, first_line: int = 1) -> None:
        self.name = source.name
        self.text = _prepared(source.text)
        #: The tokens that were read ahead, in reverse order. Taking the last is like `read`.
        self.ahead: list[Token] = []
        #: Where the current section starts.
        self.start = 0
        #: Whether a URL or a key is being read. There, a % starts a comment only at a line's end.
        self.in_url = False
        #: The category codes for the text after `position`. Only `switch_to` changes them.
        self.syntax = syntax
        self._end = 0
        #: The lexemes that were last read ahead, their bounds, and the end of each token in them.
        self._lexemes: list[str] = []
        self._read_from = self._read_to = 0
        self._token_ends: list[int] | None = None
        self._reach = _MOST_AHEAD
        self._line, self._counted = first_line, 0
        #: The kinds of bracket whose end was not found. The search is too slow to repeat.
        self._never_closed: set[re.Pattern[str]] = set()

    def read(self) -> Token | None:
        """Return the next token, or None at the end of the current section."""
        ahead = self.ahead
        while not ahead:
            if self._read_to >= self._end:
                return None
            self._read_ahead()
        return ahead.pop()

    def _read_ahead(self) -> None:
        text, syntax, start, stop = self.text, self.syntax, self._read_to, self._end
        if text[start] in syntax.comment_signs:
            if self._is_percent_escape(start):
                self.ahead.append("%")
                self._read_to += 1
            elif comment := syntax.comment.match(text, start, stop):
                self._read_to = comment.end()
            return
        if is_cut := stop > start + self._reach:
            stop = start + self._reach
            self._reach = min(2 * self._reach, _MOST_AHEAD)
        lexemes = syntax.lexeme.findall(text, start, stop)
        while is_cut or lexemes[-1][0] in syntax.comment_signs:
            if len(lexemes) == 1 and (whole := syntax.lexeme.match(text, start, self._end)):
                lexemes, stop = [whole[0]], whole.end()
                break
            stop, is_cut = stop - len(lexemes.pop()), False
        self.ahead += filter(None, map(syntax.tokens.__getitem__, reversed(lexemes)))
        self._lexemes, self._token_ends = lexemes, None
        self._read_from, self._read_to = start, stop

    @property
    def position(self) -> int:
        """The index in `text` after the token that was read last."""
        if not self.ahead:
            return self._read_to
        if self._token_ends is None:
            ends = accumulate(map(len, self._lexemes), initial=self._read_from)
            tokens = map(self.syntax.tokens.__getitem__, self._lexemes)
            self._token_ends = [next(ends), *compress(ends, tokens)]
        return self._token_ends[-1 - len(self.ahead)]

    @position.setter
    def position(self, position: int) -> None:
        if self.ahead:
            self.ahead.clear()
            self._reach = _LEAST_AHEAD
        self._read_to = position

    @property
    def end(self) -> int:
        """Where the current section ends."""
        return self._end

    @end.setter
    def end(self, end: int) -> None:
        self.position, self._end = self.position, end

    def switch_to(self, syntax: Syntax) -> None:
        """Read the text after `position` with other category codes."""
        if syntax is not self.syntax:
            self.position, self.syntax = self.position, syntax

    def next_section(self) -> int:
        """Skip to the next section, and return its length. That is 0 at the end of the source."""
        self.ahead.clear()
        self.start = self._read_to = start = self._end
        self._end, self._reach = self._boundary_from(start + 1), _MOST_AHEAD
        return self._end - start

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

    def unread(self, run: str) -> bool:
        """Step back over the text of `run`, if that is what was read last."""
        position, white = self.position, self.syntax.blanks + "\n"
        for word in reversed(re.split("( )", run)):
            if word == " ":
                while position and self.text[position - 1] in white:
                    position -= 1
            elif self.text.endswith(word, 0, position):
                position -= len(word)
            else:
                return False
        self.position = position
        return True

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
        """Whether the current section starts with an entry."""
        return ENTRY_START.match(self.text, self.start) is not None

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
        position = first.start()
        early = text.rfind("\n", early, position) + 1 or early
        if text.find("%", early, position) < 0 and text[position - 1] != "\\":
            return position
        for match in _BOUNDARY_OUTSIDE_COMMENTS.finditer(text, early):
            if match.lastgroup and match.start() >= start:
                return match.start()
        return len(self.text)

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
