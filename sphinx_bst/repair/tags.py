"""Convert the HTML, JATS and MathML tags in a field to TeX."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sphinx_bst.repair.text import caseless, is_balanced, lazy_pattern


def _spellings(character: str, name: str, short_name: str) -> str:
    """Return a pattern for the ways in which exporters write an angle bracket."""
    in_formula = rf"(?:{character}|\\{name}|\\{short_name})"
    command = rf"\\ensuremath\{{{in_formula}\}}|\\text{name}"
    return (
        rf"(?:{character}|\${in_formula}\$|\{{(?:{command})\}}|(?:{command})(?:\{{\}}|(?<!\}}) )?)"
    )


_LESS = _spellings("<", "less", "lt")
_GREATER = _spellings(">", "greater", "gt")
# Exporters turn the quotation marks of attributes into TeX's, so any text is accepted.
_ATTRIBUTES = r"(?: \{?[\w:-]+\}?=(?:(?!less|greater)[^<>]){0,400}?)?"
_TAG = lazy_pattern(
    rf"{_LESS}(?P<closing>/?)(?P<brace>\{{\{{?)?"
    r"(?:(?P<namespace>jats|mml|ns\d):)?(?P<name>[A-Za-z][A-Za-z0-9-]*)(?(brace)\}\}?)"
    rf"(?P<attributes>{_ATTRIBUTES}) ?(?P<empty>/?){_GREATER}"
)
_COMMANDS = {
    **dict.fromkeys(("i", "em", "italic", "it"), "emph"),
    **dict.fromkeys(("b", "strong", "bold"), "textbf"),
    **dict.fromkeys(("sub", "inf", "subscript"), "textsubscript"),
    **dict.fromkeys(("sup", "superscript"), "textsuperscript"),
    **dict.fromkeys(("sc", "scp"), "textsc"),
    **dict.fromkeys(("tt", "code", "monospace"), "texttt"),
    **dict.fromkeys(("u", "underline"), "underline"),
}
#: The elements that enclose a whole formula, in MathML or in TeX.
_FORMULAS = {"math", "formula", "inline-formula", "tex", "tex-math"}
_MATHML_ELEMENTS = {
    *("semantics", "annotation", "mstyle", "mrow", "mi", "mn", "mo", "mtext", "mspace", "none"),
    *("msub", "msup", "msubsup", "mmultiscripts", "mprescripts", "mover", "munder", "mfenced"),
    *("mfrac", "msqrt", "mroot", "munderover", "mpadded", "menclose", "ms"),
}
#: Elements that a bibliography cannot show. Only their content is kept.
_WRAPPERS = {
    *("span", "p", "named-content", "styled-content", "astrobj", "font", "small", "roman"),
    *_FORMULAS,
    *_MATHML_ELEMENTS,
}
#: These may enclose a whole field. Anywhere else, they are the subject of the title.
_OUTER_WRAPPERS = {"title", "div"}
#: The letters around the tags of H<sub>2</sub>O are chemical symbols, whose case must not change.
_SYMBOLS_BEFORE = lazy_pattern(r"(?<![\w\\])[A-Z][A-Za-z]*(?=\{\{\\textsu)")
_SYMBOLS_AFTER = lazy_pattern(r"(script\{[^{}]*\}\}\})([A-Z][A-Za-z]*)")
_MAX_DEPTH = 20

#: Short words that are never part of a formula or a unit.
_SHORT_WORD = "(?:an|and|as|at|by|for|in|is|of|on|or|the|to|via)"
_WORD_BEFORE = lazy_pattern(
    rf"(?<![^\s(>])(?:(?P<short>(?i:{_SHORT_WORD}))|[A-Za-z-]*[a-z]{{3}}|\S*[^\W\d]{{2}}[,:;])$"
)
_WORD_AFTER = lazy_pattern(rf"(?P<short>{_SHORT_WORD})\b|[A-Za-z][a-z]{{3}}")
_PREFIXES = {"anti", "non", "pre", "post", "sub", "bis", "tris", "poly", "cyclo"}


#: An empty element still counts among its parent's children.
_NOTHING = "{}"
_PRESCRIPTS = "{{}}"
_ACCENTS = {
    **dict.fromkeys("¯‾―_\u0304\u0305", "overline"),
    **dict.fromkeys("^ˆ\u0302", "hat"),
    **dict.fromkeys("~˜∼\u0303", "tilde"),
    **dict.fromkeys("→\u20d7", "vec"),
    **dict.fromkeys(".˙\u0307", "dot"),
}


def tags_as_tex(text: str) -> str:
    """Return `text` with TeX in place of each known element whose tags are both present."""
    parts: list[str] = []
    #: The tags that are still open, each with its index in `parts`.
    open_tags: list[tuple[re.Match[str], int]] = []
    position = 0
    for tag in _TAG.finditer(text):
        parts.append(text[position : tag.start()])
        position = tag.end()
        name = tag["name"].lower()
        if not is_balanced(tag[0]):
            parts.append(tag[0])
        elif tag["empty"] and (name == "br" or name in _MATHML_ELEMENTS or tag["namespace"]):
            parts.append(" " if name == "br" else _mathml_as_tex(name, []) or "")
        elif tag["closing"] and open_tags and open_tags[-1][0]["name"].lower() == name:
            _close(*open_tags.pop(), tag, parts)
        else:
            is_outer = name in _OUTER_WRAPPERS and not "".join(parts[:1]).strip("{ ")
            is_known = name in _COMMANDS or name in _WRAPPERS or is_outer or tag["namespace"]
            if is_known and not tag["closing"] and len(open_tags) < _MAX_DEPTH:
                open_tags.append((tag, len(parts)))
            parts.append(tag[0])
    result = "".join([*parts, text[position:]])
    if result == text:
        return text
    result = _SYMBOLS_AFTER.sub(r"\1{\2}", result)
    return " ".join(_SYMBOLS_BEFORE.sub(r"{\g<0>}", result).split())


def _close(opening: re.Match[str], start: int, closing: re.Match[str], parts: list[str]) -> None:
    """Convert an HTML element to TeX at its closing tag.

    `parts` is the output so far. ``parts[start:]`` holds the opening tag and the content, and is
    replaced by one string.
    """
    name = opening["name"].lower()
    children = [part for part in parts[start + 1 :] if part.strip()]
    content = "".join(parts[start + 1 :])
    command = "textsc" if "small-caps" in opening["attributes"] else _COMMANDS.get(name)
    if command and not is_balanced(content):
        parts.append(closing[0])
        return
    before, after = _missing_spaces(command or name, content, opening, closing)
    if is_balanced(content) and (formula := _mathml_as_tex(name, children)) is not None:
        content = formula
    elif name in ("math", "astrobj") or "nocase" in opening["attributes"]:
        content = f"{{{content.strip()}}}"
    elif name in _FORMULAS:
        content = content.strip()
    elif command:
        content = caseless(command, content)
    parts[start:] = [before + content + after]


def _missing_spaces(
    role: str, content: str, opening: re.Match[str], closing: re.Match[str]
) -> tuple[str, str]:
    """Return the spaces to put before and after an element, which Crossref leaves out.

    An element can also be part of a word, as in <i>cis</i>platin or <i>n</i>th, so a space is
    added only where the neighbour is clearly a word of its own.
    """
    text = opening.string
    before = _WORD_BEFORE.search(text[max(0, opening.start() - 40) : opening.start()])
    after = _WORD_AFTER.match(text, closing.end())
    if before and before[0].lower() in _PREFIXES:
        before = None
    if role in ("textsubscript", "textsuperscript"):
        is_isotope = role == "textsuperscript" and text[closing.end() :][:1].isupper()
        space_before = bool(before and is_isotope and content.isdecimal())
        return " " * space_before, " " * bool(after and after[0].islower())
    if role not in ("emph", "textsc", "math", "inline-formula", "formula", "astrobj"):
        return "", ""
    is_word = role != "emph" or content[:1].isupper() or " " in content
    # A formula that is only a subscript, as in Bi<math>2</math>, belongs to the preceding word.
    is_script = content.lstrip("{}").startswith(r"\textsubscript")
    follows_word = before and (
        before[0] in ("of", "the", "and") or (before["short"] and content[3:])
    )
    space_before = bool(before and not is_script and (is_word or follows_word))
    is_initial = role in ("emph", "textsc") and len(content) == 1 and not space_before
    space_after = bool(after and (after["short"] or is_word or space_before) and not is_initial)
    return " " * space_before, " " * space_after


def _mathml_as_tex(name: str, children: Sequence[str]) -> str | None:
    """Return TeX for an element whose `children` are TeX, or None if it only groups them."""
    match name, *children:
        case ("annotation", *_):
            return ""
        case ("mspace",):
            return r"{\,}"
        case ("mprescripts",):
            return _PRESCRIPTS
        case ("mrow" | "mi" | "mtext" | "none",):
            return _NOTHING
        case ("mfenced", *items):
            return f"({','.join(items)})"
        case ("msub" | "munder", base, below):
            return base + _scripts([below, _NOTHING])
        case ("msup", base, above):
            return base + _scripts([_NOTHING, above])
        case ("msubsup" | "munderover" | "mmultiscripts", base, *scripts):
            split = scripts.index(_PRESCRIPTS) if _PRESCRIPTS in scripts else len(scripts)
            return _scripts(scripts[split + 1 :]) + base + _scripts(scripts[:split])
    return _formula(name, children)


def _scripts(pairs: Sequence[str]) -> str:
    """Return TeX for a list in which subscripts and superscripts alternate."""
    return "".join(
        caseless("textsuperscript" if index % 2 else "textsubscript", script)
        for index, script in enumerate(pairs)
        if script != _NOTHING
    )


def _formula(name: str, children: Sequence[str]) -> str | None:
    boxes = [rf"{{\mbox{{{child}}}}}" for child in children]
    match name, *boxes:
        case ("mfrac", upper, lower):
            tex = rf"\frac{upper}{lower}"
        case ("msqrt", *_):
            tex = rf"\sqrt{{{''.join(boxes)}}}"
        case ("mroot", base, index):
            tex = rf"\sqrt[{index}]{base}"
        case ("mover", base, above):
            accent = _ACCENTS.get(children[1].strip())
            tex = rf"\{accent}{base}" if accent else rf"\overset{above}{base}"
        case _:
            return None
    return caseless("ensuremath", tex)
