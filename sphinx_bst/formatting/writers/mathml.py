"""MathML, for the formulas that `formulas` cannot write as plain letters.

latex2mathml does the parsing. Its tree mixes the user's text with markup, so nothing of it is
copied: the output is rebuilt from the elements and attributes that are listed here.
"""

import re
import unicodedata
from contextlib import suppress
from html import escape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol

from sphinx_bst.formatting.writers.formulas import UnwritableError, in_alphabet, is_variable

_TOKEN = re.compile("mi|mn|mo|mtext")
_CONTAINER = re.compile(
    "math|mrow|mstyle|mspace|mpadded|mphantom|mfrac|msqrt|mroot|menclose|msub|msup|msubsup|"
    "munder|mover|munderover|mtable|mtr|mtd"
)
_ATTRIBUTE = re.compile(
    "(accent|accentunder|columnalign|displaystyle|fence|form|largeop|linethickness|lspace|maxsize|"
    "minsize|movablelimits|notation|rspace|scriptlevel|separator|stretchy|width)"
    '="[a-z0-9. -]+"'
)
_CHARACTER_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{1,5});")
_ESCAPED_CHARACTER = re.compile(r"\\([$%&#_{}])")

# Input that latex2mathml converts wrongly, each with an equivalent that it converts correctly.
_RESPELLINGS = (
    (re.compile(r"\\mathrm\s*\{(\w)\}"), r"{\\rm \1}"),
    (re.compile(r"\\sim(?![A-Za-z])"), r"\\thicksim"),
    (re.compile(r"\\arg(?![A-Za-z])"), r"\\operatorname{arg}"),
    (re.compile(r"\{,\}"), r"{\\text{,}}"),
)


def write_mathml(tex: str) -> str | None:
    """Return the MathML for a formula, or None if it cannot be converted."""
    for pattern, spelling in _RESPELLINGS:
        tex = pattern.sub(spelling, tex)
    try:
        formula = convert_to_element(tex)
    except Exception:  # it has no base class for its errors, and also raises built-in ones
        return None
    with suppress(UnwritableError, RecursionError):
        return _as_mathml(formula)
    return None


def _as_mathml(element: Element) -> str:
    tag = "mrow" if _TOKEN.fullmatch(element.tag) and len(element) else element.tag
    given = (f'{name}="{value}"' for name, value in element.items() if tag == element.tag)
    attributes = "".join(f" {attribute}" for attribute in given if _ATTRIBUTE.fullmatch(attribute))
    if tag == "mtd" and (side := element.get("columnalign")) in ("left", "right"):
        attributes += f' style="text-align:-webkit-{side}"'  # Chromium ignores columnalign
    if _CONTAINER.fullmatch(tag):
        return f"<{tag}{attributes}>{''.join(map(_as_mathml, element))}</{tag}>"
    text = _text_of(element)
    if text.count("$") > 1:  # a MathJax that scans the page would take them for delimiters
        raise UnwritableError
    if tag == "mtext" or text == "/":
        # Browsers put space around a slash, and move that of a sign between two texts outside.
        tag, attributes = "mi", ' mathvariant="normal"'
    elif tag == "mi" and _is_operator(element, text):
        tag, attributes = "mo", ' lspace="0.1em" rspace="0.1em"'
    elif tag == "mi" and text.isalpha() and not _is_italic(element, text):
        attributes += ' mathvariant="normal"'
    return f"<{tag}{attributes}>{escape(text, quote=False)}</{tag}>"


def _is_operator(token: Element, text: str) -> bool:
    """Return whether `token` is an operator, or the name of a function such as log."""
    return token.tag == "mo" or (token.tag == "mi" and len(text) > 1)


def _is_italic(token: Element, text: str) -> bool:
    return token.tag == "mi" and token.get("mathvariant") != "normal" and is_variable(text)


def _text_of(token: Element) -> str:
    text = _ESCAPED_CHARACTER.sub(r"\1", token.text or "")
    if token.get("minsize") and (code := convert_symbol(text)):  # it leaves \big\langle as it is
        text = f"&#x{code};"
    # A backslash remains where latex2mathml does not know a command.
    if not _TOKEN.fullmatch(token.tag) or len(token) or "\\" in text:
        raise UnwritableError
    text = _CHARACTER_REFERENCE.sub(lambda match: chr(int(match[1], 16)), text)
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise UnwritableError
    variant = token.get("mathvariant", "normal")
    if variant == "normal" or (variant == "italic" and token.tag == "mi"):
        return text
    return "".join(in_alphabet(character, variant) for character in text)
