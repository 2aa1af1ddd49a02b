"""Writes any text as LaTeX that prints it under every engine, and needs no package.

Only LaTeX knows which characters its engine and fonts can print. So a character that has no exact
LaTeX command is written with a macro that decides when the document is compiled.
"""

import re
import unicodedata
from functools import lru_cache

#: The definitions of the macros that `escape` writes, by name.
CHARACTER_MACROS = {
    # \bstchar{character}{code point} prints the code point if the character cannot be printed.
    r"\bstchar": (
        r"\providecommand{\bstchar}[2]{\ifnum0"
        # XeTeX prints nothing for a missing glyph, unless a package switches fonts for it.
        r"\ifdefined\XeTeXversion"
        r'\iffontchar\font"#2 1\fi\ifnum\XeTeXinterchartokenstate>0 1\fi\ifnum\catcode"#2=13 1\fi'
        r"\else"
        # LuaTeX reads each character as one token, and upTeX each Japanese one.
        r"\if\relax\detokenize\expandafter\expandafter\expandafter{\csname @gobble\endcsname#1}"
        r"\relax1\fi"
        # pdfTeX reads bytes, and stops at a character that no package has defined.
        r"\ifcsname u8:\detokenize{#1}\endcsname1\fi"
        r"\fi>0 #1\else[U+#2]\fi}"
    ),
    # \bstletter{font encoding}{letter}{imitation}. pdfTeX needs that encoding for the letter.
    r"\bstletter": (
        r"\providecommand{\bstletter}[3]{\ifdefined\Umathchar\iffontchar\font`#2 #2\else#3\fi"
        r"\else\def\bstencoding{#1}"
        r"\expandafter\ifx\csname f@encoding\endcsname\bstencoding#2\else#3\fi\fi}"
    ),
    # \bstwide{full-width character}{the ordinary one}
    r"\bstwide": (
        r"\providecommand{\bstwide}[2]"
        r"{\ifdefined\kanjiskip#1\else\ifdefined\xeCJKsetup#1\else#2\fi\fi}"
    ),
}


def _table(template: str, pairs: str) -> dict[str, str]:
    """Make a table from words such as ``ßss``: a character, and then the name of its command."""
    return {pair[0]: template % pair[1:] for pair in pairs.split()}


_COMMANDS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **_table("%s", r"–-- —--- ‘` ’' “`` ”'' ‐- ‑\mbox{-}"),
    "\N{NO-BREAK SPACE}": "~",
    "\N{EN SPACE}": r"\enspace{}",
    "\N{EM SPACE}": r"\quad{}",
    "\N{THIN SPACE}": r"\,",
    "\N{NARROW NO-BREAK SPACE}": r"\,",
    "\N{ZERO WIDTH SPACE}": r"\allowbreak{}",
    "\N{SOFT HYPHEN}": r"\-",
    **_table(r"\%s{}", "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi ȷj §S ¶P …ldots £pounds"),
    **_table(
        r"\text%s{}",
        r"""\backslash ~asciitilde ^asciicircum <less >greater |bar 'quotesingle `asciigrave
        ¡exclamdown ¿questiondown ©copyright ®registered ™trademark °degree †dagger ‡daggerdbl
        •bullet ·periodcentered €euro ¥yen ¢cent ¤currency µmu ‰perthousand №numero ℃celsius
        ªordfeminine ºordmasculine ½onehalf ¼onequarter ¾threequarters ¦brokenbar ´asciiacute
        ¨asciidieresis ¯asciimacron ˜asciitilde ˆasciicircum ␣visiblespace""",
    ),
    # LaTeX's default encoding lacks these, but T1 is always loaded beside it.
    **_table(
        r"\UseTextSymbol{T1}{\%s}",
        """"textquotedbl ðdh ÐDH þth ÞTH đdj ĐDJ ŋng ŊNG «guillemotleft »guillemotright
        ‹guilsinglleft ›guilsinglright „quotedblbase ‚quotesinglbase""",
    ),
    **_table(
        r"\ensuremath{\%s}",
        """αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa
        λlambda μmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi
        χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega
        ±pm ∓mp ×times ÷div ¬neg ≤leq ≥geq ≠neq ≈approx ≃simeq ≅cong ≡equiv ∼sim ∝propto ≪ll ≫gg
        ∞infty ∂partial ∇nabla ∑sum ∏prod ∫int √surd ∈in ∉notin ∋ni ⊂subset ⊃supset ⊆subseteq
        ⊇supseteq ∩cap ∪cup ∅emptyset ∀forall ∃exists ∧wedge ∨vee ⊕oplus ⊗otimes ⊙odot ☉odot ⊥perp
        ∥parallel ∣mid ∘circ ∗ast ⋆star ⋅cdot ⋯cdots ⋄diamond ∠angle △triangle ⟨langle ⟩rangle
        →rightarrow ←leftarrow ↔leftrightarrow ↑uparrow ↓downarrow ⇒Rightarrow ⇐Leftarrow
        ⇔Leftrightarrow ↦mapsto ⇌rightleftharpoons ℓell ℏhbar ħhbar ℵaleph ℘wp ℜRe ℑIm ♭flat
        ♮natural ♯sharp ♠spadesuit ♣clubsuit ♡heartsuit ♢diamondsuit""",
    ),
    **_table(r"\ensuremath{%s}", "−- ′' ″'' οo"),
    # TeX has no commands for the Greek capitals that look like Latin ones.
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),
}

