"""Rules for characters that are meant as text, but that TeX would take for markup."""

from __future__ import annotations

import re

from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule, value_rule
from sphinx_bst.repair.text import FORMULA, GROUP, VERBATIM, lazy_pattern
from sphinx_bst.repair.triggers import TEXT_FIELDS, Trigger

#: Any command except a font command may take a key, a URL or a formula as its argument.
_CALL = rf"\\(?!text|emph|mkbib|enquote|mbox)[A-Za-z]{{2,}}\*? ?(?:\[[^][]*\]|{GROUP})+"

_PERCENT = lazy_pattern(rf"{VERBATIM}|\\.|%%CITATION.*|%")
_HAS_DOLLAR = Trigger(TEXT_FIELDS, r"\$", signs="$")
_DOLLAR = lazy_pattern(rf"{VERBATIM}|\\.|\$")
_SPECIAL = lazy_pattern(rf"{VERBATIM}|{FORMULA}|{_CALL}|\\.|\^\^|[&_#^]")
_ESCAPED = {"&": r"\&", "_": r"\_", "#": r"\#", "^": r"\^{}"}
_PROGRAM = lazy_pattern(r"\\(?:[egx]?def|let|[a-z]+command|begin|halign|catcode)\b")
_MATHEMATICS = lazy_pattern(r"[\\^_{}=<>]")
_BETWEEN_PRICES = lazy_pattern(r"(?:[A-Za-z.,;:] |[-–/]|US| [A-Z]{1,2}|\()$")
_AMOUNT = lazy_pattern(r" ?\d")
_PROSE = lazy_pattern(r" [a-z]{4}")
_CURRENCY = lazy_pattern(r"(?<=\bUS)\$[ 0-9]")

_WINDOWS_PATH = lazy_pattern(
    rf"{VERBATIM}|{FORMULA}|(?P<path>(?<![\w\\])\w[\w.-]{{0,40}}(?:\\\w[\w.-]{{1,40}}){{1,30}}"
    r"\.(?i:pdf|docx?)\b)|\\."
)
_QUOTE = lazy_pattern(
    rf"{VERBATIM}|(?<=[^\W\d])\{{\\\"\}}(?P<vowel>[aeiouyAEIOU]|\{{[aeiouyAEIOU]\}})"
    r"""|(?P<quote>\{\\"\})|(?<![^\s(])\\"(?P<quoted>[^"\\]{2,200}?)\\"(?=$|[ ,.;:)?!])"""
)


@value_rule(
    Trigger(TEXT_FIELDS, r"%(?<![^\\]\\%)", signs="%"),
    level=RepairLevel.DAMAGE,
    problem="a bare % starts a comment",
    advice=r"write \%",
)
def percent_sign(text: str) -> str:
    """A bare ``%`` is a percent sign, and does not hide the rest of the line."""
    return _escaped(text, _PERCENT, {"%": r"\%"})


@rule(
    _HAS_DOLLAR, level=RepairLevel.ERRORS, problem="a bare $ starts a formula", advice=r"write \$"
)
def dollar_sign(entry: Draft, style: StyleProbe) -> None:
    """A ``$`` without a partner is a dollar sign. So are those in ``from $5 to $10``, except in a
    whole paper.
    """
    for name, text in _HAS_DOLLAR.matches(entry, style):
        dollars = [match.start() for match in _DOLLAR.finditer(text) if match[0] == "$"]
        if entry.level > RepairLevel.ERRORS or len(dollars) % 2:
            entry.fields[name] = _with_dollar_signs(text, dollars)


def _with_dollar_signs(text: str, dollars: list[int]) -> str:
    """Escape those of the `dollars`, which are positions in `text`, that enclose no formula."""
    parts = []
    position = index = 0
    while index < len(dollars):
        left = len(dollars) - index
        at = dollars[index]
        if left > 1 and _is_formula(text, at, dollars[index + 1], has_odd_dollar=left % 2 == 1):
            index += 2
        else:
            parts += [text[position:at], "\\"]
            position = at
            index += 1
    return "".join([*parts, text[position:]])


@value_rule(
    Trigger(TEXT_FIELDS, r"[&_#^](?<![^\\]\\.)", signs="&_#^"),
    level=RepairLevel.ERRORS,
    problem="TeX does not allow a bare &, _, # or ^ in text",
    advice=r"write \&, \_, \# or \^{}",
)
def bare_specials(text: str) -> str:
    """A bare ``&``, ``_``, ``#`` or ``^`` is that character, except in a formula, in a URL, in the
    argument of a command, and in a field that defines macros.
    """
    return text if _PROGRAM.search(text) else _escaped(text, _SPECIAL, _ESCAPED)


@value_rule(
    Trigger(
        ("note", "annote", "howpublished", "addendum", "abstract"), r"\.(?i:pdf|doc)", signs="\\"
    ),
    level=RepairLevel.ERRORS,
    problem="TeX would take the directories of a Windows path for commands",
    advice=r"delete the path, or put it in \path{...}",
)
def windows_path(text: str) -> str:
    r"""A relative path such as ``Papers\Quill\tides.pdf``, which EndNote leaves in notes, is
    printed with its backslashes. An absolute path is never :doc:`published <security>`.
    """

    def spelled_out(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        return re.sub(r"\\(?![_&%#])", r"\\textbackslash{}", match[0])

    return _WINDOWS_PATH.sub(spelled_out, text)


@value_rule(
    Trigger(TEXT_FIELDS, r'\\"(?![aeiouyAEIOU{\\])|\\".*\\"(?!\w)', signs='"'),
    level=RepairLevel.DAMAGE,
    problem=r"\" is an umlaut, and has no letter here",
    advice="write `` and '' for quotation marks",
)
def escaped_quote(text: str) -> str:
    r"""Paperpile's ``{\"}`` and a pair such as ``\"wet\"`` become quotation marks. Inside a word,
    ``{\"}`` before a vowel is its umlaut.
    """

    def repaired(match: re.Match[str]) -> str:
        if match["vowel"]:
            return rf"{{\"{match['vowel']}}}"
        if match["quoted"]:
            return f"``{match['quoted']}''"
        if not match["quote"]:
            return match[0]
        opens = text[: match.start()].rstrip("{")[-1:] in ("", " ", "~", "(", "[", "-", "/")
        return "``" if opens else "''"

    return _QUOTE.sub(repaired, text)


def _escaped(text: str, pattern: re.Pattern[str], spellings: dict[str, str]) -> str:
    """Replace special characters, such as ``&``, by their TeX `spellings`.

    `pattern` also matches text to protect, such as a URL. That has no spelling, and is kept.
    """
    return pattern.sub(lambda match: spellings.get(match[0], match[0]), text)


def _is_formula(text: str, opening: int, closing: int, *, has_odd_dollar: bool) -> bool:
    content = text[opening + 1 : closing]
    # As in "$5 to $10" and "$5-$10", but not in "$2\times$10" or "$2 + $3".
    is_price = _AMOUNT.match(content) and _AMOUNT.match(text, closing + 1)
    if text.startswith(" ", closing + 1) and _MATHEMATICS.search(content):
        is_price = None
    if (is_price and _BETWEEN_PRICES.search(content)) or _CURRENCY.match(text, opening):
        return False
    if _MATHEMATICS.search(content):
        return not (has_odd_dollar and content.endswith(" "))
    if _AMOUNT.match(content) and _PROSE.search(content):
        return False
    return not (has_odd_dollar and content != content.strip())
