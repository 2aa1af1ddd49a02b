r"""``\bibitem`` and ``\cite``."""

from __future__ import annotations

from dataclasses import replace

from sphinx_bst.core.document import AuthorYear, Citation, Inlines, plain_text, walk
from sphinx_bst.tex.labels import author_year, read_label
from sphinx_bst.tex.meanings import Command, Commands
from sphinx_bst.tex.page import OpenEntry, OutputPage
from sphinx_bst.tex.tokens import Token, spelling
from sphinx_bst.tex.typesetter import Typesetter

COMMANDS = Commands()
_NATBIB_COMMANDS = """
    cite citep citet citealp citealt citeauthor citeyear citeyearpar citenum
    Citep Citet Citealp Citealt Citeauthor
"""
#: Stands for the label, while we find out what a style puts around it.
_ANY_LABEL = "\N{OBJECT REPLACEMENT CHARACTER}"


@COMMANDS.command(r"\bibitem")
def bibitem(tex: Typesetter) -> None:
    label = tex.optional_argument()
    entry = begin_entry(tex, read_key(tex))
    if label:
        entry.label, entry.author_year = read_label(tex, label)
    entry.label = label_or_number(tex.page, entry.label, entry.author_year)


def label_or_number(
    page: OutputPage, label: Inlines | None, data: AuthorYear | None
) -> Inlines | None:
    """Return `label`. An entry that has neither a label nor authors gets the next number."""
    return label if label or data else (page.next_number(),)


@COMMANDS.command(r"\@entry")
def entry_without_label(tex: Typesetter) -> None:
    r"""``\@entry{opening}{key}``, for packages that have their own kind of ``\bibitem``."""
    opening = tex.argument()
    begin_entry(tex, read_key(tex))
    tex.push(opening)


@COMMANDS.command(r"\@droplabel")
def drop_label(tex: Typesetter) -> None:
    """Remove the entry's label, unless it is a number."""
    if (entry := tex.page.entry) and not plain_text(entry.label or ()).isdecimal():
        entry.label = None


def begin_entry(tex: Typesetter, key: str) -> OpenEntry:
    """End the current entry, and begin the one for `key`."""
    tex.end_entry()
    page = tex.page
    # Papers that type their citations by hand leave keys empty, and LaTeX lists those entries.
    key = key or f"unnamed-{page.entries_begun + 1}"
    if not page.entries_begun:
        sample = plain_text(tex.inlines([r"\@biblabel", _ANY_LABEL]))
        before, has_label, after = sample.partition(_ANY_LABEL)
        if has_label:
            page.label_brackets = (before, after)
    tex.key, tex.entry_depth = key, len(tex.groups)
    return page.begin_entry(key)


def read_key(tex: Typesetter) -> str:
    """Read a key exactly as it was typed, since it may be a URL."""
    return "".join(map(spelling, tex.verbatim_argument())).strip()


@COMMANDS.command(r"\bibcitation")
def bibcitation(tex: Typesetter) -> None:
    data = author_year(tex, tex.argument(), tex.argument(), tex.argument())
    if tex.page.entry:
        tex.page.entry.author_year = data


COMMANDS[r"\endthebibliography"] = Command(Typesetter.end_entry)


@COMMANDS.command(r"\thebibliography")
def thebibliography(tex: Typesetter) -> None:
    if tex.accept("{"):
        tex.rest_of_group()


def _citing(name: str) -> Command:
    def run(tex: Typesetter) -> None:
        command = name + "*" * tex.accept("*")
        first = tex.optional_argument()
        second = None if first is None else tex.optional_argument()
        before, after = (None, first) if second is None else (first, second)
        keys = tuple(filter(None, map(str.strip, tex.text_of(tex.verbatim_argument()).split(","))))
        if keys:
            tex.put(Citation(command, keys, _note(tex, before), _note(tex, after)))

    return Command(run)


def _note(tex: Typesetter, tokens: list[Token] | None) -> Inlines:
    """Return a citation's note. Citations in it lose their notes, to bound the tree's depth."""
    nodes = tex.inlines(tokens or ())
    if not any(isinstance(node, Citation) for node in walk(nodes)):
        return nodes
    return tuple(
        replace(node, before=(), after=()) if isinstance(node, Citation) else plain_text([node])
        for node in nodes
    )


COMMANDS.update({f"\\{name}": _citing(name) for name in _NATBIB_COMMANDS.split()})
