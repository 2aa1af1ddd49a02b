"""Who a work is by, as far as a style needs to know in order to sort and label it."""

from __future__ import annotations

import re
import unicodedata

from sphinx_bst.references.repair.braces import group_pattern
from sphinx_bst.references.repair.probing import StyleProbe
from sphinx_bst.references.repair.rule import Draft
from sphinx_bst.tex.symbols import ACCENTS, TEXT_SYMBOLS

_WORD = re.compile(rf"(?:[^\s,{{}}~-]|{group_pattern(3)})+")
_TEX_LETTER = re.compile(
    r"""\{(?P<command>\\(?:[`'^"~=.]|[A-Za-z]+)) ?"""
    r"(?:(?P<brace>\{)?\\?(?P<base>[A-Za-z])(?(brace)\}))?\}"
)
_HOST = re.compile(r"https?://(?:www\.)?([A-Za-z0-9.-]+)")


def name_spelling(entry: Draft, style: StyleProbe) -> None:
    r"""Where works of one year have ``Müller``, ``M{\"u}ller`` and ``M{\"{u}}ller``, all take the
    first spelling. The style then sees one author, and tells the works apart as 2021a and 2021b.
    """

    def usual(word: re.Match[str]) -> str:
        reading = unicodedata.normalize("NFC", _TEX_LETTER.sub(_as_unicode, word[0]))
        if reading.isascii():
            return word[0]
        return entry.spellings.setdefault((entry.get("year"), reading), word[0])

    def respelled(names: str) -> str:
        return names if names.isascii() and "\\" not in names else _WORD.sub(usual, names)

    entry.rewrite(("author", "editor"), respelled)


def authorless_page(entry: Draft, style: StyleProbe) -> None:
    """Zotero names a page that has no author ``noauthor_…``, which styles would cite as "noa".
    It gets the name of its site as its ``key``, by which they sort and label such a work.
    """
    if not entry.original.key.startswith("noauthor_") or "key" not in style.fields:
        return
    is_nameless = all(map(entry.lacks, ("author", "editor", "organization", "key")))
    if is_nameless and (host := _HOST.match(entry.get("url"))):
        entry.fields["key"] = host[1]


def _as_unicode(letter: re.Match[str]) -> str:
    command, base = letter["command"], letter["base"]
    if base:
        return base + ACCENTS[command][0] if command in ACCENTS else letter[0]
    return TEXT_SYMBOLS.get(command, letter[0])
