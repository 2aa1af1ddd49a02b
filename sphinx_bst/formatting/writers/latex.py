"""Writes LaTeX for the body of a document. Only formulas need packages: amsmath and amssymb.

A bibliography is a ``list`` environment. ``thebibliography`` would add a heading to every notebook
cell, and would define the keys for the document's own ``\\cite``. Links work if hyperref is loaded.

Only LaTeX knows which characters its engine and fonts can print. So a character that has no exact
LaTeX command is written with a macro that decides when the document is compiled.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from sphinx_bst.core.document import (
    Block,
    Blocks,
    Citation,
    Document,
    Font,
    Heading,
    Inline,
    ItemList,
    LineBreak,
    Link,
    Math,
    Paragraph,
    Quotation,
    Reference,
    Styled,
    Verbatim,
)
from sphinx_bst.core.links import anchor_for
from sphinx_bst.formatting.writers.layout import Anchor, EntryList, parts_of, unresolved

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


#: The first line of the output. It distinguishes our LaTeX from other programs' formulas.
OPENING = r"\begingroup\sloppy % written by sphinx-bst"

#: The definitions that the output of `write_blocks` and `write_inlines` needs. `write` adds them.
DEFINITIONS = {
    r"\href": r"\providecommand{\href}[2]{#2}",
    r"\hyperlink": r"\providecommand{\hyperlink}[2]{#2}",
    r"\hypertarget": r"\providecommand{\hypertarget}[2]{#2}",
    **CHARACTER_MACROS,
}

_FONTS = {
    Font.ITALIC: r"\textit",
    Font.BOLD: r"\textbf",
    Font.SMALL_CAPS: r"\textsc",
    Font.MONOSPACE: r"\texttt",
    Font.SANS: r"\textsf",
    Font.UNDERLINE: r"\underline",
    Font.SUBSCRIPT: r"\textsubscript",
    Font.SUPERSCRIPT: r"\textsuperscript",
}
_SPECIAL_IN_URL = re.compile(r"[#%&]")
_BREAK_IN_URL = re.compile(r"(?<=[/.=-])(?=\w)")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
#: amssymb's blackboard font has unrelated symbols in place of digits and small letters.
_BEYOND_BLACKBOARD = re.compile(r"\\mathbb(?=\{+[0-9a-z]+\})")
_SPACING = r"\setlength{\itemsep}{0.5ex}\setlength{\parsep}{0.5ex}"
_HANGING = (
    r"\setlength{\leftmargin}{2em}\setlength{\itemindent}{-2em}"
    r"\setlength{\labelwidth}{0pt}\setlength{\labelsep}{0pt}"
)


def write(document: Document, anchor: Anchor = anchor_for) -> str:
    return self_contained(
        "\n\n".join(
            _entry_list(part, anchor) if isinstance(part, EntryList) else _block(part, anchor)
            for part in parts_of(document)
        )
    )


def write_blocks(blocks: Blocks, anchor: Anchor = anchor_for) -> str:
    return "\n\n".join(_block(block, anchor) for block in blocks)


def write_inlines(nodes: Iterable[Inline], anchor: Anchor = anchor_for) -> str:
    return _inlines(nodes, anchor, in_link=False)


def self_contained(body: str) -> str:
    """Return `body` in a group, with those of the `DEFINITIONS` that it uses."""
    needed = [f"{definition}%" for command, definition in DEFINITIONS.items() if command in body]
    return "\n".join([OPENING, *needed, body, r"\par\endgroup", ""])


def _entry_list(entries: EntryList, anchor: Anchor) -> str:
    column_label = entries.column_label()
    margins = _HANGING
    if column_label:
        margins = (
            rf"\settowidth{{\labelwidth}}{{{write_inlines(column_label, anchor)}}}"
            r"\setlength{\leftmargin}{\labelwidth}\addtolength{\leftmargin}{\labelsep}"
        )
    lines = [rf"\begin{{list}}{{}}{{{margins}{_SPACING}}}\frenchspacing"]
    fill = "" if entries.is_numbered() else r"\hfill"
    for label, entry in entries.items:
        # On the baseline, a target would make the viewer scroll the first line out of sight.
        target = rf"\raisebox{{\baselineskip}}[0pt][0pt]{{\hypertarget{{{anchor(entry.key)}}}{{}}}}"
        shown = write_inlines(label, anchor)
        if column_label:
            start = rf"\item[{{{target}{shown}}}{fill}] "
        else:
            start = rf"\item[{{{target}}}] {shown}{' ' if shown else ''}"
        lines.append(start + write_blocks(entry.body, anchor))
    return "\n".join([*lines, r"\end{list}"])


def _block(block: Block, anchor: Anchor) -> str:
    match block:
        case Paragraph():
            return write_inlines(block.children, anchor)
        case Heading():
            return rf"\subsection*{{{write_inlines(block.children, anchor)}}}"
        case Quotation():
            return _environment("quote", rf"\relax {write_blocks(block.blocks, anchor)}")
        case ItemList():
            items = "\n".join(rf"\item\relax {write_blocks(item, anchor)}" for item in block.items)
            return items and _environment("enumerate" if block.numbered else "itemize", items)
        case Verbatim():
            # Not the verbatim environment, which the text itself could end.
            lines = (
                escape(line).replace(" ", r"\ ") for line in block.text.expandtabs().splitlines()
            )
            body = "\\\\\n".join(rf"\mbox{{}}{line}" for line in lines)
            return _environment("flushleft", rf"\small\ttfamily {body}")


def _environment(name: str, body: str) -> str:
    return f"\\begin{{{name}}}\n{body}\n\\end{{{name}}}"


def _inlines(nodes: Iterable[Inline], anchor: Anchor, in_link: bool) -> str:
    return "".join([_inline(node, anchor, in_link) for node in nodes])


def _inline(node: Inline, anchor: Anchor, in_link: bool) -> str:
    match node:
        case str():
            is_url = in_link and "/" in node
            pieces = _BREAK_IN_URL.split(node) if is_url else [node]
            return r"\allowbreak{}".join(map(escape, pieces))
        case Styled():
            return f"{_FONTS[node.font]}{{{_inlines(node.children, anchor, in_link)}}}"
        case Link() | Reference():
            content = _inlines(node.children, anchor, in_link=True)
            return content if in_link else f"{_link_command(node, anchor)}{{{content}}}"
        case Math():
            tex = _NOT_ASCII.sub(lambda match: rf"\mbox{{{escape(match[0])}}}", node.tex)
            tex = _BEYOND_BLACKBOARD.sub(r"\\mathbf", tex)
            return rf"\({tex}\)"
        case Citation():
            return escape(unresolved(node))
        case LineBreak():
            return r"\leavevmode\newline{}"


def _link_command(link: Link | Reference, anchor: Anchor) -> str:
    if isinstance(link, Reference):
        return rf"\hyperlink{{{anchor(link.key)}}}"
    url = _SPECIAL_IN_URL.sub(r"\\\g<0>", link.url)
    return rf"\href{{{url}}}"
