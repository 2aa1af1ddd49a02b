"""Characters and commands that TeX, or a style's change of case, would take the wrong way."""

from __future__ import annotations

import re

from sphinx_bst.repair.braces import group_pattern, is_balanced, sub_outside_braces
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import Draft

_GROUP = group_pattern(6)
# What is never closed takes the rest of the text with it, so that no search goes over that twice.
_VERBATIM = (
    r"\\(?:url|href|path|doi|nolinkurl|burl) ?\{[^{}]*\}"
    r"|\\(?:verb\*?|path|url)(?P<fence>[^A-Za-z{ ]).*?(?:(?P=fence)|$)"
)
_FORMULA = rf"\$\$[^$]+\$\$|\$(?:[^${{}}\\]|\\.|{_GROUP})+\$|\$.*|\\\(.*?(?:\\\)|$)"
#: Any command but those of fonts may take a key, an address or a formula as its argument.
_CALL = rf"\\(?!text|emph|mkbib|enquote|mbox)[A-Za-z]{{2,}}\*? ?(?:\[[^][]*\]|{_GROUP})+"

_PERCENT = re.compile(rf"{_VERBATIM}|\\.|%%CITATION.*|%")
_DOLLAR = re.compile(rf"{_VERBATIM}|\\.|\$")
_SPECIAL = re.compile(rf"{_VERBATIM}|{_FORMULA}|{_CALL}|\\.|\^\^|[&_#^]")
_ESCAPED = {"&": r"\&", "_": r"\_", "#": r"\#", "^": r"\^{}"}
_PROGRAM = re.compile(r"\\(?:[egx]?def|let|[a-z]+command|begin|halign|catcode)\b")
_MATHEMATICS = re.compile(r"[\\^_{}=<>]")
_BETWEEN_PRICES = re.compile(r"(?:[A-Za-z.,;:] |[-–/]|US| [A-Z]{1,2}|\()$")
_AMOUNT = re.compile(r" ?\d")
_PROSE = re.compile(r" [a-z]{4}")
_CURRENCY = re.compile(r"(?<=\bUS)\$[ 0-9]")
_PRINTED_BRACES = re.compile(r"\$\\\{\$([^${}]+)\$\\\}\$")
_PROTECTED_WORD = re.compile(r"[A-Z]\w|\w[A-Z]|[A-Z]-[A-Za-z]")

_ESCAPED_FORMULA = re.compile(
    r"(?P<dollars>(?:\{\\\$\}){1,2}|\\\$)(?P<body>[^$ ][^$]{0,300}?)(?P=dollars)"
)
_SPELLED_BACKSLASH = r"(?:\{\\(?:text)?backslash\}|\\textbackslash(?:\{\}| ))"
#: Exporters brace a command's name as they would any word with a capital.
_SPELLED_COMMAND = re.compile(rf"{_SPELLED_BACKSLASH}(?:\{{(?P<name>[A-Za-z]+)\}})?")
_SPELLED_SIGN = re.compile(
    r"\{\\textasciicircum\}|\{\\\^\{\}\}|\\\^\{\}|\{\\(?P<braced>[_{}])\}|\\(?P<bare>[_{}])"
)
_SIGN_OF_A_FORMULA = re.compile(rf"{_SPELLED_BACKSLASH}|\^|circum|^[A-Za-z{{}}]{{0,4}}\\_\S+$")

_CASE_SENSITIVE = re.compile(
    rf"{_VERBATIM}|{_FORMULA}|\\[^A-Za-z]|(?P<accent>\\[bcdHkrtuv])(?: [A-Za-z]|{_GROUP})"
    rf"|(?P<command>\\[A-Za-z]+)(?:(?:{_GROUP})+| )?"
)
#: The letters whose case BibTeX's users expect to change with the rest.
_LETTERS = re.compile(r"\\(?:o|l|aa|ae|oe|th|dh|dj|ng|ss)", re.IGNORECASE)
_DECLARATIONS = (r"\em", r"\it", r"\bf", r"\tt", r"\sc", r"\sf", r"\sl", r"\rm")


