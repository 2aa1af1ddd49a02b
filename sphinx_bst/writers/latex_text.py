"""Any text as LaTeX that prints it, under pdfLaTeX and the Unicode engines, with no package."""

import re
import unicodedata
from functools import lru_cache

#: `\bstchar{character}{code point}`. pdfLaTeX stops at a character that no package has set up.
CHARACTER_DEFINITION = (
    r"\providecommand{\bstchar}[2]{\ifdefined\Umathchar#1\else"
    r"\ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\fi}"
)


def _table(template: str, pairs: str) -> dict[str, str]:
    """From words such as ``ßss``, which are a character and then its command's name."""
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

# Whatever is not plain ASCII, with the combining marks that follow it.
_SPECIAL = re.compile(r".[\u0300-\u036f]+|[^A-Za-z0-9 !()*+,\-./:;=?@\[\]]", re.DOTALL)
_LIGATURE = re.compile(r"([-–—‐](?=[-–—‐])|[‘“!?](?=[‘“])|[’”](?=[’”])|,(?=,))")


def escape(text: str) -> str:
    # Splitting at the pairs that TeX would join leaves each first half at an odd place.
    return "".join(
        _SPECIAL.sub(lambda match: _letter(match[0]), piece) + "{}" * (place % 2)
        for place, piece in enumerate(_LIGATURE.split(text))
    )


@lru_cache(maxsize=4096)
def _letter(letter: str) -> str:
    """One character and its combining marks."""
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
    result = escape(base)
    if marks[0] in _ACCENTS_ABOVE:
        result = _DOTLESS.get(base, result)
    # A mark that TeX cannot set, such as the Vietnamese horn, is left out: the word stays legible.
    for mark in marks:
        if mark in _ACCENTS:
            result = f"{_ACCENTS[mark]}{{{result}}}"
    return result
