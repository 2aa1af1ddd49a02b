r"""``\bibitem`` and ``\cite``.

The optional argument of ``\bibitem`` is a label, or authors and a year in one of these forms:

==============================================  ======================================
``Hale et~al.(1987)Hale, Ito, and Roy``         natbib
``\citeauthoryear{long}{short}{1987}``          chicago, apacite
``\citeauthoryear{long}{short}{1987}{a}``       mslapa
``\citeauthoryear{short}{1987}``                named
``\astroncite{short}{1987}``                    astron
``\SCcite{short}{1987}``                        achicago
``\citename{short, }1987``                      authordate
``Hale et~al., 1987``                           apalike
==============================================  ======================================
"""

from __future__ import annotations

import re
from dataclasses import replace

from sphinx_bst.core.document import AuthorYear, Citation, Inlines, plain_text, walk
from sphinx_bst.tex.inlines import SPACES, Span, inlines_of
from sphinx_bst.tex.meanings import Command, Commands
from sphinx_bst.tex.page import OpenEntry
from sphinx_bst.tex.tokens import (
    DEFINABLE,
    Token,
    end_of_group,
    spelling,
    stripped,
    unbraced,
)
from sphinx_bst.tex.typesetter import Typesetter

WITH_ARGUMENTS = frozenset({r"\citeauthoryear", r"\astroncite", r"\SCcite", r"\citename"})
_YEAR_AND_SUFFIX = re.compile(r"((?:.*\d|n\.\s?d\.|in\spress|forthcoming)-?)\s?([a-z]{1,2})")
_YEAR_AFTER_COMMA = re.compile(r",\s*(\d{2,4}\w{0,2}|[^\W\d]{2,4}\w?|n\.\s?d\.\w?|in\spress|)\Z")
_YEAR_AFTER_SPACE = re.compile(r"(?<=[^\W\d]|\.)\s(\d{4}[a-z]?)\Z")
_LONGEST_YEAR = 20
_AFTER_NAMES = SPACES + ","


def read_label(tex: Typesetter, tokens: list[Token]) -> tuple[Inlines | None, AuthorYear | None]:
    """Return the label in `tokens`, or the authors and year that stand in its place."""
    if tokens[0] in ("{", " ") or tokens[-1][-1] == " ":
        tokens = unbraced(stripped(tokens))
    if parts := _from_arguments(tokens) or _around_parentheses(tokens):
        return None, author_year(tex, *parts)
    return label_from_spans(tex.spans_of(tokens))


def label_from_spans(spans: list[Span]) -> tuple[Inlines | None, AuthorYear | None]:
    """Return the label, and the authors and year if it ends with a year."""
    if data := _ending_in_year(spans, _YEAR_AFTER_COMMA):
        return None, data
    return inlines_of(spans, find_links=False), _ending_in_year(spans, _YEAR_AFTER_SPACE)


def author_year(
    tex: Typesetter, short: list[Token], long: list[Token], year: list[Token]
) -> AuthorYear:
    """Return the data for citations. If one form of the names is missing, the other is used."""
    # Each part is typeset in a group anyway.
    brief = names(tex.spans_of(unbraced(short)))
    full = names(tex.spans_of(unbraced(long))) if long and long != short else ()
    return with_year(brief or full, full or brief, plain_text(tex.inlines(year)))


def names(spans: list[Span]) -> Inlines:
    """Return the authors in a label, without the comma after them."""
    while spans and isinstance(last := spans[-1][1], str) and last[-1] in _AFTER_NAMES:
        text_style = spans.pop()[0]
        if text := last.rstrip(_AFTER_NAMES):
            spans.append((text_style, text))
            break
    return inlines_of(spans, find_links=False)


def with_year(short: Inlines, long: Inlines, year: str) -> AuthorYear:
    """Return the data for citations. The ``a`` of 2019a is split from the year."""
    suffix = ""
    may_have_suffix = year[-1:].islower() and len(year) <= _LONGEST_YEAR
    if may_have_suffix and (match := _YEAR_AND_SUFFIX.fullmatch(year)):
        year, suffix = match.groups()
    return AuthorYear(short, long, (year,) if year else (), suffix)


def _from_arguments(tokens: list[Token]) -> tuple[list[Token], list[Token], list[Token]] | None:
    if WITH_ARGUMENTS.isdisjoint(tokens):
        return None
    start = 1 + next(index for index, token in enumerate(tokens) if token in WITH_ARGUMENTS)
    command, groups = tokens[start - 1], []
    while start < len(tokens) and tokens[start] in ("{", " "):
        end = end_of_group(tokens, start) if tokens[start] == "{" else start
        groups += [tokens[start + 1 : end]] if end > start else []
        start = end + 1
        if groups and command == r"\citename":
            return groups[0], [], tokens[start:]
    match groups:
        case [long, short, year, letter] if len("".join(letter)) == 1:
            return short, long, [*year, *letter]
        case [long, short, year, *_]:
            return short, long, year
        case [short, year]:
            return short, [], year
    return None


def _around_parentheses(
    tokens: list[Token],
) -> tuple[list[Token], list[Token], list[Token]] | None:
    short, rest = _split_at("(", tokens)
    year, long = _split_at(")", rest or [])
    return None if long is None else (short, long, year)


def _split_at(character: str, tokens: list[Token]) -> tuple[list[Token], list[Token] | None]:
    """Return the tokens before and after the first `character` outside braces, if there is one."""
    depth = 0
    for index, token in enumerate(tokens):
        if token == "{":
            depth += 1
        elif token == "}":
            depth -= 1
        elif character in token and not depth and token[0] not in DEFINABLE:
            before, _, after = token.partition(character)
            head, tail = tokens[:index], tokens[index + 1 :]
            if before:
                head.append(before)
            if after:
                tail[:0] = (" ", after[1:]) if after[0] == " " and after[1:] else (after,)
            return head, tail
    return tokens, None


def _ending_in_year(spans: list[Span], pattern: re.Pattern[str]) -> AuthorYear | None:
    """Split the label before a year at its end."""
    texts = [leaf if isinstance(leaf, str) else "?" for _, leaf in spans]
    text = "".join(texts).rstrip(SPACES)
    match = pattern.search(text, max(len(text) - _LONGEST_YEAR, 0))
    if not match or not match.start():
        return None
    before_year, room = [], match.start()
    for (text_style, leaf), piece in zip(spans, texts, strict=True):
        if room > 0:
            before_year.append((text_style, piece[:room] if isinstance(leaf, str) else leaf))
        room -= len(piece)
    authors = names(before_year)
    return with_year(authors, authors, match[1])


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
    if not (entry.label or entry.author_year):
        entry.label = (tex.page.next_number(),)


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
    tokens = tex.verbatim_argument()
    return (spelling(tokens[0]) if len(tokens) == 1 else "".join(map(spelling, tokens))).strip()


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