_ACCENTS_ABOVE = _table(
    "\\%s",
    "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv",
)
_ACCENTS = {
    **_ACCENTS_ABOVE,
    **_table("\\%s", "\u0323d \u0326textcommabelow \u0327c \u0331b"),
    "\u0328": r"\UseTextAccent{T1}{\k}",
}
_DOTLESS = {"i": r"\i", "j": r"\j"}
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}

_GREEK = re.compile("[\u0370-\u03ff\u1f00-\u1fff]")
_VIETNAMESE = re.compile("[ƠơƯư\u1ea2-\u1ef9]")

# Anything but plain ASCII, with the combining marks that follow it.
_SPECIAL = re.compile(r".[\u0300-\u036f]+|[^A-Za-z0-9 !()*+,\-./:;=?@\[\]]", re.DOTALL)
_LIGATURE = re.compile(r"([-–—‐](?=[-–—‐])|[‘“!?](?=[‘“])|[’”](?=[’”])|,(?=,))")


def escape(text: str) -> str:
    """Return LaTeX that prints `text`. It may use the `CHARACTER_MACROS`."""
    # Splitting at the pairs that TeX would join leaves each first half at an odd index.
    return "".join(
        _SPECIAL.sub(lambda match: _letter(match[0]), piece) + "{}" * (place % 2)
        for place, piece in enumerate(_LIGATURE.split(text))
    )


@lru_cache(maxsize=4096)
def _letter(letter: str) -> str:
    """Return LaTeX for one character and its combining marks."""
    letter = unicodedata.normalize("NFC", letter)
    command = _command(letter)
    if len(letter) > 1 or command.startswith(r"\bstchar"):
        return command
    if unicodedata.east_asian_width(letter) in ("F", "H"):
        return rf"\bstwide{{{letter}}}{{{command}}}"
    encoding = "LGR" if _GREEK.match(letter) else "T5" if _VIETNAMESE.match(letter) else None
    return rf"\bstletter{{{encoding}}}{{{letter}}}{{{command}}}" if encoding else command


def _command(letter: str) -> str:
    """Return the standard commands that print or imitate `letter`, or else ``\\bstchar``."""
    if letter in _COMMANDS:
        return _COMMANDS[letter]
    decomposed = unicodedata.normalize("NFD", letter)
    base, marks = decomposed[0], decomposed[1:]
    if marks and (base.isascii() or base in _COMMANDS):
        return _accented(base, marks)
    if len(letter) > 1:
        return "".join(map(_letter, letter))
    kind = unicodedata.decomposition(letter).partition(" ")[0]
    simpler = unicodedata.normalize("NFKC", letter)
    if kind in _SCRIPTS:
        return f"{_SCRIPTS[kind]}{{{escape(simpler)}}}"
    if simpler != letter:
        return escape(simpler)
    if not letter.isprintable():
        return " " if letter.isspace() else ""
    return rf"\bstchar{{{letter}}}{{{ord(letter):04X}}}"


def _accented(base: str, marks: str) -> str:
    result = _command(base) if base in _COMMANDS else base
    if marks[0] in _ACCENTS_ABOVE:
        result = _DOTLESS.get(base, result)
    # A mark that TeX cannot set, such as the Vietnamese horn, is left out: the word stays legible.
    for mark in marks:
        if mark in _ACCENTS:
            result = f"{_ACCENTS[mark]}{{{result}}}"
    return result
