"""What counts as a character, a letter and a capital. This alphabet is BibTeX's: bytes."""

from __future__ import annotations

from collections.abc import Sequence

#: White space within a string. A line feed, which only int.to.chr$ can make, is none.
WHITE = " \t\r"

#: A pattern for a letter in the name of a command: all but ASCII's other characters.
LETTER = r"[^\x00-@\[-`{-\x7f]"

_CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_TO_LOWER = str.maketrans(_CAPITALS, _CAPITALS.lower())
_TO_UPPER = str.maketrans(_CAPITALS.lower(), _CAPITALS)
_TO_SPACES = bytes.maketrans(b"-~\t\r", b"    ")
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
    """Lower case as BibTeX has it for keys and the names of things: of ASCII letters only."""
    return text.lower() if text.isascii() else text.translate(_TO_LOWER)


class Alphabet:
    """Text in which each Python character stands for a byte, as Latin-1 decodes it.

    Every byte above 127 is a letter without case and without width.
    """

    is_unicode = False

    def lower(self, text: str) -> str:
        return text.lower() if text.isascii() else text.translate(_TO_LOWER)

    def upper(self, text: str) -> str:
        return text.upper() if text.isascii() else text.translate(_TO_UPPER)

    def characters(self, text: str) -> Sequence[str]:
        return text

    def head(self, text: str, count: int) -> int:
        """The index at which the first `count` characters end."""
        return min(count, len(text))

    def tail(self, text: str, count: int) -> int:
        """The index at which the last `count` characters start."""
        return max(len(text) - count, 0)

    def is_letter(self, character: str) -> bool:
        return character >= "\x80" or character.isalpha()

    def is_small(self, character: str) -> bool | None:
        """Whether a word that starts so is a particle like "von". None if it does not tell."""
        return character.islower() if character < "\x80" and character.isalpha() else None

    def words_only(self, text: str) -> str:
        """Keep letters and digits, and make spaces of white space, hyphens and ties."""
        return text.encode("latin-1").translate(_TO_SPACES, _NOT_IN_WORDS).decode("latin-1")

    def width(self, text: str) -> int:
        return sum(filter(None, map(_WIDTHS.get, text)))

    def code_of(self, text: str) -> int | None:
        """The number of a character; None unless `text` is just one."""
        return ord(text) if len(text) == 1 else None

    def character_of(self, code: int) -> str | None:
        return chr(code) if 0 <= code < 128 else None

    def sort_key(self, text: str) -> str:
        return text

    def for_name(self, name: str) -> Alphabet:
        """The alphabet in which to take a personal name apart."""
        return self

    def decode(self, data: bytes) -> str:
        """The bytes of a file, as a style sees them."""
        return data.decode("latin-1")

    def encode(self, text: str) -> bytes:
        return text.encode("latin-1")

    def internal(self, text: str) -> str:
        """Real text, as a style sees it."""
        return self.decode(text.encode(errors="surrogateescape"))

    def external(self, text: str) -> str:
        """What a style sees, as real text. Stray bytes become lone surrogates."""
        return self.encode(text).decode(errors="surrogateescape")

    def readable(self, text: str) -> str:
        """As `external`, but with replacement characters for stray bytes."""
        return self.encode(text).decode(errors="replace")


BYTES = Alphabet()
