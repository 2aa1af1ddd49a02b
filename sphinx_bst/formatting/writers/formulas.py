"""Formulas for HTML: letters with ``<sub>`` and ``<sup>`` where those suffice, or else `mathml`.

Plain letters match the font around them, break across lines, and can be searched for.
"""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from html import escape

from sphinx_bst.tex.math.vocabulary import FUNCTIONS, SYMBOLS

_TOKEN = re.compile(r"\\text\{(?:\\.|[^{}\\])*\}|\\[A-Za-z]+|\\.|\d+(?:\.\d+)?|\{,\}|\S")
_SCRIPT_TAGS = {"_": "sub", "^": "sup"}
_SPELLINGS = {
    **SYMBOLS,
    **{name: name[1:] for name in FUNCTIONS},
    r"\bmod": "mod",
    r"\liminf": "lim inf",
    r"\limsup": "lim sup",
    r"\ast": "*",
    "-": "−",
    "'": "′",
    "{,}": ",",
}
#: Signs that TeX sets like letters. It puts space around the others.
_ORDINARY_SIGNS = frozenset("′∞∂∇…℘℧∅¬△□■◇◊★♭♮♯♣♢♡♠✓#%&_@")
#: The font commands, each with the name of its ``mathvariant``.
_VARIANTS = {
    r"\mathrm": "normal",
    r"\mathit": "",
    r"\mathbf": "bold",
    r"\boldsymbol": "bold-italic",
    r"\mathcal": "script",
    r"\mathbb": "double-struck",
    r"\mathfrak": "fraktur",
    r"\mathsf": "sans-serif",
    r"\mathtt": "monospace",
}
# Unicode had letters such as ℝ before it had their alphabets, and they keep their older names.
_OLDER_ALPHABETS = {"FRAKTUR": "BLACK-LETTER"}
_ALPHABET_NAME = re.compile("^(LATIN|GREEK) |LETTER ")


class UnwritableError(Exception):
    """The formula contains something that one output form (HTML or MathML) cannot show."""


@lru_cache(maxsize=1024)
def write_formula(tex: str) -> str | None:
    """Return the HTML for a formula, or None if it cannot be converted."""
    with suppress(UnwritableError, RecursionError):
        return _PlainFormula(tex).html()
    from sphinx_bst.formatting.writers.mathml import write_mathml  # slow to import

    return write_mathml(tex)


class _PlainFormula:
    """Writes a row of letters and signs, each with at most one script that has none itself."""

    def __init__(self, tex: str) -> None:
        self._tokens = _TOKEN.findall(tex)[::-1]
        #: How many letters and signs stand outside the scripts, and whether one is an operator.
        self._length = 0
        self._has_operator = False

    def html(self) -> str:
        markup = self._row("", in_script=False)
        # TeX puts space around an operator, unless it stands alone or in a script.
        if self._tokens or (self._has_operator and self._length > 1):
            raise UnwritableError
        return markup

    def _row(self, variant: str, *, in_script: bool) -> str:
        markup, has_script = "", False
        while self._tokens and self._tokens[-1] != "}":
            if tag := _SCRIPT_TAGS.get(self._tokens[-1]):
                if in_script or has_script:
                    raise UnwritableError
                self._tokens.pop()
                markup += f"<{tag}>{self._item(variant, in_script=True)}</{tag}>"
            else:
                markup += self._item(variant, in_script=in_script)
            has_script = bool(tag)
        return markup

    def _item(self, variant: str, *, in_script: bool) -> str:
        token = self._tokens.pop() if self._tokens else "}"
        if token in _VARIANTS:
            return self._item(_VARIANTS[token], in_script=in_script)
        if token == "{":
            markup = self._row(variant, in_script=in_script)
            if not self._tokens:
                raise UnwritableError
            self._tokens.pop()
            return markup
        self._length += not in_script
        if token.startswith("\\text{") and "$" not in token:
            words = re.sub(r"\\(.)", r"\1", token[len("\\text{") : -1])
            return escape(words.replace(" ", "\N{NO-BREAK SPACE}"), quote=False)
        text = _SPELLINGS.get(token, token)
        if token in ("}", "&", "~", *_SCRIPT_TAGS) or text[0] in "\\$":
            raise UnwritableError
        is_sign = token in FUNCTIONS or not (
            text[0].isalnum() or text in _ORDINARY_SIGNS or token == "{,}"
        )
        self._has_operator |= is_sign and not in_script
        if variant not in ("", "normal"):
            text = "".join(in_alphabet(character, variant) for character in text)
        return f"<i>{text}</i>" if is_variable(text) and not variant else escape(text, quote=False)


def is_variable(text: str) -> bool:
    """Return whether `text` is one of the letters that TeX prints in italics."""
    return len(text) == 1 and unicodedata.name(text, "").startswith(("LATIN", "GREEK SMALL"))


def in_alphabet(character: str, variant: str) -> str:
    """Return the Unicode letter for a variant such as bold. Browsers ignore ``mathvariant``."""
    alphabet = variant.upper().replace("BOLD-", "BOLD ")
    letter = _ALPHABET_NAME.sub("", unicodedata.name(character, ""))
    for prefix in (f"MATHEMATICAL {alphabet}", _OLDER_ALPHABETS.get(alphabet, alphabet)):
        with suppress(KeyError):
            return unicodedata.lookup(f"{prefix} {letter}")
    return character
