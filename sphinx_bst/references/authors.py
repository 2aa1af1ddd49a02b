"""Lists of names: cutting them short, and naming an entry in a citation."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sphinx_bst.document import AuthorYear, Inline, Inlines, Link, Styled
from sphinx_bst.engine import format_name, split_names
from sphinx_bst.engine.records import Record
from sphinx_bst.references.options import Options
from sphinx_bst.source import Source
from sphinx_bst.tex import typeset

_NAME_LISTS = ("author", "editor")
_INSTEAD_OF_NAMES = ("key", "organization", "institution", "title")
_AND = re.compile(r"(?<!\S)(\S*)\s(?:and|&)\s(?=(\S*))")
_ET_AL = re.compile(r"\bet\sal\b\.?")
_NO_LETTER = re.compile(r"\W+")


def shorten_name_lists(record: Record, most: int) -> Record:
    """`record` with at most `most` authors and editors, then "and others"."""
    fields = dict(record.fields)
    for name in _NAME_LISTS:
        names = split_names(fields.get(name, ""))
        if len(names) > most:
            fields[name] = " and ".join([*names[:most], "others"])
    return record._replace(fields=fields)


def author_years(
    records: Sequence[Record], preambles: Sequence[str], options: Options
) -> dict[str, AuthorYear]:
    """Authors and year by key, from the database, for a style that does not give them."""
    if not records:
        return {}
    items = [rf"\bibitem{{{number}}}{_citation_data(r)}." for number, r in enumerate(records)]
    bbl = "\n".join([*preambles, r"\begin{thebibliography}{}", *items, r"\end{thebibliography}"])
    # What is wrong with these fields is reported when the entries themselves are typeset.
    document, _ = typeset(Source("names", bbl), preamble=options.preamble, limits=options.limits)
    found = {entry.key: entry.author_year for entry in document.entries}
    return {r.key: data for n, r in enumerate(records) if (data := found.get(str(n)))}


def reworded(data: AuthorYear, words: Mapping[str, str], record: Record | None) -> AuthorYear:
    """`data` with the user's words for "and" and "et al."."""
    # In {Bureau of Roads and Bridges}, the word belongs to the name.
    whole_names = [_letters(name) for name in _names(record)] if record else []

    def conjunction(match: re.Match[str]) -> str:
        before, after = _letters(match[1]), _letters(match[2])
        phrases = (f"{before} and {after}", f"{before} {after}")
        inside = before and any(phrase in name for name in whole_names for phrase in phrases)
        return match[0] if inside else f"{match[1]} {words['and']} "

    def reword(node: Inline) -> Inline:
        if isinstance(node, Styled | Link):
            return replace(node, children=reword_all(node.children))
        if isinstance(node, str) and "and" in words:
            node = _AND.sub(conjunction, node)
        if isinstance(node, str) and "et_al" in words:
            node = _ET_AL.sub(lambda _: words["et_al"], node)
        return node

    def reword_all(nodes: Inlines) -> Inlines:
        return tuple(map(reword, nodes))

    short, long = reword_all(data.short_authors), reword_all(data.long_authors)
    return replace(data, short_authors=short, long_authors=long)


def _citation_data(record: Record) -> str:
    surnames = [format_name(name, "{vv~}{ll}") for name in _names(record)]
    if not surnames:
        stand_ins = (record.fields.get(name) for name in _INSTEAD_OF_NAMES)
        surnames = [next(filter(None, stand_ins), "Anonymous")]
    first, last = surnames[0], surnames[-1]
    if len(surnames) == 1:
        short = long = first
    elif last == "others":
        short, long = f"{first} et~al.", ", ".join(surnames[:-1]) + " et~al."
    elif len(surnames) == 2:
        short = long = f"{first} and {last}"
    else:
        short, long = f"{first} et~al.", ", ".join(surnames[:-1]) + f", and {last}"
    return rf"\bibcitation{{{short}}}{{{long}}}{{{record.fields.get('year') or 'n.d.'}}}"


def _names(record: Record) -> list[str]:
    return split_names(record.fields.get("author") or record.fields.get("editor") or "")


def _letters(text: str) -> str:
    return _NO_LETTER.sub(" ", text).strip()
