"""Formulas for HTML: MathML, or plain letters with ``<sub>`` and ``<sup>`` where those suffice.

latex2mathml does the parsing. Its tree mixes the user's text with markup, so nothing of it is
copied: the output is rebuilt from the elements and attributes that are listed here.
"""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from html import escape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol

_TOKEN = re.compile("mi|mn|mo|mtext")
_CONTAINER = re.compile(
    "math|mrow|mstyle|mspace|mpadded|mphantom|mfrac|msqrt|mroot|menclose|msub|msup|msubsup|"
    "munder|mover|munderover|mtable|mtr|mtd"
)
_ATTRIBUTE = re.compile(
    "(accent|accentunder|columnalign|displaystyle|fence|form|largeop|linethickness|lspace|maxsize|"
    "minsize|movablelimits|notation|rspace|scriptlevel|separator|stretchy|width)"
    '="[a-z0-9. -]+"|display="block"'
)
_SCRIPT_TAGS = {"msub": "sub", "msup": "sup"}
_CHARACTER_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{1,5});")
_ESCAPED_CHARACTER = re.compile(r"\\([$%&#_{}])")

# Input that latex2mathml converts wrongly, each with an equivalent that it converts correctly.
_RESPELLINGS = (
    (re.compile(r"\\mathrm\s*\{(\w)\}"), r"{\\rm \1}"),
    (re.compile(r"\\sim(?![A-Za-z])"), r"\\thicksim"),
    (re.compile(r"\\arg(?![A-Za-z])"), r"\\operatorname{arg}"),
    (re.compile(r"\{,\}"), r"{\\text{,}}"),
)
# Unicode had letters such as ℝ before it had their alphabets, and they keep their older names.
_OLDER_ALPHABETS = {"FRAKTUR": "BLACK-LETTER"}
_ALPHABET_NAME = re.compile("^(LATIN|GREEK) |LETTER ")


class _UnwritableError(Exception):
    """The formula contains something that this output form (HTML or MathML) cannot show."""


@lru_cache(maxsize=1024)
def write_formula(tex: str, is_display: bool = False) -> str | None:
    """Return the HTML for a formula, or None if it cannot be converted."""
    for pattern, spelling in _RESPELLINGS:
        tex = pattern.sub(spelling, tex)
    try:
        formula = convert_to_element(tex, display="block" if is_display else "inline")
    except Exception:  # it has no base class for its errors, and also raises built-in ones
        return None
    for write in [_as_mathml] if is_display else [_as_html, _as_mathml]:
        with suppress(_UnwritableError, RecursionError):
            return write(formula)
    return None


def _as_html(element: Element, in_script: bool = False, alone: bool = True) -> str:
    if element.tag in ("math", "mrow"):
        return "".join(_as_html(child, in_script, alone and len(element) == 1) for child in element)
    if element.tag in _SCRIPT_TAGS and len(element) == 2 and not in_script:
        tag = _SCRIPT_TAGS[element.tag]
        base, script = _as_html(element[0], alone=alone), _as_html(element[1], in_script=True)
        return f"{base}<{tag}>{script}</{tag}>"
    text = _text_of(element)
    # TeX puts space around an operator, unless it stands alone or in a script.
    if "$" in text or (_is_operator(element, text) and not (alone or in_script)):
        raise _UnwritableError
    return f"<i>{text}</i>" if _is_italic(element, text) else escape(text, quote=False)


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
        raise _UnwritableError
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
    name = unicodedata.name(text, "") if len(text) == 1 else ""
    is_variable = token.tag == "mi" and token.get("mathvariant") != "normal"
    return is_variable and name.startswith(("LATIN", "GREEK SMALL"))


def _text_of(token: Element) -> str:
    text = _ESCAPED_CHARACTER.sub(r"\1", token.text or "")
    if token.get("minsize") and (code := convert_symbol(text)):  # it leaves \big\langle as it is
        text = f"&#x{code};"
    # A backslash remains where latex2mathml does not know a command.
    if not _TOKEN.fullmatch(token.tag) or len(token) or "\\" in text:
        raise _UnwritableError
    text = _CHARACTER_REFERENCE.sub(lambda match: chr(int(match[1], 16)), text)
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise _UnwritableError
    variant = token.get("mathvariant", "normal")
    if variant == "normal" or (variant == "italic" and token.tag == "mi"):
        return text
    return "".join(_in_alphabet(character, variant) for character in text)


def _in_alphabet(character: str, variant: str) -> str:
    """Return the Unicode letter for a variant such as bold. Browsers ignore ``mathvariant``."""
    alphabet = variant.upper().replace("BOLD-", "BOLD ")
    letter = _ALPHABET_NAME.sub("", unicodedata.name(character, ""))
    for prefix in (f"MATHEMATICAL {alphabet}", _OLDER_ALPHABETS.get(alphabet, alphabet)):
        with suppress(KeyError):
            return unicodedata.lookup(f"{prefix} {letter}")
    return character
