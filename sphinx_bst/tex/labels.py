r"""What the optional argument of ``\bibitem`` says: a label, or authors and a year.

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
from collections.abc import Sequence

from sphinx_bst.core.document import AuthorYear, Inlines, plain_text
from sphinx_bst.tex.inlines import SPACES, Span, inlines_of
from sphinx_bst.tex.tokens import Token, end_of_group, is_run, stripped, unbraced
from sphinx_bst.tex.typesetter import Typesetter

WITH_ARGUMENTS = frozenset({r"\citeauthoryear", r"\astroncite", r"\SCcite", r"\citename"})
_YEAR_AND_SUFFIX = re.compile(r"((?:.*\d|n\.\s?d\.|in\spress|forthcoming)-?)\s?([a-z]{1,2})")
_YEAR_AFTER_COMMA = re.compile(r",\s*(\d{2,4}\w{0,2}|[^\W\d]{2,4}\w?|n\.\s?d\.\w?|in\spress|)\Z")
_YEAR_AFTER_SPACE = re.compile(r"(?<=[^\W\d]|\.)\s(\d{4}[a-z]?)\Z")
_LONGEST_YEAR = 20


def read_label(tex: Typesetter, tokens: list[Token]) -> tuple[Inlines | None, AuthorYear | None]:
    """Return the label in `tokens`, or the authors and year that stand in its place."""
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
    tex: Typesetter, short: Sequence[Token], long: Sequence[Token], year: Sequence[Token]
) -> AuthorYear:
    """Return the data for citations. If one form of the names is missing, the other is used."""
    brief = names(tex.spans_of(short))
    full = names(tex.spans_of(long)) if long and long != short else ()
    return with_year(brief or full, full or brief, plain_text(tex.inlines(year)))


def names(spans: list[Span]) -> Inlines:
    """Return the authors in a label, without the comma after them."""
    while spans and isinstance(last := spans[-1][1], str):
        text_style = spans.pop()[0]
        if text := last.rstrip(SPACES + ","):
            spans.append((text_style, text))
            break
    return inlines_of(spans, find_links=False)


def with_year(short: Inlines, long: Inlines, year: str) -> AuthorYear:
    """Return the data for citations. The ``a`` of 2019a is split from the year."""
    suffix = ""
    if len(year) <= _LONGEST_YEAR and (match := _YEAR_AND_SUFFIX.fullmatch(year)):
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
        depth += (token == "{") - (token == "}")
        if not depth and character in token and is_run(token):
            before, _, after = token.partition(character)
            following = [" ", after[1:]] if after.startswith(" ") else [after]
            head, tail = [*tokens[:index], before], [*following, *tokens[index + 1 :]]
            return list(filter(None, head)), list(filter(None, tail))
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
