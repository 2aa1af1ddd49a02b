"""Typesetting short pieces of database text, such as names and titles, outside any entry."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sphinx_bst.core.document import Entry, lines_of, plain_text
from sphinx_bst.core.text import Source
from sphinx_bst.formatting.options import Options
from sphinx_bst.tex import typeset


def plain_texts(texts: Sequence[str], preambles: Sequence[str], options: Options) -> list[str]:
    """Return the characters that TeX prints for each of `texts`."""
    printed = dict.fromkeys(texts, "")
    for text, entry in zip(list(printed), typeset_each(printed, preambles, options), strict=True):
        printed[text] = " ".join(map(plain_text, lines_of(entry.body))) if entry else ""
    return [printed[text] for text in texts]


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
