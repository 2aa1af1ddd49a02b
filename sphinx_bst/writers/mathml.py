"""Formulas for HTML: MathML, or plain letters with ``<sub>`` and ``<sup>`` where those suffice.

latex2mathml does the parsing. Its tree mixes the user's text with markup, so nothing of it is
copied: the output is rebuilt from the elements and attributes that are listed here.
"""

import re
import unicodedata
from functools import lru_cache
from html import escape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_TOKENS = frozenset({"mi", "mn", "mo", "mtext"})
_CONTAINERS = frozenset(
    "mrow mstyle mspace mpadded mphantom mfrac msqrt mroot menclose msub msup msubsup "
    "munder mover munderover mtable mtr mtd".split()
)
_ATTRIBUTES = frozenset(
    "accent accentunder columnalign displaystyle fence form largeop linethickness lspace maxsize "
    "minsize movablelimits notation rspace scriptlevel separator stretchy width".split()
)
_PLAIN_VALUE = re.compile(r"[\w. -]+")
_CHARACTER_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{1,5});")
_ESCAPED_CHARACTER = re.compile(r"\\([$%&#_{}])")
_SCRIPT_TAGS = {"msub": "sub", "msup": "sup"}


class _UnwritableError(Exception):
    """The formula holds something that the form being tried cannot show."""


@lru_cache(maxsize=1024)
def write_formula(tex: str) -> str | None:
    """The HTML for a formula, or None if it cannot be converted."""
    try:
        formula = convert_to_element(tex)
    except Exception:  # it has no base class for its errors, and also raises built-in ones
        return None
    for write in (_as_html, _as_mathml):
        try:
            return write(formula)
        except (_UnwritableError, RecursionError):
            continue
    return None


def _as_html(element: Element, in_script: bool = False) -> str:
    if element.tag in ("math", "mrow"):
        return "".join(_as_html(child, in_script) for child in element)
    if element.tag in _SCRIPT_TAGS and len(element) == 2 and not in_script:
        tag = _SCRIPT_TAGS[element.tag]
        return f"{_as_html(element[0])}<{tag}>{_as_html(element[1], in_script=True)}</{tag}>"
    # An operator needs MathML's spacing, except in a script, where TeX gives it none.
    if element.tag not in _TOKENS or (element.tag == "mo" and not in_script):
        raise _UnwritableError
    text = _text_of(element)
    if "$" in text or (element.tag == "mi" and len(text) > 1):
        raise _UnwritableError
    return f"<i>{text}</i>" if _is_italic(element, text) else escape(text, quote=False)


def _is_italic(element: Element, text: str) -> bool:
    name = unicodedata.name(text, "") if len(text) == 1 else ""
    is_variable = element.tag == "mi" and element.get("mathvariant") != "normal"
    return is_variable and name.startswith(("LATIN", "GREEK SMALL"))


def _as_mathml(element: Element) -> str:
    tag = element.tag
    if tag == "math":
        return f"<math>{''.join(map(_as_mathml, element))}</math>"
    attributes = "".join(
        f' {name}="{value}"'
        for name, value in element.items()
        if name in _ATTRIBUTES and _PLAIN_VALUE.fullmatch(value)
    )
    if tag in _CONTAINERS:
        return f"<{tag}{attributes}>{''.join(map(_as_mathml, element))}</{tag}>"
    text = _text_of(element)
    # Two dollars in one text could be taken for a formula by a MathJax that scans the page.
    if tag not in _TOKENS or len(element) or text.count("$") > 1:
        raise _UnwritableError
    if element.get("mathvariant") == "normal":
        attributes += ' mathvariant="normal"'
    return f"<{tag}{attributes}>{escape(text, quote=False)}</{tag}>"


def _text_of(token: Element) -> str:
    text = _ESCAPED_CHARACTER.sub(r"\1", token.text or "")
    if "\\" in text:  # a command that latex2mathml does not know
        raise _UnwritableError
    text = _CHARACTER_REFERENCE.sub(lambda match: chr(int(match[1], 16)), text)
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise _UnwritableError
    return text
