"""Typesetting short pieces of database text, such as names and titles, outside any entry."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from sphinx_bst.core.document import Entry, lines_of, plain_text
from sphinx_bst.core.source import Source
from sphinx_bst.formatting.options import Options
from sphinx_bst.tex import typeset

#: Words, single spaces and ties, with nothing that TeX would change or join to a ligature.
_PLAIN = re.compile(r"(?:[A-Za-z0-9.:;()]|[ ~,-](?![,-])(?<![ ~]{2}))*(?<![ ~])")


def printed_as_typed(text: str) -> str | None:
    """Return what TeX prints for `text`, if that is evident without running TeX."""
    if text.startswith((" ", "~")) or not _PLAIN.fullmatch(text):
        return None
    return text.replace("~", "\N{NO-BREAK SPACE}")


def plain_texts(texts: Sequence[str], preambles: Sequence[str], options: Options) -> list[str]:
    """Return the characters that TeX prints for each of `texts`."""
    printed = {text: printed_as_typed(text) for text in texts}
    difficult = [text for text, result in printed.items() if result is None]
    for text, entry in zip(difficult, typeset_each(difficult, preambles, options), strict=True):
        printed[text] = " ".join(map(plain_text, lines_of(entry.body))) if entry else ""
    return [printed[text] or "" for text in texts]


def typeset_each(
    texts: Iterable[str], preambles: Sequence[str], options: Options
) -> list[Entry | None]:
    """Typeset each of `texts` as an entry of its own. None stands for one that was left out."""
    items = [rf"\bibitem{{{number}}}{text}" for number, text in enumerate(texts)]
    if not items:
        return []
    opening = ["".join(preambles), r"\begin{thebibliography}{}"]
    bbl = Source("snippets", "\n".join([*opening, *items, r"\end{thebibliography}"]))
    # Problems in these fields are reported when the entries themselves are typeset.
    document, _ = typeset(bbl, preamble=options.preamble, limits=options.limits)
    entries = {entry.key: entry for entry in document.entries}
    return [entries.get(str(number)) for number in range(len(items))]
