"""Rules that protect text from a style's change of case."""

from __future__ import annotations

import re

from sphinx_bst.repair.draft import Draft, RepairLevel
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import rule
from sphinx_bst.repair.text import (
    FORMULA,
    GROUP,
    VERBATIM,
    group_pattern,
    is_balanced,
    lazy_pattern,
    sub_outside_braces,
    ungrouped,
)
from sphinx_bst.repair.triggers import Trigger

_GROUPS = lazy_pattern(GROUP)
_HAS_TEX = Trigger(
    ("title", "booktitle", "journal", "series", "howpublished", "note"),
    rf"^(?![^{{}}\\$]*(?:{group_pattern(3)}[^{{}}\\$]*)*$)",
    signs="\\$",
)
_BARE_URL = r"\b(?:(?:https?|ftp)://|www\.)[^\s{}]*[^\s{}.,;:)]"
_HAS_URL = Trigger(("title", "booktitle", "journal", "series"), _BARE_URL, signs=":.")
_URL = lazy_pattern(_BARE_URL)
_CASE_SENSITIVE = lazy_pattern(
    rf"{VERBATIM}|{FORMULA}|\\[^A-Za-z]|(?P<accent>\\[bcdHkrtuv])(?: [A-Za-z]|{GROUP})"
    rf"|(?P<command>\\[A-Za-z]+)(?:(?:{GROUP})+| )?"
)
#: The letters whose case BibTeX's users expect to change with the rest.
_LETTERS = lazy_pattern(r"\\(?:o|l|aa|ae|oe|th|dh|dj|ng|ss)", re.IGNORECASE)
_COMMAND = lazy_pattern(r"\\[A-Za-z]+")
#: These remain valid in lower case.
_GREEK = lazy_pattern(r"\\(?:Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega)\b")
_DECLARATIONS = (r"\em", r"\it", r"\bf", r"\tt", r"\sc", r"\sf", r"\sl", r"\rm")
#: The names of English in babel and in other languages, its tags, and no language at all.
_ENGLISH = lazy_pattern(
    r"|\w*english.*|(?:lang)?(?:american|british|canadian|australian|newzealand)|eng?(?:\W.*|_.*)?"
    r"|englisch|anglais|ingl[eéê]se?|und|n/a|none"
)


@rule(
    Trigger(("langid", "hyphenation", "language")),
    level=RepairLevel.DAMAGE,
    problem="the style would change the case of a title that is not in English",
    advice="put the title in a second pair of braces",
)
def foreign_title(entry: Draft, style: StyleProbe) -> None:
    """If ``langid``, ``hyphenation`` or ``language`` names a language other than English, the
    titles keep their capitals. Under a template, ``language`` does not count, as in biblatex.
    """
    language = entry.get("langid", "hyphenation")
    if entry.level is RepairLevel.FULL:
        language = language or entry.get("language")
    if _ENGLISH.fullmatch(ungrouped(language).lower()):
        return
    for name in ("title", "booktitle", "series"):
        value = entry.get(name)
        exposed = _GROUPS.sub("", value[1:]) if not _GROUPS.fullmatch(value) else ""
        has_capital = exposed != exposed.lower() or (exposed and "{\\" in value)
        if has_capital and style.case_change(entry.type, name) == "lower":
            # BibTeX still changes the case in a group that begins with a backslash.
            entry.fields[name] = f"{{{{{value}}}}}" if value.startswith("\\") else f"{{{value}}}"


@rule(
    _HAS_TEX,
    _HAS_URL,
    level=RepairLevel.ERRORS,
    problem="the style would change the case of a command, a formula or a URL",
    advice="put it in braces",
)
def case_protection(entry: Draft, style: StyleProbe) -> None:
    r"""If the style changes the case of a title, braces stop it from turning ``\LaTeX`` into
    ``\latex``, or ``$\Lambda$`` into ``$\lambda$``, and from breaking a URL. Under a template and
    in a whole paper, only a command that would become undefined is protected.
    """
    for name, value in _HAS_URL.matches(entry, style) if entry.level is RepairLevel.FULL else ():
        if style.changes_url(entry.type, name):
            entry.fields[name] = sub_outside_braces(_URL, lambda url: f"{{{url[0]}}}", value)
    for name, value in _HAS_TEX.matches(entry, style):
        if case := style.case_change(entry.type, name):
            entry.fields[name] = _protected(value, case, entry.level)


def _protected(text: str, case: str, level: RepairLevel) -> str:
    changed = str.upper if case == "upper" else str.lower

    def protect(match: re.Match[str]) -> str:
        exposed = match["accent"] or match["command"] or match[0]
        if exposed in _DECLARATIONS or _LETTERS.fullmatch(exposed) or not is_balanced(match[0]):
            return match[0]
        if level is not RepairLevel.FULL:
            exposed = "".join(_COMMAND.findall(_GREEK.sub("", exposed)))
        if exposed == changed(exposed):
            return match[0]
        # A group that begins with a backslash counts as one letter, whose case still changes.
        needs_two = match[0].startswith("\\") and not match["accent"]
        return f"{{{{{match[0]}}}}}" if needs_two else f"{{{match[0]}}}"

    return sub_outside_braces(_CASE_SENSITIVE, protect, text)