def percent_sign(entry: Draft, style: StyleProbe) -> None:
    """A bare ``%`` is a percent sign, and does not hide the rest of the line."""
    entry.rewrite_text(style, "%", lambda text: _escaped(text, _PERCENT, {"%": r"\%"}))


def dollar_sign(entry: Draft, style: StyleProbe) -> None:
    """A ``$`` without a partner is a dollar sign, as are those of ``from $5 to $10``."""
    entry.rewrite_text(style, "$", _with_dollars_escaped)


def bare_specials(entry: Draft, style: StyleProbe) -> None:
    """A bare ``&``, ``_``, ``#`` or ``^`` is that character, except in a formula, in an address,
    in the argument of a command, and in a field that defines macros.
    """

    def escaped(text: str) -> str:
        return text if _PROGRAM.search(text) else _escaped(text, _SPECIAL, _ESCAPED)

    entry.rewrite_text(style, "&_#^", escaped)


def printed_braces(entry: Draft, style: StyleProbe) -> None:
    r"""Google Scholar's ``$\{$GPU$\}$`` becomes the ``{GPU}`` that it was made from."""

    def protected(found: re.Match[str]) -> str:
        # In {0,1}-matrices the braces are meant.
        return f"{{{found[1]}}}" if _PROTECTED_WORD.search(found[1]) else found[0]

    entry.rewrite_text(style, "$", lambda text: _PRINTED_BRACES.sub(protected, text))


def escaped_formula(entry: Draft, style: StyleProbe) -> None:
    r"""A formula that Zotero or Springer has escaped as if it were text, such as
    ``\${\textbackslash}alpha\$``, is a formula again.
    """
    entry.rewrite_text(style, "$", lambda text: _ESCAPED_FORMULA.sub(_as_formula, text))


def case_protection(entry: Draft, style: StyleProbe) -> None:
    r"""Where the style changes a title's case, braces keep it from making ``\latex`` of
    ``\LaTeX``, or ``$\lambda$`` of ``$\Lambda$``.
    """
    for name in ("title", "booktitle", "journal", "series", "howpublished", "note"):
        value = entry.fields.get(name, "")
        if ("\\" in value or "$" in value) and (case := style.case_change(entry.type, name)):
            entry.fields[name] = _protected(value, upper=case == "upper")


def _as_formula(found: re.Match[str]) -> str:
    tex = _SPELLED_SIGN.sub(lambda sign: sign["braced"] or sign["bare"] or "^", found["body"])
    tex = _SPELLED_COMMAND.sub(lambda m: rf"\{m['name']} " if m["name"] else "\\", tex).strip()
    is_sound = is_balanced(tex) and is_balanced(found[0]) and not tex.endswith("\\")
    return f"{{${tex}$}}" if is_sound and _SIGN_OF_A_FORMULA.search(found["body"]) else found[0]


def _escaped(text: str, pattern: re.Pattern[str], spellings: dict[str, str]) -> str:
    """`pattern` finds the bare characters, and also the stretches of text to step over."""
    return pattern.sub(lambda found: spellings.get(found[0], found[0]), text)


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
    # As in "$5 to $10" and "$5-$10", but not in "$2\times$10" or "$2 + $3".
    is_price = _AMOUNT.match(content) and _AMOUNT.match(text, closing + 1)
    if (is_price and _BETWEEN_PRICES.search(content)) or _CURRENCY.match(text, opening):
        return False
    if _MATHEMATICS.search(content):
        return not (one_is_spare and content.endswith(" "))
    if _AMOUNT.match(content) and _PROSE.search(content):
        return False
    return not (one_is_spare and content != content.strip())


def _protected(text: str, *, upper: bool) -> str:
    def protect(found: re.Match[str]) -> str:
        exposed = found["accent"] or found["command"] or found[0]
        if exposed in _DECLARATIONS or _LETTERS.fullmatch(exposed) or not is_balanced(found[0]):
            return found[0]
        if exposed == (exposed.upper() if upper else exposed.lower()):
            return found[0]
        # A group that begins with a backslash counts as one letter, whose case still changes.
        needs_two = found[0].startswith("\\") and not found["accent"]
        return f"{{{{{found[0]}}}}}" if needs_two else f"{{{found[0]}}}"

    return sub_outside_braces(_CASE_SENSITIVE, protect, text)
