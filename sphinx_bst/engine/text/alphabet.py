"""The definition of characters, letters and capitals that the string built-ins use."""

from __future__ import annotations

#: White space within a string. A line feed, which only int.to.chr$ can make, does not count.
WHITE = " \t\r"

#: A pattern for a letter in the name of a command: an ASCII letter, or anything beyond ASCII.
LETTER = r"[^\x00-@\[-`{-\x7f]"

_CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_TO_LOWER = str.maketrans(_CAPITALS, _CAPITALS.lower())
_TO_UPPER = str.maketrans(_CAPITALS.lower(), _CAPITALS)
_TO_SPACES = bytes.maketrans(b"-~\t\r", b"    ")
_WHITE_TO_SPACES = bytes.maketrans(b"\t\r", b"  ")
_NOT_IN_WORDS = bytes(n for n in range(128) if not chr(n).isalnum() and chr(n) not in WHITE + "-~")

# Thousandths of an em in Computer Modern Roman, as width$ gives them.
_WIDTHS = {
    character: width
    for width, characters in {
        278: " !',.:;[]_`il",
        306: "fj",
        333: "-",
        361: "I",
        389: "()t",
        392: "r",
        394: "s",
        444: "cez",
        472: ">?",
        500: '"$*/0123456789\\^ago{}~',
        514: "J",
        528: "kqvxy",
        556: "Sbdhnpu",
        611: "Z",
        625: "L",
        653: "F",
        681: "EP",
        708: "B",
        722: "CTw",
        736: "R",
        750: "AHNUVXY",
        764: "D",
        778: "&+=@KOQ",
        785: "G",
        833: "#%m",
        917: "M",
        1000: "|",
        1028: "W",
    }.items()
    for character in characters
} | {"<": 278}


def ascii_lower(text: str) -> str:
    """Lowercase only the ASCII letters, as BibTeX does for keys and identifiers."""
    return text.lower() if text.isascii() else text.translate(_TO_LOWER)


class Alphabet:
    """BibTeX's alphabet, and the base class of the others.

    Each Python character stands for one byte, as Latin-1 decodes it. Every byte above 127 is a
    letter without case and without width.
    """

    #: Whether a style's strings are ordinary text, and not bytes.
    is_unicode = False
    encoding = "latin-1"
    #: Whether substring$ may keep several Python characters together.
    has_long_characters = False
    #: add.period$ adds nothing after these.
    sentence_ends: tuple[str, ...] = (".", "?", "!")
    #: Punctuation that separates names as "and" does.
    name_separators: tuple[str, ...] = ()
    #: A further space between the words of a name.
    wide_space = ""

    def lower(self, text: str) -> str:
        return text.lower() if text.isascii() else text.translate(_TO_LOWER)

    def upper(self, text: str) -> str:
        return text.upper() if text.isascii() else text.translate(_TO_UPPER)

    def length(self, text: str) -> int:
        """Return the number of characters."""
        return len(text)

    def head(self, text: str, count: int) -> int:
        """Return the index at which the first `count` characters end."""
        return min(count, len(text))

    def tail(self, text: str, count: int) -> int:
        """Return the index at which the last `count` characters start."""
        return max(len(text) - count, 0)

    def whole_head(self, text: str, count: int) -> int:
        """Return `head`, or the next index at which the text may be cut."""
        return self.head(text, count)

    def substring(self, text: str, start: int, count: int) -> str:
        """Return `count` characters from `start`, which is 1 for the first and -1 for the last."""
        if count <= 0 or start == 0:
            return ""
        if start > 0:
            return text[self.head(text, start - 1) : self.head(text, start - 1 + count)]
        return text[self.tail(text, count - start - 1) : self.tail(text, -start - 1)]

    def break_points(self, line: bytes) -> bytes:
        """Return `line` with a space at each index where the ``.bbl`` may break it."""
        return line.translate(_WHITE_TO_SPACES)

    def has_kanji(self, text: str) -> bool:
        """Return the result of is.kanji.str$, which only upBibTeX has."""
        return False

    def is_letter(self, character: str) -> bool:
        return character >= "\x80" or character.isalpha()

    def is_lowercase(self, character: str) -> bool | None:
        """Return whether `character` is a lowercase letter, or None if it has no case."""
        return character.islower() if character < "\x80" and character.isalpha() else None

    def words_only(self, text: str) -> str:
        """Keep letters and digits, and make spaces of white space, hyphens and ties."""
        return text.encode("latin-1").translate(_TO_SPACES, _NOT_IN_WORDS).decode("latin-1")

    def width(self, text: str) -> int:
        return sum(filter(None, map(_WIDTHS.get, text)))

    def code_of(self, text: str) -> int | None:
        """Return the code of a character, or None if `text` is not exactly one character."""
        return ord(text) if len(text) == 1 else None

    def character_of(self, code: int) -> str | None:
        return chr(code) if 0 <= code < 128 else None

    def sort_key(self, text: str) -> str:
        return text

    def for_name(self, name: str) -> Alphabet:
        """Return the alphabet in which to parse the personal name `name`."""
        return self

    def decode(self, data: bytes) -> str:
        """Convert the bytes of a file to the form that a style works on."""
        return data.decode(self.encoding, "surrogateescape")

    def encode(self, text: str) -> bytes:
        return text.encode(self.encoding, "surrogateescape")

    def internal(self, text: str) -> str:
        """Convert ordinary text to the form that a style works on."""
        return self.decode(text.encode(errors="surrogateescape"))

    def external(self, text: str) -> str:
        """Convert a style's string to ordinary text. Invalid bytes become lone surrogates."""
        return self.encode(text).decode(errors="surrogateescape")

    def readable(self, text: str) -> str:
        """Convert a style's string to ordinary text. Invalid bytes become U+FFFD."""
        return self.encode(text).decode(errors="replace")


BYTES = Alphabet()
