r"""``\bibitem`` and ``\cite``."""

from __future__ import annotations

from dataclasses import replace

from sphinx_bst.document import Citation, Inlines, plain_text, walk
from sphinx_bst.tex.labels import author_year, read_label
from sphinx_bst.tex.meanings import Command, Commands
from sphinx_bst.tex.page import OpenEntry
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
    if not (entry := _begin_entry(tex)):
        return
    if label is not None:
        entry.label, entry.author_year = read_label(tex, label)
    if label is None or not (entry.label or entry.author_year):
        tex.page.numbered += 1
        entry.label = (str(tex.page.numbered),)
    tex.push([r"\@everybibitem"])


@COMMANDS.command(r"\harvarditem")
def harvarditem(tex: Typesetter) -> None:
    short, long, year = tex.optional_argument(), tex.argument(), tex.argument()
    if entry := _begin_entry(tex):
        entry.author_year = author_year(tex, short or long, long, year)


def _begin_entry(tex: Typesetter) -> OpenEntry | None:
    key = _read_key(tex)
    tex.end_entry()
    if not key:
        return None
    if not tex.page.entries_begun:
        before, found, after = plain_text(tex.inlines([r"\@biblabel", _ANY_LABEL])).partition(
            _ANY_LABEL
        )
        if found:
            tex.page.label_brackets = (before, after)
    tex.key, tex.entry_depth = key, len(tex.groups)
    return tex.page.begin_entry(key)


def _read_key(tex: Typesetter) -> str:
    """A key is taken as it was typed, since it may be a URL."""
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
    """A citation's note. Citations in it lose theirs, which bounds the depth of the tree."""
    nodes = tex.inlines(tokens or ())
    if not any(isinstance(node, Citation) for node in walk(nodes)):
        return nodes
    return tuple(
        replace(node, before=(), after=()) if isinstance(node, Citation) else plain_text([node])
        for node in nodes
    )


COMMANDS.update({f"\\{name}": _citing(name) for name in _NATBIB_COMMANDS.split()})
