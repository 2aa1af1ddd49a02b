"""Characters and commands that TeX, or a style's change of case, would take the wrong way.

A bare ``&``, ``_`` or ``#`` needs no rule, since the typesetter prints it.
"""

from __future__ import annotations

import re

from sphinx_bst.references.repair.braces import group_pattern, is_balanced, sub_outside_braces
from sphinx_bst.references.repair.probing import StyleProbe
from sphinx_bst.references.repair.rule import Draft

#: What a search for a bare character must step over: verbatim text, and any escaped character.
_NOT_TEXT = (
    r"\\(?:url|href|path|doi|nolinkurl|burl) ?\{[^{}]*\}"
    r"|\\(?:verb\*?|path|url)(?P<fence>[^A-Za-z{ ]).{0,2000}?(?P=fence)|\\."
)
_PERCENT = re.compile(rf"{_NOT_TEXT}|%")
_DOLLAR = re.compile(rf"{_NOT_TEXT}|\$")
_HAS_PERCENT = re.compile("%")
_HAS_DOLLAR = re.compile(r"\$")
_MATHEMATICS = re.compile(r"[\\^_{}=<>]")

_CASE_SENSITIVE = re.compile(
    rf"\\[^A-Za-z]|\$[^$]+\$|(?P<command>\\[A-Za-z]+)(?:(?:{group_pattern(4)})+| )?"
)
#: The letters whose case BibTeX's users expect to change with the rest.
_LETTERS = re.compile(r"\\(?:o|l|aa|ae|oe|th|dh|dj|ng|ss)", re.IGNORECASE)
_DECLARATIONS = frozenset(rf"\{name}" for name in "em it bf tt sc sf sl rm".split())


def percent_sign(entry: Draft, style: StyleProbe) -> None:
    """A bare ``%`` is a percent sign, and does not hide the rest of the line."""
    entry.rewrite_text(
        style,
        _HAS_PERCENT,
        lambda text: _PERCENT.sub(lambda m: r"\%" if m[0] == "%" else m[0], text),
    )


def dollar_sign(entry: Draft, style: StyleProbe) -> None:
    """A ``$`` without a partner is a dollar sign, as are those of ``from $5 to $10``."""
    entry.rewrite_text(style, _HAS_DOLLAR, _with_dollars_escaped)


def case_protection(entry: Draft, style: StyleProbe) -> None:
    r"""Where the style changes a title's case, braces keep it from making ``\latex`` of
    ``\LaTeX``, or ``$\lambda$`` of ``$\Lambda$``.
    """
    for name in ("title", "booktitle", "journal", "series", "howpublished", "note"):
        value = entry.fields.get(name, "")
        if ("\\" in value or "$" in value) and (case := style.case_change(entry.type, name)):
            entry.fields[name] = _protected(value, upper=case == "upper")


def _with_dollars_escaped(text: str) -> str:
    dollars = [found.start() for found in _DOLLAR.finditer(text) if found[0] == "$"]
    parts = []
    position = index = 0
    while index < len(dollars):
        left = len(dollars) - index
        at = dollars[index]
        if left > 1 and _is_formula(text, at, dollars[index + 1], one_is_spare=left % 2 == 1):
            index += 2
        else:
            parts += [text[position:at], "\\"]
            position = at
            index += 1
    return "".join([*parts, text[position:]])


def _is_formula(text: str, opening: int, closing: int, *, one_is_spare: bool) -> bool:
    content = text[opening + 1 : closing]
    if _MATHEMATICS.search(content):
        return not (one_is_spare and content.endswith(" "))
    is_price = content[:1].isdigit() and text[closing + 1 : closing + 2].isdigit()
    return not (is_price or (one_is_spare and content != content.strip()))


def _protected(text: str, *, upper: bool) -> str:
    def protect(found: re.Match[str]) -> str:
        command = found["command"]
        exposed = command or found[0]
        if command in _DECLARATIONS or _LETTERS.fullmatch(exposed) or not is_balanced(found[0]):
            return found[0]
        if exposed == (exposed.upper() if upper else exposed.lower()):
            return found[0]
        # A group that begins with a backslash would count as one letter, whose case changes.
        return f"{{{{{found[0]}}}}}" if command else f"{{{found[0]}}}"

    return sub_outside_braces(_CASE_SENSITIVE, protect, text)
