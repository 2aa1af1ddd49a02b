r"""Greek as babel's ``\textgreek`` reads it, and the names of Greek letters and accents.

In the font encoding LGR, Latin letters print as Greek ones, and marks before a letter as its
accents: ``l'ogos`` gives λόγος.
"""

import re
from unicodedata import normalize

from sphinx_bst.tex.symbols import table
from sphinx_bst.tex.tokens import Token
from sphinx_bst.tex.unicode import normalized

_LETTERS = str.maketrans(
    "abgdezhjiklmnxoprsctufqywABGDEZHJIKLMNXOPRSTUFQYW;?|\u0303",
    "αβγδεζηθικλμνξοπρσςτυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ·;\u0345\u0342",
    "v",  # it prints nothing, and keeps the s before it from being a final sigma
)
#: The marks, in the order in which Unicode combines them. TeX has made a tie of the tilde.
_MARKS = dict(zip("<>\"'`\xa0", "\u0314\u0313\u0308\u0301\u0300\u0342", strict=True))
_MARKED_LETTER = re.compile(
    r"""([<>"]{0,2}(?:['`]|(?<![.,;:])\xa0(?=[ahiuw]))?[<>"]?)([aehiouwrAEHIOUWR])"""
)
_FINAL_SIGMA = re.compile(r"""s(?![<>"'`]{0,3}[A-Za-z]|-|\xa0[ahiuw])""")
_QUOTATION_MARKS = {"((": "«", "))": "»", "''": "’", "``": "‘"}
_GREEK_LETTER = re.compile("[\u0386-\u03ce\u1f00-\u1ffc]")

#: The letters and signs that formulas do not have. Each is also known with "text" before its name.
SYMBOLS: dict[Token, str] = table("""
    Alpha Α  Beta Β  Epsilon Ε  Zeta Ζ  Eta Η  Iota Ι  Kappa Κ  Mu Μ  Nu Ν  Omicron Ο  Rho Ρ  Tau Τ
    Chi Χ  omicron ο  Stigma Ϛ  stigma ϛ  Digamma Ϝ  ddigamma ϝ  Koppa Ϟ  koppa ϟ  Qoppa Ϙ  qoppa ϙ
    Sampi Ϡ  sampi ϡ  betasymbol ϐ  thetasymbol ϑ  Thetasymbol ϴ  phisymbol ϕ  pisymbol ϖ
    kappasymbol ϰ  rhosymbol ϱ  epsilonsymbol ϵ  backepsilon ϶  finalsigma ς  mugreek μ
    anoteleia ·  erotimatiko ;  anwtonos ʹ  dexiakeraia ʹ  numeralsigngreek ʹ  katwtonos ͵
    aristerikeraia ͵  numeralsignlowergreek ͵  ypogegrammeni \u0345  prosgegrammeni \u0345
""")

_BREATHINGS = {"": "", "psili": "\u0313", "dasia": "\u0314", "dialytika": "\u0308"}
_TONES = {"": "", "tonos": "\u0301", "oxia": "\u0301", "varia": "\u0300", "perispomeni": "\u0342"}
#: The accent commands, such as \accpsilioxia, each with its combining marks.
ACCENTS: dict[Token, str] = {
    rf"\acc{breathing}{tone}": first + second
    for breathing, first in _BREATHINGS.items()
    for tone, second in _TONES.items()
    if breathing or tone
}


def from_latin(typed: str) -> str:
    """Return the Greek that LGR prints for `typed`.

    Text that has Greek words already is returned unchanged. Its author uses Unicode fonts, with
    which Latin letters stay Latin.
    """
    if len(_GREEK_LETTER.findall(typed)) > 1:
        return typed
    for pair, mark in _QUOTATION_MARKS.items():
        typed = typed.replace(pair, mark)
    text = _FINAL_SIGMA.sub("c", normalize("NFD", normalized(typed)))
    return normalized(_MARKED_LETTER.sub(_with_marks, text).translate(_LETTERS))


def _with_marks(match: re.Match[str]) -> str:
    return match[2] + "".join(mark for sign, mark in _MARKS.items() if sign in match[1])
