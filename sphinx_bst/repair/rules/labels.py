"""Who a work is by, as far as a style needs to know in order to sort and label it."""

from __future__ import annotations

import re

from sphinx_bst.engine import format_name, split_names
from sphinx_bst.repair.braces import group_pattern, sub_outside_braces
from sphinx_bst.repair.probing import StyleProbe
from sphinx_bst.repair.rule import Draft
from sphinx_bst.tex.accents import with_plain_letters

_WORD = re.compile(rf"(?:[^\s,{{}}~-]|{group_pattern(3)})+")
_BRACKETED = re.compile(r"\[[^][{}]*\]")
_HOST = re.compile(r"https?://(?:www\.)?([A-Za-z0-9.-]+)")


def name_spelling(entry: Draft, style: StyleProbe) -> None:
    r"""Where works of one year have ``Müller``, ``M{\"u}ller`` and ``M{\"{u}}ller``, all take the
    first spelling. The style then sees one author, and tells the works apart as 2021a and 2021b.
    """

    def usual(word: re.Match[str]) -> str:
        reading = with_plain_letters(word[0])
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


def bracket_in_label(entry: Draft, style: StyleProbe) -> None:
    r"""Square brackets in a surname or a year, as in ``robot[bot]`` or ``[n.d.]``, get braces
    where the style puts them inside ``\bibitem[...]``, which they would end.
    """
    for field in ("author", "editor", "year"):
        if "]" not in (value := entry.get(field)):
            continue
        surnames = (format_name(name, "{vv}{ll}") for name in split_names(value))
        is_in_label = field == "year" or any("]" in surname for surname in surnames)
        if is_in_label and style.ends_label_at_bracket(entry.type, field):
            entry.fields[field] = sub_outside_braces(_BRACKETED, lambda m: f"{{{m[0]}}}", value)
